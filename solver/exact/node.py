"""Solving one node of the tree: columns and cuts in turn, until the node is closed or has to be split."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ringnet.solver.budget import Incumbent
from ringnet.solver.cutoff import cutoff
from ringnet.solver.exact.allowed import Allowed
from ringnet.solver.exact.branching import History, Split, candidates, choose_split
from ringnet.solver.exact.cuts.capacity import capacity_cuts
from ringnet.solver.exact.cuts.links import link_cuts
from ringnet.solver.exact.cuts.subset_rows import subset_row_cuts
from ringnet.solver.exact.master import Master, Snapshot, with_branching_row
from ringnet.solver.exact.point import Point, make_point, rounded
from ringnet.solver.exact.pricing.pricer import Duals, Pricer
from ringnet.solver.exact.rows import Row
from ringnet.solver.exact.tune import STAT, P
from ringnet.solver.jit import Array
from ringnet.solver.network import Network

SCALE = 1e4  # the best design's cost in the LP's units, whatever the instance's are
MOST_PENALTY = 1e11
IMPROVING = -1e-6  # a column enters the LP if its reduced cost is below this; HiGHS works to 1e-7


@dataclass
class Node:
    """All that is needed to solve a node, in any thread. Its first `lasting` rows are never dropped."""

    bound: float
    start: Snapshot
    allowed: Allowed
    lasting: int
    depth: int = 0
    fixed_at: float = math.inf  # the gap at the last reduced-cost fixing


class Interrupted(Exception):
    """The time is up, or HiGHS gave no answer. The node's bound holds all the same."""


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
        self._network, self._best, self._ceiling, self._history = network, best, ceiling, history
        self._halt, self._seconds_left = halt, seconds_left
        self._master = Master(network)
        self._pricers = [Pricer(network, layer, halt) for layer in network.path_layers]

    @property
    def cutoff(self) -> float:
        return self._ceiling if self._best.design is None else cutoff(self._best.cost, self._network.whole_costs)

    def solve(self, node: Node) -> list[Node]:
        """Raise the node's bound, and return its children. Without any, nothing more can be done about it."""
        master, unit = self._master, min(self._best.cost, self._ceiling) / SCALE
        if node.bound >= self.cutoff:
            return []
        master.load(node.start, unit, penalty=20 * SCALE / master.covers)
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
            if P["log"] > 1 or (P["log"] and not node.depth):
                print(f"  d{node.depth} z={master.value:.2f} b={node.bound/unit:.2f} rows={len(master.rows)} cols={len(master.columns)} cuts={len(cuts)} edges={node.allowed.edges.sum()//2} pairs={node.allowed.pairs.sum()//2} it={STAT['lp']} left={self._seconds_left():.2f}", flush=True)
            if not cuts and not groups:
                if thorough:
                    return []
                thorough = True
                continue
            master.trim(int(P["keep"]), node.allowed.admits(master.columns), node.lasting)
            if not cuts:
                self._solve_lp()
                return self._children(node, groups)
            master.add_rows(cuts)

    def _solve_lp(self) -> None:
        STAT["lp"] += 1
        if self._halt[0] or not self._master.solve(self._seconds_left()):
            raise Interrupted
        STAT["simplex"] += self._master._model.getInfo().simplex_iteration_count

    def _generate_columns(self, node: Node, thorough: bool) -> None:
        """Until none is left or, unless `thorough`, the rest could not matter much. Ends on a solved LP."""
        master = self._master
        quick = node.allowed.edges.sum() > 3 * P["degree"] * master.covers and node.fixed_at == math.inf
        self._solve_lp()
        while True:
            columns = self._price(node, 0) if quick else master.columns[:0]
            for effort in (1, 2):
                if len(columns) or node.bound >= self.cutoff or (effort == 2 and self._settled(thorough)):
                    break
                columns = self._price(node, effort)
            if node.bound >= self.cutoff:
                return
            if not len(columns) or self._settled(thorough):
                if master.values()[1] < 1e-7 or master.penalty >= MOST_PENALTY:
                    return
                master.raise_penalty()
            if len(master.columns) > P["most"]:
                master.trim(int(P["keep"]))
            if len(columns):
                master.add_columns(columns)
            self._solve_lp()

    def _settled(self, thorough: bool) -> bool:
        room = self.cutoff / self._master.unit - self._master.value
        enough = 0.0 if thorough else P["early"] * min(room, 0.01 * self._master.value)
        return self._master.value - self._priced[1] <= max(1e-9 * SCALE, enough)

    def _price(self, node: Node, effort: int) -> Array:
        """The best new columns. The duals, with the least reduced cost of each layer, give a Lagrangian bound."""
        master = self._master
        duals = Duals(master.arrays, master.duals, master.unit)
        bound, found = master.dual_value(duals.values), []
        for pricer in self._pricers:
            priced = pricer.price(duals, node.allowed, effort)
            bound += pricer.most_paths * priced.floor
            found.append(priced.columns[priced.values < IMPROVING][: int(P["batch"])])
        self._priced = duals, bound
        node.bound = max(node.bound, bound * master.unit)
        return np.concatenate(found)

    def _fix(self, node: Node) -> None:
        """A design with a path of reduced cost r costs at least the Lagrangian bound plus r."""
        duals, bound = self._priced
        target = self._best.cost if self._best.design is not None and not self._network.whole_costs else self.cutoff
        gap = target - bound * duals.unit
        if gap < P["fix"] * node.fixed_at and gap < 0.1 * target:
            node.fixed_at, node.allowed = gap, node.allowed.copy()
            for pricer in self._pricers:
                pricer.fix(duals, node.allowed, gap / duals.unit + 1e-9 * SCALE)

    def _separate(self, point: Point, node: Node, values: list[float]) -> list[Row]:
        """The next cuts, or none once the last rounds have closed too little of the gap."""
        room = min(self.cutoff / self._master.unit - values[-1], 0.02 * values[-1])
        rounds, share = (1, P["tail"]) if node.depth else (3, P["roottail"])
        if len(values) > rounds and values[-1] - values[-1 - rounds] <= rounds * share * max(room, 1e-3):
            return []
        cuts = [*islice(link_cuts(point, P["lviol"]), int(P["links"])), *capacity_cuts(point, 0.05)]
        if node.depth or len(cuts) < 10 or (len(values) > 1 and values[-1] - values[-2] < (P["y"] or 0.05) * room):
            cuts += subset_row_cuts(point, P["srviol"])
        return cuts

    def _children(self, node: Node, groups: list[list[Split]]) -> list[Node]:
        master, start = self._master, self._master.snapshot()
        ceiling = max(self.cutoff / master.unit, master.value + 1)
        split = choose_split(master, groups, self._history, int(P["cands"]), ceiling, lambda: bool(self._halt[0]))
        sides = zip(split.sides(), (split.allowed_below(node.allowed), node.allowed), strict=True)
        return [
            Node(node.bound, with_branching_row(start, row, master.covers), allowed, node.lasting + 1, node.depth + 1, node.fixed_at)
            for row, allowed in sides
        ]
