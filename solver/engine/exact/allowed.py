"""What a part of the tree may still use, after branching and reduced-cost fixing."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network


class Allowed(NamedTuple):
    """Two symmetric masks, over the nodes from `first` on: the edges within layers, and the pairs of hubs."""

    first: int
    edges: Array
    pairs: Array

    @staticmethod
    def everything(network: Network) -> "Allowed":
        first = int(network.first[2])
        paths, hubs = network.size - first, int(network.first[network.last_layer]) - first
        return Allowed(first, ~np.eye(paths, dtype=bool), ~np.eye(hubs, dtype=bool))

    def copy(self) -> "Allowed":
        return Allowed(self.first, self.edges.copy(), self.pairs.copy())

    def span(self, network: Network, layer: int) -> slice:
        """A layer's place in the masks."""
        return slice(int(network.first[layer]) - self.first, int(network.first[layer + 1]) - self.first)

    def admits(self, columns: Array) -> Array:
        tails, heads = columns[:, FIRST:-1], columns[:, FIRST + 1 :]
        edges = self.edges[np.maximum(tails - self.first, 0), np.maximum(heads - self.first, 0)] | (heads == NOBODY)
        hubs = np.maximum(columns[:, :2] - self.first, 0)
        return edges.all(axis=1) & (self.pairs[hubs[:, 0], hubs[:, 1]] | (columns[:, 0] < self.first))
