"""The rules that put nodes into layers."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from ringnet.generator.space import SiteSpace
from ringnet.instance import Ints

ASSIGNMENTS = ("spread", "random", "first", "fit")

_REFINEMENTS = 6


def skips_a_layer(pairs: Ints, layers: Ints) -> NDArray[np.bool_]:
    """By pair, whether both sites have a layer (not 0) and these are neither the same nor neighbours."""
    upper, lower = np.sort(layers[pairs], axis=1).T
    return (upper > 0) & (lower - upper > 1)


def layers_in_order(order: Ints, sizes: Sequence[int]) -> Ints:
    """Each node's layer, when layers 1..K-1 of these `sizes` are filled in `order` and the rest form layer K."""
    last = len(sizes) + 1
    layers = np.full(len(order), last, dtype=np.int64)
    layers[order[: sum(sizes)]] = np.repeat(np.arange(1, last), sizes)
    return layers


def spread_layers(space: SiteSpace, fixed: Ints, sizes: Sequence[int], rng: RandomState) -> Ints:
    """Each node's layer, when layers 1..K-1 in turn take so many well-spread central nodes from those still free.

    A node is free if its layer in `fixed` is 0.
    """
    layers = fixed.copy()
    for layer, size in enumerate(sizes, 1):
        if size:
            layers[_central_nodes(space, np.flatnonzero(layers == 0), size, rng)] = layer
    return np.where(layers == 0, len(sizes) + 1, layers)


def _central_nodes(space: SiteSpace, nodes: Ints, count: int, rng: RandomState) -> Ints:
    """The centres of `count` compact groups: k-medoids, started from cells of equal population."""
    cells = list(_cells(space, nodes, count, rng))
    nodes = np.concatenate(cells)  # neighbours now lie together in memory, which speeds up the queries
    centres = _centres(space, nodes, np.repeat(np.arange(count), [len(cell) for cell in cells]))
    for _ in range(_REFINEMENTS):
        groups = space.nearest(nodes, nodes[centres], 1)[:, 0]
        groups[centres] = np.arange(count)  # coincident centres must not empty each other's group
        centres = _centres(space, nodes, groups)
    return nodes[centres]


def _cells(space: SiteSpace, nodes: Ints, count: int, rng: RandomState) -> Iterator[Ints]:
    """Halve recursively, across the line from a random node to the one farthest from it."""
    if count == 1:
        yield nodes
        return
    from_start = space.distance(nodes, nodes[rng.randint(len(nodes))])
    from_end = space.distance(nodes, nodes[from_start.argmax()])
    nodes = nodes[np.argsort(np.square(from_start) - np.square(from_end), kind="stable")]
    half = count // 2
    cut = len(nodes) * half // count
    yield from _cells(space, nodes[:cut], half, rng)
    yield from _cells(space, nodes[cut:], count - half, rng)


def _centres(space: SiteSpace, nodes: Ints, groups: Ints) -> Ints:
    """For each group, the index into `nodes` of its most central member."""
    remoteness = space.remoteness(nodes, groups)
    least = np.full(groups.max() + 1, np.inf)
    np.minimum.at(least, groups, remoteness)
    best = np.flatnonzero(remoteness == least[groups])
    return best[np.unique(groups[best], return_index=True)[1]]
