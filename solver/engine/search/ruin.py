"""Taking a design apart around a node: string removal (Christiaens and Vanden Berghe 2020) and rewiring."""

from ringnet.solver.engine.kernels.jit import Array, Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.search.segments import remove_segments
from ringnet.solver.engine.search.state import (
    END,
    OTHER_SCRATCH,
    SCRATCH,
    Search,
    edit_node,
    edit_path,
    join,
    open_path,
    take_out,
)
from ringnet.solver.engine.search.uplinks import choose_hubs

MEAN_REMOVED = 11  # nodes in a step
LONGEST = 7  # nodes in a string
SPLITTING = 0.7  # the share of the strings that spare their middle


@kernel_inner
def remove_strings(s: Search, seed: int) -> None:
    """Remove one string each from a few of the paths nearest to the seed."""
    site, stamp = s.sites[seed], s.tally[0].stamp
    longest = 1.0 * min(LONGEST, site.most)
    strings = 1 + int(uniform(s.random) * max(1.0, 4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0))
    for rank in range(-1, site.neighbours):
        v = seed if rank < 0 else s.neighbours[seed, rank].node
        p = s.nodes[v].path
        if p != END and s.paths[p].stamp != stamp:
            path = edit_path(s, p)
            length = 1 + int(uniform(s.random) * min(longest, 1.0 * path.size))
            if s.tally[0].required:
                remove_segments(s, path, v, length)
            else:
                _remove_string(s, path, v, length)
            strings -= 1
            if strings == 0:
                break


@kernel_inline
def _remove_string(s: Search, path: Record, v: int, length: int) -> None:
    """Remove `length` nodes around v, at times sparing a stretch in their middle."""
    spared = 0
    if 1 < length < path.size and uniform(s.random) < SPLITTING:
        spared = 1
        while length + spared < path.size and uniform(s.random) > 0.01:
            spared += 1
    span = length + spared
    ahead, u = 0, v
    while ahead < span - 1 and s.nodes[u].next != END:
        ahead, u = ahead + 1, s.nodes[u].next
    behind, u = 0, v
    while behind < span - 1 and s.nodes[u].prev != END:
        behind, u = behind + 1, s.nodes[u].prev
    for _ in range(below(s.random, behind + ahead + 2 - span)):
        u = s.nodes[u].next
    head, tail = path.head, path.tail
    first_part = 1 + below(s.random, length - 1) if spared else length
    u = _cut(s, path, u, first_part)
    if spared:
        for _ in range(spared):
            u = s.nodes[u].next
        _cut(s, path, u, length - first_part)
    if path.head != head or path.tail != tail:
        choose_hubs(s, path)


@kernel_inner
def _cut(s: Search, path: Record, v: int, count: int) -> int:
    """Remove `count` nodes from v on, and return the node after them."""
    before = s.nodes[v].prev
    for _ in range(count):
        take_out(s, v)
        v = s.nodes[v].next
    path.size -= count
    join(s, path, before, v)
    return v


@kernel_inner
def rewire(s: Search, v: int) -> None:
    """Join v to one of its neighbours by reversing a stretch or exchanging ends of paths; or open its path there.

    In a sparse graph single nodes seldom fit anywhere else, but whole stretches do.
    """
    mine, theirs = s.lists[SCRATCH], s.lists[OTHER_SCRATCH]
    path = edit_path(s, s.nodes[v].path)
    size = path.size
    cut = _read(s, path, v, mine) + 1  # mine[:cut] ends at v
    count = s.sites[v].neighbours
    if count == 0 or uniform(s.random) < 0.15:
        if uniform(s.random) < 0.5:
            _reverse(mine, 0, cut)
            _reverse(mine, cut, size)
            _write(s, path, mine, 0, size)
        else:
            _write(s, path, mine, 0, cut)
            _write(s, open_path(s), mine, cut, size)
        return
    u = s.neighbours[v, below(s.random, min(count, 8))].node
    if s.nodes[u].path == path.id:
        at = 0
        while mine[at] != u:
            at += 1
        if at >= cut:
            _reverse(mine, cut, at + 1)
        else:
            _reverse(mine, at, cut - 1 if uniform(s.random) < 0.5 else cut)
        _write(s, path, mine, 0, size)
        return
    other = edit_path(s, s.nodes[u].path)
    other_size = other.size
    other_cut = _read(s, other, u, theirs)  # theirs[other_cut:] starts at u
    moved, moved_back = other_size - other_cut, size - cut
    for at in range(max(moved, moved_back)):
        mine[cut + at], theirs[other_cut + at] = theirs[other_cut + at], mine[cut + at]
    _write(s, path, mine, 0, cut + moved)
    if uniform(s.random) < 0.2:
        _write(s, other, theirs, 0, other_cut)
        _write(s, open_path(s), theirs, other_cut, other_cut + moved_back)
        return
    if uniform(s.random) < 0.2:
        _reverse(theirs, 0, other_cut)
    if uniform(s.random) < 0.2:
        _reverse(theirs, other_cut, other_cut + moved_back)
    _write(s, other, theirs, 0, other_cut + moved_back)


@kernel_inner
def _read(s: Search, path: Record, wanted: int, into: Array) -> int:
    """Copy a path in a random direction, and return the place of one of its nodes."""
    forward = uniform(s.random) < 0.5
    v, place = path.head if forward else path.tail, 0
    for at in range(path.size):
        into[at] = v
        if v == wanted:
            place = at
        v = s.nodes[v].next if forward else s.nodes[v].prev
    return place


@kernel_inline
def _reverse(nodes: Array, start: int, stop: int) -> None:
    for at in range((stop - start) // 2):
        nodes[start + at], nodes[stop - 1 - at] = nodes[stop - 1 - at], nodes[start + at]


@kernel_inline
def _write(s: Search, path: Record, nodes: Array, start: int, stop: int) -> None:
    _rebuild(s, path, nodes[start:stop])


@kernel_inner
def _rebuild(s: Search, path: Record, nodes: Array) -> None:
    """Make a path of these nodes. Those that exceed its bound are queued for reinsertion."""
    start, stop = 0, len(nodes)
    surplus = stop - s.sites[nodes[0]].most if stop else 0
    if surplus > 0:
        start = below(s.random, surplus + 1)
        stop = start + stop - surplus
    last = END
    for at in range(len(nodes)):
        if start <= at < stop:
            edit_node(s, nodes[at]).path = path.id
            join(s, path, last, nodes[at])
            last = nodes[at]
        else:
            take_out(s, nodes[at])
    join(s, path, last, END)
    path.size = stop - start
    choose_hubs(s, path)
