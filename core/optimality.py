"""When a lower bound makes a design optimal. The solvers and the validator share this one rule."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ringnet.instance import Instance
from ringnet.metrics import Floats
from ringnet.solution import Solution

TOLERANCE = 1e-6  # of a design's ordinary cost
DEAR = 1000  # an edge counts towards the ordinary cost with at most so many times a typical edge's


def has_whole_costs(instance: Instance) -> bool:
    if instance.edge_costs is None:
        return instance.metric not in ("euclidean", "haversine")
    return bool((instance.edge_costs == np.floor(instance.edge_costs)).all())


def exact_sum(costs: Floats) -> Fraction:
    """With nothing rounded. Each pass adds what the passes before it have rounded away."""
    terms, total = costs.tolist(), Fraction(0)
    while part := math.fsum(terms):
        total += Fraction(part)
        terms.append(-part)
    return total


def float_below(value: Fraction | float) -> float:
    """The largest float that is not above a value, so that a bound stays true."""
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def typical(*parts: Floats) -> float:
    """The least lower quartile of the parts' positive costs; infinite if there are none."""
    positive = [part[(part > 0) & (part < np.inf)] for part in parts]
    return min((float(np.sort(part)[(len(part) - 1) // 4]) for part in positive if len(part)), default=math.inf)


def ordinary_cost(costs: Floats, typical_cost: float) -> float:
    return float(np.minimum(costs, DEAR * typical_cost).sum())


def exact_cost(instance: Instance, solution: Solution) -> Fraction:
    """Of a design whose edges are all the instance's."""
    return exact_sum(_priced(instance, solution)[0])


def is_optimal(instance: Instance, solution: Solution, bound: Fraction | float) -> bool:
    """Whether a lower bound makes a feasible design optimal. A float stands for all that rounds to it."""
    costs, in_ring = _priced(instance, solution)
    total = exact_sum(costs)
    if isinstance(bound, float) and bound >= float(total):
        return True
    if total < 2**53 and has_whole_costs(instance):
        return bound > total - 1 + (Fraction(1, 2) if isinstance(bound, float) else 0)
    return total - Fraction(bound) <= TOLERANCE * ordinary_cost(costs, typical(costs[in_ring], costs[~in_ring]))


def _priced(instance: Instance, solution: Solution) -> tuple[Floats, NDArray[np.bool_]]:
    """The edges' costs, and which of them lie in the ring."""
    edges = np.array([instance.index[node] for node in solution.edges.ravel().tolist()]).reshape(-1, 2)
    return instance.cost(edges[:, 0], edges[:, 1]), instance.layers[edges].max(axis=1) == 1
