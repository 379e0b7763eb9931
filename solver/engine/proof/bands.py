"""Setting very dear edges aside, so that the rest can be resolved.

A band is an interval of costs. Once the tree has fixed how many of a design's edges lie in it, they pay its lowest
cost as a constant, exactly, and only their residual costs remain for the LP.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.record import Branch, Quantity, quantity

WIDTH = 2.0**-10  # of a band, on either side, relative to the residual cost that it is made for
FRACTIONAL = 0.05  # a band whose number of edges is closer than this to a whole one is not worth a split
OUTLIER = 1e5  # times the lower quartile: with so dear an edge in the LP, its tolerances reach the others' differences


class Band(NamedTuple):
    low: float
    high: float

    @property
    def quantity(self) -> Quantity:
        return quantity("band", costs=tuple(self))

    def holds(self, costs: Array) -> Array:
        return (self.low <= costs) & (costs <= self.high)


class Bands(NamedTuple):
    """The least and most edges in each band, at one tree node. A `fixed` one lies within or apart from earlier ones."""

    ranges: Mapping[Band, tuple[float, float]] = {}
    fixed: tuple[Band, ...] = ()

    def bases(self) -> list[tuple[Band, float, int]]:
        """Each fixed band, with the lowest cost of the one around it, or 0, and its number of edges."""
        found = []
        for at, band in enumerate(self.fixed):
            around = [outer.low for outer in self.fixed[:at] if outer.low <= band.low <= outer.high]
            found.append((band, around[-1] if around else 0.0, int(self.ranges[band][0])))
        return found

    def residual(self, costs: Array) -> Array:
        """Exact, since a band's costs lie within a factor of two."""
        rest = costs
        for band in self.fixed:
            rest = np.where(band.holds(costs), costs - band.low, rest)
        return rest

    def outlier(self, costs: Array, budget: float) -> float | None:
        """Among the costs in an LP's solution, one that dwarfs the others and yet is within the budget."""
        rest = self.residual(costs)
        positive = np.sort(rest[(rest > 0) & (rest <= budget)])
        if len(positive) and positive[-1] > OUTLIER * positive[(len(positive) - 1) // 4]:
            return float(costs[rest == positive[-1]][0])
        return None

    def most_doubtful(self, costs: Array, values: Array) -> float | None:
        """Among the long edges of an LP's solution, a cost whose band holds a fractional number of them.

        All edges between two tight clusters fall into one band. A split on one of them would only move the LP on to the
        next, whereas the band decides how many links the two clusters get.
        """
        rest = self.residual(costs)
        positive = np.sort(rest[rest > 0])
        best, best_doubt = None, 0.0
        for at in np.flatnonzero(rest > positive[(len(positive) - 1) // 4] / WIDTH) if len(positive) else ():
            count = float(values[self._around(costs[at], costs).holds(costs)].sum())
            if (doubt := abs(count - round(count))) > FRACTIONAL and doubt * rest[at] > best_doubt:
                best, best_doubt = float(costs[at]), doubt * rest[at]
        return best

    def dearest(self, costs: Array) -> float | None:
        rest = self.residual(costs)
        return float(costs[rest.argmax()]) if rest.any() else None

    def split(
        self, branch: Branch, cost: float, all_costs: Array, costs: Array, values: Array
    ) -> list[tuple[Branch, "Bands"]]:
        """Divide a branch by the number of edges that cost about `cost`: fewer than the LP has, as many, or more."""
        band = self._around(cost, all_costs)
        low, high = self.ranges.get(band, (0, math.inf))
        count = min(high, max(low, float(values[band.holds(costs)].sum())))
        whole = abs(count - round(count)) < 1e-6
        sides = []
        for at in (round(count) - 1, round(count)) if whole else (math.floor(count),):
            if low <= at < high:
                below, branch = branch.divide(band.quantity, at)
                sides.append((below, self._limited(band, low, at)))
                low = at + 1
        return [*sides, (branch, self._limited(band, low, high))]

    def _around(self, cost: float, all_costs: Array) -> Band:
        width = WIDTH * float(self.residual(np.array([cost]))[0])
        near = all_costs[np.abs(all_costs - cost) <= width]
        for band in self.fixed:
            if band.low <= cost <= band.high:
                near = near[band.holds(near)]
            else:
                near = near[near > band.high] if cost > band.high else near[near < band.low]
        return Band(float(near.min()), float(near.max()))

    def _limited(self, band: Band, low: float, high: float) -> "Bands":
        return Bands({**self.ranges, band: (low, high)}, (*self.fixed, band) if low == high else self.fixed)
