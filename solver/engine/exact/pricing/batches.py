"""Pricing a batch of tasks: completion bounds for LANES of them at a time, and then labelling for each."""

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph, fill_bounds
from ringnet.solver.engine.exact.pricing.elementary import ListingData, PathLabels, label_paths
from ringnet.solver.engine.exact.pricing.harvest import NEGATIVE, Harvest
from ringnet.solver.engine.exact.pricing.ng_paths import NgLabels, label_walks
from ringnet.solver.engine.exact.pricing.prices import Prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks, set_lane
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array, kernel

GREED = 0.75, 0.4, 0.0  # shares of a task's completion bound; a low limit prunes well, and often leaves a column


@kernel
def aim(graph: PricingGraph, prices: Prices, tasks: Tasks, lanes: Lanes, block: int, limit: float) -> int:
    """Fill the lanes with the bounds of the tasks from `block` on, for paths below the limit. Returns how many."""
    count = min(LANES, len(tasks.ends) - block)
    lanes.active[:] = False
    for lane in range(count):
        set_lane(graph, prices, tasks, lanes, lane, tasks.ends[block + lane, 0], tasks.ends[block + lane, 1], limit)
    fill_bounds(graph, lanes)
    return count


@kernel
def price_paths(
    graph: PricingGraph,
    prices: Prices,
    tasks: Tasks,
    lanes: Lanes,
    unused: ListingData,
    work: PathLabels,
    harvest: Harvest,
    missed: Array,
) -> None:
    """Find each task's best columns. `missed[task]` becomes a bound on the reduced cost of any that was left out."""
    state = harvest.state[0]
    for block in range(0, len(tasks.ends), LANES):
        for lane in range(0 if harvest.halt[0] else aim(graph, prices, tasks, lanes, block, NEGATIVE)):
            state.lane, state.task, state.limit, state.missed = lane, block + lane, NEGATIVE, np.inf
            label_paths(graph, prices, tasks, lanes, unused, work, harvest)
            missed[block + lane] = -np.inf if harvest.halt[0] else state.missed


@kernel
def price_walks(
    graph: PricingGraph, prices: Prices, tasks: Tasks, lanes: Lanes, space: NgLabels, harvest: Harvest, missed: Array
) -> None:
    """Like `price_paths`, with ng-paths."""
    state = harvest.state[0]
    for block in range(0, len(tasks.ends), LANES):
        for lane in range(0 if harvest.halt[0] else aim(graph, prices, tasks, lanes, block, NEGATIVE)):
            task, alike, hope = block + lane, True, np.inf
            for v in range(len(prices.prizes)):
                alike &= tasks.uplinks[tasks.ends[task, 0], v] == lanes.end[v, lane]
                if lanes.active[v]:
                    hope = min(hope, tasks.uplinks[tasks.ends[task, 0], v] + lanes.bounds[0, v, 0, lane])
            state.lane, state.task, state.missed, limit = lane, task, np.inf, hope - prices.constant[0]
            for share in GREED:
                if limit < NEGATIVE and harvest.values[task, (harvest.values.shape[1] - 1) // 4] >= NEGATIVE:
                    state.limit, state.missed = min(NEGATIVE, np.floor(share * limit)), np.inf
                    other = lane if alike and share == 0 else NOBODY  # raised bounds hold for this limit only
                    label_walks(graph, prices, tasks, lanes, space, harvest, graph.rule.most, other)
            missed[task] = state.missed
