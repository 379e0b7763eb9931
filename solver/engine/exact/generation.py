"""Column generation: the master and the pricers in turn, with the bound that the duals give."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import diverse
from ringnet.solver.engine.exact.master import SCALE, Master
from ringnet.solver.engine.exact.pricing.pricer import DEGREE, Duals, Effort, Pricer
from ringnet.solver.engine.kernels.jit import Array

IMPROVING = -1e-6  # a column enters the LP if its reduced cost is below this; HiGHS works to 1e-7
BATCH = 150  # new columns of one layer at a time,
PER_NODE = 10  # about this many of them through any one node
MOST_COLUMNS, KEPT_COLUMNS = 3000, 1500
MOST_PENALTY = 1e11
STRAIN = 50_000  # labels in one pricing
SMOOTHING = 0.8  # the weight of the best duals so far, while the first columns are gathered (Wentges 1997)
TAIL = 0.03  # columns that could close at most this share of the gap are not waited for


class Interrupted(Exception):
    """The time is up, or HiGHS gave no answer. The bounds so far hold all the same."""


class Generation:
    """`bound`, in the master's units, is the best Lagrangian bound of the latest run; `duals` gave it."""

    def __init__(self, master: Master, halt: Array, seconds_left: Callable[[], float]) -> None:
        self._master, self._halt, self._seconds_left = master, halt, seconds_left
        self._pricers = [Pricer(master.network, layer, halt) for layer in master.network.path_layers]
        self.bound = -math.inf

    @property
    def strained(self) -> set[int]:
        """The layers whose pricing has become so hard that they can bear no more subset rows."""
        return {pricer.layer for pricer in self._pricers if pricer.labels > STRAIN}

    def solve_lp(self) -> None:
        if self._halt[0] or not self._master.solve(self._seconds_left()):
            raise Interrupted

    def gather(self, allowed: Allowed) -> None:
        """The first columns, by heuristic pricing. An LP with few columns has wild duals, so they are smoothed."""
        master = self._master
        if allowed.edges.sum() <= 3 * DEGREE * master.covers:
            return
        self.solve_lp()
        centre, best = self._guessed_duals(), -math.inf
        while True:
            for weight in (SMOOTHING, 0.0):
                values = weight * centre + (1 - weight) * master.duals
                columns, _, estimate = self._price(values, allowed, Effort.FEW_EDGES)
                if estimate > best:
                    centre, best = values, estimate
                if len(columns):
                    break
            else:
                return
            self._add(columns)

    def run(self, allowed: Allowed, cutoff: Callable[[], float], thorough: bool) -> None:
        """Until no column is left or, unless `thorough`, the rest could not matter much. Ends on a solved LP."""
        master = self._master
        self.bound = -math.inf
        self.solve_lp()
        while True:
            for effort in (Effort.FEW_LABELS, Effort.FULL):
                columns, bound, _ = self._price(master.duals, allowed, effort)
                if bound >= self.bound:
                    self.bound, self.duals = bound, Duals(master.arrays, master.duals, master.unit)
                room = cutoff() / master.unit - master.value
                if self.bound * master.unit >= cutoff():
                    return
                tail = 0.0 if thorough else TAIL * min(room, 0.01 * master.value)
                settled = master.value - self.bound <= max(1e-9 * SCALE, tail)
                if len(columns) or settled:
                    break
            if settled or not len(columns):
                if master.values()[1] < 1e-7 or master.penalty >= MOST_PENALTY:
                    return
                master.raise_penalty()
            self._add(columns)

    def fix(self, allowed: Allowed, gap: float) -> None:
        """Forbid what occurs in no design within `gap` of the bound: each path adds at least its reduced cost."""
        for pricer in self._pricers:
            pricer.fix(self.duals, allowed, gap + 1e-9 * SCALE)

    def _price(self, values: Array, allowed: Allowed, effort: Effort) -> tuple[Array, float, float]:
        """Columns that improve the LP, the Lagrangian bound of these duals, and a less cautious estimate of it."""
        master = self._master
        bound = estimate = master.dual_value(values)
        found = []
        for pricer in self._pricers:
            priced = pricer.price(Duals(master.arrays, values, master.unit), allowed, effort)
            bound += pricer.most_paths * priced.floor
            estimate += pricer.fewest_paths * priced.values.min(initial=0.0)
            reduced = priced.values if values is master.duals else master.reduced_costs(priced.columns)
            found.append(diverse(priced.columns[reduced < IMPROVING], BATCH, PER_NODE))
        return np.concatenate(found), bound, estimate

    def _add(self, columns: Array) -> None:
        if len(self._master.columns) > MOST_COLUMNS:
            self._master.trim(KEPT_COLUMNS)
        if len(columns):
            self._master.add_columns(columns)
        self.solve_lp()

    def _guessed_duals(self) -> Array:
        """Each node's likely part of the cost: a short edge, and a share of the way to a hub and back."""
        master, network = self._master, self._master.network
        nodes = np.arange(network.first[2], network.size)
        shares = 2 * network.hubs.near["cost"][nodes, 0] / network.most[network.layer[nodes]]
        shares += 0.7 * network.scales[nodes]
        return np.concatenate([0.9 * min(master.value, SCALE) * shares / shares.sum(), np.zeros(len(master.rows))])
