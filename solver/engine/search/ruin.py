"""Taking a design apart around a node: string removal (Christiaens and Vanden Berghe 2020)."""

import math

from ringnet.solver.engine.kernels.jit import Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.search.records import END, LONG, Search
from ringnet.solver.engine.search.segments import remove_segments
from ringnet.solver.engine.search.state import edit_path, join, note_gap, shrink, take_out
from ringnet.solver.engine.search.stretches import (
    of_site,
)
from ringnet.solver.engine.search.uplinks import choose_hubs

# The paper has 10 and 0.5 for the first two; these did better on the X instances with unit demands.
MEAN_REMOVED = 11  # nodes in a step
SPLITTING = 0.7  # the share of the strings that spare their middle
SPARED = 100.0  # nodes, on average; as in the paper, so mostly all that the path has
SPARED_IF_LONG = 5.0  # on a long path, whose far parts have nothing to do with the seed
REVISIT = 6  # from this neighbour on, a long path that passes by again loses another string


@kernel_inner
def remove_strings(s: Search, seed: int) -> None:
    """Remove one string each from a few of the paths nearest to the seed."""
    site, stamp = s.sites[seed], s.tally[0].stamp
    longest = 1.0 * site.longest_string
    strings = 1 + int(uniform(s.random) * max(1.0, 4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0))
    for rank in range(-1, site.neighbours):
        v = seed if rank < 0 else s.neighbours[seed, rank].node
        p = s.nodes[v].path
        if p == END:
            continue
        if s.paths[p].stamp != stamp or (s.paths[p].size > LONG and rank >= REVISIT and s.nodes[v].stamp != stamp):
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
        mean = SPARED_IF_LONG if path.size > LONG else SPARED
        spared = min(path.size - length, 1 + int(-mean * math.log(1.0 - uniform(s.random))))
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
        shrink(path, of_site(s.sites[v]))
        v = s.nodes[v].next
    join(s, path, before, v)
    note_gap(s, path, before)
    return v
