"""Costs in which very dear links that a design cannot avoid do not hide the differences among the others.

Write each cost as q * price + r, with a whole q. If the remainders r of a design always sum to less than `price`,
designs rank by their sum of q first and of r second. They rank the same if `price` gives way to a smaller *stand-in*
that still exceeds that sum. We call this folding.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ringnet.metrics import Floats

_MOST_MULTIPLES = 1e6  # of the price in a design's cost; with more, the remainders drown all the same


class Fold(NamedTuple):
    costs: Floats
    price: float
    stand_in: float  # at least twice what the remainders of a design can sum to

    def unfolded(self, bound: Fraction) -> Fraction:
        """The lower bound on the real optimum that follows from one on the folded costs."""
        least_multiples = max(0, math.ceil(bound / Fraction(self.stand_in) - Fraction(1, 2)))
        return bound + least_multiples * (Fraction(self.price) - Fraction(self.stand_in))


def fold(costs: Floats, known_cost: float, most_edges: int) -> Fold | None:
    """The fold with the smallest totals, or None. Some design costs `known_cost`, so no optimum has a dearer edge."""
    levels = np.unique(costs[(costs > 0) & (costs <= known_cost)])
    steps = levels[levels > 4 * np.append(0.0, levels[:-1])].tolist()
    prices = {*steps, *(10.0 ** math.floor(math.log10(step)) for step in steps)}
    folds = [_fold_at(costs, p, known_cost, most_edges) for p in sorted(prices) if p * _MOST_MULTIPLES >= known_cost]
    return min(filter(None, folds), key=lambda folded: folded.stand_in / folded.price, default=None)


def _fold_at(costs: Floats, price: float, known_cost: float, most_edges: int) -> Fold | None:
    useful = np.where(costs <= known_cost, costs, 0.0)
    rest = np.fmod(useful, price)  # exact
    multiples = np.where(costs <= known_cost, np.round((useful - rest) / price), known_cost // price + 1)
    stand_in = math.ldexp(2.0, math.frexp(math.fsum(np.sort(rest)[-most_edges:].tolist()))[1])
    if stand_in >= price:
        return None
    folded = multiples * stand_in + rest
    rounded_up = folded - multiples * stand_in > rest
    return Fold(np.where(rounded_up, np.nextafter(folded, 0.0), folded), price, stand_in)
