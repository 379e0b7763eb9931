"""A short ring by chains of 2-opt moves (Lin and Kernighan 1973), kicked out of local optima by double bridges."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inline, kernel_inner
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.costs import Costs, cost

DEPTH = 10  # of a chain; longer ones seldom close with a gain
BREADTH = 6  # neighbours tried at each move; Lin and Kernighan have 5
JOURNAL = 1 << 14  # reversals; a descent that would need more to be undone ends there
# A chain's gain has at most 2 DEPTH + 1 roundings, each of 2^-53 of its largest partial sum. Only a gain above them all
# counts, so every chain that is kept shortens the ring, and a descent ends.
ROUNDING = 1e-14


class Tour(NamedTuple):
    """`order` lists the nodes and `place` inverts it. `journal` holds the reversals since the last kick."""

    costs: Costs
    near: Array
    near_count: Array
    mates: Array  # the nodes to which each has a required edge; `order` holds those edges, and no move drops one
    penalty: float  # stands for a missing edge
    order: Array
    place: Array
    pending: Array
    is_pending: Array
    journal: Array
    used: Array  # of `pending`, and of `journal`
    random: Array


@kernel
def descend(tour: Tour, nodes: int) -> bool:
    """Try chains from at most so many of the pending nodes. Returns whether none is left."""
    _descend(by_reference(tour), False, nodes)
    return tour.used[0] == 0


@kernel
def improve(tour: Tour, kicks: int) -> None:
    """Kick and descend again, undoing each kick that did not pay. The ring must have at least six nodes."""
    t = by_reference(tour)
    for _ in range(kicks):
        t.used[1] = 0
        if _kick(t) > _descend(t, True, JOURNAL):
            _undo(t, 0)


@kernel
def nearest_neighbour_order(tour: Tour) -> None:
    """Go to the nearest listed node not yet visited, or else to the first one in the numbering."""
    t = by_reference(tour)
    size, v, lowest = len(t.order), 0, 0
    t.place[:] = -1
    for at in range(size):
        t.order[at], t.place[v] = v, at
        _wake(t, v)
        while lowest < size - 1 and t.place[lowest] >= 0:
            lowest += 1
        following = lowest
        for rank in range(t.near_count[v] - 1, -1, -1):
            if t.place[t.near[v, rank].node] < 0:
                following = t.near[v, rank].node
        v = following


@kernel_inline
def _length(t: Tour, u: int, v: int) -> float:
    return min(cost(t.costs, u, v), t.penalty)


@kernel_inline
def _beside(t: Tour, v: int, direction: int) -> int:
    at, size = t.place[v] + direction, len(t.order)
    return t.order[0 if at == size else at]


@kernel_inline
def _required(t: Tour, u: int, v: int) -> bool:
    return t.mates[u, 0] == v or t.mates[u, 1] == v


@kernel_inline
def _wake(t: Tour, v: int) -> None:
    if not t.is_pending[v]:
        t.is_pending[v] = True
        t.pending[t.used[0]] = v
        t.used[0] += 1


@kernel_inner
def _reverse(t: Tour, start: int, count: int) -> None:
    size = len(t.order)
    i, j = start % size, (start + count - 1) % size
    for _ in range(count // 2):
        u, v = t.order[i], t.order[j]
        t.order[i], t.order[j], t.place[v], t.place[u] = v, u, i, j
        i, j = i + 1 if i + 1 < size else 0, j - 1 if j else size - 1


@kernel_inner
def _flip(t: Tour, start: int, count: int) -> None:
    t.journal[t.used[1], 0], t.journal[t.used[1], 1] = start, count
    t.used[1] += 1
    _reverse(t, start, count)


@kernel_inner
def _undo(t: Tour, down_to: int) -> None:
    while t.used[1] > down_to:
        t.used[1] -= 1
        _reverse(t, t.journal[t.used[1], 0], t.journal[t.used[1], 1])


@kernel_inner
def _kick(t: Tour) -> float:
    """Exchange two short stretches that follow each other. Returns the added length."""
    size = len(t.order)
    longest = min(50, (size - 2) // 2)
    start = _free_seam(t, below(t.random, size)) % size
    first = _free_seam(t, start + 1 + below(t.random, longest)) - start
    second = _free_seam(t, start + first + 1 + below(t.random, longest)) - start - first
    if first + second >= size:
        return 0.0
    added = -_seams(t, start, first, second)
    _flip(t, start, first + second)
    _flip(t, start, second)
    _flip(t, start + second, first)
    return added + _seams(t, start, second, first)


@kernel_inner
def _free_seam(t: Tour, at: int) -> int:
    """The first place from `at` on whose edge from the place before is not required. `mates` form no cycle."""
    size = len(t.order)
    while _required(t, t.order[(at - 1) % size], t.order[at % size]):
        at += 1
    return at


@kernel_inner
def _seams(t: Tour, start: int, first: int, second: int) -> float:
    total = 0.0
    for at in (start, start + first, start + first + second):
        u, v = t.order[(at - 1) % len(t.order)], t.order[at % len(t.order)]
        _wake(t, u)
        _wake(t, v)
        total += _length(t, u, v)
    return total


@kernel_inner
def _descend(t: Tour, undoable: bool, nodes: int) -> float:
    gained = 0.0
    while t.used[0] and nodes:
        nodes -= 1
        t.used[0] -= 1
        v = t.pending[t.used[0]]
        t.is_pending[v] = False
        if not undoable:
            t.used[1] = 0
        for attempt in range(2 * min(BREADTH, t.near_count[v]) if t.used[1] + DEPTH < JOURNAL else 0):
            gain = _chain(t, _beside(t, v, 1 - 2 * (attempt & 1)), v, attempt >> 1)
            if gain > 0:
                gained += gain
                break
    return gained


@kernel_inner
def _chain(t: Tour, base: int, loose: int, first_rank: int) -> float:
    """Drop the edge base-loose and move the loose end on and on. Keeps the moves up to the best closed ring."""
    if _required(t, base, loose):
        return 0.0
    size, mark = len(t.order), t.used[1]
    slack = _length(t, base, loose)
    best, keep, last, largest = 0.0, mark, -1, slack
    for depth in range(DEPTH):
        direction = 1 if _beside(t, base, 1) == loose else -1
        step, target, freed = -np.inf, -1, -1
        for rank in range(
            first_rank if depth == 0 else 0, min(t.near_count[loose], BREADTH if depth else first_rank + 1)
        ):
            near = t.near[loose, rank]
            if near.cost >= slack:
                break
            other = _beside(t, near.node, -direction)
            if near.node != base and near.node != last and other != loose and not _required(t, near.node, other):
                value = _length(t, near.node, other) - near.cost
                if value > step:
                    step, target, freed = value, near.node, other
        if target < 0:
            break
        start, stop = (t.place[loose], t.place[freed]) if direction > 0 else (t.place[freed], t.place[loose])
        count = (stop - start) % size + 1
        if 2 * count > size:
            start, count = stop + 1, size - count
        _flip(t, start, count)
        slack, loose, last = slack + step, freed, target
        largest = max(largest, slack)
        if slack - _length(t, base, loose) > max(best, ROUNDING * largest):
            best, keep = slack - _length(t, base, loose), t.used[1]
    _undo(t, keep)
    for at in range(mark, keep):
        _seams(t, t.journal[at, 0], 0, t.journal[at, 1])
    return best
