"""The few edges of a large dense instance that can lie on a path of negative reduced cost.

`offers[cell, p]` bounds the rest of any path whose node number p (from 0) lies in the cell, from that node on. An
offer's label is the hub at which the path ends. The bounds are those of relaxed walks (see walks.py) over all edges,
which forget what they have visited on any edge but a near one.
"""

import numpy as np

from ringnet.compiling import kernel
from ringnet.validator.proof.cells import (
    BITS,
    LABEL,
    LARGE,
    NONE,
    CellOffers,
    following,
    gather,
    improved,
    least_cost,
    make_offers,
    merged,
)
from ringnet.validator.proof.geometry import nearest_nodes, points
from ringnet.validator.proof.prices import StepPrices
from ringnet.validator.proof.problem import Edges
from ringnet.validator.proof.rules import MOST_NEAR_EDGES, MOST_STATES, Array, require
from ringnet.validator.proof.walks import BARRED, ArcGraph, make_graph

NEAR = 8  # edges for each node, besides those to the nodes that it watches and those with a row of their own


def sifted(prices: StepPrices, layer: int, ends: Array, watched: Array) -> Edges:
    """Return some of a layer's edges and uplinks, among them those of every negative path. There may be none."""
    step, problem, first, size = prices.step, prices.step.problem, prices.first, prices.size
    places, most, ends = points(problem, layer), problem.most[layer], np.minimum(ends[first : first + size], LARGE)
    require(not step.slack and not step.bands, "too-dense", "so large a dense instance takes no slack and no band")
    require(size * max(most, NEAR) << watched.shape[1] <= MOST_STATES, "size", f"layer {layer} needs too much memory")
    side, hubs = make_offers(step, layer, most), make_offers(step, layer - 1, 1)
    nearest = nearest_nodes(problem, places, min(size, NEAR + 1))
    keys = _keys(
        first + np.arange(size)[:, None], first + np.hstack([np.where(watched < 0, nearest[:, :1], watched), nearest])
    )
    own = [row.pairs[0] for row, _ in step.rows if row.kind == "edge" and row.layer == layer]
    near = _edges(prices, keys.ravel(), [u << 32 | v for u, v in own])
    reduced, up = np.minimum(step.costs(near) + prices.on_edges(near), LARGE), near.u < first
    largest = (most + 1) * (int(np.abs(prices.visit).max()) - int(reduced.min(initial=0))) + abs(prices.constant)
    require(largest <= LARGE, "too-dense", "the multipliers are too large for so large a dense instance")
    graph = make_graph(near.u - first, near.v - first, reduced, ~up, watched, problem.least[layer], most)

    hubs.offers[len(hubs.marks) :, 0, 0] = problem.first[layer - 1] + hubs.cells.nodes
    gather(hubs.offers, 0)
    named = near.v[up] - first, np.column_stack([reduced[up] << BITS | near.u[up], np.full(up.sum(), NONE)])
    _find_uplinks(hubs, places, named, uplinks := np.full((size, 2), NONE))
    uplinks, by_memory = uplinks + (ends << BITS)[:, None], np.full((2, size, 1 << watched.shape[1], 2), NONE)
    for place in reversed(range(most)):
        problem.check_time()
        _extend(graph, side, place, prices.visit, np.minimum(uplinks, NONE), by_memory)
        gather(side.offers, place)
    del by_memory, graph

    def below(other: CellOffers, other_first: int, span: tuple[int, int], limits: Array) -> Array:
        nodes, found = side.cells.nodes, np.empty((MOST_NEAR_EDGES, 2), dtype=np.int32)
        count = _below(other, places[nodes], side.offers[size:], span, (limits - prices.constant)[nodes], found)
        problem.check_time()
        require(count < len(found), "size", "too many edges have to be priced")
        return _keys(first + nodes[found[:count, 0]], other_first + found[:count, 1].astype(np.int64))

    starts = below(hubs, problem.first[layer - 1], (0, 1), -ends)
    if not len(starts) and not up.any():
        return _edges(prices, [])
    return _edges(prices, starts, below(side, first, (1, most), 0 * ends), near.u << 32 | near.v)


def _keys(a: Array, b: Array) -> Array:
    """Pack each edge a-b into one integer, with its lower node in the upper half."""
    return np.minimum(a, b) << 32 | np.maximum(a, b)


def _edges(prices: StepPrices, *parts: Array | list[int]) -> Edges:
    """Unpack the edges with these keys, without loops and repeats, and give them their costs."""
    keys = np.sort(np.concatenate([np.asarray(part, dtype=np.int64) for part in parts]))
    keys = keys[(np.diff(keys, prepend=-1) > 0) & (keys >> 32 != keys & 0xFFFFFFFF)]
    return prices.step.problem.priced(keys >> 32, keys & 0xFFFFFFFF)


@kernel
def _find_uplinks(hubs: CellOffers, places: Array, named: tuple[Array, Array], out: Array) -> None:
    """Put in `out` each node's two cheapest uplinks, as offers labelled by their hubs.

    `named` has the nodes and the offers of the uplinks that have a row of their own.
    """
    for at in range(len(named[0])):
        v = named[0][at]
        out[v, 0], out[v, 1] = merged((out[v, 0], out[v, 1]), named[1][at], 0)
    for v in range(len(places)):
        out[v, 0], out[v, 1] = improved(hubs, 0, places[v], (out[v, 0], out[v, 1]), v)


@kernel
def _extend(graph: ArcGraph, side: CellOffers, place: int, visit: Array, uplinks: Array, by_memory: Array) -> None:
    """Work out the nodes' offers at a place from those at the next. `by_memory[place % 2]` gets them by memory."""
    own, after, size, onward = by_memory[place % 2], by_memory[1 - place % 2], len(visit), place + 1 < graph.most
    for leaf in range(size, 2 * size):
        v, best = side.cells.nodes[leaf - size], (NONE, NONE)
        for memory in range(own.shape[1]):
            best = (uplinks[v, 0], uplinks[v, 1]) if place + 1 >= graph.least else (NONE, NONE)
            for arc in range(graph.starts[v], graph.starts[v + 1] if onward else 0):
                side.marks[graph.heads[arc]] = v
                if graph.steps[arc, memory] != BARRED:
                    best = merged(best, after[graph.heads[arc], graph.steps[arc, memory]], graph.prices[arc])
            own[v, memory, 0], own[v, memory, 1] = best
        side.marks[v] = v
        far = improved(side, place + 1, side.cells.boxes[leaf, 0], best, v) if onward else best
        for memory in range(own.shape[1]):  # `best` was that of the fullest memory, so it holds for all
            own[v, memory, 0], own[v, memory, 1] = merged((NONE, NONE), merged(far, own[v, memory], 0), visit[v])
        side.offers[leaf, place, 0], side.offers[leaf, place, 1] = own[v, 0, 0], own[v, 0, 1]


@kernel
def _below(side: CellOffers, places: Array, own: Array, span: tuple[int, int], limits: Array, found: Array) -> int:
    """Put in `found` the edges from the points that may lie on a path below the point's limit, and count them.

    An edge is taken if its cost, an offer in `own` for its point, and an offer with another label for its other node
    add up to less than that limit. The places in the half-open `span` go, in order, with those of `side` from the last
    backwards, since a path's beginning, read backwards, is an end.
    """
    count, size = 0, len(side.cells.nodes)
    for v in range(len(places)):
        cell = 1
        while cell and count < len(found) and not side.halt[0]:
            room, passes = limits[v] - least_cost(side.cells, cell, places[v]), False
            for place in range(span[0], span[1]):
                a, b = own[v, place], side.offers[cell, span[0] - 1 - place]
                same = int((a[0] ^ b[0]) & LABEL == 0)
                passes |= min((a[0] >> BITS) + (b[same] >> BITS), (a[same] >> BITS) + (b[0] >> BITS)) < room
            if passes and cell >= size:
                found[count, 0], found[count, 1], count = v, side.cells.nodes[cell - size], count + 1
            cell = 2 * cell if passes and cell < size else following(cell)
    return count
