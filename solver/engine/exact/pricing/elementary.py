"""Labelling of true paths: for the middle layers, where holding a pair is rewarded, and for listing paths.

Of two labels with the same set of nodes and the same end, the dearer one goes. A hash finds the other label, and
the sets are then compared node by node. At most `width` labels of one length are kept. The least bound of those left
out limits what was missed, so the result is a valid bound at any width, and exact if nothing was left out.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph
from ringnet.solver.engine.exact.pricing.harvest import Harvest, make_room
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks
from ringnet.solver.engine.kernels.jit import Array, Record, kernel, kernel_inline, kernel_inner, scramble
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.rules import fits, room

# The beginning of a path.
LABEL = np.dtype(
    [
        ("value", np.float64),  # its reduced cost
        ("pending", np.float64),  # the credit that it has drawn for rewards that it has not earned yet
        ("bound", np.float64),  # the least reduced cost of a whole path that begins so
        ("cost", np.float64),  # its plain cost; only when listing
        ("key", np.uint64),  # a hash of its set of nodes
        ("node", np.int16),  # the last of them
        ("owes", np.int16),  # the forced edges at that node that are still to come; only when listing
        ("parent", np.int32),  # the label that it extends
    ],
)


class PathLabels(NamedTuple):
    """Work space for labelling true paths. `visited` and `held` are zeros except while a label is being extended."""

    labels: Array  # LABEL; the last one is a draft
    slots: Array  # a hash table of the labels being made; its size is a power of two, at least four times the width
    visited: Array  # by node, whether the label that is being extended holds it
    held: Array  # by row, the weight of that label's nodes


class ListingData(NamedTuple):
    """What labelling needs only when it lists paths: their plain costs, and the forced edges."""

    arcs: Array  # by two nodes, the cost of their edge
    uplinks: Array  # by terminal and node, the cost of the uplink
    forced: Array  # by two nodes, whether their edge is forced
    forced_up: Array  # by node, whether it has a forced uplink; it then has no other
    needs: Array  # by node, its forced edges and uplinks


def make_work(size: int, rows: int, labels: int, width: int) -> PathLabels:
    slots = np.zeros(1 << (4 * width - 1).bit_length(), dtype=np.int64)
    return PathLabels(
        np.empty(labels + 2, dtype=LABEL), slots, np.zeros(size, dtype=np.int8), np.zeros(rows, dtype=np.int32)
    )


@kernel
def label_paths(
    arcs: PricingGraph,
    terms: Prices,
    tasks: Tasks,
    aims: Lanes,
    listing: ListingData,
    fields: PathLabels,
    harvest: Harvest,
) -> None:
    """Work on the state's task, whose bounds are in its lane. Pricing needs width x (most + 2) labels.

    Listing writes every path below the limit, with its plain cost, to the harvest's first task. If there is not room
    for that, `missed` becomes minus infinity.
    """
    graph, prices, lanes, work = by_reference(arcs), by_reference(terms), by_reference(aims), by_reference(fields)
    state, root, start = harvest.state[0], work.labels[0], tasks.ends[harvest.state[0].task, 0]
    root.value, root.pending, root.cost, root.key, root.node = -prices.constant[0], 0.0, 0.0, 0, NOBODY
    _begin_length(state, 1)
    for v in range(len(prices.prizes)):
        if lanes.active[v] and _draft(graph, prices, lanes, work, state, 0, v, tasks.uplinks[start, v], 0):
            if state.listing:
                _charge(work, listing.uplinks[start, v], listing.needs[v] - listing.forced_up[v])
            _store(work, state)
    for place in range(graph.rule.most):
        if state.end - state.begin > state.width and not state.listing:
            _narrow(work, state)
        begin, end = state.begin, state.end
        state.made += end - begin
        _begin_length(state, end)
        for at in range(begin, end):
            label = work.labels[at]
            if fits(graph.rule, place + 1) and label.value + lanes.end[label.node, state.lane] < state.limit:
                _record(tasks, listing, work, harvest, at, place, label.value + lanes.end[label.node, state.lane])
            if room(graph.rule, place + 1) == 0 or label.bound >= state.limit or harvest.halt[0]:
                continue
            _mark(prices, work, at, 1)
            for arc in range(graph.starts[label.node], graph.starts[label.node + 1]):
                u = graph.heads[arc]
                if not lanes.active[u] or work.visited[u]:
                    continue
                if _draft(graph, prices, lanes, work, state, at, u, graph.lengths[arc], place + 1):
                    if state.listing:
                        if label.owes != listing.forced[label.node, u]:
                            continue
                        _charge(work, label.cost + listing.arcs[label.node, u], listing.needs[u] - label.owes)
                    _store(work, state)
            _mark(prices, work, at, -1)


@kernel_inline
def _begin_length(state: Record, begin: int) -> None:
    state.begin, state.end, state.cut = begin, begin, np.inf
    state.stamp += 1


@kernel_inner
def _mark(prices: Prices, work: PathLabels, at: int, sign: int) -> None:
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
def _draft(
    graph: PricingGraph,
    prices: Prices,
    lanes: Lanes,
    work: PathLabels,
    state: Record,
    at: int,
    u: int,
    length: float,
    place: int,
) -> bool:
    """Extend the marked label `at` to u, into the draft, unless its completion bound reaches the limit."""
    label, limit = work.labels[at], min(state.limit, state.cut)
    reached = label.value - label.pending + length
    if not reached + lanes.bounds[place, u, 0, state.lane] < limit:
        return False
    memory = 0
    for bit in range(graph.watched.shape[1]):
        memory |= work.visited[graph.watched[u, bit]] << bit
    rest = lanes.bounds[place, u, memory, state.lane] - lanes.visit[u, state.lane]
    if reached + rest + lanes.visit[u, state.lane] >= limit:
        return False
    value, pending = label.value + length + lanes.visit[u, state.lane] + prices.credits[u], label.pending
    link = prices.first_term[u]
    while link != NOBODY:
        term = prices.terms[link]
        entry = term.table + work.held[term.row]
        old, new = prices.entries[entry], prices.entries[entry + term.weight]
        value -= term.dual * (new.coefficient - old.coefficient)
        pending += abs(term.dual) * (new.pending - old.pending)
        link = term.next
    draft = work.labels[len(work.labels) - 1]
    draft.value, draft.pending, draft.bound, draft.cost, draft.owes = value, pending, value - pending + rest, 0.0, 0
    draft.key, draft.node, draft.parent = label.key ^ scramble(np.uint64(u + 1)), u, at
    return draft.bound < limit


@kernel_inline
def _charge(work: PathLabels, cost: float, owes: int) -> None:
    draft = work.labels[len(work.labels) - 1]
    draft.cost, draft.owes = cost, owes


@kernel_inner
def _store(work: PathLabels, state: Record) -> None:
    """Keep the draft, unless a label with its nodes and its end is no worse."""
    draft = work.labels[len(work.labels) - 1]
    slot = _first_slot(work, draft)
    while work.slots[slot] >> 32 == state.stamp:
        at = work.slots[slot] & 0xFFFFFFFF
        other = work.labels[at]
        if other.key == draft.key and other.node == draft.node and other.owes == draft.owes and _is_marked(work, at):
            if other.value <= draft.value and other.cost <= draft.cost:
                return
            if draft.value <= other.value and draft.cost <= other.cost:
                work.labels[at] = draft
                return
        slot = (slot + 1) & (len(work.slots) - 1)
    work.slots[slot] = state.stamp << 32 | state.end
    work.labels[state.end] = draft
    state.end += 1
    if state.listing and (state.end - state.begin == 2 * state.width or state.end == len(work.labels) - 1):
        state.limit = state.missed = -np.inf
    elif state.end - state.begin == 2 * state.width:
        _narrow(work, state)


@kernel_inline
def _is_marked(work: PathLabels, at: int) -> bool:
    """Whether the nodes before a label's own are the marked ones, of which there are as many."""
    at = work.labels[at].parent
    while at and work.visited[work.labels[at].node]:
        at = work.labels[at].parent
    return at == 0


@kernel_inline
def _first_slot(work: PathLabels, label: Record) -> int:
    return int(np.int64(label.key >> np.uint64(1)) + 40503 * label.node) & (len(work.slots) - 1)


@kernel_inner
def _narrow(work: PathLabels, state: Record) -> None:
    """Keep about the better half of the labels being made, and take none from now on that is worse than those."""
    labels = work.labels[state.begin : state.end]
    low, high = np.inf, -np.inf
    for label in labels:
        low, high = min(low, label.bound), max(high, label.bound)
    for _ in range(10):
        middle, count = np.ceil(0.5 * (low + high)), 0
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
            slot = _first_slot(work, label)
            while work.slots[slot] >> 32 == state.stamp:
                slot = (slot + 1) & (len(work.slots) - 1)
            work.slots[slot] = state.stamp << 32 | state.end
            work.labels[state.end] = label
            state.end += 1


@kernel_inner
def _record(
    tasks: Tasks, listing: ListingData, work: PathLabels, harvest: Harvest, at: int, place: int, value: float
) -> None:
    state, label = harvest.state[0], work.labels[at]
    start, end = tasks.ends[state.task, 0], tasks.ends[state.task, 1]
    if not state.listing:
        task, spot = state.task, make_room(harvest, label.key, value)
        if spot == NOBODY:
            return
    elif label.owes != listing.forced_up[label.node]:
        return
    elif state.listed == harvest.values.shape[1]:
        state.limit = state.missed = -np.inf
        return
    else:
        task, spot = 0, state.listed
        harvest.values[0, spot], harvest.keys[0, spot] = label.cost + listing.uplinks[end, label.node], label.key
        state.listed += 1
    column = harvest.columns[task, spot]
    column[1] = tasks.hubs[end, label.node]
    for back in range(place, -1, -1):
        column[FIRST + back], at = work.labels[at].node, work.labels[at].parent
    column[0] = tasks.hubs[start, column[FIRST]]
