"""Rings that are hard to find, to shorten or to refute.

Each `*_ring(size, seed)` returns an instance and a reference: the cost of a design that is built here without a solver,
or infinity if there is none.
"""

import math
from functools import cache
from itertools import pairwise, permutations

import numpy as np

from ringnet import Instance
from ringnet.metrics import METRICS

SMALLEST_PATHS = {2: (1, 1), 3: (1, 1)}


def paths_below(ring):
    """The edges of the smallest paths that hang on nodes 0 and 1 of a ring of so many nodes."""
    a, b, c, d = range(ring, ring + 4)
    return [(0, a), (a, b), (b, 1), (a, c), (c, d), (d, b)]


def as_ring(size, costs):
    """Layer 1 has these costs by edge, and the four nodes below it cost nothing to join."""
    costs = costs | dict.fromkeys(paths_below(size), 0)
    shape = {"ids": range(size + 4), "layers": [1] * size + [2, 2, 3, 3], "bounds": SMALLEST_PATHS}
    return Instance(**shape, edges=list(costs), edge_costs=list(costs.values()))


def shortest_ring(size, costs):
    """Held and Karp's dynamic programme."""

    @cache
    def rest(last, left):
        steps = (costs.get((min(last, v), max(last, v)), math.inf) + rest(v, left - {v}) for v in left)
        return min(steps, default=costs.get((0, last), math.inf))

    return rest(0, frozenset(range(1, size)))


def clustered_ring(size, seed, clusters=8, metric="euclidean", width=1e-5):
    """Sites in clusters, each `width` times as wide as the map; at 0 they coincide.

    The reference sweeps each cluster from west to east. Up to eight clusters are taken in their best order, and more
    in an order that no reversal shortens.
    """
    rng, axes = np.random.default_rng(seed), METRICS[metric].dimensions
    side = 60.0 if metric in ("geo", "haversine") else 1e6
    centres, cluster = rng.uniform(0, side, (clusters, axes)), rng.permutation(size) % clusters
    coords = centres[cluster] + rng.normal(0, width * side / 2, (size, axes))
    layers = [1] * size + [2, 2, 3, 3]
    coords = coords[[*range(size), 0, 1, 0, 1]]
    instance = Instance(ids=range(size + 4), layers=layers, bounds=SMALLEST_PATHS, coords=coords, metric=metric)
    members = np.unique(cluster, return_index=True)[1]
    place = np.argsort(_short_order(instance.cost(members[:, None], members)))
    ring = np.lexsort((coords[:size, 0], place[cluster]))
    return instance, float(
        instance.cost(ring, np.roll(ring, 1)).sum() + instance.cost(*np.array(paths_below(size)).T).sum()
    )


def thin_ring(size, seed, degree=4.0, local=False):
    """A planted ring, hidden by the numbering, and chords up to a mean `degree`. The reference is the planted design.

    Chords join random nodes; or if `local`, nodes that are close on a square grid through which the ring snakes.
    """
    rng, side = np.random.default_rng(seed), math.isqrt(size)
    edges = dict.fromkeys([*pairwise(range(size)), (0, size - 1)])
    while len(edges) < degree * size / 2:
        u, v = rng.integers(size, size=2).tolist()
        if local:
            row, column = u // side + int(rng.integers(-2, 3)), u % side if u // side % 2 else side - 1 - u % side
            column += int(rng.integers(-2, 3))
            v = row * side + (column if row % 2 else side - 1 - column) if 0 <= column < side else u
        if u != v and 0 <= v < size:
            edges[min(u, v), max(u, v)] = None
    ends = np.vstack([paths_below(size), rng.permutation(size)[list(edges)]])
    costs = rng.integers(1, 101, len(ends))
    layers = [1] * size + [2, 2, 3, 3]
    instance = Instance(ids=range(size + 4), layers=layers, bounds=SMALLEST_PATHS, edges=ends, edge_costs=costs)
    return instance, float(costs[: 6 + size].sum())


def impossible_ring(size, seed, spokes=5):
    """A ring without a design above `size` other nodes, whose paths are planted in a thin graph.

    Layer 1 is the generalised Petersen graph GP(spokes, 2), which has no Hamiltonian cycle if `spokes` is 5 modulo 6
    (Alspach 1983), although no simple reason shows it.
    """
    assert spokes % 6 == 5
    rng, ring = np.random.default_rng(seed), 2 * spokes
    edges = set()
    for v in range(spokes):
        edges |= {(v, (v + 1) % spokes), (v, spokes + v), (spokes + v, spokes + (v + 2) % spokes)}
    first = ring + max(4, size // 10)
    above = [np.arange(ring)]
    for nodes, longest in ((np.arange(ring, first), 6), (np.arange(first, ring + size), 8)):
        paths = np.array_split(rng.permutation(nodes), -(-len(nodes) // longest))
        for path in paths:
            hubs = rng.choice(above[rng.integers(len(above))], 2, replace=False)
            edges |= set(pairwise([hubs[0], *path, hubs[1]]))
        edges |= set(zip(nodes, rng.choice(nodes, len(nodes)), strict=True))
        edges |= set(zip(nodes, rng.choice(np.concatenate(above), len(nodes)), strict=True))
        above = paths
    ends = sorted({(int(min(edge)), int(max(edge))) for edge in edges if edge[0] != edge[1]})
    layers = [1] * ring + [2] * (first - ring) + [3] * (ring + size - first)
    shape = {"ids": range(ring + size), "layers": layers, "bounds": {2: (1, 5), 3: (1, 7)}}
    return Instance(**shape, edges=ends, edge_costs=rng.integers(1, 101, len(ends))), math.inf


def _short_order(costs):
    count = len(costs)
    if count <= 8:
        orders = np.array([(0, *rest) for rest in permutations(range(1, count))])
        return orders[costs[orders, np.roll(orders, 1, axis=1)].sum(axis=1).argmin()]
    order, costs = np.arange(count), np.where(np.eye(count, dtype=bool), 0, costs)
    while True:
        after = np.roll(order, -1)
        own = costs[order, after]
        gains = np.triu(own[:, None] + own - costs[np.ix_(order, order)] - costs[np.ix_(after, after)], 2)
        i, j = divmod(int(gains.argmax()), count)
        if gains[i, j] <= 1e-9 * own.max():
            return order
        order[i + 1 : j + 1] = order[j:i:-1].copy()
