"""Costs in the range where back ends are accurate.

Their tolerances are absolute, up to about 1e-5: with tiny costs they call any design optimal, and one huge cost
drowns the rest. So costs are scaled by a power of two that brings a reference value near 2**15, and capped far above
it. Capping only lowers costs, so bounds stay valid. If the answer shows that the reference was far off, the caller
solves again with the answer's cost as the reference.
"""

import math

import numpy as np

from ringnet import Instance
from ringnet.metrics import Floats

_REFERENCE_EXPONENT = 15
_CAP = 2**8  # times the reference
_LEAST_TRUSTED = 2**10  # a scaled value below this is too near the tolerances


class Scale:
    """The objective that a back end sees, and the way back from its values."""

    def __init__(self, costs: Floats, reference: float) -> None:
        self._exponent = _REFERENCE_EXPONENT - math.frexp(reference)[1]
        self._capped = costs > _CAP * reference
        self.objective: Floats = np.ldexp(np.minimum(costs, _CAP * reference), self._exponent)

    def bound(self, scaled: float) -> float:
        """The lower bound on real costs that a back end's bound proves."""
        return math.ldexp(scaled, -self._exponent) if scaled >= _LEAST_TRUSTED else 0.0

    def suits(self, x: Floats) -> bool:
        """Whether `x`, if optimal for the scaled objective, is optimal for the real one."""
        return bool(self.objective @ x >= _LEAST_TRUSTED and not x[self._capped].any())


def first_reference(instance: Instance) -> float:
    """A positive value that is at most the optimum, unless that is 0: each node pays for its cheapest usable edge."""
    edges, costs = instance.all_edges()
    cheapest = np.full(instance.num_nodes, np.inf)
    for node, other in (edges.T, edges.T[::-1]):
        usable = instance.layers[other] <= instance.layers[node]
        np.minimum.at(cheapest, node[usable], costs[usable])
    positive = costs[costs > 0]
    return float(max(cheapest[np.isfinite(cheapest)].sum(), positive.min())) if positive.size else 1.0
