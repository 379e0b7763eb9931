"""Depth-first search for walks of negative reduced cost.

Each one found is *repaired* at once: the prizes of its nodes are lowered until it costs 0. That keeps the completion
bounds valid, steers the search to other walks, and in the end leaves prizes that give a bound.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.bound.offers import joined
from ringnet.solver.engine.bound.paths.completion import uplink_offers
from ringnet.solver.engine.bound.paths.graph import MEMORIES, WATCHED, WalkGraph
from ringnet.solver.engine.bound.paths.links import Rewards, Tolls, pair_key
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner
from ringnet.solver.engine.model.rules import fits, room

# A way on from the walk's node at `place` - 1.
BRANCH = np.dtype(
    [
        ("node", np.int64),  # the next node
        ("place", np.int64),  # its place, from 0
        ("memory", np.int64),  # the memory there
        ("cost", np.int64),  # of the arc
        ("rest", np.int64),  # that cost, plus a bound on the rest of the walk and on its uplinks
    ],
)
# The walk in work, up to one of its nodes.
PLACE = np.dtype(
    [
        ("node", np.int64),  # that node
        ("cost", np.int64),  # the reduced cost so far, with rewards as hoped for
        ("pending", np.int64),  # the part of those that is not earned yet
        ("undo", np.int64),  # the log's length
    ],
)
# A family as it was before the walk touched it.
CHANGE = np.dtype(
    [
        ("family", np.int64),  # its number
        ("touched", np.int64),  # as in FAMILY
        ("hope", np.int64),  # likewise
    ],
)


class WalkSearch(NamedTuple):
    """The settings, results and work space of the search for negative walks."""

    simple: bool  # whether only true paths count
    bonus: int  # what every walk of the layer earns
    steps: int  # the search from one node ends after so many steps,
    wanted: int  # or so many walks
    prizes: Array  # by node; repairs lower them
    deficits: Array  # by node, a bound on the walks from there that the search has not seen
    found: Array  # the walks, each as two hubs and then its nodes
    counts: Array  # of those walks, and of the steps
    branches: Array  # a stack of BRANCH
    walk: Array  # PLACE for the walk in work
    log: Array  # CHANGE, to undo its rewards
    visited: Array  # by node, whether the walk holds it; only on true paths


@kernel
def find_walks(graph: WalkGraph, table: Array, tolls: Tolls, rewards: Rewards, search: WalkSearch, span: Array) -> None:
    """Search from each node of a span. `branches` has room for all arcs of `most` nodes."""
    branches, walk = search.branches, search.walk
    for start in range(span[0], span[1]):
        first, second = uplink_offers(graph, start)
        root = branches[0]
        root.node, root.place, root.memory, root.cost = start, 0, 0, 0
        root.rest = joined(first, second, table[start, 0, 0, 0], table[start, 0, 0, 1])
        walk[0].cost, walk[0].pending, walk[0].undo = -search.bonus, 0, 0  # node number p is at walk[p + 1]
        height, length, steps, wanted, deficit = 1, 0, search.steps, search.wanted, 0
        while height:
            height -= 1
            branch = branches[height]
            v, place, memory = branch.node, branch.place, branch.memory
            bound = walk[place].cost + branch.rest
            if bound >= 0 or steps == 0 or wanted == 0:
                deficit = min(deficit, bound)
                continue
            _shorten(rewards, search, length, place)
            _extend(rewards, search, place, v, branch.cost)
            length, steps = place + 1, steps - 1
            if fits(graph.rule, length) and _close(graph, tolls, search, length):
                wanted -= 1
            if room(graph.rule, length) > 0:
                height = _branch(graph, table, search, length, memory, first, second, height)
        _shorten(rewards, search, length, 0)
        search.deficits[start] = deficit
        search.counts[1] += search.steps - steps


@kernel_inline
def _shorten(rewards: Rewards, search: WalkSearch, length: int, kept: int) -> None:
    for at in range(kept + 1, length + 1):
        search.visited[search.walk[at].node] = 0
    for at in range(search.walk[length].undo - 1, search.walk[kept].undo - 1, -1):
        change = search.log[at]
        rewards.families[change.family].touched, rewards.families[change.family].hope = change.touched, change.hope


@kernel_inline
def _extend(rewards: Rewards, search: WalkSearch, place: int, v: int, cost: int) -> None:
    before, here = search.walk[place], search.walk[place + 1]
    cost, pending, undo = before.cost + cost - search.prizes[v], before.pending, before.undo
    for at in range(rewards.starts[v], rewards.starts[v + 1]):
        member = rewards.members[at]
        family, change = rewards.families[member.family], search.log[undo]
        if family.touched >= 0:
            change.family, change.touched, change.hope = member.family, family.touched, family.hope
            earned = family.touched & member.pairs != 0
            hope = family.reward if earned else max(family.hope, member.credit)
            cost, pending, undo = cost - hope + family.hope, pending - family.hope + (0 if earned else hope), undo + 1
            family.touched, family.hope = -1 if earned else family.touched | member.pairs, hope
    here.node, here.cost, here.pending, here.undo = v, cost, pending, undo
    search.visited[v] = search.simple


@kernel_inner
def _branch(
    graph: WalkGraph, table: Array, search: WalkSearch, place: int, memory: int, first: int, second: int, low: int
) -> int:
    """Put the promising ways on from the walk's last node on the stack, the best on top. Returns its new height."""
    branches, height, v = search.branches, low, search.walk[place].node
    limit, near = -search.walk[place].cost, graph.starts[v + 1] - graph.starts[v]
    for number in range(near + graph.far_count[v]):
        if number < near:
            arc = graph.near[graph.starts[v] + number]
            if memory & arc.barred:
                continue
            u, cost, there = arc.head, arc.cost, arc.memories >> WATCHED * memory & MEMORIES - 1
        else:
            u, cost, there = graph.far[v, number - near].head, graph.far[v, number - near].cost, 0
        kept = there & table.shape[2] - 1
        rest = cost + joined(first, second, table[u, place, kept, 0], table[u, place, kept, 1])
        if rest < limit and not search.visited[u]:
            at, height = height, height + 1
            while at > low and branches[at - 1].rest < rest:
                branches[at], at = branches[at - 1], at - 1
            branch = branches[at]
            branch.node, branch.place, branch.memory, branch.cost, branch.rest = u, place, there, cost, rest
    return height


@kernel_inner
def _close(graph: WalkGraph, tolls: Tolls, search: WalkSearch, length: int) -> bool:
    """Try all pairs of hubs for the walk. If it is negative on one, note it and repair it."""
    walk, best, low, high = search.walk, 0, -1, -1
    cost, start, end = walk[length].cost + walk[length].pending, walk[1].node, walk[length].node
    cheapest = min(graph.uplinks[end, 0].cost, graph.uplinks[end, 1].cost)
    for i in range(graph.uplinks.shape[1]):
        a = graph.uplinks[start, i]
        if i and cost + a.cost + cheapest >= best:
            break
        for j in range(graph.uplinks.shape[1]):
            b = graph.uplinks[end, j]
            value, key = cost + a.cost + b.cost, pair_key(a.head, b.head)
            if j and value >= best:
                break
            for place in range(1, length + 1):
                if value < best and a.head != b.head:
                    for at in range(tolls.starts[walk[place].node], tolls.starts[walk[place].node + 1]):
                        value += tolls.amounts[at] if tolls.pairs[at] == key else 0
            if value < best and a.head != b.head:
                best, low, high = value, a.head, b.head
    if low < 0:
        return False
    share = -(best // length)
    for place in range(1, length + 1):
        search.prizes[walk[place].node] -= share
        walk[place].cost += place * share
    if search.counts[0] < len(search.found):
        column = search.found[search.counts[0]]
        column[0], column[1] = low, high
        for place in range(1, len(column) - 1):
            column[place + 1] = graph.first + walk[place].node if place <= length else -1
        search.counts[0] += 1
    return True
