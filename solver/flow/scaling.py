"""Costs in the range where back ends are accurate.

Their tolerances are absolute, up to about 1e-5: with tiny costs they call any design optimal, and one huge cost
drowns the rest. So costs are scaled by a power of two that brings a reference value near 2**15, and capped far above
it. Capping only lowers costs, so bounds stay valid. If the answer shows that the reference was far off, the caller
solves again with the answer's cost as the reference. A bound is lowered by what the tolerances can hide, and then
raised to the next sum that the costs can have.
"""

import math
from fractions import Fraction

import numpy as np

from ringnet import Instance
from ringnet.metrics import Floats

_REFERENCE_EXPONENT = 15
_CAP = 2**8  # times the reference
_LEAST_TRUSTED = 2**13  # a scaled value below this is too near the tolerances
_ABSOLUTE_SLACK = 1e-4  # ten times CBC's cutoff increment, the widest absolute tolerance of the back ends
_RELATIVE_SLACK = 2e-9  # twice the relative tolerance at which GLPK and SCIP prune


class Scale:
    """The objective that a back end sees, and the way back from its values."""

    def __init__(self, costs: Floats, reference: float) -> None:
        self._exponent = _REFERENCE_EXPONENT - math.frexp(reference)[1]
        self._unit = common_unit(costs)
        self._capped = costs > _CAP * reference
        self.objective: Floats = np.ldexp(np.minimum(costs, _CAP * reference), self._exponent)

    def bound(self, scaled: float) -> Fraction:
        """The lower bound on real costs that a back end's bound proves."""
        if not _LEAST_TRUSTED <= scaled < math.inf:
            return Fraction(0)
        safe = Fraction(scaled * (1 - _RELATIVE_SLACK) - _ABSOLUTE_SLACK) / Fraction(2) ** self._exponent
        return math.ceil(safe / self._unit) * self._unit

    def suits(self, x: Floats) -> bool:
        """Whether `x`, if optimal for the scaled objective, is optimal for the real one."""
        return bool(self.objective @ x >= _LEAST_TRUSTED and not x[self._capped].any())


def common_unit(costs: Floats) -> Fraction:
    """The greatest number of which every cost is a whole multiple: at least 1 for whole costs."""
    numerators, denominators = zip(
        (0, 1), *(cost.as_integer_ratio() for cost in np.unique(costs).tolist()), strict=True
    )
    return Fraction(math.gcd(*numerators) or 1, max(denominators))


def float_bound(bound: Fraction, unit: Fraction) -> float:
    """A bound rounded down, and once more where designs that differ by `unit` may have the same rounded cost."""
    value = float(bound)
    for _ in range((value > bound) + (unit < math.ulp(value))):
        value = math.nextafter(value, 0.0)
    return value


def first_reference(instance: Instance) -> float:
    """A positive value that is at most the optimum, unless that is 0: each node pays for its cheapest usable edge."""
    edges, costs = instance.all_edges()
    cheapest = np.full(instance.num_nodes, np.inf)
    for node, other in (edges.T, edges.T[::-1]):
        usable = instance.layers[other] <= instance.layers[node]
        np.minimum.at(cheapest, node[usable], costs[usable])
    positive = costs[costs > 0]
    return float(max(cheapest[np.isfinite(cheapest)].sum(), positive.min())) if positive.size else 1.0
