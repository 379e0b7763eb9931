"""A layer's pricing splits into tasks, one per way to hang a path on hubs. Most are ruled out by a shared bound."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph, fill_bounds
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner

SIFTED_FROM = 2 * LANES  # terminals; with two blocks, a pass over whole blocks first does not pay


class Tasks(NamedTuple):
    """The ways to hang a path on hubs. Each runs between two *terminals*; below layer 2, a terminal is a hub."""

    ends: Array  # by task, its two terminals
    uplinks: Array  # by terminal and node, the cost of the uplink
    hubs: Array  # by terminal and node, the hub of that uplink
    reach: Array  # by terminal, node and place, the completion bound to that terminal without tolls


def ring_terminals(uplinks: Array) -> tuple[Array, Array, Array]:
    """Ends, uplinks and hubs for layer 2, given the uplink costs by hub and node.

    Any two ring nodes will do as hubs, so a path's end needs only its two cheapest. A task starts at one hub and ends
    at the cheapest of those after it.
    """
    size = uplinks.shape[1]
    best = np.argsort(uplinks, axis=0, kind="stable")[:2]
    hubs = np.unique(best)
    costs = np.take_along_axis(uplinks, best, axis=0)
    starts = np.where(best[:, None] == hubs[:-1, None], costs[:, None], np.inf).min(axis=0)
    later = np.where(best[:, None] > hubs[:-1, None], costs[:, None], np.inf)
    end_hubs = best[later.argmin(axis=0), np.arange(size)]
    ends = np.arange(2 * len(starts)).reshape(2, -1).T
    return ends, np.vstack([starts, later.min(axis=0)]), np.vstack([np.repeat(hubs[:-1, None], size, 1), end_hubs])


def side_by_side(distances: Array, hubs: Array) -> Array:
    """The hubs in an order that keeps near ones together, above all in each block of LANES."""
    if len(hubs) <= 2:
        return hubs
    one = hubs[distances[hubs[0], hubs].argmax()]
    other = hubs[distances[one, hubs].argmax()]
    hubs = hubs[np.argsort(distances[one, hubs] - distances[other, hubs], kind="stable")]
    half = LANES * -(len(hubs) // -(2 * LANES)) if len(hubs) > LANES else len(hubs) // 2
    return np.concatenate([side_by_side(distances, part) for part in (hubs[:half], hubs[half:])])


@kernel
def screen(
    graph: PricingGraph,
    prices: Prices,
    tasks: Tasks,
    lanes: Lanes,
    order: Array,
    rough: Array,
    limit: float,
    floors: Array,
) -> None:
    """Fill in `reach`, and for each task a lower bound on its paths. Both hold for the paths below the limit only.

    The terminals go in blocks, in the given order. `rough` is work space like `reach`, for each block and one more.
    """
    terminals, size = tasks.uplinks.shape
    for v in range(size):
        for lane in range(LANES):
            lanes.visit[v, lane] = -prices.prizes[v] - prices.credits[v]
    sifted = limit < np.inf and terminals > SIFTED_FROM
    if sifted:
        _reach_blocks(graph, tasks, lanes, order, rough)
    for block in range(0, terminals, LANES):
        for v in range(size):
            least = _through(graph, rough, len(rough) - 1, block // LANES, v) if sifted else -np.inf
            lanes.active[v] = least - lanes.visit[v, 0] - prices.constant[0] < limit
            for lane in range(LANES):
                lanes.end[v, lane] = tasks.uplinks[order[min(block + lane, terminals - 1)], v]
        fill_bounds(graph, lanes)
        for lane in range(min(LANES, terminals - block)):
            reach = tasks.reach[order[block + lane]]
            for v in range(size):
                for place in range(graph.rule.most):
                    reach[v, place] = lanes.bounds[place, v, 0, lane] if lanes.active[v] else np.inf
    for task in range(len(tasks.ends)):
        a, b = tasks.ends[task, 0], tasks.ends[task, 1]
        forward = backward = np.inf
        for v in range(size):
            forward = min(forward, tasks.uplinks[a, v] + tasks.reach[b, v, 0])
            backward = min(backward, tasks.uplinks[b, v] + tasks.reach[a, v, 0])
        floors[task] = max(forward, backward) - prices.constant[0]


@kernel_inner
def _reach_blocks(graph: PricingGraph, tasks: Tasks, lanes: Lanes, order: Array, rough: Array) -> None:
    """The completion bounds to any terminal of each block, and last to any at all."""
    blocks, anywhere = len(rough) - 1, rough[len(rough) - 1]
    lanes.active[:], anywhere[:, :] = True, np.inf
    for first in range(0, blocks, LANES):
        lanes.end[:, :] = np.inf
        for at in range(first * LANES, min(len(order), (first + LANES) * LANES)):
            for v in range(len(anywhere)):
                lane = at // LANES - first
                lanes.end[v, lane] = min(lanes.end[v, lane], tasks.uplinks[order[at], v])
        fill_bounds(graph, lanes)
        for block in range(first, min(blocks, first + LANES)):
            for v in range(len(anywhere)):
                for place in range(graph.rule.most):
                    rough[block, v, place] = lanes.bounds[place, v, 0, block - first]
                    anywhere[v, place] = min(anywhere[v, place], rough[block, v, place])


@kernel_inner
def set_lane(
    graph: PricingGraph, prices: Prices, tasks: Tasks, lanes: Lanes, lane: int, a: int, b: int, limit: float
) -> None:
    """Aim a lane from terminal a at b, with their tolls. Activates the nodes of paths cheaper than `limit`."""
    size = len(prices.prizes)
    for v in range(size):
        lanes.visit[v, lane] = -prices.prizes[v] - prices.credits[v]
        lanes.end[v, lane] = tasks.uplinks[b, v]
    at = prices.first_toll[min(a, b), max(a, b)] if len(prices.first_toll) > 1 else NOBODY
    while at != NOBODY:
        lanes.visit[prices.tolls[at].node, lane] += prices.tolls[at].amount
        at = prices.tolls[at].next
    for v in range(size):
        if not lanes.active[v]:
            counted_twice = 2 * (prices.prizes[v] + prices.credits[v]) + lanes.visit[v, lane]
            lanes.active[v] = _through(graph, tasks.reach, a, b, v) + counted_twice - prices.constant[0] < limit


@kernel_inline
def _through(graph: PricingGraph, reach: Array, a: int, b: int, v: int) -> float:
    least = np.inf
    for place in range(graph.rule.most):
        least = min(least, reach[a, v, graph.rule.most - 1 - place] + reach[b, v, place])
    return least
