"""Signs that a file, though it can be read, does not say what its author meant."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ringnet.files.reading.messages import shown, some
from ringnet.files.sources.coordinates import could_be_degrees
from ringnet.files.sources.site_list import Sites
from ringnet.instance import Ints
from ringnet.metrics import EARTH_RADIUS_KM, Floats, distances, embedding, metric_named, minkowski_order

# Strays are at most a fifth of the sites, and so many times farther from the middle than any of the others. Less will
# do for a site that shows a known slip: it lies at 0, 0, or among the others once its coordinates are swapped.
_STRAY_SHARE, _STRAY_GAP, _SLIP_GAP = 0.2, 8.0, 1.5
_SAMPLE = 200  # sites at which rounding is measured
_MOST_ROUNDING = 0.2  # of the distances between nearest neighbours; in TSPLIB's own files it is far less


def stray_sites(sites: Sites, origin: str) -> Iterator[str]:
    """Remarks on the sites that lie far from all others."""
    if sites.coords is None or sites.metric not in ("euclidean", "haversine"):
        return
    placed = np.flatnonzero(~np.isnan(sites.coords[:, 0]))
    coords, on_earth = sites.coords[placed], sites.metric == "haversine"
    if len(placed) < 1 / _STRAY_SHARE:
        return
    points, swapped = embedding(sites.metric, coords), embedding(sites.metric, coords[:, ::-1])
    middle = np.median(points, axis=0)
    away, away_swapped = np.linalg.norm(points - middle, axis=1), np.linalg.norm(swapped - middle, axis=1)
    at_zero = (coords == 0).all(axis=1)
    far, beyond = _beyond_gap(away, _STRAY_GAP), _beyond_gap(away, _SLIP_GAP)
    mirrored = beyond & (away_swapped <= _SLIP_GAP * away[~beyond].max()) & (away > 2 * _SLIP_GAP * away_swapped)
    strays = np.flatnonzero(far | on_earth & (mirrored | at_zero & (away > _SLIP_GAP * np.median(away))))
    others = np.setdiff1d(np.arange(len(placed)), strays)
    for at in strays[:3]:
        gap = distances(sites.metric, coords, np.array(at), others).min()
        pair = "latitude and longitude" if on_earth else "x and y"
        guess = (
            "is 0, 0 a missing position?"
            if at_zero[at]
            else f"are its {pair} {'swapped' if mirrored[at] else 'right'}?"
        )
        where = f"{gap:,.0f} km" if on_earth else f"{gap:g}"
        rest = "all other sites" if len(strays) == 1 else "the other sites"
        yield f"{origin}: {shown(sites.ids[placed[at]])} lies {where} from {rest}; {guess}"
    if len(strays) > 3:
        yield f"{origin}: also far from the other sites: {some(shown(sites.ids[at]) for at in placed[strays[3:]])}"


def _beyond_gap(away: Floats, gap: float) -> np.ndarray:
    """Which sites lie beyond the innermost such gap among the outer ones."""
    outer = np.sort(away)[-int(_STRAY_SHARE * len(away)) - 1 :]
    jumps = np.flatnonzero((outer[1:] > gap * outer[:-1]) & (outer[:-1] > 0))
    return away > (outer[jumps[0]] if len(jumps) else np.inf)


def degrees_in_a_plane(sites: Sites, origin: str) -> Iterator[str]:
    if sites.metric == "euclidean" and sites.coords is not None:
        if could_be_degrees(sites.coords):
            advice = "if x is the longitude and y the latitude, give --metric haversine"
        elif could_be_degrees(sites.coords[:, ::-1]):
            advice = "if x is the latitude and y the longitude, give --columns latitude=x,longitude=y"
        else:
            return
        yield f"{origin}: x and y look like degrees, but are read as points in a plane; {advice}"


def coarse_rounding(sites: Sites, origin: str) -> Iterator[str]:
    """A remark if the metric's whole numbers are too coarse for the distances between neighbours."""
    if sites.coords is None or sites.metric in (None, "euclidean", "haversine") or len(sites.ids) < 2:
        return
    metric = str(sites.metric)
    coords = sites.coords[~np.isnan(sites.coords[:, 0]), : metric_named(metric).dimensions]
    points = embedding(metric, coords)
    sample: Ints = np.arange(0, len(points), len(points) // _SAMPLE + 1)
    exact, nearest = (
        found[:, 1] for found in KDTree(points, balanced_tree=False).query(points[sample], 2, p=minkowski_order(metric))
    )
    if not (apart := np.isfinite(exact) & (exact > 0)).any():
        return
    exact = exact[apart] * {"geo": EARTH_RADIUS_KM, "att": 10**-0.5}.get(metric, 1.0)
    rounded = distances(metric, coords, sample[apart], nearest[apart])
    if np.abs(rounded - exact).sum() > _MOST_ROUNDING * exact.sum():
        cause = (
            f"{metric} rounds distances to whole numbers, but neighbours are only about {np.median(exact):.2g} apart"
        )
        unrounded = "haversine" if metric == "geo" else "euclidean"
        yield f"{origin}: {cause}; give --metric {unrounded}, which does not round"
