"""Finding, for each node of a part of the ring, the nearest others in that part."""

from typing import NamedTuple

import numpy as np

from ringnet.metrics import minkowski_order
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import arcs
from ringnet.solver.engine.model.network import FEW, Network

JITTER = 1e-13  # of the largest coordinate: enough to tell coincident points apart


class Arcs(NamedTuple):
    """Edges in both directions, sorted by tail and then by cost."""

    tails: Array
    heads: Array
    costs: Array


class Nearest:
    """Breaks ties at random. Otherwise all nodes in one place would name the same few of them."""

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        self._network, self._rng = network, rng
        self.arcs: Arcs | None = None  # the ring's edges, if the instance lists them
        if not network.instance.is_dense:
            tails, heads, costs = arcs(network.instance, network.order)
            inside = rng.permutation(np.flatnonzero(np.maximum(tails, heads) < network.first[2]))
            inside = inside[np.lexsort((costs[inside], tails[inside]))]
            self.arcs = Arcs(tails[inside], heads[inside], costs[inside])

    def among(self, nodes: Array, count: int) -> tuple[Array, Array]:
        """A row for each of the ascending `nodes`: its `count` nearest, and the costs. Lacking ones cost infinity."""
        others, costs = np.zeros((len(nodes), count), dtype=np.int64), np.full((len(nodes), count), np.inf)
        if self.arcs is not None:
            inside = np.zeros(self._network.first[2], dtype=bool)
            inside[nodes] = True
            kept = np.flatnonzero(inside[self.arcs.tails] & inside[self.arcs.heads])
            rows = np.searchsorted(nodes, self.arcs.tails[kept])
            ranks = np.arange(len(rows)) - np.searchsorted(rows, rows)
            kept, rows, ranks = kept[ranks < count], rows[ranks < count], ranks[ranks < count]
            others[rows, ranks], costs[rows, ranks] = self.arcs.heads[kept], self.arcs.costs[kept]
        elif len(nodes):
            found = self._by_geometry(nodes, count)
            values = self._network.cost(nodes[:, None], found)  # infinite from a node to itself
            cheapest, filled = np.argsort(values, axis=1, kind="stable")[:, :count], slice(len(nodes))
            others[:, filled] = np.take_along_axis(found, cheapest, axis=1)
            costs[:, filled] = np.take_along_axis(values, cheapest, axis=1)
        return others, costs

    def _by_geometry(self, nodes: Array, count: int) -> Array:
        """For each node, some that include it and its `count` nearest."""
        if len(nodes) <= (FEW if self._network.size <= FEW else count):
            return self._rng.permuted(np.tile(nodes, (len(nodes), 1)), axis=1)
        from scipy.spatial import KDTree

        assert self._network.instance.metric is not None
        points = self._network.points(nodes)
        points = points + JITTER * (np.abs(points).max() or 1.0) * self._rng.random(points.shape)
        return nodes[KDTree(points).query(points, count + 1, p=minkowski_order(self._network.instance.metric))[1]]
