"""The ring's LP: a variable per edge, degree rows, and the cuts found so far."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model import lp
from ringnet.solver.engine.ring.cuts import Cut

SHELF_LIFE = 30  # a cut leaves the LP after so many solves without a dual


class Relaxation:
    """Only the edges in `active` are in the LP; the others enter when their reduced cost asks for it."""

    def __init__(self, size: int, tails: Array, heads: Array, costs: Array, first: Array, unit: float) -> None:
        self.size, self.tails, self.heads, self.costs = size, tails, heads, costs
        self.lower, self.upper = np.zeros(len(costs)), np.ones(len(costs))
        self.values, self.reduced = np.zeros(len(costs)), np.zeros(len(costs))
        self._unit = unit
        ends = np.concatenate([tails, heads]), np.tile(np.arange(len(costs)), 2)
        self._matrix = csr_array(coo_array((np.ones(2 * len(costs), dtype=np.int8), ends), shape=(size, len(costs))))
        self._limits, self._idle = np.full(size, 2.0), np.zeros(size, dtype=np.int64)
        self._active = np.zeros(0, dtype=np.int64)
        self._model = lp.new_model(presolve="off")
        lp.add_rows(self._model, self._limits, self._limits, csr_array((size, 0)))
        self._activate(first)

    def restrict(self, lower: Array, upper: Array) -> None:
        self.lower, self.upper = lower, upper
        self._activate(np.setdiff1d(np.flatnonzero(lower), self._active))
        count = len(self._active)
        self._model.changeColsBounds(count, np.arange(count, dtype=np.int32), lower[self._active], upper[self._active])

    def solve(self, seconds: float) -> float | None:
        """A bound on every ring within the restrictions, recomputed from the duals; None if HiGHS gave no answer."""
        while True:
            status = lp.run_for(self._model, seconds)
            waiting = self.upper > 0
            waiting[self._active] = False
            if status == lp.INFEASIBLE:
                if not waiting.any():
                    return math.inf
                self._activate(np.flatnonzero(waiting))
                continue
            if status != lp.OPTIMAL:
                return None
            solution = self._model.getSolution()
            duals = np.array(solution.row_dual) * self._unit
            duals[self.size :] = np.minimum(duals[self.size :], 0.0)
            self.reduced = self.costs - duals @ self._matrix
            entering = np.flatnonzero(waiting & (self.reduced < -1e-7 * self._unit))
            if len(entering):
                self._activate(entering[np.argsort(self.reduced[entering])[: self.size]])
                continue
            self.values = np.zeros(len(self.costs))
            self.values[self._active] = solution.col_value
            self._idle = np.where(np.array(solution.row_value) < self._limits - 1e-6, self._idle + 1, 0)
            return float(duals @ self._limits + self.reduced @ np.where(self.reduced < 0, self.upper, self.lower))

    def add(self, cuts: Iterable[Cut]) -> int:
        distinct = list({(cut.handle.tobytes(), cut.teeth.tobytes()): cut for cut in cuts}.values())
        if not distinct:
            return 0
        self._drop_idle()
        dense = (cut.coefficients(self.tails, self.heads) for cut in distinct)
        edges, values = zip(*((np.flatnonzero(row), row[row > 0]) for row in dense), strict=True)
        starts = np.cumsum([0, *map(len, edges)])
        rows = csr_array((np.concatenate(values), np.concatenate(edges), starts), (len(edges), len(self.costs)))
        limits = np.array([cut.limit for cut in distinct], dtype=np.float64)
        lp.add_rows(self._model, np.full(len(limits), -np.inf), limits, rows[:, self._active])
        self._matrix = vstack([self._matrix, rows], format="csr")
        self._limits, self._idle = np.append(self._limits, limits), np.append(self._idle, np.zeros(len(limits), int))
        return len(distinct)

    def keep_only(self, kept: Array) -> None:
        """Forget the other edges for good."""
        leaving = np.flatnonzero(~kept[self._active]).astype(np.int32)
        self._model.deleteCols(len(leaving), leaving)
        self._active = (np.cumsum(kept) - 1)[self._active[kept[self._active]]]
        self._matrix = self._matrix[:, kept]
        for name in ("tails", "heads", "costs", "lower", "upper", "values", "reduced"):
            setattr(self, name, getattr(self, name)[kept])

    def probe(self, edge: int) -> tuple[float, float]:
        """Estimates of the LP's value without the edge and with it."""
        column, basis = int(np.flatnonzero(self._active == edge)[0]), self._model.getBasis()
        self._model.setOptionValue("simplex_iteration_limit", 40)
        estimates = []
        for value in (0.0, 1.0):
            self._model.changeColBounds(column, value, value)
            infeasible = lp.run_for(self._model, math.inf) == lp.INFEASIBLE
            estimates.append(math.inf if infeasible else self._model.getObjectiveValue() * self._unit)
            self._model.setBasis(basis)
        self._model.changeColBounds(column, 0.0, 1.0)
        self._model.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        return estimates[0], estimates[1]

    def _activate(self, edges: Array) -> None:
        if len(edges):
            lp.add_columns(self._model, self.costs[edges] / self._unit, self.upper[edges], self._matrix[:, edges])
            self._active = np.append(self._active, edges)

    def _drop_idle(self) -> None:
        if (self._idle > SHELF_LIFE).sum() > 20:
            kept = self._idle <= SHELF_LIFE
            self._model.deleteRows(int((~kept).sum()), np.flatnonzero(~kept).astype(np.int32))
            self._matrix, self._limits, self._idle = self._matrix[kept], self._limits[kept], self._idle[kept]
