"""Reduced-cost fixing: which tasks and edges occur in some path whose reduced cost is below a limit."""

from dataclasses import replace

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph, bit_of, fill_bounds
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks, set_lane
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner


def narrow(layer: Layer, duals: Duals, allowed: Allowed, sets: Array, limit: float) -> Allowed:
    """Without the layer's edges and hub pairs that lie on no relaxed walk below the limit, as a proof defines it."""
    setting, network = layer.setting(duals, allowed, layer.size, np.inf, sets), layer.network
    tasks = setting.tasks._replace(ends=setting.tasks.ends[setting.floors < limit])
    useful = np.zeros(len(tasks.ends), dtype=bool), np.zeros((layer.size, layer.size), dtype=bool)
    rough = np.zeros((2, layer.size, layer.rule.most))
    _mark_useful(setting.graph, setting.prices, tasks, setting.lanes, limit, (*useful, rough), layer.halt)
    edges, pairs, span = allowed.edges.copy(), allowed.pairs.copy(), allowed.span(network, layer.number)
    edges[span, span] = useful[1]
    if layer.number > 2:
        above, (a, b) = allowed.span(network, layer.number - 1), tasks.ends[useful[0]].T
        pairs[above, above] = False
        pairs[above, above][a, b] = pairs[above, above][b, a] = True
    return replace(allowed, edges=edges, pairs=pairs)


@kernel
def _mark_useful(
    graph: PricingGraph, prices: Prices, tasks: Tasks, lanes: Lanes, limit: float, out: tuple[Array, ...], halt: Array
) -> None:
    """Set the flags in `out`, by task and by edge. A task takes two lanes, one for each direction."""
    (useful_tasks, useful_edges, rough), room = out, limit + prices.constant[0]
    for block in range(0, len(tasks.ends), LANES // 2):
        count = min(LANES // 2, len(tasks.ends) - block)
        lanes.active[:] = False
        for at in range(count):
            a, b = tasks.ends[block + at, 0], tasks.ends[block + at, 1]
            set_lane(graph, prices, tasks, lanes, 2 * at, a, b, limit)
            set_lane(graph, prices, tasks, lanes, 2 * at + 1, b, a, limit)
        fill_bounds(graph, lanes)
        for at in range(count):
            useful_tasks[block + at] = _mark_edges(graph, lanes, 2 * at, room, useful_edges, rough)
        if halt[0]:
            return


@kernel_inner
def _mark_edges(graph: PricingGraph, lanes: Lanes, ahead: int, limit: float, useful: Array, rough: Array) -> bool:
    """`rough` takes the bounds without memory side by side, by direction, node and place, for a quick first test.

    The lanes' `parts` are free by now, and say which nodes lie on a walk below the limit.
    """
    any_path, before, after = False, rough[0], rough[1]
    for v in range(len(graph.watched)):
        least = np.inf
        for place in range(graph.rule.most if lanes.active[v] else 0):
            before[v, place] = lanes.bounds[graph.rule.most - 1 - place, v, 0, ahead + 1]
            after[v, place] = lanes.bounds[place, v, 0, ahead]
            least = min(least, before[v, place] + after[v, place])
        lanes.parts[v, 0] = least - lanes.visit[v, ahead] < limit
    for v in range(len(graph.watched)):
        any_path |= lanes.parts[v, 0] > 0
        for arc in range(graph.starts[v], graph.starts[v + 1] if lanes.parts[v, 0] else 0):
            u, room = graph.heads[arc], limit - graph.lengths[arc]
            if lanes.parts[u, 0] and not useful[v, u]:
                near = False
                for place in range(np.uint64(graph.rule.most - 1)):
                    near |= before[v, place] + after[u, place + np.uint64(1)] < room
                if near and _joined(graph, lanes, ahead, v, bit_of(graph, v, u), u, graph.steps[arc, 0]) < room:
                    useful[v, u] = useful[u, v] = True
    return any_path


@kernel_inline
def _joined(graph: PricingGraph, lanes: Lanes, ahead: int, v: int, v_memory: int, u: int, u_memory: int) -> float:
    """The least cost of a path's part up to v plus its part from u on, where u follows v."""
    least = np.inf
    for place in range(graph.rule.most - 1):
        behind = lanes.bounds[graph.rule.most - 1 - place, v, v_memory, ahead + 1]
        least = min(least, behind + lanes.bounds[place + 1, u, u_memory, ahead])
    return least
