"""The Held-Karp bound on the ring: a spanning tree plus the second cheapest edge at one node, under node prizes.

Subgradient steps work on a few edges for each node. From time to time the cheapest tree over all edges is found, which
gives a bound and adds its edges to the few.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ringnet.solver.engine.bound.cells import Cells, cost_to_cell, cost_to_member, gather, make_cells, scaled
from ringnet.solver.engine.bound.offers import HUB_BITS, HUB_MASK, NONE_SECOND
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Quantity, Step, quantity

CAP = 1 << 34  # on costs. Required edges cost its negative, and prizes stay within an eighth, so every tree holds them.
NEAR = 6
STEPS = 40  # in a round
ROUNDS = 30
FIRST_PACE, LAST_PACE = 0.15, 0.001  # a step's length, in units of the edges around a node
MOMENTUM = 0.7

EDGE = np.dtype([("u", np.int32), ("v", np.int32), ("cost", np.int64)])


class HeldKarp:
    """`proceed` is called every fraction of a second. If it raises, only `best` remains of use."""

    def __init__(self, network: Network, proceed: Callable[[], None]) -> None:
        self.best: Step | None = None
        self.rounds, self._proceed, self._size = 0, proceed, len(network.nodes(1))
        size, near = self._size, network.neighbours.near[: self._size, :NEAR]
        required = network.required[network.required[:, 1] < size]
        needs, required_costs = np.bincount(required.ravel(), minlength=size), network.cost(*required.T)
        lengths = np.where(network.neighbours.length[:size] > 1, near["cost"][:, 1], 0.0)
        typical = max(lengths.mean(), required_costs.max(initial=0.0) / 2**16)
        self._scale = min(max(16 - math.frexp(typical)[1], -1000), 1000)
        self._cells, self._special = make_cells(network, 1, 2.0**self._scale), int(needs.argmin())
        self.finished = size <= 3 or size > HUB_MASK - 2 or len(required) >= size or not network.segments.consistent
        self._sizes = np.maximum(np.ldexp(lengths + lengths.mean(), self._scale - 1), 16.0)
        self._prizes, self._direction = np.zeros(size), np.zeros(size)
        self._required, self._discounts = required, np.minimum(scaled(required_costs, 2.0**self._scale), CAP) + CAP
        self._segments = _components(size, *required.T)
        self._edges = np.zeros(0, dtype=EDGE)
        self._add(required[:, 0], required[:, 1], np.full(len(required), -CAP))
        tails, ranks = np.nonzero(np.arange(NEAR) < network.neighbours.length[:size, None])
        others = np.flatnonzero(np.isfinite(network.cost(np.full(size, self._special), np.arange(size))))
        others = others[others != self._special]
        tails, heads = (
            np.append(tails, np.full(len(others), self._special)),
            np.append(near["node"][tails, ranks], others),
        )
        costs = scaled(network.cost(tails, heads), 2.0**self._scale)
        if not self._cells.listed:
            places = np.zeros(size, dtype=np.int64)
            places[self._cells.members] = np.arange(len(self._cells.members))
            _measure(self._cells, tails, places[heads], costs)
        self._add(tails, heads, costs)

    def advance(self) -> None:
        """One more round."""
        for step in range(self.rounds * STEPS, (self.rounds + 1) * STEPS):
            self._proceed()
            if step == 0 and not self._complete(self._prizes.astype(np.int64)):
                self.finished = True
                return
            lacking = self._cheapest(self._prizes.astype(np.int64))[1]
            self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * lacking
            pace = FIRST_PACE * (LAST_PACE / FIRST_PACE) ** (step / (ROUNDS * STEPS))
            self._prizes = np.clip(
                self._prizes + pace * self._sizes * (self._direction + lacking / 2), -CAP / 8, CAP / 8
            )
        self._complete(prizes := self._prizes.astype(np.int64))
        value = self._cheapest(prizes)[0] - self._size  # a cost may differ in its last bit where the proof is checked
        if self.best is None or value > self.best.value:
            self.best = Step("trees", self._scale, value, prizes, self._rows, partial(dict, special=self._special))
        self.rounds += 1
        self.finished = self.rounds == ROUNDS

    def _rows(self) -> list[tuple[Quantity, int]]:
        edges = (quantity("edge", nodes=tuple(ends)) for ends in self._required.tolist())
        return list(zip(edges, self._discounts.tolist(), strict=True))

    def _add(self, tails: Array, heads: Array, costs: Array) -> None:
        """Edges that are there already keep their costs."""
        new = np.zeros(len(tails), dtype=EDGE)
        new["u"], new["v"], new["cost"] = np.minimum(tails, heads), np.maximum(tails, heads), np.minimum(costs, CAP)
        edges = np.append(self._edges, new)
        self._edges = edges[np.unique(edges["u"].astype(np.int64) << 32 | edges["v"], return_index=True)[1]]
        self._at_special = self._edges[(self._edges["u"] == self._special) | (self._edges["v"] == self._special)]

    def _cheapest(self, prizes: Array) -> tuple[int, Array]:
        """Over the few edges: the value, and what each node's degree lacks."""
        lacking, own, scratch = np.full(self._size, 2), self._at_special, np.empty((2, self._size), dtype=np.int64)
        value = _span(self._edges, prizes, np.empty((len(self._edges), 4), dtype=np.int64), scratch, lacking)
        reduced = own["cost"] - prizes[own["u"]] - prizes[own["v"]]
        second = np.argpartition(reduced, 1)[1]
        lacking[[own["u"][second], own["v"][second]]] -= 1
        return int(value + reduced[second] + 2 * prizes.sum()) + sum(self._discounts.tolist()), lacking

    def _complete(self, prizes: Array) -> bool:
        """Add the edges of the cheapest tree of all, by Borůvka's algorithm. Says whether a ring may exist."""
        groups, found = self._segments, [np.zeros(0, dtype=EDGE)]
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
        return len(self._at_special) >= 2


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
def _span(edges: Array, prizes: Array, alive: Array, scratch: Array, lacking: Array) -> int:
    """The reduced cost of the cheapest spanning forest, by Borůvka's algorithm. Takes its degrees off `lacking`."""
    parent, best, count, total = scratch[0], scratch[1], len(edges), 0
    for v in range(len(parent)):
        parent[v], best[v] = v, -1
    for at in range(count):  # an edge's two groups, its reduced cost and its number
        u, v = edges[at].u, edges[at].v
        alive[at, 0], alive[at, 1], alive[at, 2], alive[at, 3] = u, v, edges[at].cost - prizes[u] - prizes[v], at
    while count:
        kept = 0
        for at in range(count):
            a, b, value = _root(parent, alive[at, 0]), _root(parent, alive[at, 1]), alive[at, 2]
            if a != b:
                alive[kept, 0], alive[kept, 1], alive[kept, 2], alive[kept, 3] = a, b, value, alive[at, 3]
                for group in (a, b):
                    if best[group] < 0 or value < alive[best[group], 2]:
                        best[group] = kept
                kept += 1
        for group in range(len(parent)):
            at, best[group] = best[group], -1
            a, b = (_root(parent, alive[at, 0]), _root(parent, alive[at, 1])) if at >= 0 else (0, 0)
            if a != b:
                parent[a], total = b, total + alive[at, 2]
                lacking[edges[alive[at, 3]].u] -= 1
                lacking[edges[alive[at, 3]].v] -= 1
        count = kept
    return total


@kernel_inline
def _root(parent: Array, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v
