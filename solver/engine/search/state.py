"""The search's working design: linked lists with a journal, so that a step is undone at the cost of making it.

The design may have *faults*: a missing edge or uplink, and each site that a path has too many or too few.
"""

import math

from ringnet.solver.engine.kernels.jit import Array, Record, kernel_inline, kernel_inner
from ringnet.solver.engine.model.costs import cost
from ringnet.solver.engine.search.records import (
    BEST_AFTER,
    BEST_BEFORE,
    END,
    FREE,
    GAPS,
    MOST_GAPS,
    REMOVED,
    STALE,
    Mark,
    Search,
)
from ringnet.solver.engine.search.stretches import (
    Stretch,
    merged,
    misfit,
    nothing,
    of_path,
    of_site,
    set_before_site,
    set_path,
    without,
)


@kernel_inline
def checkpoint(s: Search) -> Mark:
    tally = s.tally[0]
    tally.stamp += 1
    return Mark(tally.saved_nodes, tally.saved_paths, tally.free, tally.faults, tally.value)


@kernel_inner
def roll_back(s: Search, mark: Mark) -> None:
    tally = s.tally[0]
    for at in range(tally.saved_nodes - 1, mark.saved_nodes - 1, -1):
        s.nodes[s.saved_nodes[at].id] = s.saved_nodes[at]
    for at in range(tally.saved_paths - 1, mark.saved_paths - 1, -1):
        s.paths[s.saved_paths[at].id] = s.saved_paths[at]
    tally.saved_nodes, tally.saved_paths, tally.free, tally.faults, tally.value = mark


@kernel_inline
def edit_node(s: Search, v: int) -> Record:
    """A node's record, journalled so that it may be changed."""
    tally, node = s.tally[0], s.nodes[v]
    if node.stamp != tally.stamp:
        s.saved_nodes[tally.saved_nodes] = node
        tally.saved_nodes += 1
        node.stamp = tally.stamp
    return node


@kernel_inline
def edit_path(s: Search, p: int) -> Record:
    """A path's record, journalled. The journal since a mark is also the list of the paths touched since then."""
    tally, path = s.tally[0], s.paths[p]
    if path.stamp != tally.stamp:
        s.saved_paths[tally.saved_paths] = path
        tally.saved_paths += 1
        path.stamp = tally.stamp
    return path


@kernel_inline
def open_path(s: Search) -> Record:
    tally = s.tally[0]
    tally.free -= 1
    path = edit_path(s, s.lists[FREE, tally.free])
    path.rent = path.uplinks = 0.0
    path.head = path.tail = path.head_hub = path.tail_hub = END
    return path


@kernel_inline
def link_cost(s: Search, u: int, v: int) -> float:
    """The cost of the edge between two nodes, or the penalty for the gap if there is no such edge."""
    value = cost(s.costs, u, v)
    return value if value < math.inf else s.sites[u].weight + s.sites[v].weight


@kernel_inline
def are_mates(s: Search, u: int, v: int) -> bool:
    return s.ties[u].mate == v or s.ties[u].other_mate == v


@kernel_inline
def join(s: Search, path: Record, u: int, v: int) -> None:
    """Make v follow u on a path. Either may be END.

    A required edge gets the length minus infinity, so that no insertion can pay for breaking it.
    """
    if u == END:
        path.head = v
    else:
        node = edit_node(s, u)
        node.next = v
        s.tally[0].change -= max(0.0, node.to_next)
        if v == END:
            node.to_next = 0.0
        else:
            node.to_next = -math.inf if s.tally[0].required and are_mates(s, u, v) else link_cost(s, u, v)
            s.tally[0].change += max(0.0, node.to_next)
    if v == END:
        path.tail = u
    else:
        edit_node(s, v).prev = u


@kernel_inline
def take_out(s: Search, v: int) -> None:
    """Queue a node for reinsertion; of a segment, its lower end. The caller closes the hole."""
    tally = s.tally[0]
    node = edit_node(s, v)
    tally.change -= max(0.0, node.to_next)
    node.path, node.to_next = END, 0.0
    if not tally.required or s.ties[v].far_end >= v:
        s.lists[REMOVED, tally.removed] = v
        tally.removed += 1


@kernel_inline
def note_gap(s: Search, path: Record, before: int) -> None:
    """Remember where a string has left a path: after a node, or at its head if that is END."""
    tally = s.tally[0]
    if tally.gaps < MOST_GAPS:
        s.lists[GAPS, 2 * tally.gaps], s.lists[GAPS, 2 * tally.gaps + 1] = path.id, before
        tally.gaps += 1


@kernel_inline
def grow(path: Record, stretch: Stretch) -> None:
    set_path(path, merged(of_path(path), stretch))


@kernel_inline
def shrink(path: Record, stretch: Stretch) -> None:
    set_path(path, without(of_path(path), stretch))


@kernel_inner
def evaluate(s: Search, path: Record) -> None:
    """Bring a path's value and faults, and their totals, up to date; and its rent."""
    tally = s.tally[0]
    value, faults = 0.0, 0
    if path.size:
        faults = misfit(s.sites[path.head], of_path(path))
        value = path.uplinks + 2.0 * faults * s.sites[path.head].weight
        faults += (path.head_hub == END) + (path.tail_hub == END)
        v, rent = path.head, s.sites[path.tail].rent
        while v != path.tail:
            node = s.nodes[v]
            rent = max(rent, s.sites[v].rent)
            value += max(0.0, node.to_next)
            if tally.sparse:
                faults += cost(s.costs, v, node.next) == math.inf
            v = node.next
        path.rent = rent
    tally.value += value - path.value
    tally.faults += faults - path.faults
    tally.work += path.size + 1
    path.value, path.faults = value, faults


@kernel_inline
def evaluate_since(s: Search, mark: Mark) -> None:
    for at in range(mark.saved_paths, s.tally[0].saved_paths):
        evaluate(s, s.paths[s.saved_paths[at].id])


@kernel_inner
def commit(s: Search) -> None:
    """Keep all that the journal holds, and remember the design if it is the best feasible one so far."""
    tally = s.tally[0]
    tally.stamp += 1
    for at in range(tally.saved_paths):
        path = s.paths[s.saved_paths[at].id]
        if path.stamp == tally.stamp:
            continue
        path.stamp = tally.stamp
        _file_under_hub(s, path.id, max(path.head_hub, path.tail_hub) if path.size else END)
        v, passed = path.head, nothing()
        for _ in range(path.size):
            set_before_site(s.sites[v], passed)
            v, passed = s.nodes[v].next, merged(passed, of_site(s.sites[v]))
        if not path.size:
            s.lists[FREE, tally.free] = path.id
            tally.free += 1
        elif not s.slots[path.id].stale:
            s.slots[path.id].stale = 1
            s.lists[STALE, tally.stale] = path.id
            tally.stale += 1
    tally.saved_nodes = tally.saved_paths = 0
    if tally.faults == 0 and tally.value < tally.best:
        _keep_as_best(s)


@kernel_inline
def _file_under_hub(s: Search, p: int, hub: int) -> None:
    slot = s.slots[p]
    if slot.hub == hub:
        return
    if slot.hub != END:
        if slot.prev == END:
            s.sites[slot.hub].first_child = slot.next
        else:
            s.slots[slot.prev].next = slot.next
        if slot.next != END:
            s.slots[slot.next].prev = slot.prev
    slot.hub = hub
    if hub != END:
        slot.prev, slot.next = END, s.sites[hub].first_child
        s.sites[hub].first_child = p
        if slot.next != END:
            s.slots[slot.next].prev = p


@kernel_inner
def _keep_as_best(s: Search) -> None:
    """Copy only the paths that changed since the last best design."""
    tally = s.tally[0]
    for at in range(tally.stale):
        s.slots[s.lists[STALE, at]].stale = 0
        write_path(s, s.paths[s.lists[STALE, at]], s.lists[BEST_BEFORE], s.lists[BEST_AFTER])
    tally.stale = 0
    tally.best = tally.value


@kernel_inner
def write_path(s: Search, path: Record, before: Array, after: Array) -> None:
    if path.size:
        v = path.head
        while v != END:
            before[v], after[v] = s.nodes[v].prev, s.nodes[v].next
            v = s.nodes[v].next
        before[path.head], after[path.tail] = path.head_hub, path.tail_hub
