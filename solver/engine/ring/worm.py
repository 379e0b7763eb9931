"""Finding and shortening a ring in a thin graph, where short chains of moves seldom close over an edge that exists.

The state is a *cover*: each node has two edges, or *holes* in their place, and the edges may form several cycles. A
*worm* starts at a hole and takes an edge, whose other node gives up one of its own. That moves the hole on, in constant
time, until it meets another hole. The new cover is kept if it has fewer holes, or fewer cycles, or costs less.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inner, random_state, uniform
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.design import chains
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.nearest import Arcs

HOLE = -1
LONGEST = 8  # steps of a worm, for each node of the ring
HOT, COLD = 0.5, 0.02  # the range of the noise on a worm's choices, in usual costs
BLIND = 1e3  # the noise while there is no ring
TIRING = 0.1  # of the noise: what a node's fatigue rises with each visit
UPHILL = 0.02  # how often a cover with one more cycle is kept, while there is no ring

EDGE_END = np.dtype([("node", np.int64), ("cost", np.float64)])


class Cover(NamedTuple):
    """The ring's edges, those that are taken, and the work space of the worms."""

    starts: Array  # node v's edges are those from `starts[v]` to before `starts[v + 1]`
    heads: Array  # by edge, its other node
    costs: Array  # by edge
    mates: Array  # each node's required neighbours
    taken: Array  # each node's two edges, as the other node or HOLE, and the cost
    kept: Array  # the same before the present worm
    fatigue: Array  # what it costs a worm to move its hole to a node; it grows until no part of the graph traps it
    seen: Array  # by node, for counting cycles
    random: Array


class Worms:
    """They ignore the costs until the cover is a ring."""

    def __init__(self, network: Network, arcs: Arcs, seed: int) -> None:
        self._network, size = network, len(network.nodes(1))
        starts, (taken, kept) = np.searchsorted(arcs.tails, np.arange(size + 1)), np.zeros((2, size, 2), dtype=EDGE_END)
        work = np.zeros(size), np.zeros(size, dtype=np.bool_), random_state(seed, 1)
        self._cover = Cover(starts, arcs.heads, arcs.costs, network.segments.mates, taken, kept, *work)
        self._blind = True
        self._usual, self._rng = float(network.usual_costs[1]), np.random.default_rng([seed, 1])

    def adopt(self, order: Array) -> None:
        """Start from an order that holds the required edges. Its missing edges become holes."""
        for side, others in enumerate((np.roll(order, 1), np.roll(order, -1))):
            costs = self._network.cost(order, others)
            self._cover.taken["node"][order, side] = np.where(costs < np.inf, others, HOLE)
            self._cover.taken["cost"][order, side] = np.where(costs < np.inf, costs, 0.0)
        if self._blind and np.isfinite(costs).all():
            self._blind, self._cover.fatigue[:] = False, 0.0

    def crawl(self, work: int) -> Array | None:
        """Send worms for about so many steps. Returns the ring, if the cover is one."""
        noise = self._usual * (BLIND if self._blind else COLD * (HOT / COLD) ** self._rng.random())
        if not _crawl(self._cover, noise, work):
            return None
        return np.array(next(chains(self._cover.taken["node"].tolist())))


@kernel
def _crawl(cover: Cover, noise: float, work: int) -> bool:
    """Returns whether the cover is a ring."""
    c, size = by_reference(cover), len(cover.taken)
    holes, cycles, cost, weakest = _assess(c)
    _copy(c.taken, c.kept)
    while work > 0:
        limit = int(4 * (LONGEST * size) ** uniform(c.random))
        work -= _send_worm(c, weakest, noise, limit) + size // 8
        new_holes, new_cycles, new_cost, start = _assess(c)
        if holes or cycles > 1:
            allowed = cycles + (uniform(c.random) < UPHILL)
            better = new_holes < holes or (new_holes == holes and new_cycles <= allowed)
        else:
            better = new_holes == 0 and new_cycles == 1 and new_cost <= cost
        if better:
            holes, cycles, cost, weakest = new_holes, new_cycles, new_cost, start
            _copy(c.taken, c.kept)
        else:
            _copy(c.kept, c.taken)
            weakest = _assess(c)[3] if holes or cycles > 1 else below(c.random, size)
    return holes == 0 and cycles == 1


@kernel_inner
def _copy(source: Array, target: Array) -> None:
    for v in range(len(source)):
        target[v, 0], target[v, 1] = source[v, 0], source[v, 1]


@kernel_inner
def _assess(c: Cover) -> tuple[int, int, float, int]:
    """The holes, the cycles, twice the cost, and a random node with a hole or else on the shortest cycle."""
    size = len(c.taken)
    holes, cycles, cost, weakest, shortest = 0, 0, 0.0, 0, size + 1
    c.seen[:] = False
    offset = below(c.random, size)
    for at in range(size):
        first = (at + offset) % size
        v, length = first, 0
        while v != HOLE and not c.seen[v]:
            c.seen[v], length, cost = True, length + 1, cost + c.taken[v, 0].cost + c.taken[v, 1].cost
            a, b = c.taken[v, 0].node, c.taken[v, 1].node
            if a == HOLE or b == HOLE:
                holes, weakest, shortest = holes + (a == HOLE) + (b == HOLE), v, 0
            v = b if a == HOLE or c.seen[a] else a
        if length > 2 and v != HOLE and (a == first or b == first):
            cycles += 1
            if length < shortest:
                weakest, shortest = first, length
    return holes, cycles, cost, weakest


@kernel_inner
def _replace(c: Cover, v: int, old: int, new: int, cost: float) -> None:
    end = c.taken[v, int(c.taken[v, 0].node != old)]
    end.node, end.cost = new, cost


@kernel_inner
def _send_worm(c: Cover, v: int, noise: float, limit: int) -> int:
    """From a hole at v, or else from one made by dropping an edge there. Returns the steps, at most `limit`."""
    left = HOLE  # the node that v has just lost
    if c.taken[v, 0].node != HOLE and c.taken[v, 1].node != HOLE:
        left = c.taken[v, below(c.random, 2)].node
        if c.mates[v, 0] == left or c.mates[v, 1] == left:
            return 1
        _replace(c, v, left, HOLE, 0.0)
        _replace(c, left, v, HOLE, 0.0)
    for step in range(limit):
        best, edge, freed = np.inf, -1, HOLE
        for at in range(c.starts[v], c.starts[v + 1]):
            w = c.heads[at]
            if w == c.taken[v, 0].node or w == c.taken[v, 1].node:
                continue
            for end in c.taken[w]:
                if end.node == HOLE:
                    value = -np.inf if step or w != left else np.inf
                elif end.node == c.mates[w, 0] or end.node == c.mates[w, 1]:
                    continue
                else:
                    value = c.costs[at] - end.cost + c.fatigue[end.node] + noise * np.log(-np.log(uniform(c.random)))
                if value < best:
                    best, edge, freed = value, at, end.node
        if edge < 0:
            return step + 1
        w = c.heads[edge]
        _replace(c, v, HOLE, w, c.costs[edge])
        _replace(c, w, freed, v, c.costs[edge])
        if freed == HOLE:
            return step + 1
        _replace(c, freed, w, HOLE, 0.0)
        c.fatigue[v] += TIRING * noise
        v = freed
    return limit
