"""The search's working design: linked lists with a journal, so that a step is undone at the cost of making it.

The design may have *faults*: a missing edge or uplink, and each site that a path has too many or too few.
"""

import math
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, Record, kernel_inline, kernel_inner
from ringnet.solver.engine.model.costs import Costs, cost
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

END = -1  # past the end of a path; also no path and no hub
LONGEST_STRING = 7  # nodes that a step cuts from one path; Christiaens and Vanden Berghe have 10
LONG = 32  # nodes; a longer path is looked at only near the seed, which keeps the cost of a step level
MOST_GAPS = 64  # more than a step makes: one for each string

# A node's place in the design. A step changes it, and the journal keeps the old one.
NODE = np.dtype(
    [
        ("to_next", np.float64),  # the cost of its edge to `next`: a penalty if missing, minus infinity if required
        ("stamp", np.int64),  # equals the tally's if the journal has the node already
        ("prev", np.int32),  # the node before it, or END
        ("next", np.int32),  # the node after it, or END
        ("path", np.int32),  # its path's slot, or END
        ("id", np.int32),  # its own number
    ],
    align=True,
)
# A slot for a path, journalled likewise.
PATH = np.dtype(
    [
        ("uplinks", np.float64),  # the cost of the two, with penalties
        ("value", np.float64),  # the cost of the whole path, with penalties
        ("rent", np.float64),  # what a place on it is charged: the highest rent among its sites
        ("stamp", np.int64),  # as for a node
        ("size", np.int32),  # its nodes, and 0 in a free slot; set through `stretches.set_path`
        ("head", np.int32),  # its first node
        ("tail", np.int32),  # its last node
        ("head_hub", np.int32),  # or END
        ("tail_hub", np.int32),  # or END
        ("faults", np.int32),  # how many it has
        ("id", np.int32),  # the slot's own number
    ],
    align=True,
)
# What changes about a node only between iterations, if at all.
SITE = np.dtype(
    [
        ("weight", np.float64),  # the price of a fault here
        ("scale", np.float64),  # the length of the edges around it
        ("rent", np.float64),  # the least rent of a path through it
        ("nearest_hub", np.float64),  # the cost of its cheapest uplink
        ("other_hubs", np.float64),  # the least cost of an uplink that is not listed
        ("layer", np.int32),  # from 1
        ("least", np.int32),  # this and the next are its layer's PathRule, for `stretches` alone
        ("most", np.int32),
        ("place", np.int32),  # the nodes before it on its path; set through `stretches.set_before_site`
        ("first_child", np.int32),  # the first of the paths that are filed under it as their hub, or END
        ("neighbours", np.int16),  # the length of its list in `Search.neighbours`
        ("hubs", np.int16),  # and in `Search.hubs`
        ("longest_string", np.int16),  # the most nodes that a step cuts from one path around it
        ("long_paths", np.bool_),  # whether its layer's paths can have more than LONG nodes
    ],
    align=True,
)
# A node's required links, as in `Segments`.
TIE = np.dtype(
    [
        ("mate", np.int32),  # a node that must be beside it, or END
        ("other_mate", np.int32),  # a second one, or END
        ("hub", np.int32),  # the hub of its required uplink, or END
        ("far_end", np.int32),  # at an end of a segment, the other end; else END
        ("size", np.int32),  # at an end of a segment, the segment's nodes
    ],
    align=True,
)
# What changes about a path's slot only between iterations.
SLOT = np.dtype(
    [
        ("hub", np.int32),  # the one that the path is filed under, or END
        ("prev", np.int32),  # the path before it in that hub's list, or END
        ("next", np.int32),  # the path after it, or END
        ("stale", np.int32),  # whether the best design has yet to copy it
    ],
    align=True,
)
# The single numbers of a search.
TALLY = np.dtype(
    [
        ("value", np.float64),  # the working design's cost, with penalties
        ("best", np.float64),  # the cost of the best design without faults
        ("least_weight", np.float64),  # below which no site's weight falls
        ("upper_heat", np.float64),  # the share of the temperature at which all layers but the last run
        ("change", np.float64),  # in the cost of edges and uplinks, since the step began
        ("faults", np.int64),  # of the working design
        ("stamp", np.int64),  # rises with each checkpoint
        ("saved_nodes", np.int64),  # the length of the nodes' journal
        ("saved_paths", np.int64),  # the length of the paths' journal
        ("free", np.int64),  # the length of the list FREE
        ("removed", np.int64),  # of REMOVED
        ("stale", np.int64),  # of STALE
        ("troubled", np.int64),  # of TROUBLED
        ("seeds", np.int64),  # of SEEDS
        ("roomy", np.int64),  # of ROOMY
        ("members", np.int64),  # of MEMBERS
        ("gaps", np.int64),  # of GAPS, in pairs
        ("wide", np.int64),  # whether this step also tries paths that it has not touched
        ("steps", np.int64),  # made so far
        ("work", np.int64),  # nodes evaluated so far
        ("next_review", np.int64),  # the step at which the weights are next adjusted
        ("first_layer", np.int64),  # the highest layer that may change
        ("last_layer", np.int64),  # the lowest
        ("sparse", np.int64),  # whether edges are missing
        ("required", np.int64),  # whether links below the ring are required
        ("metric", np.int64),  # whether costs are distances and nothing is required, so that no insertion saves
        ("offset", np.int64),  # where the window of seeds starts out
        ("window", np.int64),  # where it is now
        ("exchanges", np.int64),  # attempts at an exchange after each iteration
    ],
    align=True,
)

# The rows of `Search.lists`.
FREE = 0  # the slots that hold no path
REMOVED = 1  # the nodes that wait to be put back
STALE = 2  # the paths that have changed since the best design
TROUBLED = 3  # the nodes at faults
SEEDS = 4  # the nodes at which a step may start
ROOMY = 5  # untouched paths with room, drawn for this step
MEMBERS = 6  # the nodes of the working design
GAPS = 7  # where this step has cut strings: a path, and the node before the gap
BEST_BEFORE, BEST_AFTER = 8, 9  # the best design, as the arrays of a `Design`
SCRATCH, OTHER_SCRATCH = 10, 11  # two paths in the making
HURT = 12  # the ends of the paths whose uplinks have got dearer
NUM_LISTS = 13

Place = tuple[float, int, int]  # the added cost, the path (END for a new one), and the node to follow (END: none)


class Search(NamedTuple):
    """Everything that the kernels work on."""

    costs: Costs  # of any edge
    neighbours: Array  # by node, its cheapest edges within its layer
    hubs: Array  # by node, its cheapest uplinks
    sites: Array  # SITE by node
    ties: Array  # TIE by node
    nodes: Array  # NODE by node
    paths: Array  # PATH by slot
    slots: Array  # SLOT by slot
    saved_nodes: Array  # the journal of the nodes as they were
    saved_paths: Array  # and of the paths
    lists: Array  # NUM_LISTS lists of nodes or paths
    tally: Array  # one TALLY
    random: Array  # the state of the random numbers


class Mark(NamedTuple):
    """A point to roll back to: these fields of the tally as they were."""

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
