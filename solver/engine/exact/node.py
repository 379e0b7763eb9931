"""Solving one node of the tree: columns and cuts in turn, until the node is closed or has to be split."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.branching import History, Split, candidates, choose_split
from ringnet.solver.engine.exact.cuts.capacity import capacity_cuts
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.cuts.subset_rows import subset_row_cuts
from ringnet.solver.engine.exact.generation import KEPT_COLUMNS, Generation
from ringnet.solver.engine.exact.master import SCALE, Master, Snapshot, with_branching_row
from ringnet.solver.engine.exact.point import Point, make_point, rounded
from ringnet.solver.engine.exact.rows import Row
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.cutoff import cutoff
from ringnet.solver.engine.model.network import Network

REFIX = 0.85  # reduced-cost fixing runs again when the gap has shrunk to this share


@dataclass
class Node:
    """All that is needed to solve a node, in any thread. Its first `lasting` rows are never dropped."""

    bound: float
    start: Snapshot
    allowed: Allowed
    lasting: int
    depth: int = 0
    fixed_at: float = math.inf  # the gap at the last reduced-cost fixing


class NodeSolver:
    """One thread's master and pricers. No design costs more than `ceiling`."""

    def __init__(
        self,
        network: Network,
        best: Incumbent,
        ceiling: float,
        history: History,
        halt: Array,
        seconds_left: Callable[[], float],
    ) -> None:
        self._network, self._best, self._ceiling, self._history, self._halt = network, best, ceiling, history, halt
        self._master = Master(network)
        self._generation = Generation(self._master, halt, seconds_left)

    @property
    def cutoff(self) -> float:
        return self._ceiling if self._best.design is None else cutoff(self._best.cost, self._network.whole_costs)

    def solve(self, node: Node) -> list[Node]:
        """Raise the node's bound, and return its children. Without any, nothing more can be done about it."""
        master, unit = self._master, min(self._best.cost, self._ceiling) / SCALE
        if node.bound >= self.cutoff:
            return []
        master.load(node.start, unit)
        if node.depth == 0:
            self._generation.gather(node.allowed)
        values: list[float] = []
        thorough = False
        while True:
            self._generate_columns(node, thorough)
            if node.bound >= self.cutoff:
                return []
            point = make_point(self._network, master.columns, master.values()[0])
            if (design := rounded(self._network, point)) is not None:
                self._best.offer(design, design.cost(self._network))
                if self._best.cost < 0.1 * SCALE * unit:
                    return [node]  # once more, in units that suit the new design
                if node.bound >= self.cutoff:
                    return []
            self._fix(node)
            values.append(master.value)
            groups = candidates(point, self._network.scales)
            cuts = self._separate(point, node, values) if groups else list(link_cuts(point, 1e-6))
            if not cuts and not groups:
                if thorough:
                    return []
                thorough = True
                continue
            master.trim(KEPT_COLUMNS, node.allowed.admits(master.columns), node.lasting)
            if not cuts:
                self._generation.solve_lp()
                return self._children(node, groups)
            master.add_rows(cuts)

    def _generate_columns(self, node: Node, thorough: bool) -> None:
        try:
            self._generation.run(node.allowed, lambda: self.cutoff, thorough)
        finally:
            node.bound = max(node.bound, self._generation.bound * self._master.unit)

    def _fix(self, node: Node) -> None:
        target = self._best.cost if self._best.design is not None and not self._network.whole_costs else self.cutoff
        gap = target - self._generation.bound * self._master.unit
        if gap < REFIX * node.fixed_at and gap < 0.1 * target:
            node.fixed_at, node.allowed = gap, node.allowed.copy()
            self._generation.fix(node.allowed, gap / self._master.unit)

    def _separate(self, point: Point, node: Node, values: list[float]) -> list[Row]:
        """The next cuts, or none once the last rounds have closed too little of the gap.

        Subset rows slow the pricing down, so at the root they wait until the other families run dry.
        """
        room = min(self.cutoff / self._master.unit - values[-1], 0.02 * values[-1])
        rounds, share = (1, 0.03) if node.depth else (3, 0.01)
        if len(values) > rounds and values[-1] - values[-1 - rounds] <= rounds * share * max(room, 1e-3):
            return []
        cuts = [*islice(link_cuts(point, 0.02), 150), *capacity_cuts(point, 0.05)]
        if node.depth or len(cuts) < 10 or (len(values) > 1 and values[-1] - values[-2] < 0.05 * room):
            cuts += subset_row_cuts({k: part for k, part in point.items() if k not in self._generation.strained}, 0.1)
        return cuts

    def _children(self, node: Node, groups: list[list[Split]]) -> list[Node]:
        master, start = self._master, self._master.snapshot()
        ceiling = max(self.cutoff / master.unit, master.value + 1)
        split = choose_split(master, groups, self._history, ceiling, lambda: bool(self._halt[0]))
        child = replace(node, lasting=node.lasting + 1, depth=node.depth + 1)
        sides = zip(split.sides(), (split.allowed_below(node.allowed), node.allowed), strict=True)
        return [
            replace(child, start=with_branching_row(start, row, master.covers), allowed=allowed)
            for row, allowed in sides
        ]
