"""The sites and links of a recipe, under the metric that it asks for."""

from dataclasses import replace

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import shown, some
from ringnet.files.sources.hints import LINK_ROLES, Hints
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.sites import read_links, read_sites, read_source
from ringnet.generator.plausibility import coarse_rounding, degrees_in_a_plane, stray_sites
from ringnet.generator.points import random_sites
from ringnet.generator.randomness import stream
from ringnet.generator.recipe import Recipe
from ringnet.generator.remarks import remark, understood
from ringnet.limits import MAX_NODES
from ringnet.metrics import geo_radians, metric_named

__all__ = ["Links", "Sites", "load_source"]

_GEOGRAPHIC = ("geo", "haversine")


def load_source(recipe: Recipe) -> tuple[Sites, Links | None]:
    """The sites, and the links that `--links` or the source itself lists."""
    hints = _hints(recipe)

    def prepared(sites: Sites) -> Sites:
        for note in sites.notes:
            remark(note)
        if recipe.metric in (None, sites.metric):
            return sites
        summary = sites.summary and f"{sites.summary}; but the metric is {recipe.metric}"
        return replace(_with_metric(sites, str(recipe.metric), recipe.origin), summary=summary)

    if recipe.source is not None and recipe.links is None:
        sites, links = read_source(recipe.source, hints, prepared)
    else:
        sites = prepared(_random_sites(recipe) if recipe.source is None else read_sites(recipe.source, hints))
        links = None if recipe.links is None else read_links(recipe.links, sites, hints)
    for note in links.notes if links else ():
        remark(note)
    _check_options(recipe, sites, links)
    _check_places(recipe, sites, links)
    understood(sites.summary, links.summary if links else "")
    return sites, links


def _hints(recipe: Recipe) -> Hints:
    hints = Hints(recipe.columns or {}, recipe.decimal, recipe.encoding)
    if recipe.assign == "fit":
        return replace(hints, layers="some")
    return hints if recipe.layers is None else replace(hints, layers="none")


def _random_sites(recipe: Recipe) -> Sites:
    assert recipe.random is not None
    if recipe.random > MAX_NODES:
        raise InputError(f"--random {recipe.random} is over the limit of {MAX_NODES:,} nodes")
    return random_sites(recipe.random, recipe.distribution, stream(recipe.seed, "points"))


def _check_options(recipe: Recipe, sites: Sites, links: Links | None) -> None:
    if links is not None and recipe.sparse:
        raise InputError(f"{links.origin} gives the edges, so it cannot go with --sparse or --edges")
    named = [role for role, heading in (recipe.columns or {}).items() if heading and role in LINK_ROLES]
    if links is None and named:
        raise InputError(f"--columns {named[0]}= names a column of links, but {recipe.origin} has none; give --links")
    if sites.unused and sites.coords is None and links is None:
        advice = "name their columns as in --columns latitude=HEADING,longitude=HEADING, or give --links with prices"
        raise InputError(f"{recipe.origin}: the sites have no coordinates; {advice}")
    if sites.unused and sites.layers is None and recipe.layers is None:
        advice = "name their column with --columns layer=HEADING, or give their sizes, such as --layers 5,15"
        raise InputError(f"{recipe.origin} has no layers; {advice}")


def _check_places(recipe: Recipe, sites: Sites, links: Links | None) -> None:
    """Refuse sites without a place where one is needed, and remark on places that look wrong."""
    origin = recipe.origin
    if sites.matrix is not None or sites.coords is None or (recipe.source is None and recipe.metric is None):
        return
    if unplaced := some(shown(sites.ids[at]) for at in np.flatnonzero(np.isnan(sites.coords[:, 0]))):
        if links is None:
            raise InputError(f"{origin}: no coordinates for {unplaced}; fill them in, or give --links with prices")
        if recipe.layers is not None and recipe.assign == "spread":
            raise InputError(f"{origin}: no coordinates for {unplaced}, which --assign spread needs; try --assign fit")
        remark(f"{origin}: no coordinates for {unplaced}; the costs of the links do without them")
    doubts = list(stray_sites(sites, origin)) if recipe.source is not None else []
    if links is None or recipe.new_links is not None or np.isnan(links.costs).any():
        doubts += coarse_rounding(sites, origin)
        doubts += degrees_in_a_plane(sites, origin) if recipe.metric is None and not sites.surely_planar else []
    for doubt in doubts:
        remark(doubt)


def _with_metric(sites: Sites, metric: str, origin: str) -> Sites:
    if sites.matrix is not None:
        raise InputError(f"{origin} gives its distances as a matrix, so --metric {metric} does not apply")
    dimensions = metric_named(metric).dimensions
    if sites.coords is None or sites.coords.shape[1] < dimensions:
        raise InputError(f"--metric {metric} needs {dimensions} coordinates a node, which {origin} does not give")
    if (sites.metric, metric) == ("geo", "haversine"):
        return replace(sites, metric=metric, coords=np.degrees(geo_radians(sites.coords[:, 1::-1])))
    if sites.metric == "haversine" and metric == "geo":
        raise InputError(f"--metric geo reads degrees and minutes, but {origin} has decimal degrees; use haversine")
    if sites.metric in _GEOGRAPHIC:
        remark(f"{origin} has latitudes and longitudes, which --metric {metric} treats as points in a plane")
    return replace(sites, metric=metric)
