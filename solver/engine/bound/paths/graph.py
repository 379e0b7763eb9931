"""One layer as its pricing sees it. Nodes are numbered from 0 within the layer, and costs are scaled integers.

Pricing runs over ng-walks (Baldacci, Mingozzi and Roberti 2011): each node *watches* a few others, and a walk may not
return to a node that all nodes since have watched. A walk's *memory* is the set of these, as bits of its last node's
list. Memory survives only the *near* arcs; all other arcs are *far*.
"""

from typing import NamedTuple

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.bound.cells import scaled
from ringnet.solver.engine.bound.offers import DEAREST
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.network import Network

WATCHED = 4  # so that an arc's table of memories fits one 64-bit word
MEMORIES = 1 << WATCHED
NEAR = 8
MOST_LINKED = 200_000  # nodes; a larger instance gets no link rows, which would make its proof slow to check

# `barred` is the head's bit in the tail's memory. `memories` has, in four bits each, what memories become.
ARC = np.dtype([("head", np.int32), ("barred", np.int32), ("cost", np.int64), ("memories", np.int64)])
STEP = np.dtype([("head", np.int32), ("cost", np.int64)])


class WalkGraph(NamedTuple):
    """A layer's arcs and uplinks.

    A node's uplinks begin with the required one, if any, and go on by cost. The last entry stands for all other hubs:
    its head is the node's own number in the network.
    """

    first: int  # the network's number for the layer's node 0
    rule: PathRule  # what a path of the layer may be
    starts: Array  # node v's near arcs are `near[starts[v]:starts[v + 1]]`
    near: Array  # ARC
    far: Array  # STEP by node and rank
    far_count: Array  # by node, how many of those are filled in
    uplinks: Array  # STEP by node and rank; their heads are numbers in the network


def listed_hubs(network: Network) -> int:
    """Without link rows, only a node's two cheapest uplinks matter."""
    return 10 if network.size <= MOST_LINKED else 2


def make_graph(network: Network, layer: int, scale: float) -> tuple[WalkGraph, Array]:
    """The graph, without far arcs, and the nodes that each node watches."""
    first, size = int(network.first[layer]), len(network.nodes(layer))
    part = slice(first, first + size)
    listed = np.arange(NEAR) < network.varied_neighbours.length[part, None]
    others = np.hstack(
        [network.segments.mates[part], np.where(listed, network.varied_neighbours.near["node"][part, :NEAR], -1)]
    )
    others[:, 2:][(others[:, 2:] == others[:, :1]) | (others[:, 2:] == others[:, 1:2])] = -1
    others = np.where(others < 0, -1, others - first)
    watched = np.take_along_axis(others, np.argsort(others < 0, axis=1, kind="stable")[:, :WATCHED], axis=1)
    tails, heads = np.nonzero(others >= 0)[0], others[others >= 0].astype(np.int64)
    keys = np.sort(np.concatenate([tails * size + heads, heads * size + tails]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    starts, near = np.searchsorted(keys, np.arange(size + 1) * size), np.zeros(len(keys), dtype=ARC)
    for at in range(0, len(keys), 1 << 18):
        (tails, heads), arcs = np.divmod(keys[at : at + (1 << 18)], size), near[at : at + (1 << 18)]
        arcs["head"], arcs["cost"] = heads, scaled(network.cost(first + tails, first + heads), scale)
    _link_memories(starts, near, watched)
    far, far_count = np.zeros((size, 0), dtype=STEP), np.zeros(size, dtype=np.int32)
    return WalkGraph(
        first, network.rules[layer], starts, near, far, far_count, _uplinks(network, layer, scale)
    ), watched


def _uplinks(network: Network, layer: int, scale: float) -> Array:
    nodes, lists, hubs = network.nodes(layer), network.hubs, listed_hubs(network)
    near, required = lists.near[nodes[0] : nodes[-1] + 1, : hubs + 1], network.segments.required_hub[nodes]
    listed = np.arange(hubs + 1) < lists.length[nodes, None]
    uplinks = np.zeros((len(nodes), hubs + 2), dtype=STEP)
    uplinks["head"], uplinks["cost"] = nodes[:, None], DEAREST
    uplinks["head"][:, 1:-1] = np.where(listed, near["node"], nodes[:, None])[:, :-1]
    uplinks["cost"][:, 1:] = scaled(np.where(listed, near["cost"], lists.beyond[nodes, None]), scale)
    tied = np.flatnonzero(required >= 0)
    uplinks["head"][tied, 0] = required[tied]
    uplinks["cost"][tied, 0] = scaled(network.cost(nodes[tied], required[tied]), scale)
    return uplinks


@kernel
def _link_memories(starts: Array, near: Array, watched: Array) -> None:
    for v in range(len(watched)):
        for at in range(starts[v], starts[v + 1]):
            arc, memories = near[at], 0
            for place in range(WATCHED):
                if watched[v, place] == arc.head:
                    arc.barred = 1 << place
                seen = watched[arc.head, place]
                holding = 0  # the memories at v that hold `seen`, each as the lowest of its four bits
                for own in range(WATCHED):
                    if seen >= 0 and watched[v, own] == seen:
                        for memory in range(MEMORIES):
                            holding |= (memory >> own & 1) << WATCHED * memory
                memories |= (0x1111111111111111 if seen == v else holding) << place
            arc.memories = memories
