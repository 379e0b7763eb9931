"""The clusters of a set of nodes at every scale: the single-linkage hierarchy of a cheapest spanning tree."""

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline


class Hierarchy:
    """Taking the tree's edges from the cheapest on, each joins two clusters into a new one.

    Clusters are numbered in that order, after the single nodes. A cluster's *moat* is how much dearer the edge that
    joins it to another is than the one that made it. Single nodes and the whole have none.
    """

    def __init__(self, tails: Array, heads: Array, costs: Array) -> None:
        size, cheapest = len(costs) + 1, np.argsort(costs, kind="stable")
        self._parent = np.arange(2 * size - 1)
        _link(tails[cheapest].astype(np.int64), heads[cheapest].astype(np.int64), self._parent.copy(), self._parent)
        heights = costs[cheapest].astype(np.float64)
        self._moats = np.append(np.zeros(size), heights[self._parent[size:] - size] - heights)

    def spread(self, values: Array, limit: float = np.inf) -> Array:
        """For each node, the sum over its clusters of the moat times the cluster's total value, cut off at ±`limit`."""
        sums = np.append(values, np.zeros(len(values) - 1))
        _spread(self._parent, self._moats, limit, sums)
        return sums[: len(values)]


@kernel_inline
def root(parent: Array, v: int) -> int:
    """The name of v's set in a union-find forest."""
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


@kernel
def _link(tails: Array, heads: Array, sets: Array, parent: Array) -> None:
    for edge in range(len(tails)):
        a, b = root(sets, tails[edge]), root(sets, heads[edge])
        parent[a] = parent[b] = sets[a] = sets[b] = len(tails) + 1 + edge


@kernel
def _spread(parent: Array, moats: Array, limit: float, sums: Array) -> None:
    whole = len(parent) - 1
    for cluster in range(whole):
        sums[parent[cluster]] += sums[cluster]
    sums[whole] = 0.0
    for cluster in range(whole - 1, -1, -1):
        sums[cluster] = sums[parent[cluster]] + moats[cluster] * min(max(sums[cluster], -limit), limit)
