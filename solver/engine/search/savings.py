"""First paths by the savings method (Clarke and Wright 1964), with each node's nearest hub for its depot."""

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.design import NO_HUB, Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.rules import fits, room

WIDTH = 10  # neighbours of each node in the first pass
PAIRS, MOST_PAIRS = 30, 2_000_000  # pairs of ends in the second: for each node, and in all
PACKING = 10.0  # usual edges; a merger that saves more is made even if the paths do not fit into one
SHAPE = 1.2  # an edge counts this many times its cost (Yellow 1970); with 1, paths run in arcs round far hubs


def savings_design(network: Network) -> Design:
    """Paths without hubs, for a network without missing or required links. Nodes of too short ones are left out.

    Where hubs are far, short paths are strung together and cut into full ones: the search opens a path in one move,
    but can seldom empty a long one.
    """
    far_end, size = np.arange(network.size), np.ones(network.size, dtype=np.int64)
    mates = np.full((network.size, 2), NO_HUB, dtype=np.int32)
    uplinks, design = network.hubs.near["cost"][:, 0], Design.empty(network.size)

    def merge(tails: Array, heads: Array, costs: Array, rule: PathRule, least_saving: float = 0.0) -> None:
        savings = uplinks[tails] + uplinks[heads] - costs
        useful = np.flatnonzero(savings >= least_saving)
        useful = useful[np.argsort(((SHAPE - 1) * costs - savings)[useful], kind="stable")]
        _merge(tails[useful].astype(np.int64), heads[useful].astype(np.int64), rule, mates, far_end, size)

    for layer in network.path_layers:
        nodes, rule = network.nodes(layer), network.rules[layer]
        near = network.neighbours.near[nodes[0] : nodes[-1] + 1, : min(WIDTH, len(nodes) - 1)]
        rows, ranks = np.nonzero(near["node"] > nodes[:, None])
        merge(nodes[rows], near["node"][rows, ranks], near["cost"][rows, ranks], rule)
        loose = nodes[(mates[nodes, 1] == NO_HUB) & (size[nodes] < rule.most)]
        tails, heads = _nearby_pairs(loose, min(PAIRS * len(nodes), MOST_PAIRS))
        costs = network.cost(tails, heads)
        merge(tails, heads, costs, rule)
        short = (size[tails] < rule.most) & (size[heads] < rule.most)
        unlimited = PathRule(rule.least, len(nodes))
        merge(tails[short], heads[short], costs[short], unlimited, PACKING * network.usual_costs[layer])
        ends = nodes[(mates[nodes, 1] == NO_HUB) & (far_end[nodes] > nodes)]
        _cut(ends, size, rule, mates, design.before, design.after)
    return design


def _nearby_pairs(nodes: Array, most: int) -> tuple[Array, Array]:
    """All pairs, or if those are too many, the ones that are close in the numbering and so mostly in space."""
    steps = np.arange(1, min(len(nodes), 2 + most // max(1, len(nodes))))
    first, step = np.nonzero(np.arange(len(nodes))[:, None] + steps < len(nodes))
    return nodes[first], nodes[first + steps[step]]


@kernel
def _merge(tails: Array, heads: Array, rule: PathRule, mates: Array, far_end: Array, size: Array) -> None:
    """Take each edge that joins the ends of two paths that fit into one. `far_end` and `size` hold at ends only."""
    for at in range(len(tails)):
        u, v = tails[at], heads[at]
        are_ends = mates[u, 1] == NO_HUB and mates[v, 1] == NO_HUB and far_end[u] != v
        if are_ends and room(rule, size[u] + size[v]) >= 0:
            a, b, joined = far_end[u], far_end[v], size[u] + size[v]
            mates[u, 0 if mates[u, 0] == NO_HUB else 1] = v
            mates[v, 0 if mates[v, 0] == NO_HUB else 1] = u
            far_end[a], far_end[b], size[a], size[b] = b, a, joined, joined


@kernel
def _cut(ends: Array, size: Array, rule: PathRule, mates: Array, before: Array, after: Array) -> None:
    """Write out the chain from each of `ends` as full paths, and what is left as a last one if that is long enough."""
    for end in ends:
        last, v, rest = NO_HUB, end, size[end] % rule.most
        count = size[end] - (0 if fits(rule, rest) else rest)
        for at in range(count):
            following = mates[v, 1] if mates[v, 0] == last else mates[v, 0]
            before[v] = NO_HUB if at % rule.most == 0 else last
            after[v] = NO_HUB if (at + 1) % rule.most == 0 or at + 1 == count else following
            last, v = v, following
