"""Labelling of ng-paths under limited-memory rank-1 cuts, for the last layer (Pecin, Pessoa, Poggi and Uchoa 2017).

A label remembers only the visited nodes in its node's ng-set, and the sums of those cuts that have the node in their
memory. So it dominates many others: those that remember no less and cost more, even after it has paid for each cut
in which it is ahead. Terms must all be such cuts, which only ever add to a reduced cost.

Labels also serve as completion bounds for those from the other end. Where both hubs are alike, the first half of a
run thus bounds its own second half.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph
from ringnet.solver.engine.exact.pricing.harvest import Harvest, make_room
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks
from ringnet.solver.engine.exact.rows import BY_MEMORY, RowArrays
from ringnet.solver.engine.kernels.jit import (
    Array,
    Record,
    kernel,
    kernel_inline,
    kernel_inner,
    or_interpreted,
    scramble,
)
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.rules import fits

WORD = 60  # bits in use of each 64, so that signs play no part
LABEL = np.dtype([("value", "f8"), ("memory", "i8"), ("parent", "i4"), ("node", "i4")])
ARC = np.dtype([("length", "f8"), ("tail", "i4"), ("next", "i4")])


class NgLabels(NamedTuple):
    """The ng-sets, the rank-1 cuts, and room for the labels.

    A label keeps a cut's sum s, which is below the divisor, as s set bits in a *field* of its words in `sums`.
    """

    sets: Array  # bit i of a memory at v stands for `sets[v, i]`: v itself, the watched nodes, then the others
    bits: Array  # by two nodes, the second one's bit in a memory at the first, or 0
    shifts: Array  # by row, the first bit of its field
    divisors: Array  # by row
    keeps: Array  # by node and word, the bits that stay on a visit
    pays: Array  # by node and word, the bits that a visit pays for
    duals: Array  # by bit, that price
    fields: Array  # by bit, all bits of its field
    labels: Array  # LABEL
    sums: Array  # by label and word
    buckets: Array  # by place and node, the first of its labels and one past the last; they come cheapest first
    drafts: Array  # a heap of the labels that may enter one bucket
    arcs: Array  # ARC: linked lists of the ways to each node
    first_arc: Array  # by node, where its list begins
    best: Array  # by node and memory, the least cost of arriving there
    ahead: Array  # by node, the completion bound at one place


def make_space(
    graph: PricingGraph, sets: Array, rows: RowArrays, duals: Array, layer: int, first: int, labels: int
) -> NgLabels:
    """`duals` are those of the rows, and the layer starts at node `first`. `sets` is padded with NOBODY."""
    size, heads = len(sets), rows.heads[:-1]
    bits = np.zeros((size, size + 1), dtype=np.int64)
    bits[np.arange(size)[:, None], sets] = 1 << np.arange(sets.shape[1])
    cuts = np.flatnonzero((heads["style"] == BY_MEMORY) & (heads["layer"] == layer) & (duals != 0))
    shifts, bit = np.zeros(len(heads), dtype=np.int64), 0
    for cut, length in zip(cuts.tolist(), (heads["divisor"][cuts] - 1).tolist(), strict=True):
        shifts[cut] = bit = bit if bit % 64 + length <= WORD else bit - bit % 64 + 64
        bit += length
    words = bit // 64 + 1
    space = NgLabels(
        sets,
        bits,
        shifts,
        heads["divisor"].astype(np.int64),
        np.zeros((size, words), dtype=np.int64),
        np.zeros((size, words), dtype=np.int64),
        np.zeros(64 * words),
        np.zeros(64 * words, dtype=np.int64),
        np.empty(labels, dtype=LABEL),
        np.empty((labels, words), dtype=np.int64),
        np.zeros((graph.rule.most, size, 2), dtype=np.int64),
        np.empty(labels + size, dtype=LABEL),
        np.empty(len(graph.heads), dtype=ARC),
        np.zeros(size, dtype=np.int64),
        np.zeros((size, graph.steps.shape[1])),
        np.zeros(size),
    )
    _set_cuts(space, rows, duals, cuts, first)
    return space


@kernel
def _set_cuts(space: NgLabels, rows: RowArrays, duals: Array, cuts: Array, first: int) -> None:
    for cut in cuts:
        word, shift, length = space.shifts[cut] >> 6, space.shifts[cut] & 63, space.divisors[cut] - 1
        field = ((1 << length) - 1) << shift
        for bit in range(space.shifts[cut], space.shifts[cut] + length):
            space.duals[bit], space.fields[bit] = -duals[cut], field
        for v in range(len(space.sets)):
            space.keeps[v, word] |= field & rows.keeps[first + v, cut]
            if rows.weights[first + v, cut]:
                space.pays[v, word] |= 1 << (shift + length - rows.weights[first + v, cut])


@or_interpreted(lambda word: (int(word) & -int(word)).bit_length() - 1)
@intrinsic
def _lowest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@kernel
def label_walks(
    arcs: PricingGraph,
    terms: Prices,
    tasks: Tasks,
    aims: Lanes,
    fields: NgLabels,
    harvest: Harvest,
    places: int,
    other: int,
) -> None:
    """Label the state's task, whose bounds are in its lane, up to so many places. Ends paths unless it is listing.

    Raises the bounds of the lane `other`, which aims at this one's start, unless that is NOBODY.
    """
    graph, prices, lanes, space = by_reference(arcs), by_reference(terms), by_reference(aims), by_reference(fields)
    state = harvest.state[0]
    start, size, lane, count = tasks.ends[state.task, 0], len(prices.prizes), state.lane, 1
    root = space.labels[0]
    root.value, root.memory, root.node = -prices.constant[0], 0, NOBODY
    space.sums[0, :] = 0
    if other != NOBODY:
        space.best[:, :] = np.inf
    for place in range(places):
        if place and not _find_arcs(graph, lanes, space, state, place) and other == NOBODY:
            break
        may_end = fits(graph.rule, place + 1) and not state.listing
        for v in range(size):
            space.buckets[place, v, 0] = space.buckets[place, v, 1] = count
            if not lanes.active[v] or (place and space.first_arc[v] == NOBODY):
                continue
            if place:
                drafts = _draft_all(lanes, space, state, place, v)
            else:
                drafts = _draft(lanes, space, state, 0, v, 0, tasks.uplinks[start, v], 0)
            if drafts:
                count = _accept(graph, prices, lanes, space, state, place, v, drafts)
            for at in range(space.buckets[place, v, 0], count if may_end else 0):
                if space.labels[at].value + lanes.end[v, lane] < state.limit:
                    _record(tasks, space, harvest, at, place, space.labels[at].value + lanes.end[v, lane])
            if harvest.halt[0] or state.missed == -np.inf:
                state.missed = -np.inf
                return
        if other != NOBODY and (other != lane or 2 * place + 1 < graph.rule.most):
            _raise_bounds(lanes, space, graph.rule.most - 1 - place, other)
    state.made += count


@kernel_inner
def _find_arcs(graph: PricingGraph, lanes: Lanes, space: NgLabels, state: Record, place: int) -> bool:
    """List the arcs along which the cheapest label of the place before can go on. Returns whether there are any."""
    ahead, count = space.ahead, 0
    for v in range(len(ahead)):
        space.first_arc[v], ahead[v] = NOBODY, lanes.bounds[place, v, 0, state.lane] if lanes.active[v] else np.inf
    for u in range(len(ahead)):
        if space.buckets[place - 1, u, 0] < space.buckets[place - 1, u, 1]:
            room = state.limit - space.labels[space.buckets[place - 1, u, 0]].value
            for at in range(np.uint64(graph.starts[u]), np.uint64(lanes.parts[u, 0])):  # unsigned: no wrap-around
                if lanes.lengths[at] + ahead[np.uint64(lanes.sorted[at])] < room:
                    count = _list_arc(space, count, u, lanes.sorted[at], lanes.lengths[at])
            for at in range(lanes.parts[u, 1], graph.starts[u + 1]):
                if lanes.lengths[at] + ahead[graph.heads[lanes.sorted[at]]] < room:
                    count = _list_arc(space, count, u, graph.heads[lanes.sorted[at]], lanes.lengths[at])
    return count > 0


@kernel_inline
def _list_arc(space: NgLabels, count: int, tail: int, head: int, length: float) -> int:
    arc = space.arcs[count]
    arc.length, arc.tail, arc.next, space.first_arc[head] = length, tail, space.first_arc[head], count
    return count + 1


@kernel_inner
def _draft_all(lanes: Lanes, space: NgLabels, state: Record, place: int, v: int) -> int:
    count, link, bound = 0, space.first_arc[v], lanes.bounds[place, v, 0, state.lane]
    while link != NOBODY:
        arc = space.arcs[link]
        link, barred = arc.next, space.bits[arc.tail, v]
        for at in range(space.buckets[place - 1, arc.tail, 0], space.buckets[place - 1, arc.tail, 1]):
            if space.labels[at].value + arc.length + bound >= state.limit:
                break
            if count == len(space.drafts):
                state.missed = -np.inf
                return 0
            if not space.labels[at].memory & barred:
                count += _draft(lanes, space, state, place, v, at, arc.length, count)
    return count


@kernel_inline
def _draft(lanes: Lanes, space: NgLabels, state: Record, place: int, v: int, at: int, length: float, to: int) -> int:
    """Extend label `at` to v as draft `to`, and return 1; or 0 if its completion bound reaches the limit."""
    label, memory = space.labels[at], 1
    left = label.memory
    while left:
        memory |= space.bits[v, space.sets[label.node, _lowest_bit(left)]]
        left &= left - 1
    watched, value = (memory >> 1) & (space.best.shape[1] - 1), label.value + length
    room = state.limit - lanes.bounds[place, v, watched, state.lane]
    if not value < room:
        return 0
    space.best[v, watched] = min(space.best[v, watched], value)  # before v's cuts, which the other end pays
    for word in range(space.sums.shape[1]):
        left = space.sums[at, word] & space.pays[v, word]
        while left:
            value += space.duals[64 * word + _lowest_bit(left)]
            left &= left - 1
    draft = space.drafts[to]
    draft.value, draft.memory, draft.parent, draft.node = value + lanes.visit[v, state.lane], memory, at, v
    return 1 if value < room else 0


@kernel_inner
def _accept(
    graph: PricingGraph, prices: Prices, lanes: Lanes, space: NgLabels, state: Record, place: int, v: int, drafts: int
) -> int:
    """Turn the drafts that are not dominated into the bucket's labels. Returns its end."""
    begin = end = space.buckets[place, v, 0]
    for at in range(drafts // 2 - 1, -1, -1):
        _sift(space.drafts, at, drafts)
    while drafts:
        if end == len(space.labels):
            state.missed = -np.inf
            break
        if end - begin == state.width:
            rest = lanes.bounds[place, v, 0, state.lane] - lanes.visit[v, state.lane]
            state.missed = min(state.missed, space.drafts[0].value + rest)
            break
        space.labels[end], drafts = space.drafts[0], drafts - 1
        space.drafts[0] = space.drafts[drafts]
        _sift(space.drafts, 0, drafts)
        _add_weights(prices, space, end)
        earlier, dominated = place, _dominated(space, begin, end, end)
        while not dominated and fits(graph.rule, earlier):
            earlier -= 1
            dominated = _dominated(space, space.buckets[earlier, v, 0], space.buckets[earlier, v, 1], end)
        end += not dominated
    space.buckets[place, v, 1] = end
    return end


@kernel_inline
def _sift(heap: Array, at: int, size: int) -> None:
    value, memory, parent = heap[at].value, heap[at].memory, heap[at].parent
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1].value < heap[child].value
        if heap[child].value >= value:
            break
        heap[at] = heap[child]
        at = child
    heap[at].value, heap[at].memory, heap[at].parent = value, memory, parent


@kernel_inline
def _add_weights(prices: Prices, space: NgLabels, at: int) -> None:
    v, parent = space.labels[at].node, space.labels[at].parent
    for word in range(space.sums.shape[1]):
        space.sums[at, word] = space.sums[parent, word] & space.keeps[v, word]
    link = prices.first_term[v]
    while link != NOBODY:
        term = prices.terms[link]
        bit, divisor, link = space.shifts[term.row], space.divisors[term.row], term.next
        word, field = space.sums[at, bit >> 6], space.fields[bit]
        total = _lowest_bit(((word & field) >> (bit & 63)) + 1) + term.weight
        total -= divisor if total >= divisor else 0
        space.sums[at, bit >> 6] = word & ~field | ((1 << total) - 1) << (bit & 63)


@kernel_inline
def _dominated(space: NgLabels, begin: int, end: int, at: int) -> bool:
    value, forgotten = space.labels[at].value, ~space.labels[at].memory
    for other in range(begin, end):
        room = value - space.labels[other].value
        if room < 0:
            break
        if space.labels[other].memory & forgotten:
            continue
        for word in range(space.sums.shape[1]):
            ahead = space.sums[other, word] & ~space.sums[at, word]
            while ahead and room >= 0:
                bit = 64 * word + _lowest_bit(ahead)
                room, ahead = room - space.duals[bit], ahead & ~space.fields[bit]
        if room >= 0:
            return True
    return False


@kernel_inner
def _raise_bounds(lanes: Lanes, space: NgLabels, place: int, lane: int) -> None:
    """A path's rest from v on, read backwards, is one of the arrivals at v that shares no watched node with it."""
    for v in range(len(space.best)):
        for memory in range(space.best.shape[1] if lanes.active[v] else 0):
            least = np.inf
            for theirs in range(space.best.shape[1]):
                least = least if theirs & memory else min(least, space.best[v, theirs])
            least += lanes.visit[v, lane] - space.labels[0].value
            lanes.bounds[place, v, memory, lane] = max(lanes.bounds[place, v, memory, lane], least)


@kernel_inner
def _record(tasks: Tasks, space: NgLabels, harvest: Harvest, last: int, place: int, value: float) -> None:
    key, at, task = np.uint64(0), last, harvest.state[0].task
    while at:
        key, at = key + scramble(np.uint64(space.labels[at].node + 1)), space.labels[at].parent
    spot = make_room(harvest, key, value)
    if spot != NOBODY:
        column, at = harvest.columns[task, spot], last
        for back in range(place, -1, -1):
            column[FIRST + back], at = space.labels[at].node, space.labels[at].parent
        column[0] = tasks.hubs[tasks.ends[task, 0], column[FIRST]]
        column[1] = tasks.hubs[tasks.ends[task, 1], column[FIRST + place]]
