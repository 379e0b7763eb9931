"""What all kinds of step share: reading the multipliers, their value, and the scaled costs of edges."""

import math
from collections.abc import Collection
from fractions import Fraction
from typing import Any

import numpy as np

from ringnet.validator.proof.problem import Edges, Problem, ProofCase, Range
from ringnet.validator.proof.rows import ProofRow
from ringnet.validator.proof.rules import INFINITE, Array, require, sequence, whole, wholes

MOST_SCALE = 1200  # enough to make any cost whole, or to round it to zero
CAP = 2**57  # on the scaled costs in one sum
LARGEST = 2**56  # of a multiplier, other than a band's


class ProofStep:
    """One step of a proof, read in the case that it bounds. Its numbers count units of 2^-scale.

    Attributes:
        layers: The layers of the tree's part.
        entry: The step as the proof gives it, for the keys that only one kind of step reads.
        slack: The reduced cost from which designs are set aside, or 0.
        nodes: A multiplier for every node of the instance, which is 0 outside `layers`.
        rows: The rows other than bands, each with a multiplier that is not 0.
        bands: The bands, likewise.
        value: The sum of multiplier x limit over `rows` and `bands`.
        cap: The most that a scaled cost counts as. `rule_out_overflow` sets it.
    """

    def __init__(
        self, problem: Problem, rows: list[ProofRow], case: ProofCase, layers: range, entry: dict[str, Any]
    ) -> None:
        self.problem, self.case, self.layers, self.entry = problem, case, layers, entry
        self.scale = whole(entry.get("scale"), "scale", -MOST_SCALE, MOST_SCALE)
        self.slack = whole(entry.get("slack", 0), "slack", 0, LARGEST)
        self.nodes = self.by_node("nodes")
        self.value = 0
        self.rows: list[tuple[ProofRow, int]] = []
        self.bands: list[tuple[ProofRow, int]] = []
        for item in sequence(entry.get("rows", []), "rows"):
            problem.check_time()
            number = whole(sequence(item, "a row's multiplier", 2)[0], "a row's number", 0, len(rows) - 1)
            row, multiplier = rows[number], item[1]
            require(type(multiplier) is int and multiplier.bit_length() < 2000, "format", "a multiplier is not whole")
            if multiplier:
                self.value += multiplier * _limit(case.ranges.get(number, (row.low, row.high)), multiplier, number)
                (self.bands if row.kind == "band" else self.rows).append((row, multiplier))

    def by_node(self, key: str) -> Array:
        """Read a list with a number for each node of the part, and fill it up with 0 for all other nodes."""
        values, first, end = np.zeros(self.problem.size, dtype=np.int64), *self.span
        values[first:end] = wholes(self.entry.get(key), key, -LARGEST, LARGEST, end - first)
        return values

    @property
    def span(self) -> tuple[int, int]:
        """The first node of the part, and the one after its last."""
        return self.problem.first[self.layers[0]], self.problem.first[self.layers[-1] + 1]

    def in_costs(self, value: int) -> Fraction:
        """Convert a number of the step's units into a cost."""
        return value * Fraction(2) ** -self.scale

    def admit(self, kinds: Collection[str]) -> None:
        """Reject the step unless each of its rows is of one of these kinds, and belongs to its part."""
        for row, _ in (*self.rows, *self.bands):
            fits = row.kind in kinds and (row.kind == "band" or row.layer in self.layers)
            require(fits, "kind", f"a {row.kind} row cannot stand in this step")

    def rule_out_overflow(self, terms: int, *others: Array) -> None:
        """Set `cap`, and reject the step if a sum of so many `terms` could leave 64 bits.

        A term is what one edge or node adds to a reduced cost. `others` are further numbers by node that it includes.
        """
        self.cap = CAP // terms
        weight = self.cap + sum(int(np.abs(values).max()) for values in (self.nodes, *others))
        weight += sum(abs(multiplier) for _, multiplier in self.rows)
        require(4 * terms * weight < INFINITE, "overflow", "the multipliers are too large")

    def costs(self, edges: Edges) -> Array:
        """Return the edges' scaled costs: scaled, rounded down, less the bands' multipliers, and then capped."""
        with np.errstate(over="ignore", under="ignore"):
            costs = np.minimum(np.floor(np.ldexp(edges.cost, self.scale)), CAP).astype(np.int64).clip(max=self.cap)
        if self.bands:
            distinct, place = np.unique(edges.cost, return_inverse=True)
            shifts: dict[int, int] = {}
            for row, multiplier in self.bands:
                self.problem.check_time()
                for at in np.flatnonzero((row.costs[0] <= distinct) & (distinct <= row.costs[1])).tolist():
                    shifts[at] = shifts.get(at, 0) + multiplier
            shifted, factor = np.zeros(len(distinct), dtype=np.int64), Fraction(2) ** self.scale
            for at, shift in shifts.items():
                self.problem.check_time()
                rest = math.floor(Fraction(distinct[at]) * factor) - shift
                require(rest >= -self.cap, "overflow", "a band's multiplier exceeds its costs by too much")
                shifted[at] = min(rest, self.cap)
            costs = np.where(np.isin(place, list(shifts)), shifted[place], costs)
        return costs


def _limit(limits: Range, multiplier: int, number: int) -> int:
    """Return the end of a row's range at which multiplier x quantity is least."""
    limit = limits[multiplier < 0]
    require(limit is not None, "sign", f"the multiplier of row {number} has the wrong sign")
    return limit or 0
