"""Labelling: grow simple paths node by node, and drop those whose completion bound is not negative.

Of two labels with the same set of nodes and the same end, the dearer one goes; sets are compared by a 64-bit hash.
At most `width` labels of one length are kept. The least bound of those left out limits what was missed, so the
result is a valid bound at any width, and exact if nothing was left out.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.pricing.completion import LANES, Graph, Lanes, fill_bounds
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks, set_lane
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner, scramble

# `pending` is the credit that the label has drawn for rewards that it has not earned yet.
LABEL = np.dtype([("value", "f8"), ("pending", "f8"), ("bound", "f8"), ("key", "u8"), ("node", "i4"), ("parent", "i4")])
STATE = np.dtype(
    [(name, "f8") for name in ("limit", "cut", "missed")]
    + [(name, "i8") for name in ("width", "begin", "end", "stamp", "lane", "task", "made")]
)
NEGATIVE = -1e-7  # a reduced cost above this counts as zero


class Work(NamedTuple):
    """Labels `begin` to `end - 1` are the ones being made; `slots` finds them by key. `halt[0]` breaks the run off.

    By task, `found` receives the best columns, `values` their reduced costs and `keys` their sets.
    """

    labels: Array
    slots: Array
    visited: Array
    held: Array
    state: Array
    found: Array
    values: Array
    keys: Array
    halt: Array


@kernel
def label_tasks(graph: Graph, prices: Prices, tasks: Tasks, lanes: Lanes, work: Work, missed: Array) -> None:
    """Find each task's best columns. `missed[task]` becomes a bound on the reduced cost of any that was left out."""
    state = work.state[0]
    for block in range(0, len(tasks.ends), LANES):
        count = min(LANES, len(tasks.ends) - block)
        lanes.active[:] = False
        for lane in range(count):
            set_lane(graph, prices, tasks, lanes, lane, tasks.ends[block + lane, 0], tasks.ends[block + lane, 1], 0.0)
        fill_bounds(graph, lanes)
        for lane in range(count):
            state.lane, state.task, state.limit, state.missed = lane, block + lane, NEGATIVE, np.inf
            _label_task(graph, prices, tasks, lanes, work)
            missed[block + lane] = -np.inf if work.halt[0] else state.missed
            if work.halt[0]:
                return


@kernel_inner
def _label_task(graph: Graph, prices: Prices, tasks: Tasks, lanes: Lanes, work: Work) -> None:
    state, root = work.state[0], work.labels[0]
    root.value, root.pending, root.key, root.node = -prices.constant[0], 0.0, 0, NOBODY
    _begin_length(work, 1)
    for v in range(len(prices.prizes)):
        if lanes.active[v]:
            _extend(graph, prices, lanes, work, 0, v, tasks.uplinks[tasks.ends[state.task, 0], v], 0)
    for place in range(graph.most):
        if state.end - state.begin > state.width:
            _narrow(work)
        begin, end = state.begin, state.end
        state.made += end - begin
        _begin_length(work, end)
        for at in range(begin, end):
            label = work.labels[at]
            if place + 1 >= graph.least and label.value + lanes.end[label.node, state.lane] < state.limit:
                _record(tasks, work, at, place, label.value + lanes.end[label.node, state.lane])
            if place + 1 < graph.most and label.bound < state.limit and not work.halt[0]:
                _mark(prices, work, at, 1)
                for arc in range(graph.starts[label.node], graph.starts[label.node + 1]):
                    u = graph.heads[arc]
                    if lanes.active[u] and not work.visited[u]:
                        _extend(graph, prices, lanes, work, at, u, graph.lengths[arc], place + 1)
                _mark(prices, work, at, -1)


@kernel_inline
def _begin_length(work: Work, begin: int) -> None:
    state = work.state[0]
    state.begin, state.end, state.cut = begin, begin, np.inf
    state.stamp += 1


@kernel_inner
def _mark(prices: Prices, work: Work, at: int, sign: int) -> None:
    """Enter a label's nodes in `visited` and their weights in `held`, or take them out again."""
    while at:
        label = work.labels[at]
        work.visited[label.node] += sign
        link = prices.first_term[label.node]
        while link != NOBODY:
            work.held[prices.terms[link].row] += sign * prices.terms[link].weight
            link = prices.terms[link].next
        at = label.parent


@kernel_inline
def _extend(graph: Graph, prices: Prices, lanes: Lanes, work: Work, at: int, u: int, length: float, place: int) -> None:
    state, label = work.state[0], work.labels[at]
    limit, reached = min(state.limit, state.cut), label.value - label.pending + length
    if reached + lanes.bounds[place, u, 0, state.lane] >= limit:
        return
    memory = 0
    for bit in range(graph.watched.shape[1]):
        memory |= work.visited[graph.watched[u, bit]] << bit
    rest = lanes.bounds[place, u, memory, state.lane] - lanes.visit[u, state.lane]
    if reached + rest + lanes.visit[u, state.lane] >= limit:
        return
    value, pending = label.value + length + lanes.visit[u, state.lane] + prices.credits[u], label.pending
    link = prices.first_term[u]
    while link != NOBODY:
        term = prices.terms[link]
        entry = term.table + work.held[term.row]
        old, new = prices.entries[entry], prices.entries[entry + term.weight]
        value -= term.dual * (new.coefficient - old.coefficient)
        pending += abs(term.dual) * (new.pending - old.pending)
        link = term.next
    if value - pending + rest < limit:
        _store(work, at, u, value, pending, value - pending + rest)


@kernel_inner
def _store(work: Work, parent: int, node: int, value: float, pending: float, bound: float) -> None:
    state = work.state[0]
    key = work.labels[parent].key ^ scramble(np.uint64(node + 1))
    slot = _slot_of(work, key, node)
    if work.slots[slot] >> 32 != state.stamp:
        work.slots[slot] = state.stamp << 32 | state.end
        work.labels[state.end].value = np.inf
        state.end += 1
    label = work.labels[work.slots[slot] & 0xFFFFFFFF]
    if value < label.value:
        label.value, label.pending, label.bound = value, pending, bound
        label.key, label.node, label.parent = key, node, parent
    if state.end - state.begin == 2 * state.width:
        _narrow(work)


@kernel_inline
def _slot_of(work: Work, key: np.uint64, node: int) -> int:
    last = len(work.slots) - 1
    slot = int(np.int64(key >> np.uint64(1)) + 40503 * node) & last
    while work.slots[slot] >> 32 == work.state[0].stamp:
        label = work.labels[work.slots[slot] & 0xFFFFFFFF]
        if label.key == key and label.node == node:
            break
        slot = (slot + 1) & last
    return slot


@kernel_inner
def _narrow(work: Work) -> None:
    """Keep about the better half of the labels being made, and take none from now on that is worse than those."""
    state = work.state[0]
    labels = work.labels[state.begin : state.end]
    low, high = np.inf, -np.inf
    for label in labels:
        low, high = min(low, label.bound), max(high, label.bound)
    for _ in range(10):
        middle, count = 0.5 * (low + high), 0
        for label in labels:
            count += label.bound <= middle
        low, high = (middle, high) if count < 0.9 * state.width else (low, middle)
    state.cut, state.missed = high, min(state.missed, high)
    state.end = state.begin
    state.stamp += 1
    for label in labels:
        if label.bound > high or state.end - state.begin == state.width:
            state.missed = min(state.missed, label.bound)
        else:
            work.slots[_slot_of(work, label.key, label.node)] = state.stamp << 32 | state.end
            work.labels[state.end] = label
            state.end += 1


@kernel_inner
def _record(tasks: Tasks, work: Work, at: int, place: int, value: float) -> None:
    """Put a finished path in place of the task's worst column, or of the one with the same nodes."""
    state, label = work.state[0], work.labels[at]
    values, keys, spot = work.values[state.task], work.keys[state.task], 0
    for other in range(len(values)):
        if keys[other] == label.key:
            spot = other
            break
        if values[other] > values[spot]:
            spot = other
    if value >= values[spot]:
        return
    values[spot], keys[spot] = value, label.key
    column = work.found[state.task, spot]
    column[:] = NOBODY
    column[1] = tasks.hubs[tasks.ends[state.task, 1], label.node]
    for back in range(place, -1, -1):
        column[FIRST + back], at = work.labels[at].node, work.labels[at].parent
    column[0] = tasks.hubs[tasks.ends[state.task, 0], column[FIRST]]
    state.limit = -np.inf
    for other in values:
        state.limit = max(state.limit, min(other, NEGATIVE))
