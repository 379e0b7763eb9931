"""The LP: a variable per edge, degree rows, and the cuts, splits and bands so far.

An edge from a node to itself is that node's uplink, and counts once in its degree.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model import lp
from ringnet.solver.engine.proof.bands import Band
from ringnet.solver.engine.proof.record import Quantity, Step
from ringnet.solver.engine.proof.units import PER_LP, Units

SHELF_LIFE = 30  # a cut leaves the LP after so many solves without a dual,
SHED_AFTER = 2  # and before probing, whose time grows with every row, after so many
ENTERING = -16  # an edge enters the LP below this reduced cost, which is beyond the LP's tolerance
RAY_SCALE = -400  # every cost rounds down to 0 at this scale, and one unit is more than any design costs
MOST_WEIGHT = 2.0**56  # of all duals together, to stay within the checker's range
PROBE_ITERATIONS = 40

Limits = tuple[Cut, float, float]  # the least and the most that a split leaves a cut's edges to carry


@dataclass
class _Row:
    source: Cut | Band
    quantity: Quantity
    lower: float
    upper: float
    edges: Array  # those that it counts,
    times: Array  # and how often
    idle: int = 0
    split: bool = False


class Relaxation:
    """Only the active edges are in the LP; the others enter when their reduced cost asks for it."""

    def __init__(self, size: int, tails: Array, heads: Array, costs: Array, first: Array) -> None:
        self.size, self.tails, self.heads, self.costs = size, tails, heads, costs
        self.values, self.reduced = np.zeros(len(costs)), np.zeros(len(costs), dtype=np.int64)
        self._lower = np.zeros(len(costs))
        self._scaled = np.zeros(len(costs), dtype=np.int64)
        self._rows: list[_Row] = []
        self._active = np.zeros(0, dtype=np.int64)
        self._model = lp.new_model(presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1)
        self._model.addRows(size, np.full(size, 2.0), np.full(size, 2.0), *_compressed(np.zeros((size, 0))))
        self._activate(first)

    @property
    def is_whole(self) -> bool:
        return bool(np.abs(self.values - 0.5).min(initial=0.5) > 0.5 - 1e-6)

    def restrict(self, lower: Array, splits: Sequence[Limits], units: Units) -> None:
        """Take on a tree node's lower bounds on the edges, its splits, and its units with their bands."""
        self._lower, self._units = lower, units
        self._scaled = units.costs(self.costs).astype(np.int64)
        self._activate(np.setdiff1d(np.flatnonzero(lower), self._active))
        count, columns = len(self._active), np.arange(len(self._active), dtype=np.int32)
        self._model.changeColsBounds(count, columns, lower[self._active], np.ones(count))
        self._model.changeColsCost(count, columns, self._scaled[self._active] / PER_LP)
        bands = [(row.source, (row.lower, row.upper)) for row in self._rows if isinstance(row.source, Band)]
        if bands != list(units.bands.ranges.items()):
            self._drop([isinstance(row.source, Band) for row in self._rows])
            self._append([self._row(band, *limits) for band, limits in units.bands.ranges.items()])
        waiting = {id(limits[0]): limits for limits in splits}
        for at, row in enumerate(self._rows, self.size):
            if isinstance(cut := row.source, Cut) and (row.split or id(cut) in waiting):
                row.split, row.idle = id(cut) in waiting, 0
                _, row.lower, row.upper = waiting.pop(id(cut), (cut, -math.inf, cut.limit))
                self._model.changeRowBounds(at, row.lower, row.upper)
        self._append([replace(self._row(*limits), split=True) for limits in waiting.values()])

    def solve(self, seconds: float) -> Step | None:
        """What the duals prove, or a checked ray that there is no solution; None if HiGHS gave neither."""
        while True:
            status = lp.run_for(self._model, seconds)
            if status == lp.INFEASIBLE:
                step = self._refutation()
            elif status == lp.OPTIMAL:
                solution = self._model.getSolution()
                step = self._step(np.array(solution.row_dual) * PER_LP, self._units)
            else:
                return None
            waiting = self.reduced < (ENTERING if status == lp.OPTIMAL else 0)
            waiting[self._active] = False
            if step is None or not waiting.any() or (status == lp.INFEASIBLE and step.value > 0):
                break
            entering = np.flatnonzero(waiting)
            self._activate(entering[np.argsort(self.reduced[entering])[: self.size]])
        if status == lp.INFEASIBLE:
            return step if step is not None and step.value > 0 else None
        self.values = np.zeros(len(self.costs))
        self.values[self._active] = solution.col_value
        for row, value in zip(self._rows, solution.row_value[self.size :], strict=True):
            slack = value < row.upper - 1e-6 and isinstance(row.source, Cut) and not row.split
            row.idle = row.idle + 1 if slack else 0
        return step

    def add(self, cuts: Iterable[Cut]) -> int:
        distinct = {(cut.handle.tobytes(), cut.teeth.tobytes()): cut for cut in cuts}.values()
        if distinct and sum(idle := [row.idle > SHELF_LIFE for row in self._rows]) > 20:
            self._drop(idle)
        self._append([self._row(cut, -math.inf, cut.limit) for cut in distinct])
        return len(distinct)

    def shed(self, dear: float) -> None:
        """Take the slack cuts out of the LP, and the edges of at least this reduced cost. Both may come back."""
        self._drop([row.idle > SHED_AFTER for row in self._rows])
        leaving = (self.reduced[self._active] >= dear) & (self.values[self._active] < 1e-9)
        leaving &= (self.tails != self.heads)[self._active]
        if leaving.mean() > 0.1:
            self._model.deleteCols(int(leaving.sum()), np.flatnonzero(leaving).astype(np.int32))
            self._active = self._active[~leaving]

    def keep_only(self, kept: Array) -> None:
        """Forget the other edges for good."""
        leaving, renumbered = np.flatnonzero(~kept[self._active]).astype(np.int32), np.cumsum(kept) - 1
        self._model.deleteCols(len(leaving), leaving)
        self._active = renumbered[self._active[kept[self._active]]]
        for row in self._rows:
            row.edges, row.times = renumbered[row.edges[kept[row.edges]]], row.times[kept[row.edges]]
        for name in ("tails", "heads", "costs", "values", "reduced", "_lower", "_scaled"):
            setattr(self, name, getattr(self, name)[kept])

    def probe(self, cut: Cut, at: int) -> tuple[float, float]:
        """Estimates of the LP's value, in the node's units, if a cut's edges carry at most `at`, and if more."""
        model, row = self._model, self.size + len(self._rows)
        model.addRows(1, np.zeros(1), np.full(1, math.inf), *_compressed(self._coefficients(cut, self._active)[None]))
        model.setOptionValue("simplex_iteration_limit", PROBE_ITERATIONS)
        basis, estimates = model.getBasis(), []
        for limits in ((-math.inf, at), (at + 1, math.inf)):
            model.changeRowBounds(row, *limits)
            infeasible = lp.run_for(model, math.inf) == lp.INFEASIBLE
            estimates.append(math.inf if infeasible else model.getObjectiveValue() * PER_LP)
            model.setBasis(basis)
        model.deleteRows(1, np.array([row], dtype=np.int32))
        model.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        return estimates[0], estimates[1]

    def _refutation(self) -> Step | None:
        """HiGHS's ray as a step without costs. It finds a row without columns infeasible before it has a ray."""
        _, found, ray = self._model.getDualRay()
        if not found or not np.any(ray):
            ends = np.concatenate([self.tails[self._active], self.heads[self._active]])
            empty = [row.lower > 0 and not np.isin(row.edges, self._active).any() for row in self._rows]
            ray = np.concatenate([np.bincount(ends, minlength=self.size) == 0, empty]).astype(np.float64)
        return self._step(ray * (2.0**40 / np.abs(ray).max()), None) if ray.any() else None

    def _step(self, duals: Array, units: Units | None) -> Step | None:
        """Round the duals and work their bound out exactly, over all the edges. Sets `reduced`."""
        if not np.abs(duals).sum() < MOST_WEIGHT:
            return None
        whole = np.rint(duals).astype(np.int64)
        nodes, rows = whole[: self.size], list(units.shifts) if units else []
        self.reduced = (
            (self._scaled if units else 0) - nodes[self.tails] - nodes[self.heads] * (self.tails != self.heads)
        )
        value = 2 * sum(nodes.tolist()) + (units.constant if units else 0)
        for row, dual in zip(self._rows, whole[self.size :].tolist(), strict=True):
            if dual and math.isfinite(limit := row.lower if dual > 0 else row.upper):
                self.reduced[row.edges] -= dual * row.times
                value += dual * int(limit)
                rows.append((row.quantity, dual))
        value += sum(self.reduced[(self.reduced < 0) | (self._lower > 0)].tolist())
        return Step("edges", units.scale if units else RAY_SCALE, value, nodes, lambda: rows)

    def _coefficients(self, source: Cut | Band, edges: Array | slice) -> Array:
        if isinstance(source, Band):
            return source.holds(self.costs[edges])
        return source.coefficients(self.tails[edges], self.heads[edges])

    def _row(self, source: Cut | Band, lower: float, upper: float) -> _Row:
        times = self._coefficients(source, slice(None))
        return _Row(source, source.quantity, lower, upper, np.flatnonzero(times), times[times > 0].astype(np.int64))

    def _append(self, rows: list[_Row]) -> None:
        if rows:
            matrix = np.array([self._coefficients(row.source, self._active) for row in rows])
            lower, upper = np.array([(row.lower, row.upper) for row in rows], dtype=np.float64).T.copy()
            self._model.addRows(len(rows), lower, upper, *_compressed(matrix))
            self._rows += rows

    def _drop(self, leaving: list[bool]) -> None:
        self._model.deleteRows(sum(leaving), np.flatnonzero(leaving).astype(np.int32) + self.size)
        self._rows = [row for row, leaves in zip(self._rows, leaving, strict=True) if not leaves]

    def _activate(self, edges: Array) -> None:
        for part in np.array_split(edges, 1 + len(edges) // 2000) if len(edges) else ():
            matrix = np.zeros((len(part), self.size + len(self._rows)), dtype=np.int8)
            matrix[np.arange(len(part)), self.tails[part]] = matrix[np.arange(len(part)), self.heads[part]] = 1
            for at, row in enumerate(self._rows, self.size):
                matrix[:, at] = self._coefficients(row.source, part)
            limits = self._lower[part], np.ones(len(part))
            self._model.addCols(len(part), self._scaled[part] / PER_LP, *limits, *_compressed(matrix))
            self._active = np.append(self._active, part)


def _compressed(matrix: Array) -> tuple[int, Array, Array, Array]:
    """A dense matrix, line by line, as HiGHS takes it."""
    lines, places = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix))).astype(np.int32)
    return len(places), starts, places.astype(np.int32), matrix[lines, places].astype(np.float64)
