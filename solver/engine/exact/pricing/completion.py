"""Completion bounds: the least that the rest of a path can cost, by a relaxation with short memory.

The walks of the relaxation are ng-paths (Baldacci, Mingozzi and Roberti 2011): a node remembers which of a few
neighbours the walk has visited. Terms count only by their credits. One pass serves LANES targets at a time.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner

LANES = 8  # a lane is one target's place in a vector of doubles; eight fill a cache line
BARRED = -1


class Graph(NamedTuple):
    """Node v's arcs are `starts[v]` to `starts[v + 1] - 1`. Bit i of its memory stands for node `watched[v, i]`.

    `steps[arc, memory]` is the memory at the arc's head, or BARRED. A path has `least` to `most` nodes.
    """

    starts: Array
    heads: Array
    lengths: Array
    watched: Array
    steps: Array
    least: int
    most: int


class Lanes(NamedTuple):
    """By node and lane, what it costs to visit a node and to end there. Nodes that are not `active` are left out.

    `bounds[place, v, memory, lane]` is the least cost of a path's rest from v on, if v has that place (from 0).
    """

    visit: Array
    end: Array
    active: Array
    bounds: Array


def make_graph(arcs: Array, gains: Array, degree: int, watched: Array, least: int, most: int) -> Graph:
    """With each node's `degree` most promising arcs. `gains` is what visiting a node can earn."""
    size, kept = len(arcs), np.isfinite(arcs)
    if degree < size:
        kept[np.arange(size)[:, None], np.argpartition(arcs - gains, degree, axis=1)[:, degree:]] = False
    at = np.flatnonzero(kept)
    starts = np.searchsorted(at, np.arange(size + 1) * size).astype(np.int32)
    steps = np.zeros((len(at), 1 << watched.shape[1]), dtype=np.int16)
    graph = Graph(starts, (at % size).astype(np.int32), arcs.ravel()[at], watched, steps, least, most)
    _fill_steps(graph)
    return graph


@kernel_inline
def bit_of(graph: Graph, v: int, other: int) -> int:
    """The bit that stands for `other` in v's memory, or 0."""
    for at in range(graph.watched.shape[1]):
        if graph.watched[v, at] == other:
            return 1 << at
    return 0


@kernel
def _fill_steps(graph: Graph) -> None:
    for v in range(len(graph.watched)):
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            u, steps = graph.heads[arc], graph.steps[arc]
            steps[0] = bit_of(graph, u, v)
            for at in range(graph.watched.shape[1]):
                carried = BARRED if graph.watched[v, at] == u else bit_of(graph, u, graph.watched[v, at])
                for memory in range(1 << at):
                    steps[memory + (1 << at)] = steps[memory] | carried


@intrinsic
def _relax(_: Any, bounds: Any, target: Any, source: Any, length: Any) -> Any:
    """In all lanes at once, lower the flat entry `target` to the entry `source` plus `length`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        to, origin = (builder.gep(data, [builder.mul(at, at.type(LANES))]) for at in arguments[1:3])
        to, origin = builder.bitcast(to, vector.as_pointer()), builder.bitcast(origin, vector.as_pointer())
        lengths = vector(ir.Undefined)
        for lane in range(LANES):
            lengths = builder.insert_element(lengths, arguments[3], ir.IntType(32)(lane))
        old, new = builder.load(to, align=8), builder.fadd(builder.load(origin, align=8), lengths)
        builder.store(builder.select(builder.fcmp_ordered("<", new, old), new, old), to, align=8)

    return types.void(bounds, types.int64, types.int64, types.float64), generate


@kernel_inner
def fill_bounds(graph: Graph, lanes: Lanes) -> None:
    bounds, size, memories = lanes.bounds, len(graph.watched), graph.steps.shape[1]
    for place in range(graph.most - 1, -1, -1):
        for v in range(size):
            if not lanes.active[v]:
                continue
            here, end, visit = bounds[place, v], lanes.end[v], lanes.visit[v]
            too_short = np.inf if place + 1 < graph.least else 0.0
            for memory in range(memories):
                for lane in range(LANES):
                    here[memory, lane] = end[lane] + too_short
            for arc in range(graph.starts[v], graph.starts[v + 1] if place + 1 < graph.most else 0):
                u, steps, length = graph.heads[arc], graph.steps[arc], graph.lengths[arc]
                if lanes.active[u]:
                    target, source = (place * size + v) * memories, ((place + 1) * size + u) * memories
                    for memory in range(memories):
                        if steps[memory] != BARRED:
                            _relax(bounds, target + memory, source + steps[memory], length)
            for memory in range(memories):
                for lane in range(LANES):
                    here[memory, lane] += visit[lane]
