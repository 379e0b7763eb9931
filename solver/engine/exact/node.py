"""Solving one node of the tree: columns and cuts in turn, until the node is closed or has to be split."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ringnet.solver.engine.exact.allowed import MOST_REMEMBERED
from ringnet.solver.engine.exact.branching import History, Split, candidates, choose_split
from ringnet.solver.engine.exact.columns import edges_of
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.generation import Generation
from ringnet.solver.engine.exact.master import Duals, Master, Snapshot, column_costs, with_branching_row
from ringnet.solver.engine.exact.point import Point, make_point, rounded
from ringnet.solver.engine.exact.pricing.pricer import Effort
from ringnet.solver.engine.exact.primal import Primal
from ringnet.solver.engine.exact.rows import BY_EDGE, band_row
from ringnet.solver.engine.exact.scope import Enumerated, Labelled, Scope
from ringnet.solver.engine.exact.separation import STRAIN, Separation
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.proof.units import BITS, BLUR, Units, step_of_bands

FIXABLE = 3  # mean costs of a node; with a wider gap, reduced-cost fixing removes little
LISTABLE = 8  # the same, times the longest path's nodes; beyond it no attempt to list the paths was seen to succeed
REFIX = 0.6  # reduced-cost fixing, which the checker has to repeat, runs again when the gap has shrunk to this share
RELIST = 0.75  # and so does an attempt to list the paths
LISTING_LABELS = 400_000  # for each layer; a list of half as many paths is priced in about 20 ms
USUALLY_REMEMBERED = 16  # nodes in an ng-set, unless nothing else separates the solution


@dataclass
class Node:
    """All that is needed to solve a node, in any thread. The first `lasting` rows are never dropped."""

    branch: Branch
    start: Snapshot
    scope: Scope
    lasting: int
    bands: Bands = field(default_factory=Bands)
    depth: int = 0
    fixed_at: float = math.inf  # the gap at the last reduced-cost fixing,
    listed_at: float = math.inf  # and at the last attempt to list
    duals: Duals | None = None  # the parent's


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
        self._primal = Primal(best, search, lambda: bool(halt[0]))

    def solve(self, node: Node) -> list[Node]:
        """Raise the node's bound, and return the nodes that take its place. Without any, nothing more can be done."""
        master, generation = self._master, self._generation
        if step := step_of_bands(self._network, self._goal(), node.bands, master.covers):
            node.branch.add(step)
        if self._is_closed(node):
            return []
        self._load(node)
        generation.last = node.duals
        if node.depth == 0 and isinstance(node.scope, Labelled) and node.start.basic is None:
            generation.gather(node.scope)
        separation, thorough = Separation(master, node.depth), False
        while True:
            generation.run(node.scope, node.branch, self._needed, thorough)
            if self._is_closed(node):
                return []
            listed, point = (
                isinstance(node.scope, Enumerated),
                make_point(self._network, master.columns, master.values()[0]),
            )
            groups = candidates(point, self._network.scales, listed)
            self._improve(point, whole=not groups)
            if self._is_closed(node):
                return []
            if self._needed() < 2 ** (BITS - 4) and not listed:  # once more, in units that suit the new design
                return [replace(node, start=master.snapshot(), duals=None)]
            blurred = self._needed() - master.value < BLUR and not master.units.resolve(self._goal())
            if not listed and (sides := self._split_on_dear(node, blurred)):
                return sides
            if self._narrow(node):
                separation = Separation(master, node.depth)
                continue
            grown = self._grow_memory(node, point, USUALLY_REMEMBERED if groups else MOST_REMEMBERED)
            cuts = separation.cuts(point, self._needed(), generation.labels, listed) if groups else []
            cuts = cuts if groups else list(link_cuts(point, 1e-6))
            if not cuts and not groups and not grown:
                if thorough:
                    return [] if listed else self._split_on_dear(node, True)
                thorough = True
                continue
            admitted = node.scope.admits(master.columns)
            master.trim(generation.kept_columns, admitted, node.lasting)
            if not cuts and groups:
                generation.solve_lp()
                return self._children(node, groups)
            if grown:
                master.ban(~node.scope.admits(master.columns))
            if cuts:
                master.add_rows(cuts)

    def _is_closed(self, node: Node) -> bool:
        return self._goal().is_met(node.branch.bound)

    def _needed(self) -> int:
        return self._master.units.needed(self._goal())

    def _load(self, node: Node) -> None:
        listed = isinstance(node.scope, Enumerated) and node.scope.units
        self._master.load(node.start, listed or Units.suiting(self._network, self._goal(), node.bands))
        self._master.ban(~node.scope.admits(node.start.columns))

    def _improve(self, point: Point, whole: bool) -> None:
        """Round the solution. If only its hubs are in doubt, the cheapest make a design that costs no more."""
        units = self._master.units
        design = rounded(
            self._network, point, lambda part: column_costs(units, part.columns) if whole else -part.values
        )
        if design is not None:
            self._best.offer(design, design.cost(self._network))
        self._primal.take_turn(self._master, point)

    def _narrow(self, node: Node) -> bool:
        """Set aside what cannot beat the best design. Returns whether the paths were listed, which makes a new LP."""
        goal, bound, layers, units = self._goal(), self._generation.bound, self._generation.layers, self._master.units
        if not goal.known or bound is None or bound.value is None:
            return False
        slack = units.sufficient(goal) - bound.value
        gap = units.in_costs(slack)
        nodes = slack / units.sufficient(goal) * self._master.covers  # the slack, in mean costs of a node
        if not 0 < nodes < FIXABLE:
            return False
        hopeful = nodes * self._network.most.max() < LISTABLE
        exact = not node.bands.ranges and not bound.error and units.resolve(goal)
        if isinstance(node.scope, Labelled) and exact and hopeful and gap < RELIST * node.listed_at:
            node.listed_at = gap
            if (listed := node.scope.listed(layers, bound, slack, LISTING_LABELS)) is not None:
                node.branch.add(bound.step(slack, listing=True))
                self._take_up(node, listed)
                node.fixed_at = gap
                return True
        if gap < REFIX * node.fixed_at:
            narrowed = node.scope.narrowed(layers, bound, slack)
            self._generation.check_time()
            node.scope, node.fixed_at = narrowed, gap
            node.branch.add(bound.step(slack))
        return False

    def _take_up(self, node: Node, listed: Enumerated) -> None:
        """Begin a new LP, of the listed paths of least reduced cost and the rows that still mean something."""
        master, values = self._master, self._master.duals.values
        kept = [at for at, row in enumerate(master.rows) if row.style != BY_EDGE]
        kept = [at for at in kept if at < node.lasting or values[master.covers + at]]
        rows = tuple(master.rows[at].for_sets() for at in kept)
        master.load(Snapshot(rows, master.columns[:0]), listed.units)
        duals = master.as_duals(np.append(values[: master.covers], values[master.covers :][kept]))
        share = self._generation.kept_columns / master.covers
        best = (listed.price(k, duals, Effort.FULL, math.inf, int(share * k.size)) for k in self._generation.layers)
        node.start = Snapshot(rows, np.concatenate([own.columns for own in best]))
        node.scope, node.lasting = listed, sum(at < node.lasting for at in kept)
        self._load(node)

    def _grow_memory(self, node: Node, point: Point, most: int) -> bool:
        """Enlarge ng-sets where the solution has cycles (Roberti and Mingozzi 2014)."""
        last = self._network.last_layer
        if not isinstance(node.scope, Labelled) or (most < MOST_REMEMBERED and self._generation.labels[last] > STRAIN):
            return False
        grown = node.scope.allowed.without_cycles(point[last].columns[np.argsort(-point[last].values)], most)
        node.scope = Labelled(grown) if grown else node.scope
        return grown is not None

    def _split_on_dear(self, node: Node, blurred: bool) -> list[Node]:
        """Split on a band if an edge of the solution dwarfs the rest, or on its dearest if the goal is out of focus."""
        master, network = self._master, self._network
        values, artificial = master.values()
        if artificial > 1e-7 or (not blurred and network.instance.is_dense):
            return []
        number, tails, heads = edges_of(master.columns[values > 1e-7])
        costs, budget = network.cost(tails, heads), master.units.in_costs(self._needed())
        dear = node.bands.dearest(costs) if blurred else node.bands.outlier(costs, budget)
        if dear is None:
            return []
        others = [row for row in master.rows if row.band is None]
        all_costs = np.concatenate([layer.finite_costs() for layer in self._generation.layers])
        children = []
        for branch, bands in node.bands.split(node.branch, dear, all_costs, costs, values[values > 1e-7][number]):
            rows = (*(band_row(band, *limits) for band, limits in bands.ranges.items()), *others)
            lasting = node.lasting + len(rows) - len(master.rows)
            children.append(Node(branch, Snapshot(rows, master.columns), node.scope, lasting, bands, node.depth + 1))
        return children

    def _children(self, node: Node, groups: list[list[Split]]) -> list[Node]:
        master, start = self._master, self._master.snapshot()
        ceiling = max(self._needed(), master.value + BLUR)
        split = choose_split(master, groups, self._history, ceiling, lambda: bool(self._halt[0]))
        rows = split.sides()
        branches = node.branch.divide(rows[0].quantity, int(rows[0].upper))
        child = replace(node, lasting=node.lasting + 1, depth=node.depth + 1, duals=self._generation.last)
        scopes: tuple[Scope, Scope] = node.scope.sides(split)
        return [
            replace(child, branch=branch, start=with_branching_row(start, row, master.covers), scope=scope)
            for branch, row, scope in zip(branches, rows, scopes, strict=True)
        ]
