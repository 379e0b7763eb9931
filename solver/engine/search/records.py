"""The records and lists that make up the search's working design."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import Costs

END = -1  # past the end of a path; also no path and no hub
LONGEST_STRING = 7  # nodes that a step cuts from one path; Christiaens and Vanden Berghe have 10
LONG = 32  # nodes; a longer path is looked at only near the seed, which keeps the cost of a step level
MOST_GAPS = 64  # more than a step makes: two for each string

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
