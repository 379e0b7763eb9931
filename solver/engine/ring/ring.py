"""The best ring known and its lower bound, and the turns that the methods take to close the gap."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ringnet.optimality import exact_sum
from ringnet.solver.engine.bound.degrees import degree_step
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import Goals
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.ring.tour import RingSearch, ring_length
from ringnet.solver.engine.ring.tree import RingTree

QUICK_ROOT = 250  # nodes; up to here the tree's first bound comes so soon that the Held-Karp bound is not worth having
PROVABLE = 1000  # nodes; a larger ring goes to branch and cut only while the search has found none at all,
PROVABLE_IF_THIN = 3000  # or if it has few edges
HUNTING_NODES = 10  # of the tree, between two turns of the search for a first ring
BESIDE_TREE = 0.25  # seconds of search for each of the tree's
LEAST_TURN = 0.25  # seconds of search; a quick proof is over before so much is owed

Clock = Callable[[], float]  # gives the seconds that are left


class _OutOfTimeError(Exception):
    """Breaks off a round of the Held-Karp bound."""


class Ring:
    """`order` is None while no ring is known."""

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        self.size = len(network.nodes(1))
        self.order: Array | None = None
        self.length = math.inf
        self._network, self._goals = network, Goals(network)
        self._goal = self._goals.to_beat(None)
        self._by_degrees, self._unsplit = degree_step(network, range(1, 2)), Branch()
        self._unsplit.add(self._by_degrees)  # a proof of one step, beside the tree's
        self._search = RingSearch(network, seed, start)
        self._tree: RingTree | None = None
        self._ascent: HeldKarp | None = None
        self._ascent_clock: Clock = lambda: 0.0
        self._consider(self._search.order)

    @property
    def bound(self) -> Fraction | float:
        """Infinite if there is no ring."""
        return self._goal.reported(self._proof[0])

    @property
    def root(self) -> Branch:
        """The tree that proves the bound."""
        return self._proof[1]

    @property
    def settled(self) -> bool:
        return self._goal.is_met(self._proof[0])

    @property
    def given_up(self) -> int:
        return self._tree.given_up if self._tree else 0

    @property
    def beyond_proof(self) -> bool:
        """Whether the ring is too large for branch and cut."""
        return self.size > (PROVABLE_IF_THIN if self._search.is_thin else PROVABLE) and self.order is not None

    def find(self, seconds_left: Clock) -> None:
        """Search and branch in turns of fixed work, until there is a ring or a proof that there is none."""
        while self.order is None and not self.settled and seconds_left() > 0:
            self.shorten(lambda: seconds_left() if ring_length(self._network, self._search.order) == math.inf else 0.0)
            if self.order is None:
                if self._tree is not None and self._tree.finished:
                    return
                self._grow_tree(lambda: seconds_left() if self.order is None else 0.0, HUNTING_NODES)

    def shorten(self, seconds_left: Clock, kicks: float | None = None) -> None:
        """Local search, by default for a number of kicks that suits the size."""
        self._search.shorten(seconds_left, kicks)
        self._consider(self._search.order)

    def prove(self, seconds_left: Clock, nodes: float = math.inf, searching: Clock = lambda: 0.0) -> None:
        """Raise the Held-Karp bound, and then branch and cut for at most so many tree nodes.

        While `searching` has time left, local search takes turns with those, and goes on alone after them.
        """
        owed = 0.0
        while not self.settled and seconds_left() > 0:
            began = time.monotonic()
            if self.size > QUICK_ROOT and self.order is not None and not (self._ascent and self._ascent.finished):
                self._ascend(seconds_left)
                owed += time.monotonic() - began
            elif nodes > 0 and not self.beyond_proof and not (self._tree and self._tree.finished):
                self._grow_tree(seconds_left, 1)
                nodes, owed = nodes - 1, owed + BESIDE_TREE * (time.monotonic() - began)
            elif searching() > 0:
                owed = max(LEAST_TURN, self.size / 20_000)  # listing the candidates must stay a small part of a turn
            else:
                return
            if owed >= LEAST_TURN and not self.settled:
                self._shorten_for(owed, searching)
                owed = 0.0

    @property
    def _proof(self) -> tuple[Fraction, Branch]:
        """The highest bound, and what proves it."""
        tree = self._tree
        if tree is not None and (bound := tree.bound) >= self._unsplit.bound:
            return bound, tree.root
        return self._unsplit.bound, self._unsplit

    def _shorten_for(self, seconds: float, seconds_left: Clock) -> None:
        until = time.monotonic() + seconds
        self.shorten(lambda: min(seconds_left(), until - time.monotonic()), math.inf)

    def _ascend(self, seconds_left: Clock) -> None:
        """One round of the Held-Karp bound."""
        self._ascent_clock = seconds_left
        self._ascent = self._ascent or HeldKarp(self._network, self._proceed, self.order)
        with suppress(_OutOfTimeError):
            if not self._ascent.finished:
                self._ascent.advance()
        if self._ascent.best is not None:
            self._unsplit.add(self._ascent.best)

    def _proceed(self) -> None:
        if self._ascent_clock() <= 0:
            raise _OutOfTimeError

    def _grow_tree(self, seconds_left: Clock, nodes: int) -> None:
        if self._tree is None and seconds_left() > 0:
            root = Branch()
            root.add(self._by_degrees)
            self._tree = RingTree(self._network, root, self.order, lambda: self._goal, self._take_from_tree)
        if self._tree is not None:
            self._tree.advance(seconds_left, nodes)

    def _take_from_tree(self, order: Array) -> None:
        if self._consider(order):
            self._search.adopt(order)

    def _consider(self, order: Array) -> bool:
        """Keep an order if it is the shortest ring so far."""
        length, costs = ring_length(self._network, order), self._network.cost(order, np.roll(order, 1))
        if better := length < math.inf and exact_sum(costs) < self._goal.cost:
            self.order, self.length, self._goal = order.copy(), length, self._goals.to_beat(costs)
        return better
