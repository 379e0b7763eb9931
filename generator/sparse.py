"""Sparse edge sets, by the recipe of Schauer and Raidl (2016), section 3."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from ringnet.errors import InputError
from ringnet.generator.planting import plant
from ringnet.generator.shape import path_counts
from ringnet.generator.space import SiteSpace
from ringnet.instance import Bounds, Ints

DEFAULT_EDGES_PER_NODE = 4


class SparseEdges(NamedTuple):
    """Pairs of node positions. `edges` is sorted, so its order tells nothing about `planted`."""

    edges: Ints
    planted: Ints


def dense_count(sizes: Sequence[int]) -> int:
    """The number of pairs within a layer or in neighbouring layers."""
    return sum(comb(size, 2) for size in sizes) + sum(upper * lower for upper, lower in pairwise(sizes))


def default_count(sizes: Sequence[int]) -> int:
    """A complete layer 1 and four edges for every other node, about the density of the paper's instances."""
    return min(comb(sizes[0], 2) + DEFAULT_EDGES_PER_NODE * sum(sizes[1:]), dense_count(sizes))


def least_count(sizes: Sequence[int], bounds: Mapping[int, Bounds]) -> int:
    """A complete layer 1, and in every other layer a cycle and the uplinks of the fewest paths."""
    lower = enumerate(sizes[1:], 2)
    return comb(sizes[0], 2) + sum(min(n, comb(n, 2)) + 2 * path_counts(n, bounds[layer])[0] for layer, n in lower)


def sparse_edges(
    space: SiteSpace, layers: Ints, bounds: Mapping[int, Bounds], count: int, rng: RandomState
) -> SparseEdges:
    """Exactly `count` edges: all of layer 1, a planted design, a cycle through each layer, then near pairs."""
    members = [np.flatnonzero(layers == layer) for layer in range(1, len(bounds) + 2)]
    sizes = [len(nodes) for nodes in members]
    least, most = least_count(sizes, bounds), dense_count(sizes)
    if count < least:
        raise InputError(
            f"--edges {count} is too few: a complete layer 1, two-connected layers and a design need at least {least}"
        )
    if count > most:
        raise InputError(f"--edges {count} is too many: these layers have only {most} possible edges")
    planted = plant(space, members, bounds, (count - least) // 2, rng)
    top = members[0][np.column_stack(np.triu_indices(sizes[0], 1))]
    required = np.concatenate([top, planted.design, planted.cycles])
    required_keys = _keys(required[:, 0], required[:, 1], len(layers))
    depth = max(1, count // len(layers) - 1)
    while len(keys := _first_occurrences(np.append(required_keys, _near_keys(space, members, depth, rng)))) < count:
        depth *= 2
    return SparseEdges(np.column_stack(np.divmod(np.sort(keys[:count]), len(layers))), planted.design)


def _keys(u: Ints, v: Ints, num_nodes: int) -> Ints:
    return np.minimum(u, v) * num_nodes + np.maximum(u, v)


def _first_occurrences(keys: Ints) -> Ints:
    return keys[np.sort(np.unique(keys, return_index=True)[1])]


def _near_keys(space: SiteSpace, members: Sequence[Ints], depth: int, rng: RandomState) -> Ints:
    """Every node's edges to its nearest neighbour and hub in random order, then to the second nearest, and so on."""
    num_nodes = sum(map(len, members))
    tables = []
    for hubs, nodes in pairwise(members):
        tables.append(_keys(nodes[:, None], nodes[space.neighbours(nodes, depth)], num_nodes))
        tables.append(_keys(nodes[:, None], hubs[space.nearest(nodes, hubs, min(depth, len(hubs)))], num_nodes))
    ranks = range(max(table.shape[1] for table in tables))
    rounds = (np.concatenate([table[:, rank] for table in tables if rank < table.shape[1]]) for rank in ranks)
    return np.concatenate([rng.permutation(keys) for keys in rounds])
