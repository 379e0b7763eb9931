"""The columns that a part of the tree may still use."""

from dataclasses import dataclass, replace

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY, are_elementary, to_walks
from ringnet.solver.engine.exact.rows import Pair
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.network import Network

REMEMBERED = 8  # nodes in an ng-set at first, as in Baldacci, Mingozzi and Roberti (2011)
MOST_REMEMBERED = 62  # a label's memory is one 64-bit word


@dataclass(frozen=True)
class Allowed:
    """The paths that are left after branching and reduced-cost fixing. Tree nodes share the arrays, and change none."""

    first: int  # the first node below the ring, from which `edges` and `pairs` count
    last: int  # the first node of the last layer, from which `remembers` counts
    edges: Array  # by two nodes of one layer, whether their edge may be used
    pairs: Array  # by two nodes, whether they may be the hubs of a path
    remembers: Array  # by two nodes, whether the second is in the ng-set of the first
    forced: frozenset[Pair]  # the edges that a design must hold

    @staticmethod
    def everything(network: Network) -> "Allowed":
        first, last = int(network.first[2]), int(network.first[network.last_layer])
        remembers = np.eye(network.size - last, dtype=bool)
        nodes, ranks = np.nonzero(np.arange(REMEMBERED - 1) < network.varied_neighbours.length[last:, None])
        remembers[nodes, network.varied_neighbours.near["node"][last + nodes, ranks] - last] = True
        forced = frozenset((u, v) for u, v in network.required.tolist() if v >= first)
        masks = ~np.eye(network.size - first, dtype=bool), ~np.eye(last - first, dtype=bool)
        return Allowed(first, last, *masks, remembers, forced)

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.pairs.nbytes

    def span(self, network: Network, layer: int) -> slice:
        """A layer's place in the masks."""
        return slice(int(network.first[layer]) - self.first, int(network.first[layer + 1]) - self.first)

    def without(self, pair: Pair, as_hubs: bool) -> "Allowed":
        """Without the edge between two nodes, and perhaps without paths that hang on them."""
        edges, pairs, (a, b) = self.edges.copy(), self.pairs.copy(), (node - self.first for node in pair)
        edges[a, b] = edges[b, a] = False
        if as_hubs and b < len(pairs):
            pairs[a, b] = pairs[b, a] = False
        return replace(self, edges=edges, pairs=pairs)

    def without_cycles(self, columns: Array, most: int, every: bool) -> "Allowed | None":
        """Grow the ng-sets, to at most `most` nodes, against each column's shortest cycle or against `every` one.

        Returns None if no cycle can be ruled out.
        """
        remembers, grown = self.remembers.copy(), False
        sizes = remembers.sum(axis=1)
        for walk in to_walks(columns[~are_elementary(columns)]):
            nodes = [v - self.last for v in walk[1:-1]]
            cycles = [nodes[at : nodes.index(v, at + 1)] for at, v in enumerate(nodes) if v in nodes[at + 1 :]]
            for repeated, *between in sorted(cycles, key=len) if every else [min(cycles, key=len)]:
                forgetting = list({u for u in between if not remembers[u, repeated]})
                if forgetting and sizes[forgetting].max() < most:
                    remembers[forgetting, repeated], grown = True, True
                    sizes[forgetting] += 1
        return replace(self, remembers=remembers) if grown else None

    def admits(self, columns: Array) -> Array:
        hubs = np.maximum(columns[:, :2] - self.first, 0)
        admitted = self.pairs[hubs[:, 0], hubs[:, 1]] | (columns[:, 0] < self.first)
        _check_steps(columns, self.edges, self.first, self.remembers, self.last, admitted)
        return admitted


@kernel
def _check_steps(columns: Array, edges: Array, first: int, remembers: Array, last: int, admitted: Array) -> None:
    """Clear `admitted` for a column with an edge that is not allowed, or that returns to a node it remembers."""
    for number in range(len(columns)):
        column, at = columns[number], FIRST + 1
        while admitted[number] and column[at] != NOBODY:
            v, back = column[at], at - 1
            while v >= last and back >= FIRST and column[back] != v and remembers[column[back] - last, v - last]:
                back -= 1
            admitted[number] = edges[column[at - 1] - first, v - first] and (back < FIRST or column[back] != v)
            at += 1
