"""Column generation: the master and the pricing in turn, with the bound that the duals give."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.bounds import Bound
from ringnet.solver.engine.exact.columns import diverse
from ringnet.solver.engine.exact.master import MOST_PENALTY, Duals, Master
from ringnet.solver.engine.exact.pricing.harvest import NEGATIVE
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.pricer import DEGREE, Effort, Priced
from ringnet.solver.engine.exact.scope import Labelled, Scope
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.proof.units import BITS

BATCH = 150  # new columns of one layer at a time,
PER_NODE = 10  # about this many of them through any one node
MOST_COLUMNS, KEPT_COLUMNS = 3000, 1500  # the simplex method's time grows with every column
SMOOTHING = 0.8  # the weight of the best duals so far, while the first columns are gathered (Wentges 1997)
TAIL = 0.03  # columns that could close at most this share of the gap are not waited for


class Interrupted(Exception):
    """The time is up, or HiGHS gave no answer. The bounds so far hold all the same."""


class Generation:
    """`bound` is the best of the latest run, and `labels` the most that one pricing of each layer took in it."""

    def __init__(self, master: Master, halt: Array, seconds_left: Callable[[], float]) -> None:
        self._master, self._halt, self._seconds_left = master, halt, seconds_left
        self.layers = [Layer(master.network, number, halt) for number in master.network.path_layers]
        self.bound: Bound | None = None
        self.labels = dict.fromkeys(master.network.path_layers, 0)

    def check_time(self) -> None:
        if self._halt[0]:
            raise Interrupted

    def solve_lp(self) -> None:
        if self._halt[0] or not self._master.solve(self._seconds_left()):
            raise Interrupted

    def gather(self, scope: Labelled) -> None:
        """The first columns, by heuristic pricing. An LP with few columns has wild duals, so they are smoothed."""
        master = self._master
        if scope.allowed.edges.sum() <= 3 * DEGREE * master.covers:
            return
        self.solve_lp()
        centre, best = self._guessed_duals(), -math.inf
        while True:
            for weight in (SMOOTHING, 0.0):
                duals = (
                    master.as_duals(weight * centre + (1 - weight) * master.duals.values) if weight else master.duals
                )
                columns, priced = self._price(duals, scope, Effort.FEW_EDGES)
                estimate = master.dual_value(duals)
                estimate += sum(k.size / k.most * priced[k.number].values.min(initial=0.0) for k in self.layers)
                if estimate > best:
                    centre, best = duals.values, estimate
                if len(columns):
                    break
            else:
                return
            self._add(columns, scope)

    def run(self, scope: Scope, branch: Branch, needed: Callable[[], int], thorough: bool) -> None:
        """Until the bound is as high as `needed`, no column is left or, unless `thorough`, the rest matter little.

        Ends on a solved LP. Bounds go to `branch`.
        """
        master, value = self._master, -math.inf
        self.bound, self.labels = None, dict.fromkeys(self.labels, 0)
        self.solve_lp()
        while True:
            for effort in (Effort.FEW_LABELS, Effort.FULL):
                columns, priced = self._price(master.duals, scope, effort)
                self.check_time()
                bound = Bound(master, master.duals, priced)
                if bound.value is not None and bound.value >= value:
                    self.bound, value = bound, bound.value
                    branch.add(bound.step())
                if value >= needed():
                    return
                tail = 0.0 if thorough else TAIL * min(needed() - master.value, 0.01 * master.value)
                settled = master.value - value <= tail
                if len(columns) or settled or all(own.floor >= NEGATIVE for own in priced.values()):
                    break
            if settled or not len(columns):
                if master.values()[1] < 1e-7 or master.penalty >= MOST_PENALTY:
                    return
                master.raise_penalty()
            self._add(columns, scope)

    def _price(self, duals: Duals, scope: Scope, effort: Effort) -> tuple[Array, dict[int, Priced]]:
        """Columns that improve the LP, and what each layer's pricing gave."""
        master, found = self._master, []
        priced = {layer.number: scope.price(layer, duals, effort) for layer in self.layers}
        for layer, own in priced.items():
            self.labels[layer] = max(self.labels[layer], own.labels)
            columns = (
                own.columns if duals is master.duals else own.columns[master.reduced_costs(own.columns) < NEGATIVE]
            )
            found.append(columns[diverse(columns, BATCH, PER_NODE)])
        return np.concatenate(found), priced

    def _add(self, columns: Array, scope: Scope) -> None:
        master = self._master
        if len(master.columns) > MOST_COLUMNS:
            master.trim(KEPT_COLUMNS, scope.admits(master.columns))
        if len(columns):
            master.add_columns(columns)
        self.solve_lp()

    def _guessed_duals(self) -> Array:
        """Each node's likely part of the cost: a short edge, and a share of the way to a hub and back."""
        master, network = self._master, self._master.network
        nodes = np.arange(network.first[2], network.size)
        shares = 2 * network.hubs.near["cost"][nodes, 0] / network.most[network.layer[nodes]]
        shares += 0.7 * network.scales[nodes]
        total = 0.9 * min(master.value, 2.0**BITS)
        return np.concatenate([total * shares / (shares.sum() or 1.0), np.zeros(len(master.rows))])
