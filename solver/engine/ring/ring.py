"""The best ring known and its lower bound."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ringnet.optimality import exact_sum
from ringnet.solver.engine.bound.degrees import degree_step
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import Goals
from ringnet.solver.engine.proof.record import Branch, Step
from ringnet.solver.engine.ring.tour import RingSearch, ring_length
from ringnet.solver.engine.ring.tree import RingTree

PROVABLE = 1000  # nodes; a larger ring goes to branch and cut only if local search finds none at all


class Ring:
    """`order` is None while no ring is known. `root` is the tree that proves the bound."""

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        self.size = len(network.nodes(1))
        self.order: Array | None = None
        self.length = math.inf
        self.root = Branch()
        self.root.add(degree_step(network, range(1, 2)))
        self._network, self._goals = network, Goals(network)
        self._goal = self._goals.to_beat(None)
        self._search = RingSearch(network, seed, start)
        self._tree: RingTree | None = None
        self._consider(self._search.order)

    @property
    def bound(self) -> Fraction | float:
        """Infinite if there is no ring."""
        return self._goal.reported(self._proved)

    @property
    def settled(self) -> bool:
        return self._goal.is_met(self._proved)

    @property
    def given_up(self) -> int:
        return self._tree.given_up if self._tree else 0

    @property
    def beyond_proof(self) -> bool:
        """Whether branch and cut has nothing more to do here, so that a bound has to come from elsewhere."""
        return self.size > PROVABLE and self.order is not None

    def bound_by(self, step: Step) -> None:
        """Take a step that holds for all rings as the whole proof, if it is better."""
        if step.bound > self._proved:
            root = Branch()
            root.add(step)
            self.root, self._tree = root, None

    def shorten(self, seconds_left: Callable[[], float]) -> None:
        self._search.shorten(seconds_left)
        self._consider(self._search.order)

    def prove(self, seconds_left: Callable[[], float], nodes: float = math.inf) -> None:
        """Go on with branch and cut, for at most so many tree nodes."""
        if self.settled or seconds_left() <= 0 or self.beyond_proof:
            return
        self._tree = self._tree or RingTree(self._network, self.root, self.order, lambda: self._goal, self._consider)
        self._tree.advance(seconds_left, nodes)

    @property
    def _proved(self) -> Fraction:
        return tree.bound if (tree := self._tree) else self.root.bound

    def _consider(self, order: Array) -> None:
        length, costs = ring_length(self._network, order), self._network.cost(order, np.roll(order, 1))
        if length < math.inf and exact_sum(costs) < self._goal.cost:
            self.order, self.length, self._goal = order.copy(), length, self._goals.to_beat(costs)
