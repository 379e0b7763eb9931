"""The restricted master LP in HiGHS: cover rows, then cuts and branching rows; artificial columns, then paths."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from ringnet.solver.engine.exact.columns import column_costs
from ringnet.solver.engine.exact.rows import Row, coefficients, pack
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model import lp
from ringnet.solver.engine.model.network import Network

SCALE = 1e4  # the best design's cost in the LP's units, whatever the instance's are
_PRIMAL, _DUAL = 4, 1
_STATUS = np.array([getattr(highspy.HighsBasisStatus, name) for name in ("kLower", "kUpper", "kBasic")], dtype=object)


class Snapshot(NamedTuple):
    """An LP to start from. `basic` holds masks over the LP's columns and rows; rows added since count as basic."""

    rows: tuple[Row, ...]
    columns: Array
    basic: tuple[Array, Array] | None = None


class Master:
    """Costs, duals and values are in `unit`s. Each row that an empty design violates has an artificial column."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.covers = network.size - int(network.first[2])
        self._model = lp.new_model(presolve="off")
        self._strategy = _DUAL

    def load(self, start: Snapshot, unit: float) -> None:
        self.unit, self.penalty = unit, 20 * SCALE / self.covers
        self._set_rows(list(start.rows))
        self.columns = start.columns[:0]
        self._model.clearModel()
        lp.add_rows(self._model, self.lower, self.upper, csc_array((len(self.lower), 0)))
        needy = np.flatnonzero(self.lower > 0)
        self._artificials = count = len(needy)
        identity = csc_array((np.ones(count), needy, np.arange(count + 1)), shape=(len(self.lower), count))
        lp.add_columns(self._model, np.full(count, self.penalty), np.full(count, np.inf), identity)
        self.add_columns(start.columns)
        if start.basic is not None:
            self._set_basis(*start.basic)
        self._strategy = _DUAL

    def solve(self, seconds: float) -> bool:
        """Whether the LP was solved. Sets `value` and `duals`."""
        self._model.setOptionValue("simplex_strategy", self._strategy)
        status = lp.run_for(self._model, seconds)
        if status not in (lp.OPTIMAL, highspy.HighsModelStatus.kTimeLimit):  # numerical trouble: start afresh
            self._model.clearSolver()
            self._model.setOptionValue("simplex_strategy", _DUAL)
            status = lp.run_for(self._model, seconds)
        if status != lp.OPTIMAL:
            return False
        self._solution = solution = self._model.getSolution()
        self.value: float = self._model.getObjectiveValue()
        duals = np.array(solution.row_dual)
        duals[((duals > 0) & (self.lower == -np.inf)) | ((duals < 0) & (self.upper == np.inf))] = 0.0
        self.duals: Array = duals
        return True

    def values(self) -> tuple[Array, float]:
        """The paths' values in the last solution, and the sum of the artificial columns."""
        values = np.array(self._solution.col_value)
        return values[self._artificials :], float(values[: self._artificials].sum())

    def dual_value(self, duals: Array) -> float:
        return float(duals @ np.where(duals > 0, self.lower, np.where(duals < 0, self.upper, 0.0)))

    def reduced_costs(self, columns: Array) -> Array:
        matrix = coefficients(self.network, self.arrays, columns, covers=True)
        return column_costs(self.network, columns) / self.unit - self.duals @ matrix

    def add_columns(self, columns: Array) -> None:
        matrix = coefficients(self.network, self.arrays, columns, covers=True)
        costs = column_costs(self.network, columns) / self.unit
        lp.add_columns(self._model, costs, np.full(len(columns), np.inf), matrix)
        self.columns = np.concatenate([self.columns, columns])
        self._strategy = _PRIMAL

    def add_rows(self, rows: Sequence[Row]) -> None:
        """Add cuts, which an empty design must satisfy."""
        self._append(rows)
        self._set_rows([*self.rows, *rows])
        self._strategy = _DUAL

    def raise_penalty(self) -> None:
        self.penalty *= 10
        count = self._artificials
        self._model.changeColsCost(count, np.arange(count, dtype=np.int32), np.full(count, self.penalty))
        self._strategy = _PRIMAL

    def trim(self, most: int, wanted: Array | None = None, cuts_from: int | None = None) -> None:
        """After a solve, drop the unwanted and the dearest columns, and the slack rows from `cuts_from` on."""
        basic_columns, basic_rows = self._basis()
        reduced = np.array(self._solution.col_dual)[self._artificials :]
        if wanted is not None:
            reduced[~wanted] = np.inf
        kept = np.isfinite(reduced)
        kept[np.argsort(reduced, kind="stable")[most:]] = False
        kept |= basic_columns[self._artificials :]
        leaving = np.flatnonzero(~kept).astype(np.int32) + self._artificials
        self._model.deleteCols(len(leaving), leaving)
        self.columns = self.columns[kept]
        if cuts_from is not None:
            basic_rows[: self.covers + cuts_from] = False
            self._model.deleteRows(int(basic_rows.sum()), np.flatnonzero(basic_rows).astype(np.int32))
            self._set_rows([row for row, slack in zip(self.rows, basic_rows[self.covers :], strict=True) if not slack])

    def snapshot(self) -> Snapshot:
        return Snapshot(tuple(self.rows), self.columns, self._basis())

    def probe(self, row: Row, sides: Sequence[Row], ceiling: float, iterations: int) -> list[float]:
        """The LP's value, without new columns and at most `ceiling`, under each side's bounds on one more row."""
        model, last = self._model, len(self.lower)
        self._append([row])
        basis = model.getBasis()
        for name, value in (("simplex_strategy", _DUAL), ("simplex_iteration_limit", iterations)):
            model.setOptionValue(name, value)
        estimates = []
        for side in sides:
            model.changeRowBounds(last, side.lower, side.upper)
            infeasible = lp.run_for(model, math.inf) == lp.INFEASIBLE
            estimates.append(ceiling if infeasible else min(ceiling, model.getObjectiveValue()))
            model.setBasis(basis)
        model.deleteRows(1, np.array([last], dtype=np.int32))
        model.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        return estimates

    def _append(self, rows: Sequence[Row]) -> None:
        matrix = coefficients(self.network, pack(self.network, rows), self.columns).tocsr()
        matrix.indices += self._artificials
        lower, upper = np.array([(row.lower, row.upper) for row in rows]).T
        parts = matrix.indptr[:-1], matrix.indices, matrix.data
        self._model.addRows(len(rows), lower.copy(), upper.copy(), matrix.nnz, *parts)

    def _set_rows(self, rows: list[Row]) -> None:
        self.rows, self.arrays = rows, pack(self.network, rows)
        self.lower = np.concatenate([np.ones(self.covers), [row.lower for row in rows]])
        self.upper = np.concatenate([np.ones(self.covers), [row.upper for row in rows]])

    def _basis(self) -> tuple[Array, Array]:
        basic = self._model.getBasicVariables()[1]
        columns, rows = np.zeros(self._artificials + len(self.columns), bool), np.zeros(len(self.lower), bool)
        columns[basic[basic >= 0]], rows[-1 - basic[basic < 0]] = True, True
        return columns, rows

    def _set_basis(self, columns: Array, rows: Array) -> None:
        basis = highspy.HighsBasis()
        basis.col_status = _STATUS[2 * columns].tolist()
        basis.row_status = _STATUS[np.where(rows, 2, self.upper < np.inf)].tolist()
        basis.valid, basis.alien = True, False
        self._model.setBasis(basis)


def with_branching_row(start: Snapshot, row: Row, covers: int) -> Snapshot:
    """The same LP and basis, with one more row in front of the others."""
    assert start.basic is not None
    columns, rows = start.basic
    columns = np.insert(columns, covers, False) if row.lower > 0 else columns
    return Snapshot((row, *start.rows), start.columns, (columns, np.insert(rows, covers, True)))
