"""The units of a tree node's arithmetic.

Costs and duals are whole multiples of a power of two, and small enough that their sums are exact in doubles. So a
bound is the very number that the checker gets, or a lower one, and no margin for rounding is needed.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.record import Quantity, Step

BITS = 42  # of the budget: what the goal leaves after the fixed bands. That leaves 11 for sums along a path.
CAP = 2.0 ** (BITS + 1)  # an edge above the budget is in no cheaper design, so its exact cost does not matter
COARSE = 4  # bits that the units may lose before a node is solved again in finer ones
PER_LP = 2.0**26  # units in one of the LP's, whose tolerance of 1e-7 is then 7 units
BLUR = 2**17  # bounds closer than this to the goal are within the LP's tolerances, added up over a design


@dataclass(frozen=True, eq=False)
class Units:
    """The whole numbers that costs are turned into. Values leave out what the fixed bands cost, except in a step."""

    network: Network  # whose costs they are
    scale: int  # one unit is 2^-scale
    bands: Bands  # the very dear edges that are set aside

    @staticmethod
    def suiting(network: Network, goal: Goal, bands: Bands) -> "Units":
        budget = goal.cost - _constant(bands)
        return Units(network, BITS - math.frexp(budget)[1], bands)

    def costs(self, costs: Array) -> Array:
        """Never above the checker's. The last bit of a haversine may differ on its machine."""
        with np.errstate(over="ignore", under="ignore"):
            whole = np.minimum(np.floor(np.ldexp(self.bands.residual(costs), self.scale)), CAP)
        if self.network.instance.metric == "haversine":
            whole = np.maximum(whole - 1, 0.0)
        return np.where(np.isfinite(costs), whole, np.inf)

    @cached_property
    def shifts(self) -> list[tuple[Quantity, int]]:
        """The fixed bands' multipliers."""
        return [(band.quantity, self._whole(band.low) - self._whole(base)) for band, base, _ in self.bands.bases()]

    @cached_property
    def constant(self) -> int:
        return sum(shift * count for (_, shift), (_, _, count) in zip(self.shifts, self.bands.bases(), strict=True))

    def needed(self, goal: Goal) -> int:
        """The least value that meets the goal."""
        return min(self._whole(goal.threshold) + 1, -self._whole(-goal.cost)) - self.constant

    def sufficient(self, goal: Goal) -> int:
        """The least value at which designs can be set aside without lowering the bound that is reported."""
        return self.needed(goal) if goal.whole else -self._whole(-goal.cost) - self.constant

    def are_coarse(self, goal: Goal) -> bool:
        """Whether the goal has fallen so far since these units were chosen that much finer ones would suit it."""
        return Units.suiting(self.network, goal, self.bands).scale >= self.scale + COARSE

    def resolve(self, goal: Goal) -> bool:
        """Whether a bound that is as high as the goal's cost, but for the LP's tolerances, meets the goal."""
        return self._whole(goal.cost - goal.threshold) > BLUR

    def in_costs(self, value: float) -> float:
        return math.ldexp(value, -self.scale)

    def _whole(self, cost: Fraction | float) -> int:
        return math.floor(Fraction(cost) * Fraction(2) ** self.scale)


def step_of_bands(network: Network, goal: Goal, bands: Bands, nodes: int) -> Step | None:
    """A step that meets the goal by the fixed bands alone, if they do, for a tree over so many nodes."""
    if not goal.is_met(_constant(bands)):
        return None
    scale = max((band.low.as_integer_ratio()[1].bit_length() - 1 for band in bands.fixed), default=0)
    units = Units(network, scale, bands)
    return Step("edges", scale, units.constant, np.zeros(nodes), lambda: units.shifts)


def _constant(bands: Bands) -> Fraction:
    return sum((count * (Fraction(band.low) - Fraction(base)) for band, base, count in bands.bases()), Fraction(0))
