"""Cuts and branching decisions. All take one form, which the master and the pricing both understand."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY, edges_of
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Band
from ringnet.solver.engine.proof.record import Quantity, quantity

Pair = tuple[int, int]  # the lower node first

BY_SET, BY_MEMORY, BY_ENTRIES, BY_EDGE, BY_BAND = range(5)

# A row as kernels read it.
HEAD = np.dtype(
    [
        ("layer", np.int32),  # as in the row
        ("style", np.int32),  # likewise
        ("divisor", np.int32),  # likewise
        ("through", np.int32),  # likewise
        ("items", np.int32),  # where its nodes start in `RowArrays.items`
        ("table", np.int32),  # where its table starts in `RowArrays.entries`
        ("pairs", np.int32),  # where its pairs start in `RowArrays.pairs`
        ("low", np.float64),  # the lowest cost in its band
        ("high", np.float64),  # and the highest
    ],
)
ITEM = np.dtype([("node", np.int32), ("weight", np.int32), ("share", np.float64)])
ENTRY = np.dtype([("coefficient", np.float64), ("pending", np.float64)])


@dataclass(frozen=True, kw_only=True, eq=False)
class MasterRow:
    """A row of the master LP: a cut, or a decision of the tree. Its style says what coefficient a column has in it.

    BY_SET: `table[w]`, where w adds up the `weights` of those `nodes` that the column holds.
    BY_MEMORY: how often that sum passes a multiple of `divisor`, if it falls to 0 at each node outside `memory`.
    BY_ENTRIES: how often the column enters `nodes`.
    BY_EDGE: how often it uses the edge `nodes`.
    BY_BAND: its number of edges in `band`, in any layer.

    If the row's dual can reward a column for holding more nodes, the pricing credits each node with its share in
    advance, so that its bounds stay true.
    """

    quantity: Quantity  # what the row is called in a proof
    layer: int  # of the columns that the style applies to
    style: int = BY_SET  # one of the five above
    nodes: tuple[int, ...] = ()  # that the style looks at
    weights: tuple[int, ...] = ()  # of those nodes; 1 each if empty
    table: tuple[int, ...] = (0,)  # by sum of weights, the coefficient; for BY_MEMORY, as if nothing were forgotten
    divisor: int = 0  # of a rank-1 cut
    memory: tuple[int, ...] = ()  # the nodes at which a BY_MEMORY row keeps its sum
    through: int = NOBODY  # a column of the layer below counts once for each visit to this node,
    pairs: tuple[Pair, ...] = ()  # if its hubs are one of these pairs
    shares: tuple[float, ...] = ()  # by node, the part of a reward that it is credited with
    pending: tuple[float, ...] = ()  # by sum of weights, the most that has been credited but not earned
    band: Band | None = None  # of a BY_BAND row
    lower: float = -math.inf  # the least that coefficients times values may add up to
    upper: float = math.inf  # and the most

    @cached_property
    def packed(self) -> tuple[bytes, ...]:
        head = (self.layer, self.style, self.divisor, self.through, 0, 0, 0, *(self.band or (0, 0)))
        items = np.zeros(len(self.nodes), dtype=ITEM)
        items["node"], items["weight"], items["share"] = self.nodes, self.weights or 1, self.shares or 0.0
        entries = np.zeros(len(self.table), dtype=ENTRY)
        entries["coefficient"], entries["pending"] = self.table, self.pending or 0.0
        lists = self.pairs, self.memory
        parts = np.array([head], dtype=HEAD), items, entries, *(np.array(part, np.int32) for part in lists)
        return tuple(part.tobytes() for part in parts)

    def for_sets(self) -> "MasterRow":
        """The stronger form for listed paths, of which only the set of nodes counts."""
        if self.style == BY_ENTRIES:
            return replace(self, style=BY_SET, table=(0,) + (1,) * len(self.nodes))
        return replace(self, style=BY_SET, memory=()) if self.style == BY_MEMORY else self


def count_row(layer: int) -> MasterRow:
    return MasterRow(quantity=quantity("paths", layer=layer), layer=layer, table=(1,))


def edge_row(layer: int, edge: Pair) -> MasterRow:
    return MasterRow(quantity=quantity("edge", nodes=edge), layer=layer, style=BY_EDGE, nodes=edge)


def band_row(band: Band, lower: float, upper: float) -> MasterRow:
    return MasterRow(quantity=band.quantity, layer=0, style=BY_BAND, band=band, lower=lower or -math.inf, upper=upper)


def together_row(layer: int, pair: Pair, rewarding: bool) -> MasterRow:
    table, shares, pending = pair_tables(((0, 1),), 1)
    row = MasterRow(quantity=quantity("together", nodes=pair), layer=layer, nodes=pair, weights=(1, 2), table=table)
    return replace(row, shares=shares, pending=pending) if rewarding else row


@lru_cache(maxsize=4096)
def pair_tables(pairs: tuple[Pair, ...], sign: int) -> tuple[tuple[int, ...], tuple[float, ...], tuple[float, ...]]:
    """Table, shares and pending for `sign` times "the set holds one of these pairs". Node i has the weight 2**i.

    The shares are those of docs/proofs.md: each pair's add up to at least 1.
    """
    degree = Counter(node for pair in pairs for node in pair)
    shares = np.zeros(len(degree))
    for a, b in pairs:
        if min(degree[a], degree[b]) == 1 < max(degree[a], degree[b]):
            shares[a if degree[a] > 1 else b] = 1.0
    for a, b in pairs:
        if shares[a] + shares[b] < 1:
            shares[a] = shares[b] = 0.5
    sets = np.arange(1 << len(degree))[:, None] >> np.arange(len(degree)) & 1
    earned = np.any([sets[:, a] & sets[:, b] for a, b in pairs], axis=0)
    pending = np.where(earned, 0.0, (sets * shares).max(axis=1))
    return tuple((sign * earned).tolist()), tuple(shares.tolist()), tuple(pending.tolist())


class RowArrays(NamedTuple):
    """Some rows, packed into arrays for kernels."""

    heads: Array  # HEAD by row, and one more, which says where the last row ends
    items: Array  # ITEM for each node of each row
    entries: Array  # ENTRY for each place in each row's table
    pairs: Array  # the rows' pairs of hubs
    weights: Array  # by node and row
    keeps: Array  # by node and row: 0 where the row's sum is forgotten, and otherwise -1


def pack(network: Network, rows: Sequence[MasterRow]) -> RowArrays:
    heads = np.frombuffer(b"".join([*(row.packed[0] for row in rows), bytes(HEAD.itemsize)]), dtype=HEAD).copy()
    parts, counts = [], []
    for at, kind in enumerate((ITEM, ENTRY, np.dtype((np.int32, 2)), np.dtype(np.int32)), 1):
        pieces = [row.packed[at] for row in rows]
        counts.append(np.array([len(piece) for piece in pieces], dtype=np.int64) // kind.itemsize)
        parts.append(np.frombuffer(b"".join(pieces), dtype=kind).copy())
    heads["items"][1:], heads["table"][1:], heads["pairs"][1:] = map(np.cumsum, counts[:3])
    items, entries, pairs, memories = parts
    weights, keeps = np.zeros((2, network.size, len(rows)), dtype=np.int16)
    weights[items["node"], np.repeat(np.arange(len(rows)), counts[0])] = items["weight"]
    keeps[:] = np.where(heads["style"][:-1] == BY_MEMORY, 0, -1)
    keeps[memories, np.repeat(np.arange(len(rows)), counts[3])] = -1
    return RowArrays(heads, items, entries, pairs, weights, keeps)


class Matrix(NamedTuple):
    """A sparse matrix, compressed by columns."""

    starts: Array  # column j has the entries `starts[j]` to `starts[j + 1] - 1`
    rows: Array  # by entry, its row
    values: Array  # by entry, its coefficient

    @property
    def columns(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))


def coefficients(network: Network, rows: RowArrays, columns: Array, covers: bool = False) -> Matrix:
    """The rows' matrix; if `covers`, below a cover row for each node outside the ring."""
    count, first = len(rows.heads) - 1, int(network.first[2])
    room = len(columns) * (count + columns.shape[1])
    out = Matrix(np.zeros(len(columns) + 1, np.int32), np.empty(room, np.int32), np.empty(room))
    sums = np.zeros((4, count), np.int16)
    sums[3] = np.where(rows.heads["style"] == BY_MEMORY, rows.heads["divisor"], 2**15 - 1)[:-1]
    visits, offset = np.zeros(network.size, dtype=np.int32), network.size - first if covers else 0
    _fill(rows, columns, _in_bands(network, rows, columns), network.layer, first, offset, sums, visits, out)
    return Matrix(out.starts, out.rows[: out.starts[-1]], out.values[: out.starts[-1]])


def _in_bands(network: Network, rows: RowArrays, columns: Array) -> Array:
    """By band and column, its edges in the band. A kernel's costs may differ in the last bit, and miss an end."""
    bands = rows.heads[rows.heads["style"] == BY_BAND]
    counts = np.zeros((len(bands), len(columns)))
    if len(bands):
        number, tails, heads = edges_of(columns)
        costs = network.cost(tails, heads)
        for own, low, high in zip(counts, bands["low"], bands["high"], strict=True):
            own[:] = np.bincount(number, Band(low, high).holds(costs), len(columns))
    return counts


@kernel
def _fill(
    rows: RowArrays,
    columns: Array,
    in_bands: Array,
    layers: Array,
    first: int,
    offset: int,
    sums: Array,
    visits: Array,
    out: Matrix,
) -> None:
    """`visits` is all zeros, before and after. A column that repeats a node meets no BY_SET row with nodes."""
    held, inside, passed, divisors, filled = sums[0], sums[1], sums[2], sums[3], 0
    for number in range(len(columns)):
        column, end, band = columns[number], FIRST, 0
        sums[:3] = 0
        while column[end] != NOBODY:
            visits[column[end]] += 1
            mine, keeps = rows.weights[column[end]], rows.keeps[column[end]]
            previous = rows.weights[column[end - 1] if end > FIRST else column[end]]
            for r in range(len(held)):
                total = np.int16((held[r] & keeps[r]) + mine[r])
                passed[r] += total >= divisors[r]
                held[r] = total - divisors[r] if total >= divisors[r] else total
            for r in range(len(held) if end > FIRST else 0):
                inside[r] += mine[r] & previous[r]
            end += 1
        for r in range(len(held)):
            head, value = rows.heads[r], 0.0
            if head.style == BY_BAND:
                value, band = in_bands[band, number], band + 1
            elif head.layer != layers[column[FIRST]]:
                if head.through != NOBODY and visits[head.through] and _hangs_on(rows, r, column):
                    value = visits[head.through]
            elif head.style == BY_SET:
                value = rows.entries[head.table + held[r]].coefficient
            elif head.style == BY_MEMORY:
                value = passed[r]
            elif head.style == BY_ENTRIES:
                value = held[r] - inside[r]
            else:
                value = inside[r] + (rows.weights[column[0], r] & rows.weights[column[FIRST], r])
                value += rows.weights[column[1], r] & rows.weights[column[end - 1], r]
            if value:
                out.rows[filled], out.values[filled] = offset + r, value
                filled += 1
        for v in column[FIRST:end]:
            if offset and visits[v]:
                out.rows[filled], out.values[filled] = v - first, visits[v]
                filled += 1
            visits[v] = 0
        out.starts[number + 1] = filled


@kernel_inline
def _hangs_on(rows: RowArrays, r: int, column: Array) -> bool:
    for at in range(rows.heads[r].pairs, rows.heads[r + 1].pairs):
        if rows.pairs[at, 0] == column[0] and rows.pairs[at, 1] == column[1]:
            return True
    return False
