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
from ringnet.solver.engine.exact.reserve import Reserve
from ringnet.solver.engine.exact.scope import Labelled, Scope
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.proof.units import BITS

BATCH = 150  # new columns of one layer at a time,
PER_NODE = 10  # about this many of them through any one node
DRAWN = 200  # columns from the reserve at a time
KEPT_COLUMNS = 4  # for each node, once there are twice as many; the simplex method's time grows with every column
BOX = 0.1  # of the mean dual: how far one may rise above its best value while the first columns are gathered
TAIL = 0.03  # columns that could close at most this share of the gap are not waited for
# Until one gives columns: the weight of the best duals so far beside the LP's (Wentges 1997), and the effort.
ROUNDS = (0.8, Effort.FEW_LABELS), (0.4, Effort.FEW_LABELS), (0.0, Effort.FEW_LABELS), (0.0, Effort.WIDENING)
PLENTY = 20  # columns; after fewer, the next iteration skips the first of these rounds, which would find none
EASY = 30_000  # labels; while exact pricing of the last layer takes fewer, it is no dearer than the heuristic


class Interrupted(Exception):
    """The time is up, or HiGHS gave no answer. The bounds so far hold all the same."""


class Generation:
    """`bound` is the best of the latest run, and `labels` the most that one pricing of each layer took in it."""

    def __init__(self, master: Master, halt: Array, seconds_left: Callable[[], float]) -> None:
        self._master, self._halt, self._seconds_left = master, halt, seconds_left
        self.layers = [Layer(master.network, number, halt) for number in master.network.path_layers]
        self.bound: Bound | None = None
        self.last: Duals | None = None
        self.reserve = Reserve(master, self.layers)
        self.pricings = 0
        self._supplied: set[int] = set()
        self._easy = False
        self.kept_columns = KEPT_COLUMNS * max(100, master.covers)
        self.labels = dict.fromkeys(master.network.path_layers, 0)

    def check_time(self) -> None:
        if self._halt[0]:
            raise Interrupted

    def solve_lp(self) -> None:
        if self._halt[0] or not self._master.solve(self._seconds_left()):
            raise Interrupted

    def gather(self, scope: Labelled) -> None:
        """The first columns, by heuristic pricing.

        An LP with few columns has wild duals, so they are capped a little above the best so far (the boxstep method of
        Marsten, Hogan and Blankenship 1975).
        """
        master = self._master
        if scope.allowed.edges.sum() <= 3 * DEGREE * master.covers:
            return
        self.solve_lp()
        centre, best = self._guessed_duals(), -math.inf
        width = BOX * centre.mean() + 1
        while width < master.penalty:
            master.cap_duals(centre + width)
            self.solve_lp()
            columns, priced = self._price(master.duals, scope, Effort.FEW_EDGES)
            estimate = self._estimate(master.duals, priced)
            if estimate > best or not len(columns):
                centre, best = master.duals.values[: master.covers], max(best, estimate)
            if len(columns):
                self._add(columns, scope)
            elif master.values()[1] < 1e-7:
                break
            else:
                width *= 2
        self.last = master.duals
        master.cap_duals(None)

    def run(self, scope: Scope, branch: Branch, needed: Callable[[], int], thorough: bool) -> None:
        """Until the bound is as high as `needed`, no column is left or, unless `thorough`, the rest matter little.

        Ends on a solved LP. Bounds go to `branch`.
        """
        master, value = self._master, -math.inf
        self.bound, self.labels = None, dict.fromkeys(self.labels, 0)
        self.draw_on_reserve(scope)
        centre, best = self._centre() if isinstance(scope, Labelled) else None, -math.inf
        first = 0
        while True:
            for at, (weight, effort) in enumerate(ROUNDS[first:], first):
                duals = master.duals
                if weight:
                    if centre is None or master.value - best < self._tail(needed()):
                        continue
                    duals = master.as_duals(weight * centre + (1 - weight) * duals.values)
                columns, priced = self._price(duals, scope, effort, 0.0 if thorough else self._tail(needed()))
                self.check_time()
                bound = Bound(master, duals, priced)
                if bound.value is not None and bound.value >= value:
                    self.bound, value = bound, bound.value
                    branch.add(bound.step())
                if value >= needed():
                    return
                if centre is not None:
                    if best == -math.inf:
                        best = master.dual_value(master.as_duals(centre))
                    if (estimate := self._estimate(duals, priced)) > best or not len(columns):
                        centre, best = duals.values, estimate
                settled = master.value - value <= (0.0 if thorough else self._tail(needed()))
                if len(columns) or settled or (not weight and all(own.floor >= NEGATIVE for own in priced.values())):
                    first = 0 if len(columns) >= PLENTY else min(at, 1)
                    break
            if settled or not len(columns):
                if master.values()[1] < 1e-7 or master.penalty >= MOST_PENALTY:
                    self.last = master.duals if self.bound is None else self.bound.duals
                    self._restock(scope, bound, needed())
                    return
                master.raise_penalty()
            self._add(columns, scope)
            self.draw_on_reserve(scope)

    def draw_on_reserve(self, scope: Scope) -> None:
        """Solve the LP over its own columns and the reserve's."""
        self.solve_lp()
        while len(columns := self.reserve.price(scope)):
            self._add(columns[diverse(columns, DRAWN, PER_NODE)], scope)
            self.solve_lp()

    def _restock(self, scope: Scope, latest: Bound, needed: int) -> None:
        """A layer's stock is out of date if pricing found columns that it lacked."""
        due = [k for k in self.layers if k.number in self._supplied or not len(self.reserve.stocks[k.number].columns)]
        self._supplied.clear()
        self.reserve.restock(due, scope, latest.duals, latest.sets, max(1.0, needed - self._master.value))

    def _tail(self, needed: int) -> float:
        return TAIL * min(needed - self._master.value, 0.01 * self._master.value)

    def _centre(self) -> Array | None:
        """The last duals, for the LP's present rows."""
        master, last = self._master, self.last
        if last is None or last.units.scale != master.units.scale:
            return None
        known = dict(zip(last.rows, last.values[master.covers :].tolist(), strict=True))
        return np.append(last.values[: master.covers], [known.get(row, 0.0) for row in master.rows])

    def _estimate(self, duals: Duals, priced: dict[int, Priced]) -> float:
        """Of the Lagrangian bound, as if the best column were found and paths were long."""
        lowest = sum(k.size / k.rule.most * priced[k.number].values.min(initial=0.0) for k in self.layers)
        return self._master.dual_value(duals) + lowest

    def _price(self, duals: Duals, scope: Scope, effort: Effort, tail: float = 0.0) -> tuple[Array, dict[int, Priced]]:
        """Columns that improve the LP, and what each layer's pricing gave.

        While the last layer's could still lower its value by more than `tail`, the layers above take no great effort.
        """
        master, found = self._master, []
        self.pricings += 1
        last = Effort.FULL if effort is not Effort.FEW_EDGES and self._easy else effort
        *upper, bottom = self.layers
        lowest = scope.price(bottom, duals, last)
        if effort is Effort.WIDENING and lowest.values.min(initial=0.0) * bottom.size / bottom.rule.least < -tail:
            effort = Effort.FEW_LABELS
        priced = {k.number: scope.price(k, duals, effort) for k in upper} | {bottom.number: lowest}
        if last is Effort.FULL or (last is Effort.WIDENING and lowest.floor >= lowest.values.min(initial=NEGATIVE)):
            self._easy = lowest.labels < EASY
        for layer, own in priced.items():
            self.labels[layer] = max(self.labels[layer], own.labels)
            columns = own.columns
            if duals is not master.duals and len(columns):
                columns = columns[master.reduced_costs(columns) < NEGATIVE]
            if len(columns):
                self._supplied.add(layer)
            found.append(columns[diverse(columns, BATCH, PER_NODE)])
        return np.concatenate(found), priced

    def _add(self, columns: Array, scope: Scope) -> None:
        master = self._master
        if len(master.columns) > 2 * self.kept_columns:
            master.trim(self.kept_columns, scope.admits(master.columns))
        if len(columns):
            master.add_columns(columns)

    def _guessed_duals(self) -> Array:
        """Each node's likely part of the cost: a short edge, and a share of the way to a hub and back."""
        master, network = self._master, self._master.network
        nodes = np.arange(network.first[2], network.size)
        places = [network.rules[layer].most for layer in network.layer[nodes].tolist()]
        shares = 2 * network.hubs.near["cost"][nodes, 0] / places
        shares += 0.7 * network.scales[nodes]
        total = 0.9 * min(master.value, 2.0**BITS)
        return total * shares / (shares.sum() or 1.0)
