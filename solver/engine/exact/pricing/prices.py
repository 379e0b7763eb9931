"""The master's duals as one layer's pricing sees them. Nodes are numbered from 0 within the layer."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.rows import RowArrays
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline

TERM = np.dtype([("row", "i4"), ("weight", "i4"), ("table", "i4"), ("next", "i4"), ("dual", "f8")])
TOLL = np.dtype([("node", "i4"), ("next", "i4"), ("amount", "f8")])


class Prices(NamedTuple):
    """A path's reduced cost is its uplinks and `arcs`, less `prizes` and `constant[0]`, plus tolls and terms.

    A term is a row whose table depends on the path's set of nodes. A toll is what a node costs extra under one pair
    of hubs. Both are linked lists: by node, and by pair. `credits` is the most that terms can reward a node.
    """

    arcs: Array
    prizes: Array
    credits: Array
    constant: Array
    first_term: Array
    terms: Array
    entries: Array
    first_toll: Array
    tolls: Array


def make_prices(rows: RowArrays, duals: Array, prizes: Array, arcs: Array, layer: int, first: Array) -> Prices:
    """`duals` are those of the rows, `prizes` those of the layer's cover rows. Takes `arcs` over."""
    size, hubs = len(prizes), int(first[layer] - first[layer - 1]) if layer > 2 else 1
    prices = Prices(
        arcs,
        prizes,
        np.zeros(size),
        np.zeros(1),
        np.full(size, NOBODY, dtype=np.int32),
        np.zeros(len(rows.items), dtype=TERM),
        rows.entries,
        np.full((hubs, hubs), NOBODY, dtype=np.int32),
        np.zeros(len(rows.pairs), dtype=TOLL),
    )
    _apply(prices, rows, duals, layer, first)
    return prices


@kernel
def _apply(prices: Prices, rows: RowArrays, duals: Array, layer: int, first: Array) -> None:
    for r in range(len(duals)):
        head, end = rows.heads[r], rows.heads[r + 1]
        if duals[r] == 0:
            continue
        if head.layer == layer and head.counts_edges:
            for a in rows.items[head.items : end.items]:
                for b in rows.items[head.items : end.items]:
                    prices.arcs[a.node - first[layer], b.node - first[layer]] -= duals[r]
        elif head.layer == layer:
            _add_term(prices, rows, r, duals[r], first[layer])
        elif head.layer == layer - 1 and head.through != NOBODY:
            for at in range(head.pairs, end.pairs):
                a, b = rows.pairs[at, 0] - first[layer - 1], rows.pairs[at, 1] - first[layer - 1]
                toll = prices.tolls[at]
                toll.node, toll.amount, toll.next = head.through - first[layer], -duals[r], prices.first_toll[a, b]
                prices.first_toll[a, b] = at


@kernel_inline
def _add_term(prices: Prices, rows: RowArrays, r: int, dual: float, first: int) -> None:
    head, end = rows.heads[r], rows.heads[r + 1]
    prices.constant[0] += dual * rows.entries[head.table].coefficient
    for at in range(head.items, end.items):
        item, term = rows.items[at], prices.terms[at]
        v = item.node - first
        term.row, term.weight, term.table, term.dual, term.next = r, item.weight, head.table, dual, prices.first_term[v]
        prices.first_term[v] = at
        prices.credits[v] += abs(dual) * item.share
