"""Columns: whole paths with their hubs, one per row of an array.

A row holds the two hubs, the lower first, and then the nodes from the first hub's end on, padded with NOBODY.
In the last layer a column may be an ng-path, which visits a node more than once.
"""

from collections.abc import Iterable

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.design import Walk
from ringnet.solver.engine.model.network import Network

NOBODY = -1
FIRST = 2  # the place of a column's first node


def blank_columns(network: Network, count: int) -> Array:
    """The last place of a column is always padding."""
    return np.full((count, FIRST + network.longest + 1), NOBODY, dtype=np.int32)


def to_columns(network: Network, walks: Iterable[Walk]) -> Array:
    listed = [walk if walk[0] < walk[-1] else walk[::-1] for walk in walks]
    columns = blank_columns(network, len(listed))
    for column, walk in zip(columns, listed, strict=True):
        column[: len(walk)] = walk[0], walk[-1], *walk[1:-1]
    return columns


def to_walks(columns: Array) -> list[list[int]]:
    return [[row[0], *row[FIRST : row.index(NOBODY)], row[1]] for row in columns.tolist()]


def edges_of(columns: Array) -> tuple[Array, Array, Array]:
    """Every edge and uplink of the columns: the column's number, and the two ends."""
    number, place = np.nonzero(columns[:, FIRST:] != NOBODY)
    tails, heads = columns[number, FIRST + place], columns[number, FIRST + place + 1]
    heads = np.where(heads == NOBODY, columns[number, 1], heads)
    everyone = np.arange(len(columns))
    return np.append(number, everyone), np.append(tails, columns[:, 0]), np.append(heads, columns[:, FIRST])


def are_elementary(columns: Array) -> Array:
    nodes = np.sort(columns[:, FIRST:], axis=1)
    return ~((nodes[:, 1:] == nodes[:, :-1]) & (nodes[:, 1:] != NOBODY)).any(axis=1)


def diverse(columns: Array, count: int, per_node: int) -> Array:
    """The numbers of the first `count` columns that each hold a node which fewer than `per_node` before them hold."""
    if len(columns) <= count:
        return np.arange(len(columns))
    kept = np.zeros(len(columns), dtype=np.bool_)
    _thin(columns, np.full(columns.max() + 1, per_node), kept)
    return np.flatnonzero(kept)[:count]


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
