"""Local search in the last layer: 2-opt, 2-opt* (Potvin and Rousseau 1995) and CROSS exchange (Taillard et al. 1997).

A move is priced from its edges before anything is changed, so an attempt costs a fraction of a ruin and recreate. It is
what moves long paths: two full ones can only trade stretches of equal size, however large those are.

Prices count each uplink as the cheapest of its node. What a path pays beyond that for condition (iv) is its *premium*,
which is looked at last. The kernels rely on `sites.place`, so the journal must be empty.
"""

import math

from ringnet.solver.engine.kernels.jit import Array, Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.model.costs import cost
from ringnet.solver.engine.search.records import END, OTHER_SCRATCH, SCRATCH, Search
from ringnet.solver.engine.search.rewire import rebuild, reverse
from ringnet.solver.engine.search.state import checkpoint, commit, edit_path, evaluate_since, roll_back
from ringnet.solver.engine.search.stretches import (
    Stretch,
    before_site,
    merged,
    misfit,
    nothing,
    of_path,
    of_site,
    spare_sites,
    without,
)
from ringnet.solver.engine.search.uplinks import best_hubs

BREADTH = 10  # neighbours tried; the gain criterion ends the list sooner, except after a long edge
LEADING = 0.5  # the share of the CROSS exchanges that try stretches of different sizes, where there is room

# An edge to drop: the nodes behind and ahead of it, of which one may be END; whether ahead is `next`; and the path.
Cut = tuple[int, int, bool, int]


@kernel_inner
def exchange(s: Search, v: int, allowance: float) -> None:
    """Join v to a neighbour, by the first move found that adds less than `allowance` to the cost."""
    node = s.nodes[v]
    if s.paths[node.path].faults:
        return
    forward = uniform(s.random) < 0.5
    ahead = _beside(s, v, forward)
    radius = _dropped(s, v, ahead, forward) + allowance
    for rank in range(min(BREADTH, s.sites[v].neighbours)):
        near = s.neighbours[v, rank]
        if near.cost >= radius:  # the gain criterion of Lin and Kernighan
            return
        u, p = near.node, s.nodes[near.node].path
        if u == node.prev or u == node.next or p == END or s.paths[p].faults:
            continue
        for turn in range(1 if p == node.path else 2):
            onward = (not forward) if p == node.path else (turn + rank + v) & 1 == 0
            behind = _beside(s, u, not onward)
            gain = radius - near.cost + _dropped(s, u, behind, not onward) - _added(s, behind, ahead)
            if gain > 0:
                mine, theirs = (v, ahead, forward, node.path), (behind, u, onward, p)
                if _two_opt(s, v, u, forward, gain) if p == node.path else _between_paths(s, mine, theirs, gain):
                    return


@kernel_inline
def _beside(s: Search, v: int, forward: bool) -> int:
    return s.nodes[v].next if forward else s.nodes[v].prev


@kernel_inline
def _dropped(s: Search, v: int, beside: int, forward: bool) -> float:
    """The price of the edge from v to the node beside it: minus infinity if it is required."""
    if beside != END:
        return s.nodes[v if forward else beside].to_next
    return -math.inf if s.tally[0].required and s.ties[v].hub != END else s.sites[v].nearest_hub


@kernel_inline
def _added(s: Search, u: int, v: int) -> float:
    if min(u, v) != END:
        return cost(s.costs, u, v)
    return 0.0 if u == v else s.sites[max(u, v)].nearest_hub


@kernel_inner
def _two_opt(s: Search, v: int, u: int, forward: bool, gain: float) -> bool:
    path, nodes = s.paths[s.nodes[v].path], s.lists[SCRATCH]
    _copy(s, path.head, True, path.size, nodes, 0)
    first, second = s.sites[v].place + forward, s.sites[u].place + forward
    reverse(nodes, min(first, second), max(first, second))
    return _replace(s, path, path.size, path, 0, gain + _premium(s, path))


@kernel_inner
def _between_paths(s: Search, mine: Cut, theirs: Cut, gain: float) -> bool:
    """Trade all that lies ahead of the cuts; or else only a stretch of it, or of what lies behind them."""
    if _trade(s, mine, _ahead(s, mine), theirs, _ahead(s, theirs), gain):
        return True
    return _cross(s, mine, theirs, gain) or _cross(s, _turned(mine), _turned(theirs), gain)


@kernel_inline
def _turned(cut: Cut) -> Cut:
    return cut[1], cut[0], not cut[2], cut[3]


@kernel_inline
def _ahead(s: Search, cut: Cut) -> Stretch:
    """All of the path that lies ahead of a cut."""
    if cut[1] == END:
        return nothing()
    site = s.sites[cut[1]]
    return without(of_path(s.paths[cut[3]]), before_site(site)) if cut[2] else merged(before_site(site), of_site(site))


@kernel_inline
def _walk_on(s: Search, v: int, forward: bool, passed: Stretch) -> tuple[int, Stretch]:
    """The node after v, and the stretch up to that node, given the one up to v. At END the stretch means nothing."""
    following = _beside(s, v, forward)
    return following, merged(passed, of_site(s.sites[following]))


@kernel_inner
def _cross(s: Search, mine: Cut, theirs: Cut, gain: float) -> bool:
    """Walk along both paths in step, to where they can be crossed back. Where there is room, one may get a lead."""
    (_, v, forward, p), (_, u, onward, q) = mine, theirs
    if v == END or u == END:
        return False
    given, taken = of_site(s.sites[v]), of_site(s.sites[u])
    room, other_room = spare_sites(s.sites[v], of_path(s.paths[p])), spare_sites(s.sites[v], of_path(s.paths[q]))
    if room + other_room and uniform(s.random) < LEADING:
        lead = below(s.random, room + other_room + 1) - other_room
        while taken.sites <= lead and u != END:
            u, taken = _walk_on(s, u, onward, taken)
        while given.sites <= -lead and v != END:
            v, given = _walk_on(s, v, forward, given)
    while v != END and u != END:
        after_v, more_given = _walk_on(s, v, forward, given)
        after_u, more_taken = _walk_on(s, u, onward, taken)
        rest = gain + _dropped(s, v, after_v, forward) + _dropped(s, u, after_u, onward) - _added(s, v, after_u)
        if rest > 0:
            rest -= _added(s, u, after_v)
            if rest > 0 and _trade(s, mine, given, theirs, taken, rest):
                return True
        v, u, given, taken = after_v, after_u, more_given, more_taken
    return False


@kernel_inner
def _trade(s: Search, mine: Cut, given: Stretch, theirs: Cut, taken: Stretch, gain: float) -> bool:
    """Trade the stretches that begin ahead of the cuts, if both paths then fit their limits. The other may vanish."""
    path, other, forward, onward = s.paths[mine[3]], s.paths[theirs[3]], mine[2], theirs[2]
    new, other_new = merged(without(of_path(path), given), taken), merged(without(of_path(other), taken), given)
    size, other_size, site = new.sites, other_new.sites, s.sites[path.head]
    if not size or misfit(site, new) or misfit(site, other_new):
        return False
    nodes, others = s.lists[SCRATCH], s.lists[OTHER_SCRATCH]
    kept, other_kept = path.size - _ahead(s, mine).sites, other.size - _ahead(s, theirs).sites
    v = _copy(s, path.head if forward else path.tail, forward, kept, nodes, 0)
    u = _copy(s, other.head if onward else other.tail, onward, other_kept, others, 0)
    v = _copy(s, v, forward, given.sites, others, other_kept)
    u = _copy(s, u, onward, taken.sites, nodes, kept)
    _copy(s, v, forward, size - kept - taken.sites, nodes, kept + taken.sites)
    _copy(s, u, onward, other_size - other_kept - given.sites, others, other_kept + given.sites)
    reverse(nodes, 0, 0 if forward else size)  # nodes that keep their direction need no new links
    reverse(others, 0, 0 if onward else other_size)
    return _replace(s, path, size, other, other_size, gain + _premium(s, path) + _premium(s, other))


@kernel_inner
def _copy(s: Search, v: int, forward: bool, count: int, into: Array, start: int) -> int:
    """Copy `count` nodes from v on, which the path must have. Returns the node after them."""
    for at in range(start, start + count):
        into[at], v = v, _beside(s, v, forward)
    return v


@kernel_inline
def _premium(s: Search, path: Record) -> float:
    return path.uplinks - s.sites[path.head].nearest_hub - s.sites[path.tail].nearest_hub


@kernel_inner
def _new_premium(s: Search, path: Record, head: int, tail: int, limit: float) -> float:
    """The premium that the path would have with these ends; infinite from `limit` on, or without hubs."""
    if head == path.head and tail == path.tail:
        return _premium(s, path)
    cheapest = s.sites[head].nearest_hub + s.sites[tail].nearest_hub
    uplinks, a, b = best_hubs(s, head, tail, cheapest + limit)
    return math.inf if min(a, b) == END else uplinks - cheapest


@kernel_inner
def _replace(s: Search, path: Record, size: int, other: Record, other_size: int, gain: float) -> bool:
    """Give the paths, which may be one, the nodes in the scratch lists, if their premiums stay below `gain`."""
    nodes, others = s.lists[SCRATCH], s.lists[OTHER_SCRATCH]
    gain -= _new_premium(s, path, nodes[0], nodes[size - 1], gain)
    if gain > 0 and other_size:
        gain -= _new_premium(s, other, others[0], others[other_size - 1], gain)
    if not gain > 0:
        return False
    mark = checkpoint(s)
    rebuild(s, edit_path(s, path.id), nodes[:size])
    if other.id != path.id:
        rebuild(s, edit_path(s, other.id), others[:other_size])
    evaluate_since(s, mark)
    if s.tally[0].faults > mark.faults:
        roll_back(s, mark)
    else:
        commit(s)
    return True
