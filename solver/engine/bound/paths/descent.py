"""The LP over the columns found so far, solved roughly by an augmented Lagrangian with coordinate descent.

A row's multiplier is its `centre` plus `stiffness` times what the row lacks, kept within `low` and `high`. A sweep
moves each column's value to where its reduced cost is 0, and then moves the centres to the multipliers.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.bound.paths.links import Rewards, Tolls, pair_key
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline

# A row of the LP during the descent.
ROW = np.dtype(
    [
        ("raw", np.float64),  # its centre, plus its stiffness times what it lacks
        ("low", np.float64),  # its multiplier is `raw`, but at least this
        ("high", np.float64),  # and at most this
        ("stiffness", np.float64),  # how strongly the multiplier answers a violation
    ],
)


class SignedColumns(NamedTuple):
    """The LP's columns, whose entries are all 1 or -1."""

    starts: Array  # by column, where its entries of 1 begin in `rows`, and where those of -1 do
    rows: Array  # by entry, its row
    costs: Array  # by column


class RowLayout(NamedTuple):
    """Where the LP's rows are. Row v covers node v. All others ask for at least their limit."""

    layer: Array  # by node
    counts: int  # the rows `counts + 2k` and the next limit the paths of layer k from below and above
    required: Array  # the required link from v to `required[v, i, 0]` has the row `required[v, i, 1]`
    links: int  # the first link row
    tolls: Tolls  # with the link rows, numbered from 0, in place of amounts
    rewards: Rewards  # with a family for each link row


@kernel
def fill(layout: RowLayout, columns: Array, matrix: SignedColumns) -> bool:
    """Write the columns' entries, and say whether there was room."""
    rows, tolls, rewards, filled = matrix.rows, layout.tolls, layout.rewards, 0
    for number in range(len(columns)):
        column, length, room = columns[number], 2, 2
        while length < len(column) and column[length] >= 0:
            v, length = column[length], length + 1
            room += 4 + rewards.starts[v + 1] - rewards.starts[v] + tolls.starts[v + 1] - tolls.starts[v]
        if filled + room > len(rows):
            return False
        for place in range(2, length):
            rows[filled], filled = column[place], filled + 1
        for place in range(2, length):
            v, before = column[place], column[place - 1 if place > 2 else 0]
            for i in range(3 * (len(layout.required) > 0)):
                other = layout.required[v, i, 0]
                if other == before or (place == length - 1 and other == column[1]):
                    rows[filled], filled = layout.required[v, i, 1], filled + 1
            for member in rewards.members[rewards.starts[v] : rewards.starts[v + 1]]:
                family = rewards.families[member.family]
                if family.hope != number + 1:
                    family.hope, family.touched = number + 1, 0
                if family.touched > 0 and family.touched & member.pairs:
                    rows[filled], filled, family.touched = layout.links + member.family, filled + 1, -1
                family.touched |= member.pairs
        rows[filled] = layout.counts + 2 * layout.layer[column[2]]
        rows[filled + 1], matrix.starts[number, 1], filled = rows[filled] + 1, filled + 1, filled + 2
        for v in column[2:length]:
            for at in range(tolls.starts[v], tolls.starts[v + 1]):
                if tolls.pairs[at] == pair_key(column[0], column[1]):
                    rows[filled], filled = layout.links + tolls.amounts[at], filled + 1
        matrix.starts[number + 1, 0] = filled
    return True


@kernel
def begin(matrix: SignedColumns, values: Array, rows: Array, steps: Array, times: Array) -> None:
    """Take the columns' values off the rows, and work out by what factor each answers its reduced cost."""
    for j in range(len(values)):
        _shift(matrix, rows, j, values[j])
        entries, curvature = matrix.rows[matrix.starts[j, 0] : matrix.starts[j + 1, 0]], 0.0
        for r in entries:
            curvature += (2 * times[r] + 1) * rows[r].stiffness
            times[r] += 1
        for r in entries:
            times[r] = 0
        steps[j] = 1.0 / curvature


@kernel
def sweep(
    matrix: SignedColumns, values: Array, rows: Array, steps: Array, order: Array, centres: Array, sums: Array
) -> None:
    """`sums` adds up the multipliers."""
    for j in order:
        reduced = matrix.costs[j]
        for at in range(matrix.starts[j, 0], matrix.starts[j, 1]):
            row = rows[matrix.rows[at]]
            reduced -= min(max(row.raw, row.low), row.high)
        for at in range(matrix.starts[j, 1], matrix.starts[j + 1, 0]):
            row = rows[matrix.rows[at]]
            reduced += min(max(row.raw, row.low), row.high)
        change = max(-values[j], -reduced * steps[j])
        if change != 0:
            values[j] += change
            _shift(matrix, rows, j, change)
    for r in range(len(rows)):
        row = rows[r]
        multiplier = min(max(row.raw, row.low), row.high)
        row.raw, centres[r], sums[r] = row.raw + multiplier - centres[r], multiplier, sums[r] + multiplier


@kernel_inline
def _shift(matrix: SignedColumns, rows: Array, j: int, change: float) -> None:
    for at in range(matrix.starts[j, 0], matrix.starts[j, 1]):
        row = rows[matrix.rows[at]]
        row.raw -= change * row.stiffness
    for at in range(matrix.starts[j, 1], matrix.starts[j + 1, 0]):
        row = rows[matrix.rows[at]]
        row.raw += change * row.stiffness


@kernel
def repair(matrix: SignedColumns, multipliers: Array, covers: int, part: float, reduced: Array) -> None:
    """Note each column's reduced cost. If it is negative, take `part` of it off the multipliers of its nodes."""
    for j in range(len(reduced)):
        value, length = matrix.costs[j], 0
        for at in range(matrix.starts[j, 0], matrix.starts[j + 1, 0]):
            value += multipliers[matrix.rows[at]] * (-1 if at < matrix.starts[j, 1] else 1)
            length += matrix.rows[at] < covers
        reduced[j] = value
        for at in range(length if value < 0 else 0):
            multipliers[matrix.rows[matrix.starts[j, 0] + at]] += part * value / length
