"""Solving one node of the tree: columns and cuts in turn, until the node is closed or has to be split."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringnet.solver.engine.exact.allowed import MOST_REMEMBERED
from ringnet.solver.engine.exact.branching import History, Split, candidates, choose_split
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.generation import Generation
from ringnet.solver.engine.exact.master import Master, column_costs
from ringnet.solver.engine.exact.narrowing import Narrowing
from ringnet.solver.engine.exact.node import TreeNode
from ringnet.solver.engine.exact.point import Point, make_point, rounded
from ringnet.solver.engine.exact.primal import Primal
from ringnet.solver.engine.exact.scope import Enumerated, Labelled
from ringnet.solver.engine.exact.separation import STRAIN, Separation
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.units import BLUR, Units, step_of_bands

QUICK_ROUNDS = 2  # of cuts, after each round with pricing
WIDE = 0.05  # no tree closes a gap above this share, so a node that has one rules out all cycles before it is split
USUALLY_REMEMBERED = 16  # nodes in an ng-set, unless nothing else separates the solution


class NodeSolver:
    """One thread's master and pricing."""

    def __init__(
        self,
        network: Network,
        best: Incumbent,
        goal: Callable[[], Goal],
        history: History,
        halt: Array,
        seconds_left: Callable[[], float],
        search: Callable[[float], None] | None,
    ) -> None:
        self._network, self._best, self._goal, self._history, self._halt = network, best, goal, history, halt
        self._master = Master(network)
        self._generation = Generation(self._master, halt, seconds_left)
        self._narrowing = Narrowing(self._master, self._generation, goal)
        self._primal = Primal(best, search, lambda: bool(halt[0]))

    def solve(self, node: TreeNode) -> list[TreeNode]:
        """Raise the node's bound, and return the nodes that take its place. Without any, nothing more can be done."""
        master, generation = self._master, self._generation
        if step := step_of_bands(self._network, self._goal(), node.bands, master.covers):
            node.branch.add(step)
        if self._is_closed(node):
            return []
        self._load(node)
        generation.last, generation.pricings = node.duals, 0
        if node.depth == 0 and isinstance(node.scope, Labelled) and node.start.basic is None:
            generation.gather(node.scope)
        separation, thorough = Separation(master, node.depth), False
        while True:
            generation.run(node.scope, node.branch, self._needed, thorough)
            if self._is_closed(node):
                return []
            listed, point = isinstance(node.scope, Enumerated), self._point()
            groups = candidates(point, self._network.scales, listed)
            self._improve(point, whole=not groups)
            if self._is_closed(node):
                return []
            if master.units.are_coarse(self._goal()) and not listed:  # once more, in units that suit the new design
                return [replace(node, start=master.snapshot(), duals=None, stocks={})]
            blurred = self._needed() - master.value < BLUR and not master.units.resolve(self._goal())
            if not listed and (sides := node.split_on_dear(master, generation.layers, self._needed(), blurred)):
                return sides
            stalled = separation.has_stalled(self._needed())
            if self._narrowing.apply(node, stalled):
                self._load(node)
                separation = Separation(master, node.depth)
                continue
            wide = self._goal().known and self._needed() - master.value > WIDE * master.value
            grown = self._grow_memory(node, point, USUALLY_REMEMBERED if groups else MOST_REMEMBERED, wide)
            band = None if listed else node.doubtful_band(master)  # a split on it gains more than rank-1 cuts do
            if groups:
                cuts = [] if stalled else separation.cuts(point, generation.labels, listed, plain=band is not None)
            else:
                cuts = list(link_cuts(point, 1e-6))
            if not cuts and not groups and not grown:
                if thorough:
                    return [] if listed else node.split_on_dear(master, generation.layers, self._needed(), True)
                thorough = True
                continue
            if not cuts and band is not None:
                return node.split_on_band(master, generation.layers, band)
            self._trim(node, node.lasting)
            if not cuts and groups and not (grown and wide):
                generation.solve_lp()
                return self._children(node, groups)
            if grown:
                master.ban(~node.scope.admits(master.columns))
            if cuts:
                master.add_rows(cuts)
                self._cut_quickly(node, separation, plain=band is not None)

    def _cut_quickly(self, node: TreeNode, separation: Separation, plain: bool) -> None:
        """More rounds of cuts, between which the columns come from the reserve alone.

        The present rows all stay: one that is slack among so few columns may be all that holds the others back.
        """
        master, generation = self._master, self._generation
        reach = generation.reserve.reach(node.scope)
        ceiling, kept = min(self._needed(), master.value + reach), len(master.rows)
        for _ in range(QUICK_ROUNDS if reach else 0):
            generation.draw_on_reserve(node.scope)
            if master.value >= ceiling:
                return
            listed = isinstance(node.scope, Enumerated)
            if not (cuts := separation.cuts(self._point(), generation.labels, listed, plain)):
                return
            self._trim(node, kept)
            master.add_rows(cuts)

    def _is_closed(self, node: TreeNode) -> bool:
        return self._goal().is_met(node.branch.bound)

    def _needed(self) -> int:
        return self._master.units.needed(self._goal())

    def _point(self) -> Point:
        return make_point(self._network, self._master.columns, self._master.values()[0])

    def _load(self, node: TreeNode) -> None:
        listed = isinstance(node.scope, Enumerated) and node.scope.units
        self._master.load(node.start, listed or Units.suiting(self._network, self._goal(), node.bands))
        self._master.ban(~node.scope.admits(node.start.columns))
        self._generation.reserve.load(node.stocks)

    def _trim(self, node: TreeNode, kept_rows: int) -> None:
        self._master.trim(self._generation.kept_columns, node.scope.admits(self._master.columns), kept_rows)

    def _improve(self, point: Point, whole: bool) -> None:
        """Round the solution. If only its hubs are in doubt, the cheapest make a design that costs no more."""
        units = self._master.units
        design = rounded(
            self._network, point, lambda part: column_costs(units, part.columns) if whole else -part.values
        )
        if design is not None:
            self._best.offer(design, design.cost(self._network))
        self._primal.take_turn(self._master, point)

    def _grow_memory(self, node: TreeNode, point: Point, most: int, wide: bool) -> bool:
        """Enlarge ng-sets where the solution has cycles (Roberti and Mingozzi 2014)."""
        last = self._network.last_layer
        if not isinstance(node.scope, Labelled) or (most < MOST_REMEMBERED and self._generation.labels[last] > STRAIN):
            return False
        grown = node.scope.allowed.without_cycles(point[last].columns[np.argsort(-point[last].values)], most, wide)
        node.scope = Labelled(grown) if grown else node.scope
        return grown is not None

    def _children(self, node: TreeNode, groups: list[list[Split]]) -> list[TreeNode]:
        master, generation = self._master, self._generation
        solved = replace(node, start=master.snapshot(), duals=generation.last, stocks=generation.reserve.stocks)
        ceiling = max(self._needed(), master.value + BLUR)
        split = choose_split(master, groups, self._history, ceiling, lambda: bool(self._halt[0]))
        return solved.sides(split, master.covers)
