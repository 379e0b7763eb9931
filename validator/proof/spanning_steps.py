"""Steps over spanning trees (Held and Karp 1970): a ring is such a tree, plus the dearer edge at any one node."""

from collections import Counter

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringnet.compiling import kernel
from ringnet.validator.proof.cells import BITS, LABEL, LARGE, CellOffers, gather, improved, make_offers
from ringnet.validator.proof.problem import Pair, ProofCase
from ringnet.validator.proof.rules import Array, require, whole
from ringnet.validator.proof.steps import ProofStep


def check_spanning_step(step: ProofStep) -> tuple[int, ProofCase]:
    """Return the step's bound, and the case as it was.

    The least spanning tree is found by Borůvka's algorithm: each group of nodes takes its cheapest edge to another
    group, until there is only one.
    """
    problem, size = step.problem, step.problem.count(1)
    step.admit(("edge",))
    step.rule_out_overflow(4)
    require(size >= 3 and not step.slack and not step.bands, "kind", "this step needs a ring, and no slack or band")
    special = whole(step.entry.get("special"), "special", 0, size - 1)
    discounts: Counter[Pair] = Counter({(min(v, special), max(v, special)): 0 for v in range(size) if v != special})
    for row, multiplier in step.rows:
        discounts[row.pairs[0]] += multiplier
    largest = max(int(np.abs(step.nodes).max()), *map(abs, discounts.values()))
    require(largest <= LARGE // 4 and size < LABEL, "overflow", "the multipliers are too large")
    named, listed = problem.priced(*np.array(list(discounts)).T), step.case.edges
    reduced = step.costs(named) - step.nodes[named.u] - step.nodes[named.v] - np.array(list(discounts.values()))
    bound = step.value + 2 * sum(step.nodes.tolist()) + int(np.partition(reduced[: size - 1], 1)[1])
    u, v, side = named.u, named.v, make_offers(step, 1, 1) if listed is None else None
    if listed is not None:
        u, v = np.append(u, listed.u), np.append(v, listed.v)
        reduced = np.append(reduced, step.costs(listed) - step.nodes[listed.u] - step.nodes[listed.v])
    values, groups, count = np.minimum(reduced, LARGE) << BITS, np.arange(size), size
    while count > 1:
        out = LARGE // 2 << BITS | np.arange(1, count + 1) % count  # as if any two nodes had an edge of this value
        for here, there in ((groups[u], groups[v]), (groups[v], groups[u])):
            np.minimum.at(out, here[here != there], (values | there)[here != there])
        if side is not None:
            _leave_groups(side, step.nodes, groups, out)
        problem.check_time()
        count, joined = connected_components(
            coo_array((np.ones(count), (np.arange(count), out & LABEL)), (count, count))
        )
        spare = np.full(count, LARGE)  # the edges of a joined group close one cycle, on which all are the cheapest
        np.minimum.at(spare, joined, out >> BITS)
        bound, groups = bound + sum((out >> BITS).tolist()) - sum(spare.tolist()), joined[groups].astype(np.int64)
    return bound, step.case


@kernel
def _leave_groups(side: CellOffers, nodes: Array, groups: Array, out: Array) -> None:
    """Lower each group's entry in `out` to its cheapest edge to another group, found by geometry.

    An entry is an offer (see cells.py) whose label is that other group.
    """
    size = len(groups)
    for leaf in range(size, 2 * size):
        v = side.cells.nodes[leaf - size]
        side.offers[leaf, 0, 0] = -nodes[v] << BITS | groups[v]
    gather(side.offers, 0)
    for leaf in range(size, 2 * size):  # with its own group as an unbeatable first offer, the second is of another
        v = side.cells.nodes[leaf - size]
        best = -LARGE << BITS | groups[v], out[groups[v]] + (nodes[v] << BITS)
        out[groups[v]] = improved(side, 0, side.cells.boxes[leaf, 0], best, v)[1] - (nodes[v] << BITS)
