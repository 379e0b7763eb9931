"""The sites of a recipe, under the metric that it asks for."""

from dataclasses import replace

import numpy as np

from ringnet.errors import InputError
from ringnet.files.sources.links import read_links
from ringnet.files.sources.site_list import Links
from ringnet.files.sources.sites import Sites, read_sites
from ringnet.generator.points import random_sites
from ringnet.generator.randomness import stream
from ringnet.generator.recipe import Recipe
from ringnet.generator.remarks import remark
from ringnet.limits import MAX_NODES
from ringnet.metrics import geo_radians, metric_named

__all__ = ["Links", "Sites", "load_source"]

_GEOGRAPHIC = ("geo", "haversine")


def load_source(recipe: Recipe) -> tuple[Sites, Links | None]:
    """The sites, and the links that `--links` or the source itself lists."""
    sites = _sites(recipe)
    if recipe.links is None:
        return sites, None
    pairs, costs = read_links(recipe.links, sites)
    return sites, Links(str(recipe.links), pairs, costs, np.zeros(len(pairs), dtype=bool))


def _sites(recipe: Recipe) -> Sites:
    if recipe.source is not None:
        sites = read_sites(recipe.source)
    else:
        assert recipe.random is not None
        if recipe.random > MAX_NODES:
            raise InputError(f"--random {recipe.random} is over the limit of {MAX_NODES:,} nodes")
        sites = random_sites(recipe.random, recipe.distribution, stream(recipe.seed, "points"))
    for note in sites.notes:
        remark(note)
    if recipe.metric in (None, sites.metric):
        return sites
    return _with_metric(sites, str(recipe.metric), recipe.origin)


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
