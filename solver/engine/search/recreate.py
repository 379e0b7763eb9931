"""Putting removed nodes back: greedy insertion with blinks (Christiaens and Vanden Berghe 2020).

A place is charged its path's *rent*, an estimate of the dual price of its limits. Without rents, nodes near the
hubs would fill up the paths that pass them on the way out, and leave no room for the far nodes that need those paths.
"""

import math

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, Record, below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.model.costs import EUCLIDEAN, MATRIX, ROUNDED, Costs, euclidean
from ringnet.solver.engine.search.records import END, GAPS, LONG, REMOVED, ROOMY, Place, Search
from ringnet.solver.engine.search.segments import best_segment_place, insert_segment
from ringnet.solver.engine.search.state import edit_node, edit_path, grow, join, link_cost, open_path
from ringnet.solver.engine.search.stretches import (
    can_take,
    of_path,
    of_segment,
    of_site,
    shortage,
)
from ringnet.solver.engine.search.uplinks import best_hubs, choose_hubs

BLINK = 0.01  # the chance of overlooking a place at a path's end or beside a neighbour, as in the paper
# The rest were tuned on the X instances. Halving or doubling any of them changes little.
WIDE = 0.4  # the share of the steps that also try paths which they have not touched:
NEAR = 10  # the places beside this many neighbours,
ROOMY_PATHS = 6  # and the ends of this many paths with room
SCANNED_PATHS = 12  # this many of the paths that a step has touched are tried in every place; if long, in their gaps

Scan = tuple[float, int, float, float]  # of a path: the least added cost inside, where, and the costs to head and tail


@kernel_inner
def recreate(s: Search, touched_from: int, limit: float) -> None:
    """Reinsert the queued nodes, all of one layer. The step's paths are those journalled from `touched_from` on.

    It stops, with nodes left in the queue, once the step has added more than `limit` to the cost.
    """
    tally = s.tally[0]
    _order(s)
    lacking = 0
    for at in range(touched_from, tally.saved_paths):
        lacking += _lacking(s, s.paths[s.saved_paths[at].id])
    while tally.removed and not tally.change > limit:
        tally.removed -= 1
        v = s.lists[REMOVED, tally.removed]
        # Short paths count only when the queue has no nodes to spare: before, they would attract ill-fitting ones.
        fine = 2.0 * s.sites[v].weight
        spare = tally.removed - lacking
        piece = of_segment(s.ties[v]) if tally.required else of_site(s.sites[v])
        reward, opening = fine if spare < 0 else 0.0, fine * max(0, shortage(s.sites[v], piece) - max(0, spare))
        tied = tally.required and (piece.sites > 1 or s.ties[v].hub != END)
        if tied:
            (_, p, after), v = best_segment_place(s, v, touched_from, reward, opening)
        else:
            _, p, after = _best_place(s, v, touched_from, reward, opening)
        path = open_path(s) if p == END else edit_path(s, p)
        lacking -= _lacking(s, path)
        if tied:
            insert_segment(s, path, after, v)
        else:
            _insert(s, path, after, v)
        lacking += _lacking(s, path)


@kernel_inline
def _lacking(s: Search, path: Record) -> int:
    return shortage(s.sites[path.head], of_path(path)) if path.size else 0


@kernel_inline
def _has_place(site: Record, path: Record) -> bool:
    return path.size > 0 and can_take(site, path, of_site(site))


@kernel_inline
def _fee(site: Record, path: Record, reward: float) -> float:
    """What a place on a path is charged beside its edges: the rent, less the reward if the path is too short."""
    return path.rent - (reward if shortage(site, of_path(path)) else 0.0)


@kernel_inner
def look_around(s: Search, seed: int) -> None:
    """For a wide step, draw untouched paths with room from under the seed's hubs: their uplinks may pass close by."""
    tally, site, seen = s.tally[0], s.sites[seed], 0
    tally.wide = uniform(s.random) < WIDE
    for rank in range(min(2, site.hubs) if tally.wide else 0):
        p, left = s.sites[s.hubs[seed, rank].node].first_child, 128
        while p != END and left:
            if _has_place(site, s.paths[p]) and s.paths[p].stamp != tally.stamp:
                s.lists[ROOMY, seen if seen < ROOMY_PATHS else below(s.random, seen + 1)] = p
                seen += 1
            p, left = s.slots[p].next, left - 1
    tally.roomy = min(seen, ROOMY_PATHS)


@kernel_inline
def _order(s: Search) -> None:
    """Shuffle the queue, or sort it so that the nodes farthest from a hub, or nearest to one, come out first."""
    queue, count = s.lists[REMOVED], s.tally[0].removed
    draw = uniform(s.random)
    if draw < 0.6 or count > 200:
        for at in range(count - 1, 0, -1):
            other = below(s.random, at + 1)
            queue[at], queue[other] = queue[other], queue[at]
        return
    sign = 1.0 if draw < 0.9 else -1.0
    for at in range(1, count):
        v = queue[at]
        while at and sign * s.sites[queue[at - 1]].nearest_hub > sign * s.sites[v].nearest_hub:
            queue[at] = queue[at - 1]
            at -= 1
        queue[at] = v


@kernel_inline
def _best_place(s: Search, v: int, touched_from: int, reward: float, opening: float) -> Place:
    site, tally = s.sites[v], s.tally[0]
    best = (math.inf, int(END), int(END))
    scan_all = tally.saved_paths - touched_from <= SCANNED_PATHS
    for at in range(max(touched_from, tally.saved_paths - SCANNED_PATHS), tally.saved_paths):
        path = s.paths[s.saved_paths[at].id]
        if _has_place(site, path) and path.size <= LONG:
            best = _anywhere_on(s, path, v, _fee(site, path, reward), best)
    if site.long_paths:
        best = _in_gaps(s, v, reward, best)
    for at in range(tally.roomy):
        path = s.paths[s.lists[ROOMY, at]]
        if path.stamp != tally.stamp:
            best = _at_end(s, path, v, END, link_cost(s, v, path.head) + path.rent, best)
            best = _at_end(s, path, v, path.tail, link_cost(s, v, path.tail) + path.rent, best)
    if tally.wide or not scan_all or site.long_paths:
        best = _beside_neighbours(s, v, reward, scan_all, best)
    if 2.0 * site.nearest_hub + opening < best[0]:
        limit = best[0] - opening
        uplinks = best_hubs(s, v, v, limit)[0]
        if uplinks < limit:
            return uplinks + opening, END, END
    return best


@kernel_inline
def _in_gaps(s: Search, v: int, reward: float, best: Place) -> Place:
    """Try where strings have left long paths. The ends of such a gap may be too far away to be neighbours."""
    site = s.sites[v]
    for at in range(s.tally[0].gaps):
        path, before = s.paths[s.lists[GAPS, 2 * at]], s.lists[GAPS, 2 * at + 1]
        if path.size > LONG and _has_place(site, path) and (before == END or s.nodes[before].path == path.id):
            fee = _fee(site, path, reward)
            base = link_cost(s, v, path.head if before == END else before) + fee
            if before == END or before == path.tail:
                best = _at_end(s, path, v, before, base, best)
            else:
                node = s.nodes[before]
                best = _better(s, best, base + link_cost(s, v, node.next) - node.to_next, path.id, before)
    return best


@kernel_inline
def _beside_neighbours(s: Search, v: int, reward: float, scan_all: bool, best: Place) -> Place:
    site, tally = s.sites[v], s.tally[0]
    for rank in range(min(site.neighbours, NEAR)):
        near = s.neighbours[v, rank]
        node = s.nodes[near.node]
        if node.path == END:
            continue
        path = s.paths[node.path]
        if not _has_place(site, path) or (scan_all and path.stamp == tally.stamp and path.size <= LONG):
            continue
        # Each edge is tried from its nearer end, so v is at least `near.cost` from the other.
        base = near.cost + _fee(site, path, reward)
        if node.next == END:
            best = _at_end(s, path, v, node.id, base, best)
        elif base + near.cost - node.to_next < best[0]:
            best = _better(s, best, base + link_cost(s, v, node.next) - node.to_next, path.id, node.id)
        if node.prev == END:
            best = _at_end(s, path, v, END, base, best)
        elif base + near.cost - s.nodes[node.prev].to_next < best[0]:
            added = base + link_cost(s, v, node.prev) - s.nodes[node.prev].to_next
            best = _better(s, best, added, path.id, node.prev)
    return best


@kernel_inline
def _anywhere_on(s: Search, path: Record, v: int, fee: float, best: Place) -> Place:
    if fee >= best[0]:
        return best
    if s.costs.kind == MATRIX and not s.tally[0].sparse:
        added, after, to_head, to_tail = _scan_matrix(s.nodes, s.costs.table[v], path)
    elif EUCLIDEAN <= s.costs.kind <= ROUNDED:
        added, after, to_head, to_tail = _scan_points(s.nodes, s.costs, v, path)
    else:
        added, after, to_head, to_tail = _scan(s, v, path)
    if added + fee < best[0]:
        best = (added + fee, int(path.id), after)
    best = _at_end(s, path, v, END, to_head + fee, best)
    return _at_end(s, path, v, path.tail, to_tail + fee, best)


@kernel_inline
def _scan_matrix(nodes: Array, row: Array, path: Record) -> Scan:
    """`_scan` is the hottest loop. Here, unsigned indices and selections keep it free of branches."""
    least, after, u = math.inf, np.uint32(0), np.uint32(path.head)
    to_head = to_node = row[u]
    for _ in range(path.size - 1):
        node = nodes[u]
        following = np.uint32(node.next)
        added = to_node + row[following] - node.to_next
        after = u if added < least else after
        least = added if added < least else least
        u, to_node = following, row[following]
    return least, np.int64(after), to_head, to_node  # type: ignore[return-value]


@kernel_inline
def _scan_points(nodes: Array, costs: Costs, v: int, path: Record) -> Scan:
    least, after, u = math.inf, np.uint32(0), np.uint32(path.head)
    to_head = to_node = euclidean(costs, v, u)
    for _ in range(path.size - 1):
        node = nodes[u]
        following = np.uint32(node.next)
        to_next = euclidean(costs, v, following)
        added = to_node + to_next - node.to_next
        after = u if added < least else after
        least = added if added < least else least
        u, to_node = following, to_next
    return least, np.int64(after), to_head, to_node  # type: ignore[return-value]


@kernel_inner
def _scan(s: Search, v: int, path: Record) -> Scan:
    least, after, node = math.inf, int(END), s.nodes[path.head]
    to_head = to_node = link_cost(s, v, node.id)
    for _ in range(path.size - 1):
        to_next = link_cost(s, v, node.next)
        if to_node + to_next - node.to_next < least:
            least, after = to_node + to_next - node.to_next, node.id
        node, to_node = s.nodes[node.next], to_next
    return least, after, to_head, to_node


@kernel_inline
def _at_end(s: Search, path: Record, v: int, after: int, added: float, best: Place) -> Place:
    """Try v as the new head (`after` is END) or tail, with the hubs chosen anew."""
    covered, other_end = (path.head, path.tail) if after == END else (path.tail, path.head)
    if s.tally[0].required and path.size > 1 and s.ties[covered].hub != END:
        return best
    limit = best[0] - added + path.uplinks
    if s.sites[v].nearest_hub + s.sites[other_end].nearest_hub < limit:
        uplinks = best_hubs(s, v, other_end, limit)[0]
        if uplinks < limit:
            return _better(s, best, added + uplinks - path.uplinks, path.id, after)
    return best


@kernel_inline
def _better(s: Search, best: Place, added: float, p: int, after: int) -> Place:
    if added < best[0] and uniform(s.random) > BLINK:
        return added, p, after
    return best


@kernel_inline
def _insert(s: Search, path: Record, after: int, v: int) -> None:
    following = path.head if after == END else s.nodes[after].next
    edit_node(s, v).path = path.id
    join(s, path, after, v)
    join(s, path, v, following)
    grow(path, of_site(s.sites[v]))
    if after == END or following == END:
        choose_hubs(s, path)
