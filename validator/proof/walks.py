"""Least reduced costs of relaxed walks, which bound those of paths from below.

A walk may come back to a node, unless every node on the way watches it (ng-paths; Baldacci, Mingozzi and Roberti
2011). Terms count only by their credits.
"""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_inline
from ringnet.validator.proof.rules import INFINITE, Array

BARRED = -1


class Graph(NamedTuple):
    """The arcs of one layer: those of node v are `starts[v]` to `starts[v + 1] - 1`, and each stands for an `edge`.

    Bit i of a walk's memory at v says that it has been to `watched[v, i]`. `steps[arc, memory]` is its memory at the
    arc's head, or BARRED.
    """

    starts: Array
    heads: Array
    edge: Array
    prices: Array
    watched: Array
    steps: Array
    least: int
    most: int


class Table(NamedTuple):
    """`values[row[v], place, memory]` is the least value on arrival at v, with at most that memory.

    The place counts from 0, and a walk may start at any place up to most - least: so those that arrive at the last
    place have an admissible length. Row 0 serves all nodes but those reached: `nodes[1:filled[0]]`.
    """

    row: Array
    nodes: Array
    filled: Array
    values: Array


def make_graph(u: Array, v: Array, prices: Array, kept: Array, watched: Array, least: int, most: int) -> Graph:
    """Of the edges u-v that are `kept`. `watched` is padded with -1."""
    edge = np.tile(np.flatnonzero(kept), 2)
    tails, heads = np.concatenate([u[kept], v[kept]]), np.concatenate([v[kept], u[kept]])
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(len(watched) + 1))
    steps = np.zeros((len(edge), 1 << watched.shape[1]), dtype=np.int8)
    graph = Graph(starts, heads[order], edge[order], prices[edge[order]], watched, steps, least, most)
    _fill_steps(graph)
    return graph


def make_table(size: int, shape: tuple[int, int], unreached: int = INFINITE) -> Table:
    values = np.empty((size + 1 if unreached > 0 else 1, *shape), dtype=np.int64)
    values[0] = unreached
    return Table(np.zeros(size, dtype=np.int64), np.zeros(size + 1, dtype=np.int64), np.ones(1, dtype=np.int64), values)


@kernel
def _fill_steps(graph: Graph) -> None:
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
def _bit(graph: Graph, v: int, other: int) -> int:
    for bit in range(graph.watched.shape[1]):
        if graph.watched[v, bit] == other:
            return 1 << bit
    return 0


@kernel_inline
def completion(rest: Table, v: int, place: int, memory: int) -> int:
    """The least that a path adds after v, given the walks from its other end and the nodes that it has been to."""
    return rest.values[rest.row[v], rest.values.shape[1] - 1 - place, (rest.values.shape[2] - 1) ^ memory]


@kernel
def spread(
    graph: Graph,
    visit: Array,
    start: tuple[Array, Array],
    rest: Table,
    limit: int,
    out: Table,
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
def _arrive(out: Table, v: int, place: int, memory: int, value: int) -> None:
    if not out.row[v]:
        out.row[v], out.nodes[out.filled[0]] = out.filled[0], v
        out.filled[0] += 1
        for at in range(out.values.shape[1]):
            for state in range(out.values.shape[2]):
                out.values[out.row[v], at, state] = INFINITE
    out.values[out.row[v], place, memory] = min(out.values[out.row[v], place, memory], value)
