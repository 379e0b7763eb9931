"""How high a bound must get to settle the ring, or the paths."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringnet.metrics import distances
from ringnet.optimality import TOLERANCE, exact_sum, ordinary_cost, typical
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network

STRICTER = 10  # than the rule for "optimal", which takes its typical edge from a design that is not yet known
EXACTING_NODES = 30  # up to this size, an instance whose costs span more than the tolerance gets no tolerance at all


class Goal(NamedTuple):
    """How high a bound must get to settle the ring or the paths: above `threshold`, or up to `cost`."""

    cost: Fraction  # of the best ring or paths; if none is known, more than any design costs
    threshold: Fraction  # that cost, less the tolerance
    known: bool  # whether a ring or paths are known
    whole: bool  # whether all costs are whole, so that a bound can be rounded up

    def is_met(self, bound: Fraction) -> bool:
        return bound > self.threshold or bound >= self.cost

    def reported(self, bound: Fraction) -> Fraction | float:
        """What a tree's least bound says: infinite if there is no design."""
        if not self.known and self.is_met(bound):
            return math.inf
        return min(self.cost, Fraction(math.ceil(bound)) if self.whole else bound)


class Goals:
    def __init__(self, network: Network) -> None:
        self._network = network

    def to_beat(self, costs: Array | None) -> Goal:
        """Given the edge costs of the best ring or paths, if any."""
        whole = self._network.whole_costs
        if costs is None:
            ceiling = 2 * self._network.size * Fraction(self._dearest)
            return Goal(2 * ceiling or Fraction(1), ceiling, False, whole)
        cost = exact_sum(costs)
        tolerance = 1.0 if whole else TOLERANCE / STRICTER * ordinary_cost(costs, self._typical)
        return Goal(cost, cost - Fraction(tolerance), True, whole)

    @cached_property
    def _dearest(self) -> float:
        instance = self._network.instance
        if instance.edge_costs is not None:
            return float(instance.edge_costs.max(initial=0.0))
        assert instance.metric is not None and instance.coords is not None
        farthest = distances(instance.metric, instance.coords, np.zeros(1, dtype=int), np.arange(instance.num_nodes))
        return 2.001 * float(farthest.max()) + 2 * self._network.whole_costs  # the triangle inequality, and rounding

    @cached_property
    def _typical(self) -> float:
        """Of the nodes' cheapest edges, which are no dearer than a design's."""
        network, listed = self._network, self._network.instance.edge_costs
        if listed is not None and network.size <= EXACTING_NODES:
            positive = listed[listed > 0]
            if len(positive) and positive.min() < TOLERANCE * positive.max():
                return 0.0
        near = np.hstack([network.neighbours.near["cost"], network.hubs.near["cost"]])
        cheapest = np.where(near > 0, near, np.inf).min(axis=1)
        return typical(cheapest[: network.first[2]], cheapest[network.first[2] :])


def goal_of_paths(network: Network, best: Incumbent) -> Callable[[], Goal]:
    """The goal that the best design sets, at any time and in any thread."""
    goals = Goals(network)
    latest: tuple[Design | None, Goal] = None, goals.to_beat(None)

    def goal() -> Goal:
        nonlocal latest
        design, (known, own) = best.design, latest
        if design is not known and design is not None:
            latest = design, (own := goals.to_beat(design.edge_costs(network)))
        return own

    return goal
