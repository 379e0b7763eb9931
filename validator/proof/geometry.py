"""Finding the cheap edges of a dense instance that is too large to list.

Besides the costs themselves, only this and `least_cost` in cells.py compute in floating point. Here it errs towards
returning too many edges, which are then priced exactly.
"""

from itertools import chain

import numpy as np

from ringnet.metrics import EARTH_RADIUS_KM, embedding, minkowski_order
from ringnet.validator.proof.problem import Edges, Problem
from ringnet.validator.proof.rules import MOST_NEAR_EDGES, Array, require


def points(problem: Problem, layer: int) -> Array:
    """Return a layer's nodes as points for a k-d tree, whose distances rank edges as their costs do."""
    assert problem.instance.metric is not None and problem.instance.coords is not None
    nodes = problem.order[problem.first[layer] : problem.first[layer + 1]]
    metric, coords = problem.instance.metric, problem.instance.coords[nodes]
    # The margins do not cover the rounding of larger angles.
    require(metric != "geo" or np.abs(coords[:, :2]).max() <= 360, "too-dense", "a coordinate exceeds 360 degrees")
    return np.ascontiguousarray(embedding(metric, coords))  # or the kernels are compiled for a second layout


def nearest_nodes(problem: Problem, places: Array, count: int) -> Array:
    """Return for each of the points its `count` nearest. The check is sound whichever are returned.

    Many nodes in one place make this slow, so it works in parts and looks at the time between them.
    """
    from scipy.spatial import KDTree

    tree, order, found = KDTree(places), minkowski_order(str(problem.instance.metric)), []
    for part in np.array_split(places, 1 + len(places) // 500):
        problem.check_time()
        found.append(tree.query(part, range(1, count + 1), p=order)[1])
    return np.concatenate(found)


def reach(metric: str, cost: Array) -> Array:
    """Return a distance that the `points` of two nodes are within if their edge costs less than `cost`."""
    if metric in ("haversine", "geo"):  # a chord is shorter than its arc; an arc cosine near 1 has half the digits
        distance = cost / EARTH_RADIUS_KM + (1e-7 if metric == "geo" else 1e-14)
    elif metric == "euclidean":
        distance = cost + 1e-150  # below this, squares underflow
    else:  # whole costs, rounded down by at most a half
        distance = (np.ceil(cost) - 0.5) * (10**0.5 if metric == "att" else 1.0)
    return distance * (1 + 1e-9)


def edges_below(problem: Problem, layer: int, other: int, costs: Array) -> Edges:
    """Return the edges from each node of `layer` to `other` that cost less than its entry, and maybe more."""
    from scipy.spatial import KDTree

    metric, nodes = str(problem.instance.metric), np.flatnonzero(costs > 0)
    tree, order = KDTree(points(problem, other)), minkowski_order(metric)
    centres, radii = points(problem, layer)[nodes], reach(metric, np.minimum(costs[nodes], 1e120))
    keys, total = [np.zeros(0, dtype=np.int64)], 0
    for part in np.array_split(np.arange(len(nodes)), 1 + len(nodes) // 2000):
        problem.check_time()
        counts = tree.query_ball_point(centres[part], radii[part], p=order, return_length=True)
        require((total := total + counts.sum()) <= MOST_NEAR_EDGES, "size", "too many edges have to be priced")
        found = chain.from_iterable(tree.query_ball_point(centres[part], radii[part], p=order))
        a, b = (
            np.repeat(nodes[part], counts) + problem.first[layer],
            np.fromiter(found, np.int64) + problem.first[other],
        )
        keys.append((np.minimum(a, b) << 32 | np.maximum(a, b))[a != b])
    distinct = np.unique(np.concatenate(keys))
    return problem.priced(distinct >> 32, distinct & 0xFFFFFFFF)
