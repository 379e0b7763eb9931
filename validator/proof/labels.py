"""Exact pricing: paths grow node by node, as labels, for as long as they can end below a limit."""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_inline, kernel_inner
from ringnet.validator.proof.prices import Terms
from ringnet.validator.proof.rules import Array
from ringnet.validator.proof.walks import ArcGraph, WalkTable, completion

# A label is the beginning of a path, from a hub to some node. Label 0 is the empty one.
LABEL = np.dtype(
    [
        ("value", "i8"),  # its reduced cost so far
        ("arrival", "i8"),  # its value before its last node was paid for
        ("pending", "i8"),  # the most that it can still earn beyond the credits of the nodes to come
        ("cost", "i8"),  # the scaled cost of its uplink and its edges
        ("key", "i8"),  # a hash of its set of nodes if labels are true paths, else 0
        ("node", "i4"),  # its last node
        ("size", "i4"),  # the number of its nodes
        ("parent", "i4"),  # the label that it extends
        ("next", "i4"),  # the next dearer label in its bucket, or 0
        ("begin", "i4"),  # its first mark
        ("end", "i4"),  # the mark after its last
        ("owes", "i4"),  # how many forced edges at its last node are still to come
        ("memory", "i2"),  # which of the nodes that its last node watches it held on arrival, as bits
        ("is_path", "i2"),  # whether an uplink to the second hub completes it below the limit
    ]
)
# A label has a mark for each of its counters that is not 0.
MARK = np.dtype(
    [
        ("counter", "i4"),  # the counter's number in the `Terms`
        ("state", "i4"),  # what it stands at
    ]
)
# A label that waits for its turn to be extended.
WAITING = np.dtype(
    [
        ("value", "i8"),  # the label's value
        ("node", "i4"),  # its last node
        ("label", "i4"),  # its number
    ]
)
FULL = -1


class LabelTask(NamedTuple):
    """Which paths between two hubs to look for. Arrays by edge include the uplinks."""

    start: Array  # the nodes at which a path may begin
    uplinks: Array  # for each of those, its edge to the first hub
    end: Array  # by node, its edge to the second hub, or -1 if a path may not end there
    prices: Array  # by edge, what it adds to a reduced cost
    costs: Array  # by edge, its scaled cost
    forced: Array  # by edge, 1 if a path through one of its nodes must hold it, else 0
    needs: Array  # by node, the number of its forced edges
    visit: Array  # by node, as in `StepPrices`
    credit: Array  # by node, as in `StepPrices`
    limit: int  # the reduced cost that a path must stay below
    elementary: bool  # if false, a label forgets the counters that its node is no member of, so walks count too
    listing: bool  # whether all such paths are wanted, or just one


class LabelSpace(NamedTuple):
    """The memory in which labels grow. It starts as zeros, and can be used again unless `grow` returned FULL."""

    labels: Array  # of the type LABEL
    queue: Array  # of the type WAITING, and as long as `labels`
    marks: Array  # of the type MARK
    buckets: Array  # a hash table, a power of two long, of the cheapest label in each bucket; 0 for none
    held: Array  # by counter, its state in the label at hand; all 0 between labels
    halt: Array  # one flag, which is set when the time limit has run out


@kernel
def grow(graph: ArcGraph, terms: Terms, rest: WalkTable, task: LabelTask, work: LabelSpace) -> int:
    """Grow a task's labels, shortest first, and set `is_path` on those that end below the limit.

    `rest` holds the walks from the second hub. Returns the number of labels, or FULL if the space or the time ran out.
    """
    labels, size, top = work.labels, len(task.visit), 0
    if len(labels) <= size + 1:
        return FULL
    begin = count = 1
    for at in range(len(task.start)):
        count += _extend(graph, terms, rest, task, work, 0, task.start[at], task.uplinks[at], count)
    while begin < count:
        _line_up(work, begin, count)
        waiting, begin = count - begin, count
        for turn in range(waiting):
            if work.halt[0] or count + size > len(labels) or top + len(work.held) > len(work.marks):
                return FULL
            at = work.queue[turn].label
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
def _line_up(work: LabelSpace, begin: int, end: int) -> None:
    """Put the labels `begin` to `end - 1` in the queue, by node and then by value.

    The order only saves work: cheap labels come in time to dominate others, and a node's rivals stay in the
    processor's cache. This is Shell's sort, since Numba's own sorts take longer to compile than all of this file.
    """
    queue, gap = work.queue, end - begin
    for at in range(end - begin):
        queue[at].node, queue[at].value = work.labels[begin + at].node, work.labels[begin + at].value
        queue[at].label = begin + at
    while gap > 1 and not work.halt[0]:
        gap = (3 * gap + 4) // 7
        for at in range(gap, end - begin):
            node, value, label, to = queue[at].node, queue[at].value, queue[at].label, at
            while to >= gap and (
                queue[to - gap].node > node or (queue[to - gap].node == node and queue[to - gap].value > value)
            ):
                queue[to] = queue[to - gap]
                to -= gap
            queue[to].node, queue[to].value, queue[to].label = node, value, label


@kernel_inline
def _bucket(work: LabelSpace, label: np.record) -> int:
    """Return the place in `work.buckets` where a label meets those that may dominate it."""
    return (label.key + label.node) & (len(work.buckets) - 1)


@kernel_inner
def _extend(
    graph: ArcGraph,
    terms: Terms,
    rest: WalkTable,
    task: LabelTask,
    work: LabelSpace,
    at: int,
    u: int,
    edge: int,
    to: int,
) -> int:
    """Extend label `at` along an edge to node u, as label `to`, and return 1.

    Return 0 instead if it cannot end below the limit. `work.held` must hold the counters of label `at`.
    """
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


@kernel_inner
def _count(terms: Terms, task: LabelTask, work: LabelSpace, label: np.record, top: int) -> None:
    """Work out a label's counters from its parent's, and put them in `work.held` and in the marks from `top` on."""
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
def _admit(graph: ArcGraph, terms: Terms, task: LabelTask, work: LabelSpace, new: int) -> bool:
    """Put a label in its bucket and return True, unless an earlier one dominates it.

    That is one which can go on in every way that this one can, and is then no worse.
    """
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
    """Add to each listed path's entry in `values` what its nodes and the terms contribute. `held` is all 0."""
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
