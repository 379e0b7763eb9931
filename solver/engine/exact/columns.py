"""Columns: whole paths with their hubs, one per row of an array.

A row holds the two hubs and then the nodes, from the first hub's end on, padded with NOBODY.
"""

from collections.abc import Iterable

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.costs import Costs, cost
from ringnet.solver.engine.model.design import Walk
from ringnet.solver.engine.model.network import Network

NOBODY = -1
FIRST = 2  # the place of a column's first node


def blank_columns(network: Network, count: int) -> Array:
    """The last place of a column is always padding."""
    return np.full((count, FIRST + int(network.most.max()) + 1), NOBODY, dtype=np.int32)


def to_columns(network: Network, walks: Iterable[Walk]) -> Array:
    listed = [walk if walk[0] < walk[-1] else walk[::-1] for walk in walks]
    columns = blank_columns(network, len(listed))
    for column, walk in zip(columns, listed, strict=True):
        column[: len(walk)] = walk[0], walk[-1], *walk[1:-1]
    return columns


def to_walks(columns: Array) -> list[list[int]]:
    return [[row[0], *row[FIRST : row.index(NOBODY)], row[1]] for row in columns.tolist()]


def diverse(columns: Array, count: int, per_node: int) -> Array:
    """The first `count` columns that each hold a node which fewer than `per_node` of those before them hold."""
    if len(columns) <= count:
        return columns
    kept = np.zeros(len(columns), dtype=np.bool_)
    _thin(columns, np.full(columns.max() + 1, per_node), kept)
    return columns[kept][:count]


@kernel
def _thin(columns: Array, room: Array, kept: Array) -> None:
    for number in range(len(columns)):
        size = total = 0
        for v in columns[number, FIRST:]:
            if v != NOBODY:
                size, total = size + 1, total + room[v]
        kept[number] = total > 0
        for v in columns[number, FIRST : FIRST + size * kept[number]]:
            room[v] -= 1


def column_costs(network: Network, columns: Array) -> Array:
    totals = np.zeros(len(columns))
    _add_up(network.costs, columns, totals)
    return totals


@kernel
def _add_up(costs: Costs, columns: Array, totals: Array) -> None:
    for number in range(len(columns)):
        column, at = columns[number], FIRST
        total = cost(costs, column[0], column[FIRST])
        while column[at + 1] != NOBODY:
            total += cost(costs, column[at], column[at + 1])
            at += 1
        totals[number] = total + cost(costs, column[at], column[1])
