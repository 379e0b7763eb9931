"""The master's duals as one layer's pricing sees them. Nodes are numbered from 0 within the layer."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.rows import BY_BAND, BY_EDGE, BY_ENTRIES, RowArrays
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline

TERM = np.dtype([("row", "i4"), ("weight", "i4"), ("table", "i4"), ("next", "i4"), ("dual", "f8")])
TOLL = np.dtype([("node", "i4"), ("next", "i4"), ("amount", "f8")])


class Prices(NamedTuple):
    """What makes up a path's reduced cost: its uplinks and arcs, less prizes and a constant, plus tolls and terms.

    A *term* is a row whose coefficient depends on the path's set of nodes. A *toll* is what a node costs extra under
    one pair of hubs, from the link rows.
    """

    arcs: Array  # by two nodes
    uplinks: Array  # by hub and node
    prizes: Array  # by node
    credits: Array  # by node, its share of what terms can reward; bounds that ignore the terms count it as earned
    constant: Array  # one number, which every path earns
    first_term: Array  # by node, where its linked list in `terms` begins
    terms: Array  # TERM
    entries: Array  # the rows' tables, as in `RowArrays`
    first_toll: Array  # by two hubs, where their linked list in `tolls` begins
    tolls: Array  # TOLL


def make_prices(duals: Duals, layer: int, arcs: Array, uplinks: Array) -> Prices:
    """Takes over the costs `arcs`, by two nodes, and `uplinks`, by hub and node. Leaves bands to the caller."""
    first, rows = duals.units.network.first, duals.arrays
    size, hubs = int(first[layer + 1] - first[layer]), int(first[layer] - first[layer - 1]) if layer > 2 else 1
    prices = Prices(
        arcs,
        uplinks,
        duals.values[first[layer] - first[2] : first[layer + 1] - first[2]].copy(),
        np.zeros(size),
        np.zeros(1),
        np.full(size, NOBODY, dtype=np.int32),
        np.zeros(len(rows.items), dtype=TERM),
        rows.entries,
        np.full((hubs, hubs), NOBODY, dtype=np.int32),
        np.zeros(len(rows.pairs), dtype=TOLL),
    )
    _apply(prices, rows, duals.values[first[-1] - first[2] :], layer, first)
    return prices


@kernel
def _apply(prices: Prices, rows: RowArrays, duals: Array, layer: int, first: Array) -> None:
    for r in range(len(duals)):
        head, end = rows.heads[r], rows.heads[r + 1]
        if duals[r] == 0 or head.style == BY_BAND:
            continue
        if head.layer == layer and head.style == BY_ENTRIES:
            for a in rows.items[head.items : end.items]:
                prices.prizes[a.node - first[layer]] += duals[r]
                for b in rows.items[head.items : end.items]:
                    prices.arcs[a.node - first[layer], b.node - first[layer]] += duals[r]
        elif head.layer == layer and head.style == BY_EDGE:
            u, v = rows.items[head.items].node - first[layer], rows.items[head.items + 1].node - first[layer]
            if u < 0:
                prices.uplinks[u + first[layer] - first[layer - 1], v] -= duals[r]
            else:
                prices.arcs[u, v] = prices.arcs[v, u] = prices.arcs[u, v] - duals[r]
        elif head.layer == layer:
            _add_term(prices, rows, r, duals[r], first[layer])
        elif head.layer == layer - 1 and head.through != NOBODY:
            for at in range(head.pairs, end.pairs):
                hub, other = rows.pairs[at, 0] - first[layer - 1], rows.pairs[at, 1] - first[layer - 1]
                toll = prices.tolls[at]
                toll.node, toll.amount = head.through - first[layer], -duals[r]
                toll.next, prices.first_toll[hub, other] = prices.first_toll[hub, other], at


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
