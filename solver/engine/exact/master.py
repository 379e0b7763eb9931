"""The restricted master LP in HiGHS: cover rows, then cuts and branching rows; artificial columns, then paths."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from ringnet.solver.engine.exact.columns import edges_of
from ringnet.solver.engine.exact.rows import MasterRow, Matrix, RowArrays, coefficients, pack
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model import lp
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.units import BITS, PER_LP, Units

MOST_PENALTY = 2.0 ** (BITS + 7)  # for an artificial column; a node that still needs one is split instead
_PRIMAL, _DUAL = 4, 1
_DEVEX, _STEEPEST_EDGE = 1, 2  # the second needs half the iterations, but its weights take too long for a probe
_STATUS = np.array([getattr(highspy.HighsBasisStatus, name) for name in ("kLower", "kUpper", "kBasic")], dtype=object)


class Snapshot(NamedTuple):
    """A master LP to start from."""

    rows: tuple[MasterRow, ...]  # all but the cover rows
    columns: Array  # all but the artificial ones
    basic: tuple[Array, Array] | None = None  # masks of the basic columns and rows, if there is a basis


class Duals(NamedTuple):
    """The duals of a master LP, with the rows that they belong to."""

    rows: Sequence[MasterRow]  # all but the cover rows
    arrays: RowArrays  # the same, for kernels
    values: Array  # for each cover row and then each of `rows`; even numbers, so that halves are whole
    units: Units  # of the values


class Master:
    """Values are in `units`. Each cover row has an artificial column, and so has each lower limit but a cut's.

    The artificial column of a node counts as a path of its own in the capacity cuts.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.covers = network.size - int(network.first[2])
        self._model = lp.new_model(presolve="off", simplex_scale_strategy=0)
        self._strategy = _DUAL

    def load(self, start: Snapshot, units: Units) -> None:
        self.units, self.penalty = units, 20 * 2.0**BITS / self.covers
        self._set_rows(list(start.rows))
        self.columns = start.columns[:0]
        self._model.clearModel()
        self._model.addRows(len(self.lower), self.lower, self.upper, 0, np.zeros(len(self.lower), np.int32), [], [])
        needy = [at for at, row in enumerate(self.rows, self.covers) if _needs_artificial(row)]
        self._artificials = count = self.covers + len(needy)
        nodes, rows = self._artificials_in(self.rows, self.arrays)
        owners = np.concatenate([np.arange(count), nodes])
        rows = np.concatenate([np.arange(self.covers), needy, rows + self.covers]).astype(np.int32)
        order = np.argsort(owners, kind="stable")
        starts = np.searchsorted(owners[order], np.arange(count + 1)).astype(np.int32)
        self._add(np.full(count, self.penalty), Matrix(starts, rows[order], np.ones(len(rows))))
        self.add_columns(start.columns)
        if start.basic is not None:
            self._set_basis(*start.basic)
        self._strategy = _DUAL

    def solve(self, seconds: float) -> bool:
        """Whether the LP was solved. Sets `value` and `duals`."""
        self._model.setOptionValue("simplex_strategy", self._strategy)
        self._model.setOptionValue("simplex_dual_edge_weight_strategy", _STEEPEST_EDGE)
        status = lp.run_for(self._model, seconds)
        if status not in (lp.OPTIMAL, highspy.HighsModelStatus.kTimeLimit):  # numerical trouble: start afresh
            self._model.clearSolver()
            self._model.setOptionValue("simplex_strategy", _DUAL)
            status = lp.run_for(self._model, seconds)
        if status != lp.OPTIMAL:
            return False
        self._solution = self._model.getSolution()
        self.value: float = self._model.getObjectiveValue() * PER_LP
        self.duals: Duals = self.as_duals(np.array(self._solution.row_dual) * PER_LP)
        return True

    def as_duals(self, values: Array) -> Duals:
        values = 2 * np.rint(values / 2)
        values[((values > 0) & (self.lower == -np.inf)) | ((values < 0) & (self.upper == np.inf))] = 0.0
        return Duals(self.rows, self.arrays, values, self.units)

    def values(self) -> tuple[Array, float]:
        """The paths' values in the last solution, and the sum of the artificial columns."""
        values = np.array(self._solution.col_value)
        return values[self._artificials :], float(values[: self._artificials].sum())

    def column_duals(self) -> Array:
        """The paths' reduced costs in the last solution."""
        return np.array(self._solution.col_dual)[self._artificials :] * PER_LP

    def dual_value(self, duals: Duals) -> int:
        limits = np.where(duals.values > 0, self.lower, np.where(duals.values < 0, self.upper, 0.0))
        return sum(map(int.__mul__, map(int, duals.values.tolist()), map(int, limits.tolist())))

    def reduced_costs(self, columns: Array) -> Array:
        matrix = coefficients(self.network, self.arrays, columns, covers=True)
        prizes = np.bincount(matrix.columns, matrix.values * self.duals.values[matrix.rows], len(columns))
        return column_costs(self.units, columns) - prizes

    def add_columns(self, columns: Array) -> None:
        self._add(column_costs(self.units, columns), coefficients(self.network, self.arrays, columns, covers=True))
        self.columns = np.concatenate([self.columns, columns])
        self._strategy = _PRIMAL

    def add_rows(self, rows: Sequence[MasterRow]) -> None:
        """Add cuts, which the artificial columns must satisfy."""
        self._append(rows)
        self._set_rows([*self.rows, *rows])
        self._strategy = _DUAL

    def ban(self, banned: Array) -> None:
        """Hold columns at 0. Unlike deleting them, that keeps the basis."""
        at = np.flatnonzero(banned).astype(np.int32) + self._artificials
        self._model.changeColsBounds(len(at), at, np.zeros(len(at)), np.zeros(len(at)))
        self._strategy = _DUAL

    def cap_duals(self, caps: Array | None) -> None:
        """Keep the cover rows' duals below these, by pricing their artificial columns so; or no longer."""
        costs = np.full(self.covers, self.penalty) if caps is None else caps
        self._model.changeColsCost(self.covers, np.arange(self.covers, dtype=np.int32), costs / PER_LP)
        self._strategy = _PRIMAL

    def raise_penalty(self) -> None:
        self.penalty = min(8 * self.penalty, MOST_PENALTY)
        count = self._artificials
        self._model.changeColsCost(count, np.arange(count, dtype=np.int32), np.full(count, self.penalty / PER_LP))
        self._strategy = _PRIMAL

    def trim(self, most: int, wanted: Array | None = None, cuts_from: int | None = None) -> None:
        """After a solve, drop the unwanted and the dearest columns, and the slack rows from `cuts_from` on."""
        basic_columns, basic_rows = self._basis()
        reduced = self.column_duals()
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

    def probe(self, sides: Sequence[MasterRow], ceiling: float, iterations: int) -> list[float]:
        """The LP's value, without new columns and at most `ceiling`, under each side's limits on one more row."""
        model, last = self._model, len(self.lower)
        self._append(sides[:1])
        basis = model.getBasis()
        model.setOptionValue("simplex_strategy", _DUAL)
        model.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        model.setOptionValue("simplex_iteration_limit", iterations)
        estimates = []
        for side in sides:
            model.changeRowBounds(last, side.lower, side.upper)
            infeasible = lp.run_for(model, math.inf) == lp.INFEASIBLE
            estimates.append(ceiling if infeasible else min(ceiling, model.getObjectiveValue() * PER_LP))
            model.setBasis(basis)
        model.deleteRows(1, np.array([last], dtype=np.int32))
        model.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        return estimates

    def _add(self, costs: Array, matrix: Matrix) -> None:
        limits = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self._model.addCols(len(costs), costs / PER_LP, *limits, len(matrix.rows), matrix.starts[:-1], *matrix[1:])

    def _artificials_in(self, rows: Sequence[MasterRow], arrays: RowArrays) -> tuple[Array, Array]:
        """The entries of the nodes' artificial columns in some rows: columns, and rows."""
        capacities = np.array([at for at, row in enumerate(rows) if row.quantity.kind == "capacity"], dtype=np.int64)
        nodes, which = np.nonzero(arrays.weights[-self.covers :, capacities])
        return nodes, capacities[which]

    def _append(self, rows: Sequence[MasterRow]) -> None:
        arrays = pack(self.network, rows)
        matrix, (nodes, theirs) = coefficients(self.network, arrays, self.columns), self._artificials_in(rows, arrays)
        owners = np.concatenate([theirs, matrix.rows])
        order = np.argsort(owners, kind="stable")
        starts = np.searchsorted(owners[order], np.arange(len(rows))).astype(np.int32)
        columns = np.concatenate([nodes, matrix.columns + self._artificials]).astype(np.int32)[order]
        values = np.concatenate([np.ones(len(nodes)), matrix.values])[order]
        lower, upper = np.array([(row.lower, row.upper) for row in rows], dtype=np.float64).T.copy()
        self._model.addRows(len(rows), lower, upper, len(values), starts, columns, values)

    def _set_rows(self, rows: list[MasterRow]) -> None:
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


def column_costs(units: Units, columns: Array) -> Array:
    number, tails, heads = edges_of(columns)
    return np.bincount(number, units.costs(units.network.cost(tails, heads)), len(columns))


def _needs_artificial(row: MasterRow) -> bool:
    return row.lower > 0 and row.quantity.kind != "capacity"


def with_branching_row(start: Snapshot, row: MasterRow, covers: int) -> Snapshot:
    """The same LP and basis, with one more row in front of the others."""
    assert start.basic is not None
    columns, rows = start.basic
    columns = np.insert(columns, covers, False) if _needs_artificial(row) else columns
    return Snapshot((row, *start.rows), start.columns, (columns, np.insert(rows, covers, True)))
