"""Distance functions on coordinate arrays. TSPLIB's follow Reinelt's TSPLIB95 definitions to the digit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringnet.errors import InputError

Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088
GEO_RADIUS_KM = 6378.388
GEO_PI = 3.141592


def _nearest(value: Floats) -> Floats:
    return np.floor(value + 0.5)


def _squared(a: Floats, b: Floats) -> Floats:
    """Axis by axis, since NumPy is slow to sum along a short one."""
    total = np.square(a[..., 0] - b[..., 0])
    for axis in range(1, a.shape[-1]):
        total = total + np.square(a[..., axis] - b[..., axis])
    return total


def _euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b))


def _rounded_euclidean(a: Floats, b: Floats) -> Floats:
    return _nearest(_euclidean(a, b))


def _manhattan(a: Floats, b: Floats) -> Floats:
    return _nearest(np.abs(a - b).sum(axis=-1))


def _maximum(a: Floats, b: Floats) -> Floats:
    return _nearest(np.abs(a - b).max(axis=-1))


def geo_radians(coords: Floats) -> Floats:
    """Convert TSPLIB's DDD.MM (degrees and minutes) to radians."""
    degrees = np.trunc(coords)
    return GEO_PI * (degrees + 5.0 * (coords - degrees) / 3.0) / 180.0


def _geo(a: Floats, b: Floats) -> Floats:
    a, b = geo_radians(a), geo_radians(b)
    q1 = np.cos(a[..., 1] - b[..., 1])
    q2 = np.cos(a[..., 0] - b[..., 0])
    q3 = np.cos(a[..., 0] + b[..., 0])
    angle = np.arccos(np.clip(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1.0, 1.0))
    return np.floor(GEO_RADIUS_KM * angle + 1.0)


def _haversine(a: Floats, b: Floats) -> Floats:
    a, b = np.radians(a), np.radians(b)
    half = np.square(np.sin((a - b) / 2.0))
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2.0 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0.0, 1.0)))


class Metric(NamedTuple):
    """A distance function, and how many coordinates it reads."""

    function: Callable[[Floats, Floats], Floats]
    dimensions: int = 2


METRICS: dict[str, Metric] = {
    "euclidean": Metric(_euclidean),
    "haversine": Metric(_haversine),
    "euc_2d": Metric(_rounded_euclidean),
    "euc_3d": Metric(_rounded_euclidean, 3),
    "ceil_2d": Metric(lambda a, b: np.ceil(_euclidean(a, b))),
    "man_2d": Metric(_manhattan),
    "man_3d": Metric(_manhattan, 3),
    "max_2d": Metric(_maximum),
    "max_3d": Metric(_maximum, 3),
    "att": Metric(lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10.0))),
    "geo": Metric(_geo),
}


def metric_named(name: str) -> Metric:
    """Look a metric up, or say which ones exist."""
    if name not in METRICS:
        raise InputError(f'unknown metric "{name}"; choose from {", ".join(METRICS)}')
    return METRICS[name]


def distances(metric: str, coords: Floats, u: NDArray[np.integer], v: NDArray[np.integer]) -> Floats:
    """Distances between rows `u` and `v` of `coords`, which broadcast. A node is at distance 0 from itself."""
    function, dimensions = metric_named(metric)
    return np.where(u == v, 0.0, function(coords[u, :dimensions], coords[v, :dimensions]))


def embedding(metric: str, coords: Floats) -> Floats:
    """Points for a k-d tree: by the `minkowski_order` norm, they rank neighbours as the metric does."""
    if metric == "haversine":
        longitude, latitude = np.radians(coords[:, :2]).T
    elif metric == "geo":
        latitude, longitude = geo_radians(coords[:, :2]).T
    else:
        return coords[:, : metric_named(metric).dimensions]
    across = np.cos(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


def minkowski_order(metric: str) -> float:
    """The `p` to pass to a k-d tree built on `embedding`."""
    return {"man": 1.0, "max": np.inf}.get(metric[:3], 2.0)
