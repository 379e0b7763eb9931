"""Paths that were nearly good enough under earlier duals. Looking through them is far quicker than pricing.

They only ever supply columns: every bound comes from pricing the whole scope.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import blank_columns
from ringnet.solver.engine.exact.master import Duals, Master, column_costs
from ringnet.solver.engine.exact.pricing.harvest import NEGATIVE
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.listing import list_paths
from ringnet.solver.engine.exact.pricing.pricer import Effort
from ringnet.solver.engine.exact.rows import MasterRow, coefficients, pack
from ringnet.solver.engine.exact.scope import Enumerated, Scope
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.units import BITS

PER_NODE = 60  # paths in stock, for each node of a layer
FIRST_LIMIT = 0.15  # on their reduced cost, in mean costs of a node
LABELS = 300_000  # for one restocking
REACH = 0.7  # of the limit, for each path of a design
TIGHT = 0.4  # about so many paths for each node have no reduced cost


class Stock(NamedTuple):
    """One layer's part of the reserve."""

    columns: Array  # the paths whose reduced cost was below the limit
    limit: float  # 0 while there is no stock
    next_limit: float  # the limit that is to give the right number of paths next time

    @staticmethod
    def empty(layer: Layer) -> "Stock":
        return Stock(blank_columns(layer.network, 0), 0.0, FIRST_LIMIT * 2.0**BITS / layer.network.size)

    def renewed(self, layer: Layer, scope: Scope, duals: Duals, sets: Array | None, slack: float) -> "Stock":
        """Under new duals. No path above the slack is of use."""
        wanted = PER_NODE * layer.size
        if isinstance(scope, Enumerated):
            return self._replace(columns=scope.price(layer, duals, Effort.FULL, math.inf, wanted).columns)
        limit = float(math.ceil(min(self.next_limit, slack)))
        listed = list_paths(layer, duals, scope.allowed, sets, limit, LABELS)
        if listed is None:
            return self._replace(next_limit=limit / 2)
        growth = np.clip((wanted / (1 + len(listed.columns))) ** 0.35, 0.5, 2.0)
        return Stock(listed.columns, limit, float(growth * limit))

    def expected(self, layer: Layer, limit: float) -> float:
        """How many paths lie below a limit. The logarithm of that number is seen to grow like the limit's root."""
        if not self.limit:
            return math.inf
        tight = TIGHT * layer.size
        return tight * math.exp(min(50.0, math.log(1 + len(self.columns) / tight) * math.sqrt(limit / self.limit)))


class Reserve:
    """Each layer's stock, with its coefficients in the master's rows, which are worked out once for each row."""

    def __init__(self, master: Master, layers: list[Layer]) -> None:
        self._master, self._layers = master, layers

    def load(self, stocks: dict[int, Stock]) -> None:
        """Call this after the master's `load`, since costs are in its units."""
        network = self._master.network
        self.stocks = {k.number: Stock.empty(k) for k in self._layers} | stocks
        self._columns = np.concatenate([stock.columns for stock in self.stocks.values()])
        self._costs = column_costs(self._master.units, self._columns)
        self._places: dict[MasterRow, int] = {}
        matrix = coefficients(network, pack(network, ()), self._columns, covers=True)
        self._entries = matrix.columns, matrix.rows, matrix.values

    def restock(self, due: Iterable[Layer], scope: Scope, duals: Duals, sets: dict[int, Array], slack: float) -> None:
        if new := {k.number: self.stocks[k.number].renewed(k, scope, duals, sets.get(k.number), slack) for k in due}:
            self.load(self.stocks | new)

    def expected(self, slack: float) -> float:
        """How many paths a list of all that lie within the slack would hold."""
        return sum(self.stocks[layer.number].expected(layer, slack) for layer in self._layers)

    def reach(self, scope: Scope) -> float:
        """How far the LP's value may rise before the paths outside the reserve begin to matter."""
        last = self._layers[-1]
        if not len((stock := self.stocks[last.number]).columns):
            return 0.0
        return math.inf if isinstance(scope, Enumerated) else REACH * stock.limit * last.size / last.rule.most

    def price(self, scope: Scope) -> Array:
        """The columns that would improve the LP, best first."""
        master = self._master
        if not len(self._columns):
            return self._columns
        of_rows = master.duals.values[master.covers :]
        active = [master.rows[at] for at in np.flatnonzero(of_rows).tolist()]
        self._learn([row for row in active if row not in self._places])
        duals = np.append(master.duals.values[: master.covers], np.zeros(len(self._places)))
        duals[[self._places[row] for row in active]] = of_rows[of_rows != 0]
        columns, rows, values = self._entries
        reduced = self._costs - np.bincount(columns, values * duals[rows], len(self._columns))
        found = np.flatnonzero(reduced < NEGATIVE)
        best = self._columns[found[np.argsort(reduced[found], kind="stable")]]
        return best[scope.admits(best)]

    def _learn(self, rows: list[MasterRow]) -> None:
        if rows:
            network, first = self._master.network, self._master.covers + len(self._places)
            self._places |= {row: at for at, row in enumerate(rows, first)}
            matrix = coefficients(network, pack(network, rows), self._columns)
            (columns, places, values) = self._entries
            self._entries = (
                np.append(columns, matrix.columns),
                np.append(places, matrix.rows + first),
                np.append(values, matrix.values),
            )
