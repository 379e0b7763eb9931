"""Completion bounds: the cheapest way to finish a walk from each node and place, and the far arcs that matter.

`table[v, place, memory]` holds the two offers for finishing a walk whose node number `place` (from 0) is v, with v's
own prize taken off. A large layer keeps only the empty memory, which bounds the others from below. `least[cell, place]`
merges the offers of a cell's nodes.
"""

from typing import NamedTuple

from ringnet.solver.engine.bound.cells import Cells, cost_to_cell, cost_to_member
from ringnet.solver.engine.bound.offers import DEAREST, HUB_BITS, NONE_FIRST, NONE_SECOND, joined, merged
from ringnet.solver.engine.bound.paths.graph import MEMORIES, WATCHED, WalkGraph
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner
from ringnet.solver.engine.model.rules import fits


class Tables(NamedTuple):
    """A layer's completion bounds, and work space for them."""

    table: Array  # by node, place and memory, the two offers
    least: Array  # by cell and place, the two best offers of its nodes
    recent: Array  # the offers for all memories at the two places in work, by `place % 2`
    marks: Array  # by node, the last node for which it was marked as seen
    stack: Array  # the cells that a descent has yet to look at


@kernel_inline
def uplink_offers(graph: WalkGraph, v: int) -> tuple[int, int]:
    first, second = NONE_FIRST, NONE_SECOND
    for at in range(3):
        uplink = graph.uplinks[v, at]
        first, second = merged(first, second, uplink.cost << HUB_BITS | uplink.head, NONE_SECOND)
    return first, second


@kernel
def complete(
    graph: WalkGraph, cells: Cells, tables: Tables, prizes: Array, place: int, thorough: bool, span: Array
) -> None:
    """Fill in a place for a span of nodes, from the next place. If `thorough`, use all edges, not just the graph's."""
    own, after, last = tables.recent[place % 2], tables.recent[1 - place % 2], place == graph.rule.most - 1
    for v in range(span[0], span[1]):
        first, second = uplink_offers(graph, v) if fits(graph.rule, place + 1) else (NONE_FIRST, NONE_SECOND)
        for at in range(0 if last else graph.far_count[v]):
            u, cost = graph.far[v, at].head, graph.far[v, at].cost << HUB_BITS
            first, second = merged(first, second, after[u, 0, 0] + cost, after[u, 0, 1] + cost)
        for memory in range(MEMORIES):
            own[v, memory, 0], own[v, memory, 1] = first, second
        for at in range(graph.starts[v], graph.starts[v if last else v + 1]):
            arc = graph.near[at]
            u, cost, barred, memories = arc.head, arc.cost << HUB_BITS, arc.barred, arc.memories
            if after[u, memories & MEMORIES - 1, 0] + cost < own[v, MEMORIES - 1, 1]:
                for memory in range(MEMORIES):
                    if not memory & barred:
                        there = memories >> WATCHED * memory & MEMORIES - 1
                        own[v, memory, 0], own[v, memory, 1] = merged(
                            own[v, memory, 0], own[v, memory, 1], after[u, there, 0] + cost, after[u, there, 1] + cost
                        )
        if thorough and not last:
            first, second = _farthest(graph, cells, tables, v, place + 1, own[v, -1, 0], own[v, -1, 1])
        prize = prizes[v] << HUB_BITS
        for memory in range(MEMORIES):
            low, high = merged(own[v, memory, 0], own[v, memory, 1], first, second)
            own[v, memory, 0], own[v, memory, 1] = min(low - prize, NONE_FIRST), min(high - prize, NONE_SECOND)
        for memory in range(tables.table.shape[2]):
            tables.table[v, place, memory, 0], tables.table[v, place, memory, 1] = own[v, memory, 0], own[v, memory, 1]


@kernel_inline
def _mark_near(graph: WalkGraph, marks: Array, v: int) -> None:
    marks[v] = v
    for at in range(graph.starts[v], graph.starts[v + 1]):
        marks[graph.near[at].head] = v


@kernel_inner
def _farthest(
    graph: WalkGraph, cells: Cells, tables: Tables, v: int, place: int, first: int, second: int
) -> tuple[int, int]:
    """Merge in the offers of all far arcs from v."""
    least, stack, after, leaves = tables.least, tables.stack, tables.recent[place % 2], len(cells.boxes) // 2
    _mark_near(graph, tables.marks, v)
    stack[0], height = v if cells.listed else 1, 1
    while height:
        height -= 1
        cell = stack[height]
        if cell < leaves:
            for half in range(2 * cell, 2 * cell + 2):
                cost = cost_to_cell(cells, v, half) << HUB_BITS
                if merged(first, second, least[half, place, 0] + cost, least[half, place, 1] + cost) != (first, second):
                    stack[height], height = half, height + 1
            continue
        for at in range(cells.starts[cell - leaves], cells.starts[cell - leaves + 1]):
            u = cells.members[at]
            if tables.marks[u] != v:
                cost = cost_to_member(cells, v, at) << HUB_BITS
                first, second = merged(first, second, after[u, 0, 0] + cost, after[u, 0, 1] + cost)
    return first, second


@kernel
def list_far_arcs(graph: WalkGraph, cells: Cells, tables: Tables, limits: Array, values: Array, span: Array) -> None:
    """Give each node v of a span its most promising far arcs: those on walks that may cost less than `limits[v]`.

    Where they do not all fit, the limit is lowered until they do. `values` is scratch, one per arc of a node.
    """
    table, least, stack, leaves = tables.table, tables.least, tables.stack, len(cells.boxes) // 2
    for v in range(span[0], span[1]):
        _mark_near(graph, tables.marks, v)
        stack[0], height, count = v if cells.listed else 1, 1, 0
        while height:
            height -= 1
            cell = stack[height]
            if cell < leaves:
                for half in range(2 * cell, 2 * cell + 2):
                    if (
                        cost_to_cell(cells, v, half) + _through(table[v, :, 0], least[half], graph.rule.most)
                        < limits[v]
                    ):
                        stack[height], height = half, height + 1
                continue
            for at in range(cells.starts[cell - leaves], cells.starts[cell - leaves + 1]):
                u, cost = cells.members[at], cost_to_member(cells, v, at)
                value = cost + _through(table[v, :, 0], table[u, :, 0], graph.rule.most)
                if value < limits[v] and tables.marks[u] != v:
                    tables.marks[u], slot = v, count
                    if count < graph.far.shape[1]:
                        count += 1
                    else:
                        slot = int(values[:count].argmax())
                        limits[v] = min(limits[v], max(value, values[slot]))
                        if value >= values[slot]:
                            continue
                    values[slot], graph.far[v, slot].head, graph.far[v, slot].cost = value, u, cost
        graph.far_count[v] = count
    tables.marks[:] = -1


@kernel_inline
def _through(one: Array, other: Array, most: int) -> int:
    """A bound on the walks over an arc, without the arc's cost, from the offers by place at its two ends.

    If the head has the place p, then p nodes lie behind it. Read backwards they finish a walk from the place most - p.
    """
    value = DEAREST
    for place in range(1, most):
        value = min(value, joined(one[place, 0], one[place, 1], other[most - place, 0], other[most - place, 1]))
    return value
