"""Telling dear links from usual ones. A link that a huge price forbids must not set the scale of a heuristic."""

import math

import numpy as np

from ringnet.solver.engine.kernels.jit import Array

DEAR = 300.0  # times the usual cost; the thinnest parts of real maps stay below this
# Taming leaves costs up to TAMED_FROM times the usual as they are, and brings the rest below TAMED_TO times. A sum of
# doubles that holds such a cost still shows a millionth of the usual one.
TAMED_FROM, TAMED_TO = 1e5, 1e10


def usual_cost(cheapest: Array) -> float:
    """The median of the nodes' second cheapest edges, since a node needs two; or of the next, where that is free.

    Each row holds a node's cheapest costs in ascending order, filled up with zeros. Infinite if no cost is positive.
    """
    rows = cheapest[:: 1 + len(cheapest) // 10_000]
    later = np.where(rows[:, 1:] > 0, rows[:, 1:], np.inf).min(axis=1)
    chosen = np.where(later < np.inf, later, rows[:, 0])
    chosen = np.sort(chosen[chosen > 0])
    return float(chosen[(len(chosen) - 1) // 2]) if len(chosen) else math.inf


def tame(costs: Array, usual: float) -> Array:
    """The costs in the same order of size, with the dearest shrunk by a power law."""
    start, dearest = TAMED_FROM * usual, float(costs.max(initial=0.0))
    if dearest <= TAMED_TO * usual:
        return costs
    power = math.log(TAMED_TO / TAMED_FROM) / (math.log(dearest) - math.log(start))
    return np.minimum(costs, start ** (1 - power) * np.maximum(costs, start) ** power)
