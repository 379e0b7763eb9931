"""Completion bounds: the least that the rest of a path can cost, by a relaxation with short memory.

The walks of the relaxation are ng-paths (Baldacci, Mingozzi and Roberti 2011): a node remembers which of a few
neighbours the walk has visited. Terms count only by their credits. One pass serves LANES targets at a time.
"""

from typing import NamedTuple

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.exact.pricing.vectors import add_lanes, copy_lanes, relax, relax_many
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner
from ringnet.solver.engine.model.rules import fits, room

BARRED = -1


class PricingGraph(NamedTuple):
    """A layer's arcs at their reduced costs, and what a walk remembers along them."""

    starts: Array  # node v's arcs are `starts[v]` to `starts[v + 1] - 1`
    heads: Array  # by arc, the node that it leads to
    lengths: Array  # by arc, its reduced cost
    watched: Array  # bit i of a memory at v stands for the node `watched[v, i]`
    steps: Array  # by arc and the memory at its tail: the memory at its head, or BARRED
    rule: PathRule  # what a path of the layer may be


class Lanes(NamedTuple):
    """The completion bounds for LANES targets, what they are worked out from, and work space."""

    visit: Array  # by node and lane, the cost of a visit
    end: Array  # by node and lane, the cost of ending there
    active: Array  # by node; the others are left out
    bounds: Array  # by place (from 0), node, memory and lane: the least cost of a path's rest from that node on
    ahead: Array  # the next place's bounds without memory
    sorted: Array  # in each node's span of arcs: the heads of those that empty the memory, and the other arcs
    lengths: Array  # of the arcs in `sorted`
    parts: Array  # by node, where the first kind ends in `sorted` and where the second begins


def make_graph(arcs: Array, gains: Array, degree: int, watched: Array, rule: PathRule) -> PricingGraph:
    """With each node's `degree` most promising arcs. `gains` is what visiting a node can earn."""
    size, kept = len(arcs), np.isfinite(arcs)
    if degree < size:
        kept[np.arange(size)[:, None], np.argpartition(arcs - gains, degree, axis=1)[:, degree:]] = False
    at = np.flatnonzero(kept)
    starts = np.searchsorted(at, np.arange(size + 1) * size).astype(np.int32)
    steps = np.zeros((len(at), 1 << watched.shape[1]), dtype=np.int16)
    graph = PricingGraph(starts, (at % size).astype(np.int32), arcs.ravel()[at], watched, steps, rule)
    _fill_steps(graph)
    return graph


@kernel_inline
def bit_of(graph: PricingGraph, v: int, other: int) -> int:
    """The bit that stands for `other` in v's memory, or 0."""
    for at in range(graph.watched.shape[1]):
        if graph.watched[v, at] == other:
            return 1 << at
    return 0


@kernel
def _fill_steps(graph: PricingGraph) -> None:
    for v in range(len(graph.watched)):
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            u, steps = graph.heads[arc], graph.steps[arc]
            steps[0] = bit_of(graph, u, v)
            for at in range(graph.watched.shape[1]):
                carried = BARRED if graph.watched[v, at] == u else bit_of(graph, u, graph.watched[v, at])
                for memory in range(1 << at):
                    steps[memory + (1 << at)] = steps[memory] | carried


@kernel_inner
def fill_bounds(graph: PricingGraph, lanes: Lanes) -> None:
    """Along most arcs a walk arrives with an empty memory, whatever it had. Those are relaxed once for all memories."""
    bounds, size, memories = lanes.bounds, len(graph.watched), graph.steps.shape[1]
    _sort_arcs(graph, lanes)
    for place in range(graph.rule.most - 1, -1, -1):
        goes_on, too_short = room(graph.rule, place + 1) > 0, 0.0 if fits(graph.rule, place + 1) else np.inf
        for v in range(size if goes_on else 0):
            copy_lanes(lanes.ahead, v, bounds, ((place + 1) * size + v) * memories, 0.0)
        for v in range(size):
            if not lanes.active[v]:
                continue
            here, begin, end = (place * size + v) * memories, graph.starts[v], graph.starts[v + 1]
            copy_lanes(bounds, here, lanes.end, v, too_short)
            if goes_on:
                relax_many(bounds, here, lanes.ahead, lanes.sorted, lanes.lengths, begin, lanes.parts[v, 0])
            for memory in range(1, memories):
                copy_lanes(bounds, here + memory, bounds, here, 0.0)
            for at in range(lanes.parts[v, 1], end if goes_on else 0):
                arc, length = lanes.sorted[at], lanes.lengths[at]
                there = ((place + 1) * size + graph.heads[arc]) * memories
                for memory in range(memories):
                    step = graph.steps[arc, memory]
                    relax(bounds, here + memory, bounds, there + max(step, 0), np.inf if step == BARRED else length)
            for memory in range(memories):
                add_lanes(bounds, here + memory, lanes.visit, v, 0.0)


@kernel_inline
def _sort_arcs(graph: PricingGraph, lanes: Lanes) -> None:
    for v in range(len(graph.watched)):
        low, high = graph.starts[v], graph.starts[v + 1]
        for arc in range(low, high if lanes.active[v] else 0):
            if not lanes.active[graph.heads[arc]]:
                continue
            if graph.steps[arc, graph.steps.shape[1] - 1] == 0:
                lanes.sorted[low], lanes.lengths[low] = graph.heads[arc], graph.lengths[arc]
                low += 1
            else:
                high -= 1
                lanes.sorted[high], lanes.lengths[high] = arc, graph.lengths[arc]
        lanes.parts[v, 0], lanes.parts[v, 1] = low, high
