"""Cuts and branching decisions. All take one form, which the master and the pricing both understand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline
from ringnet.solver.engine.model.network import Network

Pair = tuple[int, int]  # the lower node first

HEAD = np.dtype([(name, np.int32) for name in ("layer", "through", "items", "table", "pairs", "counts_edges")])
ITEM = np.dtype([("node", np.int32), ("weight", np.int32), ("share", np.float64)])
ENTRY = np.dtype([("coefficient", np.float64), ("pending", np.float64)])


@dataclass(frozen=True, kw_only=True)
class Row:
    """lower <= the sum over the columns of coefficient times value <= upper.

    A column of `layer` has the coefficient `table[w]`, where w adds up the `weights` of those `nodes` that it holds.
    If `counts_edges`, its coefficient is instead the number of its edges between `nodes`. A column of the layer below
    has the coefficient 1 if it holds the node `through` and its hubs are one of the `pairs`.

    A table must be monotone in the set of nodes. If the row's dual can reward a column for holding more nodes, the
    row also gives `shares` and `hopes`: `hopes[w]` is at least |table[w]|, is 0 for no nodes, and grows by at most a
    node's share when that node is added.
    """

    layer: int
    nodes: tuple[int, ...] = ()
    weights: tuple[int, ...] = ()
    table: tuple[int, ...] = (0,)
    counts_edges: bool = False
    through: int = NOBODY
    pairs: tuple[Pair, ...] = ()
    shares: tuple[float, ...] = ()
    hopes: tuple[float, ...] = ()
    lower: float = -math.inf
    upper: float = math.inf

    @cached_property
    def packed(self) -> tuple[bytes, bytes, bytes]:
        items = np.zeros(len(self.nodes), dtype=ITEM)
        items["node"], items["weight"], items["share"] = self.nodes, self.weights or 1, self.shares or 0.0
        entries = np.zeros(len(self.table), dtype=ENTRY)
        entries["coefficient"] = self.table
        entries["pending"] = np.subtract(self.hopes, np.abs(self.table)) if self.hopes else 0.0
        return items.tobytes(), entries.tobytes(), np.array(self.pairs, dtype=np.int32).tobytes()


class RowArrays(NamedTuple):
    """Rows for kernels. `heads[r]` says where row r starts in the other arrays, and `heads[r + 1]` where it ends."""

    heads: Array
    items: Array
    entries: Array
    pairs: Array
    weights: Array  # by node, then row


def pack(network: Network, rows: Sequence[Row]) -> RowArrays:
    heads = np.zeros(len(rows) + 1, dtype=HEAD)
    heads["layer"][:-1] = [row.layer for row in rows]
    heads["through"][:-1] = [row.through for row in rows]
    heads["counts_edges"][:-1] = [row.counts_edges for row in rows]
    parts = []
    for at, (name, kind) in enumerate((("items", ITEM), ("table", ENTRY), ("pairs", np.dtype((np.int32, 2))))):
        pieces = [row.packed[at] for row in rows]
        heads[name][1:] = np.cumsum([len(piece) for piece in pieces]) // kind.itemsize
        parts.append(np.frombuffer(b"".join(pieces), dtype=kind).copy())
    items, entries, pairs = parts
    weights = np.zeros((network.size, len(rows)), dtype=np.int16)
    weights[items["node"], np.repeat(np.arange(len(rows)), np.diff(heads["items"]))] = items["weight"]
    return RowArrays(heads, items, entries, pairs, weights)


def coefficients(network: Network, rows: RowArrays, columns: Array, covers: bool = False) -> csc_array:
    """The rows' matrix; if `covers`, below a cover row for each node outside the ring."""
    count, first = len(rows.heads) - 1, int(network.first[2])
    offset = network.size - first if covers else 0
    room = len(columns) * (count + columns.shape[1])
    starts, indices, values = np.zeros(len(columns) + 1, np.int32), np.empty(room, np.int32), np.empty(room)
    _fill(rows, columns, network.layer, first, offset, np.zeros((2, count), np.int16), (starts, indices, values))
    return csc_array((values[: starts[-1]], indices[: starts[-1]], starts), shape=(offset + count, len(columns)))


@kernel
def _fill(
    rows: RowArrays, columns: Array, layers: Array, first: int, offset: int, sums: Array, out: tuple[Array, ...]
) -> None:
    starts, indices, values = out
    held, inside, filled = sums[0], sums[1], 0
    for number in range(len(columns)):
        column, at = columns[number], FIRST
        sums[:] = 0
        while column[at] != NOBODY:
            if offset:
                indices[filled], values[filled] = column[at] - first, 1.0
                filled += 1
            mine, previous = rows.weights[column[at]], rows.weights[column[at - 1] if at > FIRST else 0]
            for r in range(len(held)):
                held[r] += mine[r]
                inside[r] += mine[r] & previous[r]  # node 0 is on the ring, and so in no row
            at += 1
        layer = layers[column[FIRST]]
        for r in range(len(held)):
            head, value = rows.heads[r], 0.0
            if head.layer == layer:
                value = 1.0 * inside[r] if head.counts_edges else rows.entries[head.table + held[r]].coefficient
            elif head.through != NOBODY and rows.weights[column[0], r] and _hangs_on(rows, r, column):
                value = 1.0
            if value:
                indices[filled], values[filled] = offset + r, value
                filled += 1
        starts[number + 1] = filled


@kernel_inline
def _hangs_on(rows: RowArrays, r: int, column: Array) -> bool:
    for at in range(rows.heads[r].pairs, rows.heads[r + 1].pairs):
        if rows.pairs[at, 0] == column[0] and rows.pairs[at, 1] == column[1]:
            for place in range(FIRST, len(column)):
                if column[place] == rows.heads[r].through:
                    return True
    return False
