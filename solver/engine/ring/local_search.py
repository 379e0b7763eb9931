"""The kernels that shorten a ring: chains of 3-opt moves, and double bridges that kick it out of local optima.

A chain (Lin and Kernighan 1973) drops one edge, which leaves a path from a *loose* end to a fixed *base*. Each move
swaps two more edges and gives the path another loose end, until joining that to the base makes a shorter ring.
"""

from typing import Any, NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inline, kernel_inner
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.costs import Costs, cost

DEPTH = 6  # moves in a chain; longer ones seldom close with a gain
STRETCH = 30  # nodes, at most, in each of the stretches that a local kick reorders
WANDER = 4  # steps along candidates from one seam of a kick at long edges to the next
JOURNAL = 1 << 14  # reversals; a descent that would need more to be undone ends there
# A chain's gain has at most 4 DEPTH + 1 roundings, each of 2^-53 of its largest partial sum. Only a gain above them all
# counts, so every chain that is kept shortens the ring, and a descent ends.
ROUNDING = 1e-14


class Tour(NamedTuple):
    """A ring of at least eight nodes, with the work space of its search."""

    costs: Costs
    penalty: float  # the cost of a missing edge
    mates: Array  # each node's required neighbours; they form no cycle, `order` holds them, and no move drops one
    candidates: Array  # for each node, those to which a move may join it: cheapest first, up to an infinite cost
    order: Array  # the nodes along the ring
    place: Array  # each node's index in `order`
    pending: Array  # a stack of the nodes from which chains are still to be tried
    is_pending: Array  # by node
    journal: Array  # the start and length of each reversal since the last kick
    used: Array  # how many entries `pending` and `journal` have
    seams: Array  # the four places before which a kick cuts the ring
    joined: Array  # the nodes at which the present chain has added edges, two for each move
    random: Array


@kernel
def improve(tour: Tour, nodes: int, kicks: int, ports: Array) -> None:
    """Try chains from at most so many pending nodes. If none is left, kick so often, undoing each kick that loses.

    Every fourth kick is at the long edges of the `ports`, if there are any.
    """
    t = by_reference(tour)
    _descend(t, False, nodes)
    for kick in range(0 if t.used[0] else kicks):
        t.used[1] = 0
        if len(ports) and kick % 4 == 0:
            _seams_at_ports(t, ports[below(t.random, len(ports))])
        else:
            _seams_in_a_row(t)
        if _double_bridge(t) > _descend(t, True, JOURNAL):
            _undo(t, 0)


@kernel
def measure_candidates(tour: Tour) -> None:
    """Give them the kernels' own costs. With costs that differ in their last digits, a descent could go in circles."""
    for v in range(len(tour.candidates)):
        for candidate in tour.candidates[v]:
            if candidate.cost < np.inf:
                candidate.cost = cost(tour.costs, v, candidate.node)


@kernel_inline
def _length(t: Tour, u: int, v: int) -> float:
    return min(cost(t.costs, u, v), t.penalty)


@kernel_inline
def _beside(t: Tour, v: int, direction: int) -> int:
    at = t.place[v] + direction
    return t.order[0 if at == len(t.order) else at]


@kernel_inline
def _steps(t: Tour, u: int, v: int, direction: int) -> int:
    """How far it is along the ring from u to v."""
    steps = (t.place[v] - t.place[u]) * direction
    return steps + len(t.order) if steps < 0 else steps


@kernel_inline
def _required(t: Tour, u: int, v: int) -> bool:
    return t.mates[u, 0] == v or t.mates[u, 1] == v


@kernel_inner
def _reverse(t: Tour, start: int, count: int) -> None:
    size = len(t.order)
    i, j = start % size, (start + count - 1) % size
    for _ in range(count // 2):
        u, v = t.order[i], t.order[j]
        t.order[i], t.order[j], t.place[v], t.place[u] = v, u, i, j
        i, j = i + 1 if i + 1 < size else 0, j - 1 if j else size - 1


@kernel_inner
def _turn(t: Tour, outside: int, first: int, last: int) -> None:
    """Reverse the stretch from `first` to `last` that leads away from `outside`, or the rest if that is shorter."""
    if _beside(t, outside, 1) != first:
        first, last = last, first
    start, count = t.place[first], _steps(t, first, last, 1) + 1
    if 2 * count > len(t.order):
        start, count = t.place[last] + 1, len(t.order) - count
    t.journal[t.used[1], 0], t.journal[t.used[1], 1] = start, count
    t.used[1] += 1
    _reverse(t, start, count)


@kernel_inner
def _undo(t: Tour, down_to: int) -> None:
    while t.used[1] > down_to:
        t.used[1] -= 1
        _reverse(t, t.journal[t.used[1], 0], t.journal[t.used[1], 1])


@kernel_inner
def _wake(t: Tour, v: int) -> None:
    """Make a node and its two neighbours pending."""
    for direction in range(-1, 2):
        u = _beside(t, v, direction)
        if not t.is_pending[u]:
            t.is_pending[u], t.pending[t.used[0]] = True, u
            t.used[0] += 1


@kernel_inner
def _seams_in_a_row(t: Tour) -> None:
    size = len(t.order)
    at = below(t.random, size)
    for seam in range(4):
        at = (at + 1 + below(t.random, min(STRETCH, size // 4))) % size
        while _required(t, t.order[at - 1], t.order[at]):
            at = (at + 1) % size
        t.seams[seam] = at


@kernel_inner
def _seams_at_ports(t: Tour, v: int) -> None:
    """Wander along the farther candidates, and cut the longer edge at each of four nodes on the way."""
    for seam in range(4):
        longer = _length(t, v, _beside(t, v, 1)) > _length(t, v, _beside(t, v, -1))
        t.seams[seam] = (t.place[v] + longer) % len(t.order)
        for _ in range(WANDER):
            count = 0
            while t.candidates[v, count].cost < np.inf:
                count += 1
            if count:
                v = t.candidates[v, count - 1 - below(t.random, count // 2)].node


@kernel_inner
def _double_bridge(t: Tour) -> float:
    """Put the three stretches between the seams in the opposite order, if they allow it. Returns the added length."""
    seams = t.seams
    for i in range(4):
        for j in range(i + 1, 4):
            seams[i], seams[j] = min(seams[i], seams[j]), max(seams[i], seams[j])
        if (i and seams[i] == seams[i - 1]) or _required(t, t.order[seams[i] - 1], t.order[seams[i]]):
            return 0.0
    a0, b0, c0, d0 = t.order[seams[0]], t.order[seams[1]], t.order[seams[2]], t.order[seams[3]]
    d1, a1, b1, c1 = _beside(t, a0, -1), _beside(t, b0, -1), _beside(t, c0, -1), _beside(t, d0, -1)
    _turn(t, d1, a0, c1)
    _turn(t, d1, c1, c0)
    _turn(t, c1, b1, b0)
    _turn(t, b1, a1, a0)
    added = 0.0
    for end, old, new in ((d1, a0, c0), (a1, b0, d0), (b1, c0, a0), (c1, d0, b0)):
        added += _length(t, end, new) - _length(t, end, old)
        _wake(t, end)
    return added


@kernel_inner
def _descend(t: Tour, undoable: bool, nodes: int) -> float:
    """Try chains from at most so many pending nodes. Returns the gain."""
    gained = 0.0
    while t.used[0] and nodes:
        nodes -= 1
        t.used[0] -= 1
        v = t.pending[t.used[0]]
        t.is_pending[v] = False
        if not undoable:
            t.used[1] = 0
        for direction in (1, -1):
            base = _beside(t, v, direction)
            if t.used[1] + 3 * DEPTH < JOURNAL and not _required(t, base, v):
                gained += _chain(t, base, v)
    return gained


@kernel_inner
def _chain(t: Tour, base: int, loose: int) -> float:
    """Drop the edge from `base` to `loose`, and move on until the ring closes with a gain, which is returned."""
    mark, slack = t.used[1], _length(t, base, loose)
    largest = slack
    for depth in range(DEPTH):
        loose, slack, largest, gain = _move(t, base, loose, slack, largest, depth)
        if gain > 0:
            _wake(t, base)
            for at in range(2 * depth + 2):
                _wake(t, t.joined[at])
            return gain
        if loose < 0:
            break
    _undo(t, mark)
    return 0.0


@kernel_inner
def _move(t: Tour, t1: int, t2: int, slack: float, largest: float, depth: int) -> tuple[int, float, float, float]:
    """Make the first move that closes with a gain, or else the one that leaves the most slack.

    As in Lin and Kernighan's paper, t1 is the base and t2 the loose end; t2-t3 and t4-t5 are added, and t3-t4 and t5-t6
    dropped. `slack` is what the path is shorter than the ring was, and `largest` the most that it has been.
    Returns the new loose end (-1 without a move), those two, and the gain if the ring is closed.
    """
    forward = 1 if _beside(t, t1, 1) == t2 else -1
    best, peak, chosen = 0.0, 0.0, (-1, -1, -1, -1)
    for second in t.candidates[t2]:
        if second.cost >= slack:
            break
        t3: Any = np.int64(second.node)  # as wide as the other nodes of a move
        place3 = _steps(t, t2, t3, forward)
        for side in (-1, 1):  # dropping the edge after t3 cuts off a cycle, which t5-t6 has to open
            t4 = _beside(t, t3, side * forward)
            if t3 == t1 or place3 == 1 or _required(t, t3, t4):
                continue
            slack4 = slack - second.cost + _length(t, t3, t4)
            gain = slack4 - _length(t, t4, t1) if side < 0 else 0.0
            if gain > ROUNDING * max(largest, slack4):
                _turn(t, t1, t2, t4)
                t.joined[2 * depth] = t.joined[2 * depth + 1] = t3
                return t4, slack4, largest, gain
            for third in t.candidates[t4]:
                if third.cost >= slack4:
                    break
                t5: Any = np.int64(third.node)
                place5 = _steps(t, t2, t5, forward)
                if t5 == t1 or abs(place5 - place3 - side) == 1 or (side > 0 and place5 > place3):
                    continue
                for way in (-1, 1):
                    t6 = _beside(t, t5, way * forward)
                    if t6 == t1 or (side < 0 and (way > 0) != (place5 < place3)) or _required(t, t5, t6):
                        continue
                    slack6 = slack4 - third.cost + _length(t, t5, t6)
                    gain, most = slack6 - _length(t, t6, t1), max(largest, slack4, slack6)
                    if gain > ROUNDING * most:
                        _make(t, t1, t2, (t3, t4, t5, t6), depth)
                        return t6, slack6, most, gain
                    if slack6 > best and depth + 1 < DEPTH and _is_fresh(t, t3, t5, depth):
                        best, peak, chosen = slack6, most, (t3, t4, t5, t6)
    if best > 0:
        _make(t, t1, t2, chosen, depth)
    return chosen[3], best, peak, 0.0


@kernel_inline
def _is_fresh(t: Tour, t3: int, t5: int, depth: int) -> bool:
    """Whether the chain has not been at these nodes, where it might undo its own moves."""
    fresh = True
    for at in range(2 * depth):
        fresh &= t.joined[at] != t3 and t.joined[at] != t5
    return fresh


@kernel_inner
def _make(t: Tour, t1: int, t2: int, move: tuple[int, int, int, int], depth: int) -> None:
    """Carry out a 3-opt move as reversals."""
    t3, t4, t5, t6 = move
    forward = 1 if _beside(t, t1, 1) == t2 else -1
    t.joined[2 * depth], t.joined[2 * depth + 1] = t3, t5
    if _beside(t, t4, forward) == t3:  # two 2-opt moves
        _turn(t, t1, t2, t4)
        _turn(t, t1, t4, t6)
    elif _beside(t, t5, forward) == t6:  # t2..t5 and t6..t3 change places
        _turn(t, t1, t2, t3)
        _turn(t, t1, t3, t6)
        _turn(t, t3, t5, t2)
    else:  # t2..t6 and t5..t3 are each reversed
        _turn(t, t1, t2, t6)
        _turn(t, t2, t5, t3)
