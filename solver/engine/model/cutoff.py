"""When a lower bound settles a question, given rounding errors and whole costs."""

import math

TOLERANCE = 1e-7  # relative; a tenth of what "optimal" allows
ROUNDING = 1e-9  # relative; more than the error in the sums that make a bound


def rounded_up(bound: float, whole_costs: bool) -> float:
    """The bound to report."""
    if whole_costs and math.isfinite(bound):
        return max(bound, float(math.ceil(bound - ROUNDING * abs(bound) - 1e-6)))
    return bound


def cutoff(best: float, whole_costs: bool) -> float:
    """A part of the search whose bound reaches this holds nothing cheaper than `best` by more than the tolerance."""
    close = best * (1 - TOLERANCE)
    return min(close, best - 1 + 2 * ROUNDING * best + 1e-5) if whole_costs else close
