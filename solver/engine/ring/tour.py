"""The search for a short ring: an order of layer 1 that local search keeps shortening."""

import math
from collections.abc import Callable
from itertools import permutations

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.near import NEAR
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.segments import NONE
from ringnet.solver.engine.ring.greedy import greedy_order
from ringnet.solver.engine.ring.local_search import DEPTH, JOURNAL, Tour, improve, measure_candidates
from ringnet.solver.engine.ring.nearest import Nearest
from ringnet.solver.engine.ring.worm import Worms

TINY = 7  # nodes; up to here all orders are tried, which takes no kernel
THIN = 12  # edges at the mean node; up to here worms help to shorten a ring
KICKS_AT_ONCE, DESCENTS_AT_ONCE, WORM_STEPS_AT_ONCE = 50, 2000, 100_000  # between two looks at the clock
WORM_STEPS = 1000  # for each kick, which takes about as long
NEAREST = 5  # candidates of every node
NEAREST_PORTS = 7  # further ones of a port, at each level
LEVELS = 3  # of clusters within clusters


def ring_length(network: Network, order: Array) -> float:
    """Infinite if the ring uses a missing edge or lacks a required one."""
    return float(network.cost(order, np.roll(order, 1)).sum()) if _holds_required(network, order) else math.inf


def _holds_required(network: Network, order: Array) -> bool:
    u, v = np.argsort(order)[network.required[network.required[:, 1] < len(order)]].T
    return bool(np.isin(np.abs(u - v), (1, len(order) - 1)).all())


class RingSearch:
    """Starts from the order `start`, if that has all of layer 1. The order holds the required edges if any can.

    A *port* is a node with an edge of the ring that is longer than those to its nearest nodes, as where the ring leaves
    a cluster. The nearest other ports are among its candidates, so moves and kicks reach from cluster to cluster.
    """

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        self._network, self._size = network.tamed, len(network.nodes(1))
        self._nearest = Nearest(self._network, np.random.default_rng(seed))
        self._open = np.flatnonzero(network.segments.open_ends[: self._size])
        self._near = self._nearest.among(self._open, NEAREST)
        self._ports = np.zeros(0, dtype=np.int64)
        self._tour = _blank_tour(self._network, self._nearest, seed)
        arcs = self._nearest.arcs
        lacks_edges = arcs is not None and len(arcs.tails) < self._size * (self._size - 1)
        self.is_thin = arcs is not None and lacks_edges and len(arcs.tails) <= THIN * self._size
        self._worms = Worms(self._network, arcs, seed) if arcs is not None and lacks_edges else None
        self._hunting = False  # whether the worms have a cover of their own, which is not yet a ring
        if start is None or len(start) != self._size:
            start = greedy_order(self._network, self._nearest)
        self.adopt(start if _holds_required(network, start) else _with_whole_segments(network, start))

    @property
    def order(self) -> Array:
        """The present order, which may use missing edges: see `ring_length`."""
        return self._tour.order.copy()

    def adopt(self, order: Array) -> None:
        """Go on from another order, which holds the required edges."""
        tour, self._hunting = self._tour, False
        tour.order[:], tour.place[:] = order, np.argsort(order)
        tour.pending[:], tour.is_pending[:], tour.used[0] = order, True, len(order)

    def shorten(self, seconds_left: Callable[[], float], kicks: float | None = None) -> None:
        """Search in turns until there have been so many kicks, by default a number that suits the size."""
        size = self._size
        if size <= TINY:
            self._try_all_orders()
            return
        kicks = min(size**2 // 10, 5 * size, 5000 + size // 2) if kicks is None else kicks
        turn = KICKS_AT_ONCE * (1 + size // 200)
        while kicks > 0 and seconds_left() > 0:
            if not self._hunting:
                self._kick(turn, seconds_left)
            if self._worms is not None:
                self._crawl(self._worms, WORM_STEPS * turn, seconds_left)
            kicks -= turn

    def _try_all_orders(self) -> None:
        orders = np.array([(0, *rest) for rest in permutations(range(1, self._size))])
        following = np.roll(orders, -1, axis=1)
        required = (self._tour.mates[orders] == following[:, :, None]).sum(axis=(1, 2))
        lengths = self._network.cost(orders, following).sum(axis=1)
        self.adopt(orders[np.lexsort((lengths, -required))[0]])

    def _kick(self, kicks: int, seconds_left: Callable[[], float]) -> None:
        """Descend, and then kick so often."""
        self._list_candidates()
        while kicks > 0 and seconds_left() > 0:
            improve(self._tour, DESCENTS_AT_ONCE, KICKS_AT_ONCE, self._ports)
            kicks -= 0 if self._tour.used[0] else KICKS_AT_ONCE

    def _crawl(self, worms: Worms, steps: int, seconds_left: Callable[[], float]) -> None:
        """Let the worms look for a ring if the order is none, or for a shorter one in a thin graph."""
        length, found = ring_length(self._network, self._tour.order), None
        if length < math.inf and not self.is_thin:
            return
        if not self._hunting:
            worms.adopt(self._tour.order)
        while steps > 0 and seconds_left() > 0 and (found is None or length < math.inf):
            found, steps = worms.crawl(min(steps, WORM_STEPS_AT_ONCE)), steps - WORM_STEPS_AT_ONCE
        self._hunting = length == math.inf
        if found is not None and ring_length(self._network, found) < length:
            self.adopt(found)

    def _list_candidates(self) -> None:
        """The nearest nodes, and for the ports of the present ring the nearest ports, level by level."""
        order, candidates = self._tour.order, self._tour.candidates
        before, mates = np.roll(order, 1), self._tour.mates[order]
        lengths = np.where((mates == before[:, None]).any(axis=1), 0.0, self._network.cost(order, before))
        longer = np.maximum(lengths, np.roll(lengths, -1))[self._tour.place]
        nodes, (others, costs), filled = self._open, self._near, NEAREST
        candidates["cost"] = np.inf
        candidates["node"][nodes, :filled], candidates["cost"][nodes, :filled] = others, costs
        self._ports = nodes[longer[nodes] > costs[:, -1]]
        for _ in range(LEVELS):
            nodes = nodes[longer[nodes] > costs[:, -1]]
            others, costs = self._nearest.among(nodes, NEAREST_PORTS)
            known = candidates[nodes]
            repeated = (others[:, :, None] == known["node"][:, None]) & (known["cost"] < np.inf)[:, None]
            known["node"][:, filled : filled + NEAREST_PORTS] = others
            known["cost"][:, filled : filled + NEAREST_PORTS] = np.where(repeated.any(axis=2), np.inf, costs)
            candidates[nodes] = np.take_along_axis(known, np.argsort(known["cost"], axis=1, kind="stable"), axis=1)
            filled += NEAREST_PORTS
        measure_candidates(self._tour)


def _with_whole_segments(network: Network, order: Array) -> Array:
    """Each segment goes where the first of its ends stands."""
    segments, placed = network.segments, dict[int, None]()
    for node in order.tolist():
        if node not in placed and segments.far_end[node] != NONE:
            placed.update(dict.fromkeys(segments.nodes(node)))
    return np.array(list(placed))


def _blank_tour(network: Network, nearest: Nearest, seed: int) -> Tour:
    size, arcs = len(network.nodes(1)), nearest.arcs
    return Tour(
        costs=network.costs,
        penalty=math.inf if arcs is None else (size + 1) * float(arcs.costs.max(initial=0.0)) or 1.0,
        mates=network.segments.mates,
        candidates=np.zeros((size, NEAREST + LEVELS * NEAREST_PORTS + 1), dtype=NEAR),
        order=np.zeros(size, dtype=np.int64),
        place=np.zeros(size, dtype=np.int64),
        pending=np.zeros(size, dtype=np.int64),
        is_pending=np.zeros(size, dtype=np.bool_),
        journal=np.zeros((JOURNAL, 2), dtype=np.int64),
        used=np.zeros(2, dtype=np.int64),
        seams=np.zeros(4, dtype=np.int64),
        joined=np.zeros(2 * DEPTH, dtype=np.int64),
        random=random_state(seed),
    )
