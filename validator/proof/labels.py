"""Exact pricing: paths grow node by node, as labels, for as long as they can end below a limit."""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_allocating, kernel_inline, kernel_inner
from ringnet.validator.proof.prices import Terms
from ringnet.validator.proof.rules import Array
from ringnet.validator.proof.walks import Graph, Table, completion

# A label's counters that are not 0 are marks[begin:end]. `owes` counts the forced edges at its node that are still
# to come. `key` picks its bucket, in which `next` is the next dearer label. `arrival` is its value before its node
# was paid for, and `memory` has the watched nodes that it held then. Label 0 is the empty path.
LABEL = np.dtype(
    [(name, "i8") for name in ("value", "arrival", "pending", "cost", "key")]
    + [(name, "i4") for name in ("node", "size", "parent", "next", "begin", "end", "owes")]
    + [(name, "i2") for name in ("memory", "is_path")]
)
MARK = np.dtype([("counter", "i4"), ("state", "i4")])
FULL = -1


class Task(NamedTuple):
    """The paths from the nodes `start`, each reached by an uplink, to a node whose `end` is not -1 but an uplink.

    `prices`, `costs` and `forced` are by edge, uplinks included, and `needs` counts each node's forced edges. Unless
    `elementary`, a label forgets the counters that its node does not keep alive, and so walks count as paths too.
    If `listing`, all paths below the limit are wanted, and otherwise one.
    """

    start: Array
    uplinks: Array
    end: Array
    prices: Array
    costs: Array
    forced: Array
    needs: Array
    visit: Array
    credit: Array
    limit: int
    elementary: bool
    listing: bool


class Work(NamedTuple):
    """`held` has a state for each counter. It and `buckets`, whose length is a power of two, start as zeros.

    `grow` leaves them so, unless it returns FULL.
    """

    labels: Array
    marks: Array
    buckets: Array
    held: Array
    halt: Array


@kernel_allocating
def grow(graph: Graph, terms: Terms, rest: Table, task: Task, work: Work) -> int:
    """Returns the number of labels, or FULL if the work space is too small. Sets `is_path` on those that end."""
    labels, size, top = work.labels, len(task.visit), 0
    if len(labels) <= size + 1:
        return FULL
    begin = count = 1
    for at in range(len(task.start)):
        count += _extend(graph, terms, rest, task, work, 0, task.start[at], task.uplinks[at], count)
    while begin < count:
        level, begin = begin + np.argsort(labels[begin:count]["value"]), count
        for at in level[np.argsort(labels[level]["node"], kind="mergesort")]:  # a node's rivals then stay in the cache
            if work.halt[0] or count + size > len(labels) or top + len(work.held) > len(work.marks):
                return FULL
            label = labels[at]
            _count(terms, task, work, label, top)
            if _admit(graph, terms, task, work, at):
                top, last = label.end, task.end[label.node]
                if last >= 0 and label.size >= graph.least and label.owes == task.forced[last]:
                    label.is_path = label.value + task.prices[last] < task.limit
                for arc in range(graph.starts[label.node], graph.starts[label.node + 1]):
                    u, edge = graph.heads[arc], graph.edge[arc]
                    if label.size < graph.most and not work.held[u] and label.owes == task.forced[edge]:
                        count += _extend(graph, terms, rest, task, work, at, u, edge, count)
            for mark in work.marks[label.begin : label.end]:
                work.held[mark.counter] = 0
            if label.is_path and not task.listing:
                begin = count
                break
    for label in labels[1:count]:
        work.buckets[_bucket(work, label)] = 0
    return count


@kernel_inner
def _extend(
    graph: Graph, terms: Terms, rest: Table, task: Task, work: Work, at: int, u: int, edge: int, to: int
) -> int:
    """Writes label `to` and returns 1, unless it cannot end below the limit. `held` is that of label `at`."""
    parent, label, memory = work.labels[at], work.labels[to], 0
    value, pending = parent.value + task.prices[edge] + task.visit[u], parent.pending
    if value - pending + completion(rest, u, parent.size, 0) >= task.limit:
        return 0
    value += task.credit[u]
    for member in range(terms.starts[u], terms.starts[u + 1]):
        entry, weight = terms.offsets[terms.counters[member]] + work.held[terms.counters[member]], terms.weights[member]
        value += terms.paid[entry + weight] - terms.paid[entry]
        pending += terms.pending[entry + weight] - terms.pending[entry]
    for bit in range(graph.watched.shape[1]):
        if graph.watched[u, bit] >= 0 and work.held[graph.watched[u, bit]]:
            memory |= 1 << bit
    if value - pending + completion(rest, u, parent.size, memory) >= task.limit:
        return 0
    label.value, label.pending, label.cost = value, pending, parent.cost + task.costs[edge]
    label.node, label.size, label.parent, label.is_path = u, parent.size + 1, at, False
    label.owes = task.needs[u] - task.forced[edge]
    label.arrival, label.memory = parent.value + task.prices[edge], memory
    label.key = parent.key + (u + 1) * 2654435761 % 1000003 * (u + 7) % 1000000007 if task.elementary else 0
    return 1


@kernel_inline
def _bucket(work: Work, label: np.record) -> int:
    return (label.key + label.node) & (len(work.buckets) - 1)


@kernel_inner
def _count(terms: Terms, task: Task, work: Work, label: np.record, top: int) -> None:
    """Work out a label's counters, and put them in `held` and in the marks from `top` on."""
    parent, held, marks = work.labels[label.parent], work.held, work.marks
    label.begin = top
    for mark in marks[parent.begin : parent.end]:
        held[mark.counter] = mark.state
    for member in range(terms.starts[label.node], terms.starts[label.node + 1]):
        counter = terms.counters[member]
        state, held[counter] = held[counter] + terms.weights[member], 0
        state -= terms.periods[counter] if state >= terms.periods[counter] else 0
        if state:
            marks[top].counter, marks[top].state = counter, state
            top += 1
    for mark in marks[parent.begin : parent.end]:
        if task.elementary and held[mark.counter]:
            marks[top].counter, marks[top].state = mark.counter, mark.state
            top += 1
        held[mark.counter] = 0
    label.end = top
    for mark in marks[label.begin : top]:
        held[mark.counter] = mark.state


@kernel_inner
def _admit(graph: Graph, terms: Terms, task: Task, work: Work, new: int) -> bool:
    """Put a label in its bucket, unless an earlier one can go on in every way that it can, and is then no worse."""
    label = work.labels[new]
    before, at = 0, work.buckets[_bucket(work, label)]
    while at and work.labels[at].value <= label.value:
        other = work.labels[at]
        before, at, room = at, other.next, label.value - other.value
        if other.node != label.node or other.owes != label.owes:
            continue
        if other.size != label.size and (task.elementary or other.size < graph.least):
            continue
        if task.listing and other.cost > label.cost:
            continue
        for mark in work.marks[other.begin : other.end]:
            if mark.state > work.held[mark.counter]:
                room -= terms.penalties[mark.counter]
                if room < 0:
                    break
        if room >= 0:
            return False
    label.next = at
    if before:
        work.labels[before].next = new
    else:
        work.buckets[_bucket(work, label)] = new
    return True


@kernel
def add_nodes(terms: Terms, visit: Array, credit: Array, paths: Array, held: Array, values: Array, halt: Array) -> None:
    """Add to each listed path's value what its nodes and the terms contribute."""
    for path in range(len(paths)):
        if halt[0]:
            return
        for v in paths[path]:
            if v >= 0:
                values[path] += visit[v] + credit[v]
                for member in range(terms.starts[v], terms.starts[v + 1]):
                    counter, weight = terms.counters[member], terms.weights[member]
                    entry = terms.offsets[counter] + held[counter]
                    values[path] += terms.paid[entry + weight] - terms.paid[entry]
                    held[counter] += weight - (
                        terms.periods[counter] if held[counter] + weight >= terms.periods[counter] else 0
                    )
        for v in paths[path]:
            for member in range(terms.starts[v], terms.starts[v + 1] if v >= 0 else 0):
                held[terms.counters[member]] = 0
