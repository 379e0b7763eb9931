"""What the annealer pays for a pair of sites.

A price is one integer: a cost, plus FAULT for each breach of a rule. A pair that cannot be built is priced at one
fault. A required link is priced at its cost less some faults, with which a design starts. Integers
add up to the same on every machine.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringnet.compiling import kernel_inline, kernel_inner
from ringnet.generator.catalogue import Catalogue
from ringnet.instance import Ints
from ringnet.metrics import Floats, embedding, minkowski_order

Array = NDArray[Any]

FAULT_BITS = 42
FAULT = 1 << FAULT_BITS
UNIT = 1 << 14  # the price of a typical short link
PER_REQUIRED = 4  # faults, as for a gap in a path
MOST_COST = FAULT >> 10  # of one link, so that a chain's cost is not mistaken for a fault

_MOST_TABULATED = 1500  # sites whose prices stand in a table, of 18 MB
_NEAR_LISTED = 10
_NEAR_UNLISTED = 6


class PairPrices(NamedTuple):
    """With a `table`, the fields from `starts` to `order` are not read."""

    table: Ints  # by pair of sites, or empty
    starts: Ints  # by site, its first row in `listed`
    listed: Ints  # rows of (other site, price), ascending for each site
    points: Floats  # scaled so that their distances are the prices of unlisted pairs; empty if there are none
    order: float  # of the norm between points


class NearSites(NamedTuple):
    """For each site, the sites that a move may join it to."""

    starts: Ints
    sites: Ints
    exhaustive: bool  # no other pair can be built


def tabulate(catalogue: Catalogue) -> tuple[PairPrices, NearSites]:
    count, links, factor = catalogue.num_sites, catalogue.links, catalogue.factor
    listed_near = _cheapest_links(catalogue)
    unlisted_near = np.empty((0, 2), dtype=np.int64)
    if factor is not None:
        assert catalogue.space is not None
        found = catalogue.space.neighbours(np.arange(count), _NEAR_UNLISTED)
        unlisted_near = np.column_stack([np.repeat(np.arange(count), found.shape[1]), found.ravel()])
    unlisted_costs = (factor or 0.0) * catalogue.distance(*unlisted_near.T)
    scale = UNIT / _typical(catalogue.costs[listed_near], unlisted_costs, count)

    def whole(costs: Floats) -> Ints:
        return np.rint(np.minimum(costs, MOST_COST / scale) * scale).astype(np.int64)

    pairs = np.concatenate([links.pairs, links.barred])
    values = np.concatenate(
        [whole(catalogue.costs) - FAULT * PER_REQUIRED * links.required, np.full(len(links.barred), FAULT)]
    )
    table, points, order = np.empty((0, 0), dtype=np.int64), np.empty((0, 0)), 2.0
    if count <= _MOST_TABULATED or catalogue.sites.matrix is not None:
        table = np.full((count, count), FAULT)
        if factor is not None:
            for site in range(count):
                table[site, site:] = table[site:, site] = whole(
                    factor * catalogue.distance(np.array([site]), np.arange(site, count))
                )
        table[pairs[:, 0], pairs[:, 1]] = table[pairs[:, 1], pairs[:, 0]] = values
    elif factor is not None:
        points, order = _scaled_points(catalogue, unlisted_near, unlisted_costs * scale)
    starts, others, rows = _by_site(pairs, count)
    prices = PairPrices(table, starts, np.column_stack([others, values[rows]]), points, order)

    keys = np.unique(catalogue.keys(np.concatenate([links.pairs[listed_near], unlisted_near])))
    starts, others, _ = _by_site(np.column_stack(np.divmod(keys, count)), count)
    return prices, NearSites(starts, others, factor is None and bool(listed_near.all()))


def _by_site(pairs: Ints, count: int) -> tuple[Ints, Ints, Ints]:
    """Both directions of the pairs, sorted: where each site's begin, their other ends, and their rows in `pairs`."""
    own, other = pairs.T.ravel(), pairs[:, ::-1].T.ravel()
    order = np.lexsort((other, own))
    return np.searchsorted(own[order], np.arange(count + 1)), other[order], order % max(1, len(pairs))


def _cheapest_links(catalogue: Catalogue) -> NDArray[np.bool_]:
    """By listed link, whether it is required or among the cheapest of one of its sites."""
    own = catalogue.links.pairs.T.ravel()
    order = np.lexsort((np.tile(catalogue.costs, 2), own))
    rank = np.empty(len(own), dtype=np.int64)
    rank[order] = np.arange(len(own)) - np.searchsorted(own[order], own[order])
    return (rank.reshape(2, -1) < _NEAR_LISTED).any(axis=0) | catalogue.links.required


def _typical(listed: Floats, unlisted: Floats, count: int) -> float:
    """The median of the positive costs of near pairs. Unlisted ones count in place of the links that a design lacks."""
    costs = np.concatenate([listed, np.sort(unlisted)[:: max(1, len(unlisted) // count)]])
    costs = costs[(costs > 0) & np.isfinite(costs)]
    return max(float(np.median(costs)), 1e-100) if len(costs) else 1.0


def _scaled_points(catalogue: Catalogue, pairs: Ints, prices: Floats) -> tuple[Floats, float]:
    """Points whose distances match the `prices` of these near pairs. On a sphere, chords stand in for arcs."""
    sites, space = catalogue.sites, catalogue.space
    assert sites.metric is not None and sites.coords is not None and space is not None
    apart = math.fsum(space.distance(*pairs.T))
    points = embedding(sites.metric, sites.coords)
    scale = math.fsum(prices) / apart if apart else UNIT / (np.ptp(points) or 1.0)
    return np.ascontiguousarray(np.rint(points * scale)), float(minkowski_order(sites.metric))


@kernel_inline
def price(prices: PairPrices, u: int, v: int) -> int:
    return prices.table[u, v] if len(prices.table) else _untabulated(prices, u, v)


@kernel_inner
def _untabulated(prices: PairPrices, u: int, v: int) -> int:
    low, high = prices.starts[u], prices.starts[u + 1]
    while low < high:
        middle = (low + high) >> 1
        if prices.listed[middle, 0] == v:
            return prices.listed[middle, 1]
        if prices.listed[middle, 0] < v:
            low = middle + 1
        else:
            high = middle
    if not len(prices.points):
        return FAULT
    total = 0.0
    for axis in range(prices.points.shape[1]):
        step = abs(prices.points[u, axis] - prices.points[v, axis])
        total = total + step * step if prices.order == 2 else total + step if prices.order == 1 else max(total, step)
    return int(min(math.sqrt(total) if prices.order == 2 else total, MOST_COST))


@kernel_inline
def faults_in(value: int) -> int:
    return value >> FAULT_BITS


@kernel_inline
def cost_in(value: int) -> int:
    return value & (FAULT - 1)
