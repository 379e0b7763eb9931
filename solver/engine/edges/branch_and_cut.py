"""A tree of LPs over edges. A subclass says which cuts hold, and what a whole solution is worth."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.edges.relaxation import Limits, Relaxation
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import chains
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.record import Branch, Step
from ringnet.solver.engine.proof.units import BLUR, Units, step_of_bands

NEAREST = 8  # edges per node in the first LP
SHED = 0.25  # of a node's gap: edges of higher reduced cost leave the LP before probing
WORTH_DROPPING = 0.2  # edges are dropped, at the cost of a step in the proof, once this share of them can go


class Node(NamedTuple):
    branch: Branch
    splits: tuple[Limits, ...] = ()
    bands: Bands = Bands()


class BranchAndCut(ABC):
    """A best-first tree below `root`, over some layers' edges and uplinks, which can be left and taken up again.

    Its nodes are numbered from 0 at the network's node `first`. `known` are the ends of edges for the first LP.
    """

    probed_edges = 8  # candidates for branching that are tried on the LP

    def __init__(
        self, network: Network, layers: range, root: Branch, known: tuple[Array, Array], goal: Callable[[], Goal]
    ) -> None:
        self.solved = self.given_up = 0
        self.first, end = int(network.first[layers[0]]), int(network.first[layers[-1] + 1])
        self._network, self.root, self._goal, size = network, root, goal, end - self.first
        tails, heads, costs = _edges(network, layers)
        nodes, ranks = np.nonzero(np.arange(NEAREST) < network.neighbours.length[self.first : end, None])
        near = nodes + self.first, network.neighbours.near["node"][nodes + self.first, ranks]
        wanted = np.concatenate([self._keys(*ends) for ends in (near, known)])
        active = np.flatnonzero(np.isin(self._keys(tails, heads), wanted) | (tails == heads))
        self._lp = Relaxation(size, tails - self.first, heads - self.first, costs, active)
        self._open: list[tuple[Fraction, int, Node]] = [(root.bound, 0, Node(root))]
        self._closed: list[Fraction] = []  # the least bound of the nodes that are done with
        self._made = 0

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> Fraction:
        """The top of the heap may be at work and have risen; the next node is then one of the two below it."""
        return min(self._closed + [node.branch.bound for _, _, node in self._open[:3]])

    def advance(self, seconds_left: Callable[[], float], nodes: float = math.inf) -> None:
        while self._open and seconds_left() > 0 and nodes > 0:
            nodes, self.solved = nodes - 1, self.solved + 1
            node = self._open[0][2]
            children = self._solve(node, seconds_left)
            heapq.heappop(self._open)
            if not children:
                self._closed = [min([*self._closed, node.branch.bound])]
                self.given_up += not self._goal().is_met(node.branch.bound)
            for child in children:
                self._made += 1
                heapq.heappush(self._open, (child.branch.bound, -self._made, child))

    @abstractmethod
    def _cuts(self, stalled: bool) -> list[Cut]:
        """Those that the LP's solution violates. Once `stalled`, only those that the tree cannot do without."""

    @abstractmethod
    def _take_whole(self) -> None:
        """Hand on the LP's solution, which is whole and violates no cut."""

    @abstractmethod
    def _around(self, nodes: Array) -> Cut:
        """The cut on the edges inside a set, given as a mask."""

    def _sets(self) -> list[Cut]:
        """Candidates for branching, beside single edges."""
        return []

    def _split_on_dear(self, node: Node, blurred: bool, budget: float) -> list[Node]:
        lp = self._lp
        used = lp.costs[lp.values > 1e-6]
        dear = node.bands.dearest(used) if blurred else node.bands.outlier(used, budget)
        sides = [] if dear is None else node.bands.split(node.branch, dear, lp.costs, lp.costs, lp.values)
        return [Node(side, node.splits, bands) for side, bands in sides]

    def _solve(self, node: Node, seconds_left: Callable[[], float]) -> list[Node]:
        """Cut until the cuts stop paying. Returns the nodes that take this one's place."""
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
            if branch is self.root and goal.known:
                self._drop_edges(step, units.sufficient(goal) - value)
            if not lp.add(self._cuts(stalled >= (15 if branch is self.root else 2))):
                break
        if whole := lp.is_whole:
            self._take_whole()
            if self._goal() != goal:
                return [node]
        sides = self._split_on_dear(node, whole or room < BLUR, units.in_costs(value + room))
        return sides or ([] if whole else self._children(node, value, room))

    def _restrict(self, node: Node, goal: Goal) -> Units:
        lp, units = self._lp, Units.suiting(self._network, goal, node.bands)
        required = np.isin(
            self._keys(lp.tails + self.first, lp.heads + self.first), self._keys(*self._network.required.T)
        )
        lp.restrict(required * 1.0, node.splits, units)
        return units

    def _drop_edges(self, step: Step, slack: int) -> None:
        lp = self._lp
        dropped = (lp.reduced >= slack) & (lp.values < 1e-9) & (lp.tails != lp.heads)
        if dropped.mean() > WORTH_DROPPING:
            self.root.add(replace(step, slack=slack))
            lp.keep_only(~dropped)

    def _children(self, node: Node, value: int, room: int) -> list[Node]:
        lp, everyone = self._lp, np.arange(self._lp.size)
        doubt = np.minimum(lp.values, 1 - lp.values)
        fractional = np.flatnonzero((doubt >= 1e-6) & (lp.tails != lp.heads))
        if not len(fractional):
            return []
        lp.shed(SHED * room)
        lengths = node.bands.residual(lp.costs[fractional])
        promise = doubt[fractional] * np.sqrt(lengths + lengths.mean() / 4 + 1e-300)
        edges = fractional[np.argsort(-promise, kind="stable")[: self.probed_edges]]
        pairs = [self._around((everyone == lp.tails[edge]) | (everyone == lp.heads[edge])) for edge in edges]
        splits = [
            (cut, math.floor(cut.coefficients(lp.tails, lp.heads) @ lp.values)) for cut in (*self._sets(), *pairs)
        ]

        def merit(split: tuple[Cut, int]) -> float:
            return math.prod(max(min(estimate - value, room), 1e-4 * room) for estimate in lp.probe(*split))

        cut, at = max(splits, key=merit)
        sides = zip(node.branch.divide(cut.quantity, at), ((-math.inf, at), (at + 1, cut.limit)), strict=True)
        return [Node(side, (*node.splits, (cut, *limits)), node.bands) for side, limits in sides]

    def _chains(self) -> Iterator[list[int]]:
        """The paths or cycles of a whole solution, in the network's numbers."""
        lp = self._lp
        beside: list[list[int]] = [[] for _ in range(lp.size)]
        used = (lp.values > 0.5) & (lp.tails != lp.heads)
        for u, v in zip(lp.tails[used].tolist(), lp.heads[used].tolist(), strict=True):
            beside[u].append(v)
            beside[v].append(u)
        return ([self.first + v for v in chain] for chain in chains(beside))

    def _keys(self, tails: Array, heads: Array) -> Array:
        return np.minimum(tails, heads).astype(np.int64) * self._network.size + np.maximum(tails, heads)


def _edges(network: Network, layers: range) -> tuple[Array, Array, Array]:
    """Those within the layers, and as a loop the cheapest uplink of each node that has one."""
    if network.instance.edges is None:
        ends = np.hstack([np.array(np.triu_indices(len(network.nodes(k)), 1)) + network.first[k] for k in layers]).T
    else:
        ends = np.sort(np.argsort(network.order)[network.instance.edges], axis=1)
        ends = ends[np.isin(network.layer[ends[:, 0]], layers) & (np.diff(network.layer[ends])[:, 0] == 0)]
    hanging = np.flatnonzero(np.isin(network.layer, layers) & (network.hubs.length > 0))
    uplinks = [network.cost(np.full(len(hubs := network.nodes(network.layer[v] - 1)), v), hubs).min() for v in hanging]
    return np.append(ends[:, 0], hanging), np.append(ends[:, 1], hanging), np.append(network.cost(*ends.T), uplinks)
