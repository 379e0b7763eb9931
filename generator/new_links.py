"""`--new-links`: the unlisted links that an instance offers. Their number is linear in the sites."""

import math
from collections.abc import Mapping
from itertools import pairwise
from numbers import Real

import numpy as np
from numpy.random import RandomState

from ringnet.errors import InputError
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.planting import plant
from ringnet.generator.recipe import Recipe
from ringnet.generator.remarks import remark
from ringnet.generator.sources import Links, Sites
from ringnet.generator.space import space_of
from ringnet.instance import Bounds, Ints

MOST_FACTOR = 1e15

_NEIGHBOURS, _RING_NEIGHBOURS, _HUBS, _DEPENDANTS = 8, 16, 5, 4  # the nearest that each site is offered
_SAME_UNIT = (0.5, 2.0)  # listed cost over distance; a cable is longer than the straight line, but not by so much
_LIKELY_PREMIUM = (1.0, 20.0)  # a new link's cost over a listed one's of the same length


def check_new_links(recipe: Recipe, sites: Sites, links: Links | None) -> None:
    """Refuse a factor that cannot price links, and remark on one that seems meant for another unit."""
    factor = recipe.new_links
    if isinstance(factor, bool) or not isinstance(factor, Real) or not 0 < float(factor) <= MOST_FACTOR:
        raise InputError(f"--new-links takes a factor above 0 and up to {MOST_FACTOR:g}, such as 3, not {factor!r}")
    if links is None:
        raise InputError(
            f"--new-links adds to a list of links, but {recipe.origin} has none, so every link is possible already; "
            "give --links, or leave it out"
        )
    space_of(sites, recipe.origin, "--new-links needs to price a link")
    lengths = Catalogue.of(sites, links, factor).distance(*links.pairs.T)
    priced = (lengths > 0) & (links.costs > 0)
    if not priced.any():
        return
    rate = float(np.median(links.costs[priced] / lengths[priced]))
    premium = factor / rate if rate else math.inf
    if not (_SAME_UNIT[0] <= rate <= _SAME_UNIT[1] or _LIKELY_PREMIUM[0] <= premium <= _LIKELY_PREMIUM[1]):
        remark(
            f"{links.origin}: the links cost about {rate:.4g} times their distance, so their costs seem to be in "
            f"another unit, and --new-links {factor:g} prices a new link at {premium:.2g} times a listed one of its "
            f"length; for {factor:g} times, give --new-links {factor * rate:.4g}"
        )


def new_links(
    catalogue: Catalogue, layers: Ints, bounds: Mapping[int, Bounds], design: Ints | None, rng: RandomState
) -> Ints:
    """Near pairs within each layer and between neighbouring ones, and a whole design, so that one exists.

    `design` is one that is known to hold the required links and no barred one.
    """
    space, links = catalogue.space, catalogue.links
    assert space is not None
    members = [np.flatnonzero(layers == layer) for layer in range(1, len(bounds) + 2)]
    planted = plant(space, members, bounds, 0, rng)
    barred = catalogue.keys(links.barred)
    if design is None and (links.required.any() or np.isin(catalogue.keys(planted.design), barred).any()):
        from ringnet.generator.fitting.choice import find_design

        design = find_design(catalogue, layers, bounds, rng)
    offered = [planted.design if design is None else design, planted.cycles]
    for layer, sites in enumerate(members, 1):
        offered.append(_pairs(sites, sites[space.neighbours(sites, _NEIGHBOURS if layer > 1 else _RING_NEIGHBOURS)]))
    for hubs, sites in pairwise(members):
        offered.append(_pairs(sites, hubs[space.nearest(sites, hubs, min(_HUBS, len(hubs)))]))
        offered.append(_pairs(hubs, sites[space.nearest(hubs, sites, min(_DEPENDANTS, len(sites)))]))
    keys = np.setdiff1d(catalogue.keys(np.concatenate(offered)), np.append(catalogue.keys(links.pairs), barred))
    return np.column_stack(np.divmod(keys, len(layers)))


def _pairs(sites: Ints, others: Ints) -> Ints:
    """Each site with each of its row of `others`."""
    return np.column_stack([np.repeat(sites, others.shape[1]), others.ravel()])
