"""Ruin and recreate where links are required: a segment leaves its path, and joins another, in one piece.

The kernels keep two things true. Mates are side by side, and a node with a required uplink is an end of its path.
"""

import math

from ringnet.solver.engine.kernels.jit import Record, below, kernel_inline, kernel_inner
from ringnet.solver.engine.search.records import END, ROOMY, Place, Search
from ringnet.solver.engine.search.state import are_mates, edit_node, grow, join, link_cost, note_gap, shrink, take_out
from ringnet.solver.engine.search.stretches import (
    can_take,
    of_path,
    of_segment,
    of_site,
    shortage,
)
from ringnet.solver.engine.search.uplinks import best_hubs, choose_hubs

NEAR = 10  # a segment is tried beside this many neighbours of each end,
TOUCHED_PATHS = 12  # and at the ends of this many of the paths that the step has touched


@kernel_inner
def remove_segments(s: Search, path: Record, v: int, count: int) -> None:
    """Remove up to `count` consecutive segments, among them that of v."""
    back = below(s.random, count)
    while s.nodes[v].prev != END and (back or are_mates(s, v, s.nodes[v].prev)):
        back -= not are_mates(s, v, s.nodes[v].prev)
        v = s.nodes[v].prev
    before = s.nodes[v].prev
    while count and v != END:
        segment = of_segment(s.ties[v])
        for _ in range(segment.sites):
            take_out(s, v)
            v = s.nodes[v].next
        shrink(path, segment)
        count -= 1
    join(s, path, before, v)
    note_gap(s, path, before)
    if before == END or v == END:
        choose_hubs(s, path)


@kernel_inner
def holds_required(s: Search, path: Record) -> bool:
    """Whether every node of the path is beside its mates, and at an end if it has a required uplink."""
    v = path.head if path.size else END
    while v != END:
        node, tie = s.nodes[v], s.ties[v]
        for mate in (tie.mate, tie.other_mate):
            if mate != END and mate != node.prev and mate != node.next:
                return False
        if tie.hub != END and node.prev != END and node.next != END:
            return False
        v = node.next
    return True


@kernel_inner
def best_segment_place(s: Search, v: int, touched_from: int, reward: float, opening: float) -> tuple[Place, int]:
    """The cheapest place for the segment that ends at v, and the end that is to come first there."""
    tally, w = s.tally[0], s.ties[v].far_end
    best, first = (best_hubs(s, v, w, math.inf)[0] + opening, int(END), int(END)), v
    for turned in range(2):
        a, b = (w, v) if turned else (v, w)
        known = best[0]
        touched = min(TOUCHED_PATHS, tally.saved_paths - touched_from)
        for at in range(touched + tally.roomy):
            p = s.saved_paths[tally.saved_paths - 1 - at].id if at < touched else s.lists[ROOMY, at - touched]
            if s.paths[p].size:
                best = _between(s, END, a, b, s.paths[p].head, reward, best)
                best = _between(s, s.paths[p].tail, a, b, END, reward, best)
        for rank in range(min(NEAR, s.sites[a].neighbours)):
            node = s.nodes[s.neighbours[a, rank].node]
            if node.path != END:
                best = _between(s, node.id, a, b, node.next, reward, best)
        for rank in range(min(NEAR, s.sites[b].neighbours)):
            node = s.nodes[s.neighbours[b, rank].node]
            if node.path != END:
                best = _between(s, node.prev, a, b, node.id, reward, best)
        first = a if best[0] < known else first
    return best, first


@kernel_inner
def _between(s: Search, before: int, a: int, b: int, after: int, reward: float, best: Place) -> Place:
    """Try the segment from a to b between two consecutive nodes of a path. One of those may be END."""
    path, segment = s.paths[s.nodes[max(before, after)].path], of_segment(s.ties[a])
    if not can_take(s.sites[a], path, segment):
        return best
    size = segment.sites
    added = size * path.rent - reward * min(size, shortage(s.sites[a], of_path(path)))
    if before != END and after != END:
        if s.ties[a].hub != END or s.ties[b].hub != END:
            return best
        added += link_cost(s, before, a) + link_cost(s, b, after) - s.nodes[before].to_next
    else:
        outer, inner, covered, far = (a, b, after, path.tail) if before == END else (b, a, before, path.head)
        if (size > 1 and s.ties[inner].hub != END) or (path.size > 1 and s.ties[covered].hub != END):
            return best
        added += link_cost(s, inner, covered) + best_hubs(s, outer, far, math.inf)[0] - path.uplinks
    return (added, int(path.id), before) if added < best[0] else best


@kernel_inline
def mate_after(s: Search, v: int, last: int) -> int:
    """The next node on v's segment, coming from `last`."""
    return s.ties[v].other_mate if s.ties[v].mate == last else s.ties[v].mate


@kernel_inner
def insert_segment(s: Search, path: Record, after: int, v: int) -> None:
    following = path.head if after == END else s.nodes[after].next
    at_end, last = after == END or following == END, int(END)
    while v != END:
        edit_node(s, v).path = path.id
        join(s, path, after, v)
        grow(path, of_site(s.sites[v]))
        after, last, v = v, v, mate_after(s, v, last)
    join(s, path, after, following)
    if at_end:
        choose_hubs(s, path)
