"""The search's working design: linked lists with a journal, so that a step is undone at the cost of making it."""

import math
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, Record, kernel_inline, kernel_inner
from ringnet.solver.engine.model.costs import Costs, cost

END = -1  # past the end of a path; also no path and no hub
LONG = 32  # nodes; a longer path is looked at only near the seed, which keeps the cost of a step level
MOST_GAPS = 64  # more than a step makes: two for each string

_INT, _STAMP, _FLOAT = np.int32, np.int64, np.float64


def _record(kind: type, names: str) -> list[tuple[str, type]]:
    return [(name, kind) for name in names.split()]


NODE = np.dtype(_record(_FLOAT, "to_next") + _record(_STAMP, "stamp") + _record(_INT, "prev next path id"), align=True)
PATH = np.dtype(
    _record(_FLOAT, "uplinks value")  # both include penalties
    + _record(_FLOAT, "toll")
    + _record(_STAMP, "stamp")
    + _record(_INT, "size head tail head_hub tail_hub faults id"),
    align=True,
)
# What changes only between iterations. `weight` prices a fault at the node; `scale` is the length of the edges around
# it; `toll` is the least toll of a path through it; `place` counts from the head of its path.
SITE = np.dtype(
    _record(_FLOAT, "weight scale toll nearest_hub other_hubs")
    + _record(_INT, "layer least most place first_child")
    + _record(np.int16, "neighbours hubs"),
    align=True,
)
# A node's required links: see `Segments`.
TIE = np.dtype(_record(_INT, "mate other_mate hub far_end size"), align=True)
# A path slot between iterations: its place among the children of a hub, and whether `best` has yet to copy it.
SLOT = np.dtype(_record(_INT, "hub prev next stale"), align=True)
TALLY = np.dtype(
    _record(_FLOAT, "value best least_weight upper_heat")
    + _record(_FLOAT, "change")  # in the cost of edges and uplinks, since the step began
    + _record(_STAMP, "faults stamp saved_nodes saved_paths free removed stale troubled seeds roomy wide gaps")
    + _record(
        _STAMP, "steps work next_review first_layer last_layer sparse offset window required members metric exchanges"
    ),
    align=True,
)

# Rows of `Search.lists`. The tally holds the length of the first eight.
FREE, REMOVED, STALE, TROUBLED, SEEDS, ROOMY, MEMBERS, GAPS = range(8)
BEST_BEFORE, BEST_AFTER, SCRATCH, OTHER_SCRATCH, HURT = range(8, 13)
NUM_LISTS = 13

Place = tuple[float, int, int]  # the added cost, the path (END for a new one), and the node to follow (END: none)


class Search(NamedTuple):
    """Everything that the kernels work on. A fault is a missing edge or uplink, or a node that a path lacks."""

    costs: Costs
    neighbours: Array
    hubs: Array
    sites: Array
    ties: Array
    nodes: Array
    paths: Array
    slots: Array
    saved_nodes: Array
    saved_paths: Array
    lists: Array
    tally: Array
    random: Array


class Mark(NamedTuple):
    """A point to roll back to."""

    saved_nodes: int
    saved_paths: int
    free: int
    faults: int
    value: float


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
    path.toll = path.uplinks = 0.0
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
def shortage(s: Search, path: Record) -> int:
    return max(0, s.sites[path.head].least - path.size) if path.size else 0


@kernel_inner
def evaluate(s: Search, path: Record) -> None:
    """Bring a path's value and faults, and their totals, up to date; and its toll."""
    tally = s.tally[0]
    value, faults = 0.0, 0
    if path.size:
        faults = shortage(s, path)
        value = path.uplinks + 2.0 * faults * s.sites[path.head].weight
        faults += (path.head_hub == END) + (path.tail_hub == END)
        v, toll = path.head, s.sites[path.tail].toll
        while v != path.tail:
            node = s.nodes[v]
            toll = max(toll, s.sites[v].toll)
            value += max(0.0, node.to_next)
            if tally.sparse:
                faults += cost(s.costs, v, node.next) == math.inf
            v = node.next
        path.toll = toll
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
        v = path.head
        for place in range(path.size):
            s.sites[v].place, v = place, s.nodes[v].next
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
