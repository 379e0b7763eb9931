"""Rewiring: a 2-opt or 2-opt* move made at random, whatever it costs. Nodes that no longer fit are queued."""

from ringnet.solver.engine.kernels.jit import Array, Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.search.records import END, OTHER_SCRATCH, SCRATCH, Search
from ringnet.solver.engine.search.state import edit_node, edit_path, join, open_path, take_out
from ringnet.solver.engine.search.stretches import Stretch, excess, merged, nothing, of_site, set_path
from ringnet.solver.engine.search.uplinks import choose_hubs

BREADTH = 8  # the neighbours among which one is drawn
OPENING = 0.15  # the share of the moves that split a path, or close it and open it elsewhere
VARIANT = 0.2  # the chance of each other way to put together what a 2-opt* move leaves over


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
    u = s.neighbours[v, below(s.random, min(count, BREADTH))].node if count else END
    if u == END or s.nodes[u].path == END or uniform(s.random) < OPENING:
        if uniform(s.random) < 0.5:
            reverse(mine, 0, cut)
            reverse(mine, cut, size)
            _write(s, path, mine, 0, size)
        else:
            _write(s, path, mine, 0, cut)
            _write(s, open_path(s), mine, cut, size)
        return
    if s.nodes[u].path == path.id:
        at = 0
        while mine[at] != u:
            at += 1
        if at >= cut:
            reverse(mine, cut, at + 1)
        else:
            reverse(mine, at, cut - 1 if uniform(s.random) < 0.5 else cut)
        _write(s, path, mine, 0, size)
        return
    other = edit_path(s, s.nodes[u].path)
    other_size = other.size
    other_cut = _read(s, other, u, theirs)  # theirs[other_cut:] starts at u
    moved, moved_back = other_size - other_cut, size - cut
    for at in range(max(moved, moved_back)):
        mine[cut + at], theirs[other_cut + at] = theirs[other_cut + at], mine[cut + at]
    _write(s, path, mine, 0, cut + moved)
    if uniform(s.random) < VARIANT:
        _write(s, other, theirs, 0, other_cut)
        _write(s, open_path(s), theirs, other_cut, other_cut + moved_back)
        return
    if uniform(s.random) < VARIANT:
        reverse(theirs, 0, other_cut)
    if uniform(s.random) < VARIANT:
        reverse(theirs, other_cut, other_cut + moved_back)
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
def reverse(nodes: Array, start: int, stop: int) -> None:
    for at in range((stop - start) // 2):
        nodes[start + at], nodes[stop - 1 - at] = nodes[stop - 1 - at], nodes[start + at]


@kernel_inline
def _write(s: Search, path: Record, nodes: Array, start: int, stop: int) -> None:
    rebuild(s, path, nodes[start:stop])


@kernel_inline
def _fitting(s: Search, nodes: Array) -> Stretch:
    """The longest beginning of these nodes that has no excess."""
    kept = nothing()
    for v in nodes:
        longer = merged(kept, of_site(s.sites[v]))
        if excess(s.sites[v], longer):
            break
        kept = longer
    return kept


@kernel_inner
def rebuild(s: Search, path: Record, nodes: Array) -> None:
    """Make a path of these nodes. If they exceed the limits, some at its ends are queued for reinsertion."""
    start, kept = 0, nothing()
    for v in nodes:
        kept = merged(kept, of_site(s.sites[v]))
    if len(nodes) and excess(s.sites[nodes[0]], kept):
        start = below(s.random, len(nodes) - _fitting(s, nodes).sites + 1)
        kept = _fitting(s, nodes[start:])
    stop = start + kept.sites
    last = END
    for at in range(len(nodes)):
        if start <= at < stop:
            node = s.nodes[nodes[at]]
            if node.path != path.id:
                edit_node(s, node.id).path = path.id
            if last == END or node.prev != last or s.nodes[last].next != node.id:
                join(s, path, last, node.id)
            last = nodes[at]
        else:
            take_out(s, nodes[at])
    join(s, path, last, END)
    set_path(path, kept)
    choose_hubs(s, path)
