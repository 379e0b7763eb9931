"""Taking a design apart around a node: string removal (Christiaens and Vanden Berghe 2020)."""

from ringnet.solver.engine.kernels.jit import Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.search.records import END, LONG, Search
from ringnet.solver.engine.search.segments import remove_segments
from ringnet.solver.engine.search.state import edit_path, join, note_gap, shrink, take_out
from ringnet.solver.engine.search.stretches import (
    of_site,
)
from ringnet.solver.engine.search.uplinks import choose_hubs

MEAN_REMOVED = 11  # nodes in a step; the paper has 10, which did worse on the X instances with unit demands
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
    """Remove `length` consecutive nodes, among them v."""
    ahead, u = 0, v
    while ahead < length - 1 and s.nodes[u].next != END:
        ahead, u = ahead + 1, s.nodes[u].next
    behind, u = 0, v
    while behind < length - 1 and s.nodes[u].prev != END:
        behind, u = behind + 1, s.nodes[u].prev
    for _ in range(below(s.random, behind + ahead + 2 - length)):
        u = s.nodes[u].next
    before = s.nodes[u].prev
    for _ in range(length):
        take_out(s, u)
        shrink(path, of_site(s.sites[u]))
        u = s.nodes[u].next
    join(s, path, before, u)
    note_gap(s, path, before)
    if before == END or u == END:
        choose_hubs(s, path)
