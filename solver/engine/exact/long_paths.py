"""Branch and cut over edges, for few and long paths, on which column generation is slow.

It is the two-index model of vehicle routing (Lysgaard, Letchford and Eglese 2004). Each end of a path pays its
cheapest uplink, so the model is a relaxation, and it settles only those instances in which the hubs fit by themselves.
"""

import math
from fractions import Fraction

import numpy as np

from ringnet.solver.engine.edges.branch_and_cut import BranchAndCut, Node
from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.exact.cuts.capacity import violated_sets
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import goal_of_paths
from ringnet.solver.engine.proof.record import Branch

LONG = 14  # nodes on the last layer's mean path; on shorter ones, columns were always quicker
MOST_NODES = 400  # the search for cuts takes cubic time
AFFORDABLE = 10  # tree nodes, times the square of that length: about what a proof by columns takes
PROBED_SETS = 10
LARGEST_SET = 40  # to branch on


def mean_length(network: Network, design: Design) -> float:
    last = network.last_layer
    return len(network.nodes(last)) / int((network.layer[design.heads(network)] == last).sum())


def has_long_paths(network: Network, design: Design | None) -> bool:
    return design is not None and network.size <= MOST_NODES and mean_length(network, design) >= LONG


class EdgeTree(BranchAndCut):
    """With capacity cuts. It starts from the design in `best`, and hands better ones to it."""

    probed_edges = 2

    def __init__(self, network: Network, best: Incumbent) -> None:
        assert best.design is not None
        nodes = np.arange(network.first[2], network.size)
        known = nodes, best.design.after[nodes]
        super().__init__(network, network.path_layers, Branch(), known, goal_of_paths(network, best))
        self._best, self._affordable = best, AFFORDABLE * mean_length(network, best.design) ** 2
        self._spans = [slice(*(network.first[k : k + 2] - self.first)) for k in network.path_layers]
        self._layers = [self._around(network.layer[nodes] == k) for k in network.path_layers]
        self._lp.add(self._layers)

    @property
    def settled(self) -> bool:
        return self._goal().is_met(self.bound)

    @property
    def proved(self) -> Fraction | float:
        return self._goal().reported(self.bound)

    @property
    def promising(self) -> bool:
        """Whether the tree is likely to end soon enough, if each doubling of its size goes on gaining as much."""
        if self.finished or self.given_up:
            return False
        gained, left = self.bound - self.root.bound, self._goal().cost - self.bound
        doublings = math.log2(self.solved + 1)
        return self.solved < 4 or left * Fraction(doublings) < gained * Fraction(
            math.log2(self._affordable) - doublings
        )

    def _cuts(self, stalled: bool) -> list[Cut]:
        if stalled and not self._lp.is_whole:
            return []
        edges, cuts = self._weights(), []
        for layer, span in enumerate(self._spans, 2):
            for found in violated_sets(edges[span, span].copy(), self._network.rules[layer], 0.01):
                nodes = np.zeros(len(edges), dtype=bool)
                nodes[span] = found
                cuts.append(self._around(nodes))
        return cuts

    def _take_whole(self) -> None:
        """Give each path the cheapest two hubs that lie on one path above."""
        network, walks = self._network, []
        path_of = np.zeros(network.size, dtype=np.int64)
        for chain in sorted(self._chains()):
            layer = int(network.layer[chain[0]])
            hubs = network.nodes(layer - 1)
            costs = np.add.outer(*(network.cost(hubs, np.full(len(hubs), end)) for end in (chain[0], chain[-1])))
            costs[(path_of[hubs, None] != path_of[hubs]) | np.eye(len(hubs), dtype=bool)] = np.inf
            if not network.rules[layer].fits(len(chain)) or costs.min() == np.inf:
                return
            a, b = divmod(int(costs.argmin()), len(hubs))
            walks.append([int(hubs[a]), *chain, int(hubs[b])])
            path_of[chain] = len(walks)
        design = Design.of_walks(network.size, walks)
        self._best.offer(design, design.cost(network))

    def _around(self, nodes: Array) -> Cut:
        count, rule = int(nodes.sum()), self._network.rules[self._network.layer[self.first + nodes.argmax()]]
        return Cut(nodes, np.zeros(len(nodes), dtype=np.int64), count - rule.fewest_paths(count), self.first)

    def _sets(self) -> list[Cut]:
        """A layer with a fractional number of paths; and from each node, the first set that paths enter 1.5 times."""
        edges, seeds = self._weights(), np.arange(self._lp.size)
        inside, attached, entries, found = np.eye(len(edges), dtype=bool), edges.copy(), np.ones(len(edges)), []
        for size in range(2, LARGEST_SET):
            added = np.where(inside, 0.0, attached).argmax(axis=1)
            weights = np.where(inside[seeds, added], 0.0, attached[seeds, added])
            inside[seeds, added], attached, entries = True, attached + edges[added], entries + 1 - weights
            doubtful = (weights > 1e-6) & (np.abs(entries % 1 - 0.475) < 0.175)
            found += [(abs(entries[at] % 1 - 0.45) - 0.0025 * size, inside[at]) for at in np.flatnonzero(doubtful)]
            growing = (weights > 1e-6) & ~doubtful
            inside, attached, entries, seeds = (
                inside[growing],
                attached[growing],
                entries[growing],
                seeds[: growing.sum()],
            )
        chosen: list[Array] = []
        for _, nodes in sorted(found, key=lambda item: item[0]):
            if len(chosen) < PROBED_SETS and all(2 * (nodes ^ other).sum() > nodes.sum() for other in chosen):
                chosen.append(nodes)
        counts = [edges[span, span].sum() / 2 for span in self._spans]
        layers = [cut._replace() for cut, count in zip(self._layers, counts, strict=True) if 0.05 < count % 1 < 0.95]
        return [*layers, *map(self._around, chosen)]

    def _split_on_dear(self, node: Node, blurred: bool, budget: float) -> list[Node]:
        """None: under a band, a node's cheapest uplink might be another one."""
        return []

    def _weights(self) -> Array:
        lp = self._lp
        edges = np.zeros((lp.size, lp.size))
        edges[lp.tails, lp.heads] = lp.values * (lp.tails != lp.heads)
        return edges + edges.T
