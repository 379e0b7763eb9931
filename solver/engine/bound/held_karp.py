"""The Held-Karp bound on the ring, raised by subgradient steps on a prize for each node.

A ring without its dearest edge is a spanning tree, and that edge is no cheaper than the dearest of a cheapest tree. So
such a tree, with its dearest edge counted twice, is a bound under any prizes. Unlike the usual form with a special
node, this one treats all clusters alike, and the steps can move a whole cluster's prizes together.

The steps work on a few edges for each node. After each round of them the cheapest tree over all edges is found, which
gives a bound and adds its edges to the few.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ringnet.solver.engine.bound.cells import Cells, cost_to_cell, cost_to_member, gather, make_cells, scaled
from ringnet.solver.engine.bound.hierarchy import Hierarchy, root
from ringnet.solver.engine.bound.offers import HUB_BITS, HUB_MASK, NONE_SECOND
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Quantity, Step, quantity

CAP = 1 << 34  # on costs. Required edges cost its negative, and prizes stay within an eighth, so every tree holds them.
LONGEST_BITS = 29  # of the known ring's dearest edge, which leaves room for prizes four times as high
NEAR = 6  # edges of each node among the first few
STEPS = 40  # in a round
ROUNDS = 30
FIRST_PACE, LAST_PACE = 0.15, 0.001  # a step's length, in units of the edges around a node, or of a cluster's moat
MOMENTUM = 0.7
MOST_LACK = 2.0  # of a cluster's degrees that counts in a step; a large cluster without a wide moat would overshoot

EDGE = np.dtype([("u", np.int32), ("v", np.int32), ("cost", np.int64)])


class HeldKarp:
    """`ring` is a short ring, which sets the units and gives the steps edges between clusters from the start.

    `proceed` is called every fraction of a second. If it raises, the next `advance` takes the work up again.
    """

    def __init__(self, network: Network, proceed: Callable[[], None], ring: Array | None = None) -> None:
        self.best: Step | None = None
        self.rounds = self._steps = 0
        self._proceed, self._size = proceed, len(network.nodes(1))
        size, near = self._size, network.neighbours.near[: self._size, :NEAR]
        required = network.required[network.required[:, 1] < size]
        self.finished = size <= 3 or size > HUB_MASK - 2 or len(required) >= size or not network.segments.consistent
        ring = np.arange(size) if ring is None else ring
        nodes, ranks = np.nonzero(np.arange(NEAR) < network.neighbours.length[:size, None])
        tails, heads = np.append(ring, nodes), np.append(np.roll(ring, 1), near["node"][nodes, ranks])
        costs, required_costs = network.cost(tails, heads), network.cost(*required.T)
        known = np.append(costs[:size], required_costs)
        self._scale = min(max(LONGEST_BITS - math.frexp(known[known < np.inf].max(initial=0.0))[1], -1000), 1000)
        self._cells = make_cells(network, 1, 2.0**self._scale)
        lengths = np.where(network.neighbours.length[:size] > 1, near["cost"][:, 1], 0.0)
        lengths = np.minimum(scaled(lengths, 2.0**self._scale), 1 << LONGEST_BITS)
        self._sizes = np.maximum((lengths + lengths.mean()) / 2, 16.0)
        self._prizes, self._direction = np.zeros(size), np.zeros(size)
        self._required, self._discounts = required, np.minimum(scaled(required_costs, 2.0**self._scale), CAP) + CAP
        self._segments = _components(size, *required.T)
        self._clusters: Hierarchy | None = None
        self._edges = np.zeros(0, dtype=EDGE)
        self._add(required[:, 0], required[:, 1], np.full(len(required), -CAP))
        tails, heads, costs = (
            tails[costs < np.inf],
            heads[costs < np.inf],
            scaled(costs[costs < np.inf], 2.0**self._scale),
        )
        if not self._cells.listed:
            places = np.zeros(size, dtype=np.int64)
            places[self._cells.members] = np.arange(len(self._cells.members))
            _measure(self._cells, tails, places[heads], costs)
        self._add(tails, heads, costs)

    def advance(self) -> None:
        """One more round."""
        if self._clusters is None:
            if not self._complete():
                self.finished = True
                return
            tree = self._cheapest_tree()[0]
            self._clusters = Hierarchy(tree["u"], tree["v"], np.maximum(tree["cost"], 0))
        while self._steps < (self.rounds + 1) * STEPS:
            self._proceed()
            self._step(self._clusters)
        self._complete()
        self._record()
        self.rounds += 1
        self.finished = self.rounds == ROUNDS

    def _step(self, clusters: Hierarchy) -> None:
        """Raise the prizes of the nodes, and of the clusters, that lack edges, and lower those with too many."""
        tree, reduced = self._cheapest_tree()
        taken = np.append(tree, tree[reduced.argmax()])
        lacking = 2.0 - np.bincount(np.append(taken["u"], taken["v"]), minlength=self._size)
        wanted = self._sizes * lacking + clusters.spread(lacking, MOST_LACK)
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * wanted
        pace = FIRST_PACE * (LAST_PACE / FIRST_PACE) ** (self._steps / (ROUNDS * STEPS))
        self._prizes = np.clip(np.rint(self._prizes + pace * (self._direction + wanted / 2)), -CAP / 8, CAP / 8)
        self._steps += 1

    def _record(self) -> None:
        """Keep the present bound if it is the best, in the form of a proof: a tree, and a second edge at one node.

        That form has at least the same value once each prize is raised by the dearest reduced cost on the tree's path
        to the special node, and that node's own by its cheapest. It is the one that shares the least with the others.
        """
        (tree, reduced), prizes = self._cheapest_tree(), self._prizes.astype(np.int64)
        value = int(reduced.sum() + reduced.max() + 2 * prizes.sum()) + sum(self._discounts.tolist())
        value -= self._size  # a cost may differ in its last bit where the proof is checked
        if self.best is None or value > self.best.value:
            clusters = Hierarchy(tree["u"], tree["v"], reduced)
            special = int(clusters.spread(np.ones(self._size)).argmin())
            shared = clusters.spread(1.0 * (np.arange(self._size) == special)).astype(np.int64)
            prizes += reduced.max() - shared
            self.best = Step("trees", self._scale, value, prizes, self._rows, partial(dict, special=special))

    def _rows(self) -> list[tuple[Quantity, int]]:
        edges = (quantity("edge", nodes=tuple(ends)) for ends in self._required.tolist())
        return list(zip(edges, self._discounts.tolist(), strict=True))

    def _add(self, tails: Array, heads: Array, costs: Array) -> None:
        """Edges that are there already keep their costs."""
        new = np.zeros(len(tails), dtype=EDGE)
        new["u"], new["v"], new["cost"] = np.minimum(tails, heads), np.maximum(tails, heads), np.minimum(costs, CAP)
        edges = np.append(self._edges, new)
        self._edges = edges[np.unique(edges["u"].astype(np.int64) << 32 | edges["v"], return_index=True)[1]]

    def _cheapest_tree(self) -> tuple[Array, Array]:
        """Among the few edges: those of the tree, and their reduced costs."""
        prizes, numbers = self._prizes.astype(np.int64), np.empty(self._size - 1, dtype=np.int64)
        alive, scratch = np.empty((len(self._edges), 4), dtype=np.int64), np.empty((2, self._size), dtype=np.int64)
        _span(self._edges, prizes, alive, scratch, numbers)
        tree = self._edges.take(numbers)
        return tree, tree["cost"] - prizes[tree["u"]] - prizes[tree["v"]]

    def _complete(self) -> bool:
        """Add the edges of the cheapest tree of all, by Borůvka's algorithm. Says whether there is one."""
        prizes, groups, found = self._prizes.astype(np.int64), self._segments, [np.zeros(0, dtype=EDGE)]
        least, stack = np.zeros((len(self._cells.boxes), 2), dtype=np.int64), np.zeros(64, dtype=np.int64)
        while (count := int(groups.max()) + 1) > 1:
            self._proceed()
            out, values = np.zeros(count, dtype=EDGE), np.full(count, 4 * CAP)
            offers = np.column_stack([-prizes << HUB_BITS | groups, np.full(self._size, NONE_SECOND)])
            gather(self._cells, offers, least)
            _leave_groups(self._cells, least, prizes, groups, out, values, stack)
            if (values == 4 * CAP).any():
                return False
            found.append(out)
            groups = _components(count, groups[out["u"]], groups[out["v"]])[groups]
        edges = np.concatenate(found)
        self._add(edges["u"], edges["v"], edges["cost"])
        return True


def _components(size: int, tails: Array, heads: Array) -> Array:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    return connected_components(coo_array((np.ones(len(tails)), (tails, heads)), (size, size)))[1].astype(np.int64)


@kernel
def _measure(cells: Cells, tails: Array, places: Array, costs: Array) -> None:
    for at in range(len(tails)):
        costs[at] = cost_to_member(cells, tails[at], places[at])


@kernel
def _leave_groups(
    cells: Cells, least: Array, prizes: Array, groups: Array, out: Array, values: Array, stack: Array
) -> None:
    """Find each group's edge of least reduced cost to another. The offers in `least` have groups in place of hubs."""
    leaves = len(cells.boxes) // 2
    for v in range(len(groups)):
        group, stack[0], height = groups[v], v if cells.listed else 1, 1
        while height:
            height -= 1
            cell = stack[height]
            if cell < leaves:
                offer = least[cell, int(least[cell, 0] & HUB_MASK == group)] >> HUB_BITS
                if min(cost_to_cell(cells, v, cell), CAP) + offer - prizes[v] < values[group]:
                    nearer = int(cost_to_cell(cells, v, 2 * cell + 1) < cost_to_cell(cells, v, 2 * cell))
                    stack[height], stack[height + 1], height = 2 * cell + 1 - nearer, 2 * cell + nearer, height + 2
                continue
            for at in range(cells.starts[cell - leaves], cells.starts[cell - leaves + 1]):
                u, cost = cells.members[at], min(cost_to_member(cells, v, at), CAP)
                if groups[u] != group and cost - prizes[u] - prizes[v] < values[group]:
                    values[group] = cost - prizes[u] - prizes[v]
                    out[group].u, out[group].v, out[group].cost = v, u, cost


@kernel
def _span(edges: Array, prizes: Array, alive: Array, scratch: Array, tree: Array) -> None:
    """Fill `tree` with the numbers of the edges of a cheapest spanning tree, by Borůvka's algorithm. One must exist."""
    parent, best, count, taken = scratch[0], scratch[1], len(edges), 0
    for v in range(len(parent)):
        parent[v], best[v] = v, -1
    for at in range(count):  # an edge's two groups, its reduced cost and its number
        u, v = edges[at].u, edges[at].v
        alive[at, 0], alive[at, 1], alive[at, 2], alive[at, 3] = u, v, edges[at].cost - prizes[u] - prizes[v], at
    while count:
        kept = 0
        for at in range(count):
            a, b, value = root(parent, alive[at, 0]), root(parent, alive[at, 1]), alive[at, 2]
            if a != b:
                alive[kept, 0], alive[kept, 1], alive[kept, 2], alive[kept, 3] = a, b, value, alive[at, 3]
                for group in (a, b):
                    if best[group] < 0 or value < alive[best[group], 2]:
                        best[group] = kept
                kept += 1
        for group in range(len(parent)):
            at, best[group] = best[group], -1
            a, b = (root(parent, alive[at, 0]), root(parent, alive[at, 1])) if at >= 0 else (0, 0)
            if a != b:
                parent[a], tree[taken] = b, alive[at, 3]
                taken += 1
        count = kept
