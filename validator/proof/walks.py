"""Least reduced costs of relaxed walks, which bound those of paths from below.

A walk may come back to a node, unless every node on the way watches it (ng-paths; Baldacci, Mingozzi and Roberti
2011). Terms count only by their credits.
"""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_inline
from ringnet.validator.proof.rules import INFINITE, Array

BARRED = -1


class ArcGraph(NamedTuple):
    """The edges within one layer, each as two arcs, with what a walk remembers along them.

    A walk's *memory* at node v is a bit mask. Bit i says that it has been to `watched[v, i]` and not forgotten that.
    """

    starts: Array  # the arcs from node v are `starts[v]` to `starts[v + 1] - 1`
    heads: Array  # by arc, the node that it leads to
    edge: Array  # by arc, the number of its edge
    prices: Array  # by arc, what it adds to a reduced cost
    watched: Array  # by node, the nodes that it watches, padded with -1
    steps: Array  # by arc and memory at its tail, the memory at its head, or BARRED if the head is remembered
    least: int  # the fewest nodes on a path
    most: int  # the most nodes on a path


class WalkTable(NamedTuple):
    """The least values with which some walks arrive at each node, before they pay for that node.

    A path has `most` places, which count from 0. A walk may start at any place up to most - least, so exactly those
    of an admissible length can arrive at the last place.
    """

    row: Array  # by node, its row in `values`; all nodes that no walk reaches share row 0
    nodes: Array  # by row from 1 on, its node
    filled: Array  # one number: how many rows are in use, row 0 included
    values: Array  # by row, place and memory, the least value of a walk that remembers no more than that


def make_graph(u: Array, v: Array, prices: Array, kept: Array, watched: Array, least: int, most: int) -> ArcGraph:
    """Build the graph of those edges u-v that the mask `kept` selects."""
    edge = np.tile(np.flatnonzero(kept), 2)
    tails, heads = np.concatenate([u[kept], v[kept]]), np.concatenate([v[kept], u[kept]])
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(len(watched) + 1))
    steps = np.zeros((len(edge), 1 << watched.shape[1]), dtype=np.int8)
    graph = ArcGraph(starts, heads[order], edge[order], prices[edge[order]], watched, steps, least, most)
    _fill_steps(graph)
    return graph


def make_table(size: int, shape: tuple[int, int], unreached: int = INFINITE) -> WalkTable:
    """Build an empty table for `size` nodes. One whose `unreached` value is negative is never to be filled."""
    values = np.empty((size + 1 if unreached > 0 else 1, *shape), dtype=np.int64)
    values[0] = unreached
    return WalkTable(
        np.zeros(size, dtype=np.int64), np.zeros(size + 1, dtype=np.int64), np.ones(1, dtype=np.int64), values
    )


@kernel
def _fill_steps(graph: ArcGraph) -> None:
    """Work out `graph.steps`. BARRED has all bits set, so it survives being joined with other memories."""
    bits = graph.watched.shape[1]
    for v in range(len(graph.watched)):
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            u = graph.heads[arc]
            graph.steps[arc, 0] = _bit(graph, u, v)
            for bit in range(bits):
                carried = BARRED if graph.watched[v, bit] == u else _bit(graph, u, graph.watched[v, bit])
                for memory in range(1 << bit):
                    graph.steps[arc, memory | 1 << bit] = graph.steps[arc, memory] | carried


@kernel_inline
def _bit(graph: ArcGraph, v: int, other: int) -> int:
    """Return the bit that stands for `other` in a memory at v, or 0 if v does not watch it."""
    for bit in range(graph.watched.shape[1]):
        if graph.watched[v, bit] == other:
            return 1 << bit
    return 0


@kernel_inline
def completion(rest: WalkTable, v: int, place: int, memory: int) -> int:
    """Return the least that a path with this memory adds after v, given the walks from its other end."""
    return rest.values[rest.row[v], rest.values.shape[1] - 1 - place, (rest.values.shape[2] - 1) ^ memory]


@kernel
def spread(
    graph: ArcGraph,
    visit: Array,
    start: tuple[Array, Array],
    rest: WalkTable,
    limit: int,
    out: WalkTable,
    used: Array,
    halt: Array,
) -> None:
    """Fill `out` with the walks from `start` (nodes, values) that `rest` can complete below `limit`.

    Sets `used` for each edge of such a walk.
    """
    for row in range(1, out.filled[0]):
        out.row[out.nodes[row]] = 0
    out.filled[0] = 1
    for place in range(graph.most):
        for at in range(len(start[0]) if place <= graph.most - graph.least else 0):
            v, value = start[0][at], start[1][at]
            if value + visit[v] + completion(rest, v, place, 0) < limit:
                _arrive(out, v, place, 0, value)
        for row in range(1, 1 if halt[0] else out.filled[0]):
            v, here = out.nodes[row], out.values[row, place]
            for memory in range(len(here)):
                with_less = INFINITE
                for bit in range(graph.watched.shape[1]):
                    if memory >> bit & 1:
                        with_less = min(with_less, here[memory ^ 1 << bit])
                if with_less <= here[memory]:
                    here[memory] = with_less
                    continue
                for arc in range(graph.starts[v], graph.starts[v + 1] if place + 1 < graph.most else 0):
                    u, step, value = (
                        graph.heads[arc],
                        graph.steps[arc, memory],
                        here[memory] + visit[v] + graph.prices[arc],
                    )
                    if step != BARRED and value + visit[u] + completion(rest, u, place + 1, step) < limit:
                        _arrive(out, u, place + 1, step, value)
                        used[graph.edge[arc]] = True


@kernel_inline
def _arrive(out: WalkTable, v: int, place: int, memory: int, value: int) -> None:
    """Note in `out` that a walk arrives at v with a value, and give v a row if it has none."""
    if not out.row[v]:
        out.row[v], out.nodes[out.filled[0]] = out.filled[0], v
        out.filled[0] += 1
        for at in range(out.values.shape[1]):
            for state in range(out.values.shape[2]):
                out.values[out.row[v], at, state] = INFINITE
    out.values[out.row[v], place, memory] = min(out.values[out.row[v], place, memory], value)
