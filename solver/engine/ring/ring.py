"""The best ring known and its lower bound."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.bound.degrees import cheap_bound
from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.cutoff import TOLERANCE, rounded_up
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.branch_and_cut import BranchAndCut
from ringnet.solver.engine.ring.local_search import JOURNAL, Tour, improve, nearest_neighbour_order

PROVABLE = 1000  # nodes; a larger ring goes to branch and cut only if local search finds none at all


class Ring:
    """`order` is None while no ring is known. An infinite `bound` is the proof that there is none."""

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        self.size = len(network.nodes(1))
        self.order: Array | None = None
        self.length = math.inf
        self.bound = rounded_up(cheap_bound(network, 1), network.whole_costs)
        self._network = network
        self._tour = _tour(network, self.size, seed)
        self._tree: BranchAndCut | None = None
        nearest_neighbour_order(self._tour)
        if start is not None and len(start) == self.size:
            self._tour.order[:], self._tour.place[:] = start, np.argsort(start)
        self._consider(self._tour.order)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to prove."""
        finished = self._tree is not None and self._tree.finished
        return finished or self.bound >= self.length * (1 - TOLERANCE)

    def shorten(self, seconds_left: Callable[[], float]) -> None:
        """Local search, for a number of kicks that suits the size."""
        kicks = 0 if self.size < 6 else min(self.size**2, 100 * self.size, 20_000 + 5 * self.size)
        improve(self._tour, 0)
        while kicks > 0 and seconds_left() > 0:
            improve(self._tour, min(kicks, 200))
            kicks -= 200
        self._consider(self._tour.order)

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
        length = float(self._network.cost(order, np.roll(order, 1)).sum())
        if length < self.length:
            self.order, self.length = order.copy(), length
            self.bound = length if self.size == 3 else self.bound


def _tour(network: Network, size: int, seed: int) -> Tour:
    listed = network.instance.edge_costs
    penalty = math.inf if listed is None else size * float(listed.max(initial=0.0)) + 1.0
    order, place, pending = np.zeros((3, size), dtype=np.int64)
    journal, used = np.zeros((JOURNAL + 8, 2), dtype=np.int64), np.zeros(2, dtype=np.int64)
    near, count, _ = network.neighbours
    flags = np.zeros(size, dtype=np.bool_)
    return Tour(network.costs, near, count, penalty, order, place, pending, flags, journal, used, random_state(seed))
