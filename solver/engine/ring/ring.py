"""The best ring known and its lower bound."""

import math
from collections.abc import Callable

from ringnet.solver.engine.bound.degrees import cheap_bound
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.cutoff import TOLERANCE, rounded_up
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.branch_and_cut import BranchAndCut
from ringnet.solver.engine.ring.tour import RingSearch, ring_length

PROVABLE = 1000  # nodes; a larger ring goes to branch and cut only if local search finds none at all


class Ring:
    """`order` is None while no ring is known. An infinite `bound` is the proof that there is none."""

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        self.size = len(network.nodes(1))
        self.order: Array | None = None
        self.length = math.inf
        self.bound = rounded_up(cheap_bound(network, 1), network.whole_costs)
        self._network = network
        self._search = RingSearch(network, seed, start)
        self._tree: BranchAndCut | None = None
        self._consider(self._search.order)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to prove."""
        finished = self._tree is not None and self._tree.finished
        return finished or self.bound >= self.length * (1 - TOLERANCE)

    def shorten(self, seconds_left: Callable[[], float]) -> None:
        self._search.shorten(seconds_left)
        self._consider(self._search.order)

    def prove(self, seconds_left: Callable[[], float], nodes: float = math.inf) -> None:
        """Go on with branch and cut, for at most so many tree nodes."""
        if self.settled or seconds_left() <= 0 or (self.size > PROVABLE and self.order is not None):
            return
        self._tree = self._tree or BranchAndCut(self._network, self.order, self.length)
        self._tree.advance(seconds_left, nodes)
        if self._tree.ring is not None:
            self._consider(self._tree.ring)
        self.bound = min(self.length, max(self.bound, rounded_up(self._tree.bound, self._network.whole_costs)))

    def _consider(self, order: Array) -> None:
        length = ring_length(self._network, order)
        if length < self.length:
            self.order, self.length = order.copy(), length
            self.bound = length if self.size == 3 else self.bound
