"""The proof that a ring is shortest, or that there is none."""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.record import Branch, Step, quantity
from ringnet.solver.engine.proof.units import BLUR, Units, step_of_bands
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.relaxation import Relaxation
from ringnet.solver.engine.ring.subtours import subtours

PROBED_EDGES = 8  # candidates for branching that are tried on the LP
NEAREST = 8  # edges per node in the first LP
WORTH_DROPPING = 0.2  # edges are dropped, at the cost of a step in the proof, once this share of them can go


class _Node(NamedTuple):
    branch: Branch
    fixings: tuple[tuple[int, int], ...] = ()  # edges with their values
    bands: Bands = Bands()


class BranchAndCut:
    """A best-first tree below `root`, which can be left and taken up again. It hands the rings it finds to `offer`."""

    def __init__(
        self,
        network: Network,
        root: Branch,
        ring: Array | None,
        goal: Callable[[], Goal],
        offer: Callable[[Array], None],
    ) -> None:
        self.given_up = 0
        self._network, self._root, self._goal, self._offer = network, root, goal, offer
        size = len(network.nodes(1))
        tails, heads, costs = _edges(network)
        ranks = np.clip(network.neighbours.length[:size] - 1, 0, NEAREST - 1)
        near = network.neighbours.near["node"][:size, :NEAREST][np.arange(NEAREST) <= ranks[:, None]]
        first = [(np.repeat(np.arange(size), ranks + 1), near), *([] if ring is None else [(ring, np.roll(ring, 1))])]
        keys = np.concatenate([np.minimum(u, v) * size + np.maximum(u, v) for u, v in first])
        self._lp = Relaxation(size, tails, heads, costs, np.flatnonzero(np.isin(tails * size + heads, keys)))
        self._required = network.required[network.required[:, 1] < size] @ [size, 1]
        self._open: list[tuple[Fraction, int, _Node]] = [(root.bound, 0, _Node(root))]
        self._closed: list[Fraction] = []  # the least bound of the nodes that are done with
        self._made = 0
        self._random = random_state(0)

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> Fraction:
        """The top of the heap may be at work and have risen; the next node is then one of the two below it."""
        return min(self._closed + [node.branch.bound for _, _, node in self._open[:3]])

    def advance(self, seconds_left: Callable[[], float], nodes: float = math.inf) -> None:
        while self._open and seconds_left() > 0 and nodes > 0:
            nodes -= 1
            node = self._open[0][2]
            children = self._solve(node, seconds_left)
            heapq.heappop(self._open)
            if not children:
                self._closed = [min([*self._closed, node.branch.bound])]
                self.given_up += not self._goal().is_met(node.branch.bound)
            for child in children:
                self._made += 1
                heapq.heappush(self._open, (child.branch.bound, -self._made, child))

    def _solve(self, node: _Node, seconds_left: Callable[[], float]) -> list[_Node]:
        """Cut until no subtour is left and combs stop paying. Returns the nodes that take this one's place."""
        lp, branch, goal = self._lp, node.branch, self._goal()
        if step := step_of_bands(self._network, goal, node.bands, lp.size):
            branch.add(step)
        if goal.is_met(branch.bound):
            return []
        units = self._restrict(node, goal)
        value, stalled = 0, 0
        while True:
            if (step := lp.solve(seconds_left()) if seconds_left() > 0 else None) is None:
                return [node] if seconds_left() < 0.1 else []
            branch.add(step)
            if goal.is_met(branch.bound):
                return []
            rise, value = step.value - units.constant - value, step.value - units.constant
            room = units.needed(goal) - value
            stalled += rise < 0.02 * min(room, value) + 1
            if branch is self._root and goal.known:
                self._drop_edges(step, units.sufficient(goal) - value)
            point, patience = (lp.size, lp.tails, lp.heads, lp.values), 15 if branch is self._root else 2
            if not lp.add([*subtours(*point), *(combs(*point, self._random) if stalled < patience else ())]):
                break
        if whole := np.abs(lp.values - 0.5).min() > 0.5 - 1e-6:
            self._offer(self._order())
            if self._goal() != goal:
                return [node]
        used = lp.costs[lp.values > 1e-6]
        dear = (
            node.bands.dearest(used) if whole or room < BLUR else node.bands.outlier(used, units.in_costs(value + room))
        )
        if dear is not None:
            sides = node.bands.split(branch, dear, lp.costs, lp.costs, lp.values)
            return [_Node(side, node.fixings, bands) for side, bands in sides]
        return [] if whole else self._children(node, value, room)

    def _restrict(self, node: _Node, goal: Goal) -> Units:
        lp, units = self._lp, Units.suiting(self._network, goal, node.bands)
        lower, upper = np.isin(lp.tails * lp.size + lp.heads, self._required) * 1.0, np.ones(len(lp.costs))
        for edge, value in node.fixings:
            lower[edge] = upper[edge] = value
        lp.restrict(lower, upper, units)
        return units

    def _drop_edges(self, step: Step, slack: int) -> None:
        dropped = (self._lp.reduced >= slack) & (self._lp.values < 1e-9)
        if dropped.mean() > WORTH_DROPPING:
            self._root.add(replace(step, slack=slack))
            self._lp.keep_only(~dropped)

    def _children(self, node: _Node, value: int, room: int) -> list[_Node]:
        lp = self._lp
        doubt = np.minimum(lp.values, 1 - lp.values)
        fractional = np.flatnonzero(doubt >= 1e-6)
        lengths = node.bands.residual(lp.costs[fractional])
        promise = doubt[fractional] * np.sqrt(lengths + lengths.mean() / 4 + 1e-300)
        candidates = fractional[np.argsort(-promise, kind="stable")[:PROBED_EDGES]].tolist()

        def merit(edge: int) -> float:
            return math.prod(max(min(estimate - value, room), 1e-4 * room) for estimate in lp.probe(edge))

        edge = max(candidates, key=merit)
        sides = node.branch.divide(quantity("edge", nodes=(int(lp.tails[edge]), int(lp.heads[edge]))), 0)
        return [_Node(side, (*node.fixings, (edge, fixed)), node.bands) for fixed, side in enumerate(sides)]

    def _order(self) -> Array:
        """The ring that the LP's whole values form."""
        used = self._lp.values > 0.5
        ends = np.concatenate([self._lp.tails[used], self._lp.heads[used]])
        beside = np.roll(ends, len(ends) // 2)[np.argsort(ends)].reshape(-1, 2).tolist()
        order = [0, beside[0][0]]
        while len(order) < self._lp.size:
            order.append(sum(beside[order[-1]]) - order[-2])
        return np.array(order)


def _edges(network: Network) -> tuple[Array, Array, Array]:
    size = len(network.nodes(1))
    if network.instance.edges is None:
        tails, heads = np.triu_indices(size, 1)
    else:
        ends = np.sort(np.argsort(network.order)[network.instance.edges], axis=1)
        tails, heads = ends[ends[:, 1] < size].T.copy()
    return tails, heads, network.cost(tails, heads)
