"""The heuristic for the ring: an order of layer 1 that local search keeps shortening."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.segments import NONE
from ringnet.solver.engine.ring.local_search import JOURNAL, Tour, descend, improve, nearest_neighbour_order

KICKS_AT_ONCE, DESCENTS_AT_ONCE = 200, 20_000  # between two looks at the clock


def ring_length(network: Network, order: Array) -> float:
    """Infinite if the ring uses a missing edge or lacks a required one."""
    return float(network.cost(order, np.roll(order, 1)).sum()) if _holds_required(network, order) else math.inf


def _holds_required(network: Network, order: Array) -> bool:
    u, v = np.argsort(order)[network.required[network.required[:, 1] < len(order)]].T
    return bool(np.isin(np.abs(u - v), (1, len(order) - 1)).all())


class RingSearch:
    """Starts from the order `start`, if that has all of layer 1. The order holds the required edges if any can."""

    def __init__(self, network: Network, seed: int, start: Array | None = None) -> None:
        size = len(network.nodes(1))
        self._tour = tour = _blank_tour(network.tamed, size, seed)
        nearest_neighbour_order(tour)
        if start is not None and len(start) == size:
            tour.order[:] = start
        if not _holds_required(network, tour.order):
            tour.order[:] = _with_whole_segments(network, tour.order)
        tour.place[:] = np.argsort(tour.order)

    @property
    def order(self) -> Array:
        """The present order, which may use missing edges: see `ring_length`."""
        return self._tour.order.copy()

    def shorten(self, seconds_left: Callable[[], float]) -> None:
        """Local search, for a number of kicks that suits the size."""
        size = len(self._tour.order)
        kicks = 0 if size < 6 else min(size**2, 100 * size, 20_000 + 5 * size)
        while not descend(self._tour, DESCENTS_AT_ONCE) and seconds_left() > 0:
            pass
        while kicks > 0 and seconds_left() > 0:
            improve(self._tour, min(kicks, KICKS_AT_ONCE))
            kicks -= KICKS_AT_ONCE


def _with_whole_segments(network: Network, order: Array) -> list[int]:
    """Each segment goes where the first of its ends stands."""
    segments, placed = network.segments, dict[int, None]()
    for node in order.tolist():
        if node not in placed and segments.far_end[node] != NONE:
            placed.update(dict.fromkeys(segments.nodes(node)))
    return list(placed)


def _blank_tour(network: Network, size: int, seed: int) -> Tour:
    edges, listed, penalty = network.instance.edges, network.instance.edge_costs, math.inf
    if edges is not None and listed is not None:
        penalty = (size + 1) * float(listed[(network.instance.layers[edges] == 1).all(axis=1)].max(initial=0.0)) or 1.0
    order, place, pending = np.zeros((3, size), dtype=np.int64)
    journal, used = np.zeros((JOURNAL + 8, 2), dtype=np.int64), np.zeros(2, dtype=np.int64)
    near, count, _ = network.open_neighbours
    work = order, place, pending, np.zeros(size, dtype=np.bool_), journal, used, random_state(seed)
    return Tour(network.costs, near, count, network.segments.mates, penalty, *work)
