"""The random feasible design that a sparse instance is built round.

Each layer is walked in a random order that tends to step to near nodes, and the walk is cut into paths of random
lengths. Paths drawn with no regard to distance would give themselves away as the only long edges of the instance.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order, minimum_spanning_tree

from ringnet.generator.shape import path_counts
from ringnet.generator.space import SiteSpace
from ringnet.instance import Bounds, Ints
from ringnet.rules import PathRule

_WALK_NEIGHBOURS = 5
_HUB_CHOICES = 2
_HUB_STEPS = np.array([-3, -2, -1, 1, 2, 3])


class Planted(NamedTuple):
    """Edges as pairs of node positions."""

    design: Ints
    cycles: Ints  # one through each layer below the ring; it holds that layer's paths


def plant(
    space: SiteSpace, members: Sequence[Ints], bounds: Mapping[int, Bounds], spare_paths: int, rng: RandomState
) -> Planted:
    """A design on the layers' `members`, with at most `spare_paths` more paths than the fewest possible."""
    above, above_paths = random_walk(space, members[0], rng), np.zeros(len(members[0]), dtype=np.int64)
    design, cycles = [_cycle(above)], []
    for layer, nodes in enumerate(members[1:], 2):
        counts = path_counts(len(nodes), bounds[layer])
        extra = rng.randint(min(len(counts) - 1, counts[0] // 4 + 1, spare_paths) + 1)
        spare_paths -= extra
        walk = random_walk(space, nodes, rng)
        sizes = _random_sizes(len(nodes), counts[extra], bounds[layer], rng)
        paths, stops = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes)
        cycles.append(_cycle(walk))
        design.append(cycles[-1][:-1][paths[:-1] == paths[1:]])
        design.append(_uplinks(space, walk[stops - sizes], walk[stops - 1], above, above_paths, rng))
        above, above_paths = walk, paths
    return Planted(np.concatenate(design), np.concatenate(cycles))


def _cycle(walk: Ints) -> Ints:
    return np.column_stack([walk, np.roll(walk, -1)])


def random_walk(space: SiteSpace, nodes: Ints, rng: RandomState) -> Ints:
    """The nodes in the depth-first order of a random spanning tree that prefers near neighbours."""
    size = len(nodes)
    near = space.neighbours(nodes, _WALK_NEIGHBOURS)
    ranks = 1 + np.arange(near.shape[1]) + rng.uniform(0, 3, near.shape)
    chain = rng.permutation(size)  # dear edges that join whatever the neighbour lists leave apart
    rows = np.concatenate([np.repeat(np.arange(size), near.shape[1]), chain[:-1]]).astype(np.int32)
    columns = np.concatenate([near.ravel(), chain[1:]]).astype(np.int32)
    weights = np.concatenate([ranks.ravel(), rng.uniform(100, 101, size - 1)])
    tree = minimum_spanning_tree(coo_array((weights, (rows, columns)), shape=(size, size)).tocsr(), overwrite=True)
    return nodes[depth_first_order(tree, chain[0], directed=False, return_predecessors=False)]


def _random_sizes(total: int, count: int, bounds: Bounds, rng: RandomState) -> Ints:
    """Node counts of `count` paths within the bounds that add up to `total`."""
    rule = PathRule.of(bounds, total)
    places = np.repeat(np.arange(count), rule.room(rule.least))
    return rule.least + np.bincount(rng.permutation(places)[: total - count * rule.least], minlength=count)


def _uplinks(space: SiteSpace, heads: Ints, tails: Ints, above: Ints, above_paths: Ints, rng: RandomState) -> Ints:
    """Join each head to a near hub, and its tail to the nearest of the hubs beside that one on the same path."""
    each = np.arange(len(heads))
    first = space.nearest(heads, above, _HUB_CHOICES)[each, rng.randint(_HUB_CHOICES, size=len(heads))]
    beside = (first[:, None] + _HUB_STEPS) % len(above)
    valid = (above_paths[beside] == above_paths[first, None]) & (beside != first[:, None])
    second = beside[each, np.where(valid, space.distance(tails[:, None], above[beside]), np.inf).argmin(axis=1)]
    return np.column_stack([np.concatenate([heads, tails]), above[np.concatenate([first, second])]])
