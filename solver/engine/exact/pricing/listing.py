"""Listing every path below a reduced cost (Baldacci, Christofides and Mingozzi 2008), and pricing from that list."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing.batches import aim
from ringnet.solver.engine.exact.pricing.elementary import ListingData, label_paths, make_work
from ringnet.solver.engine.exact.pricing.harvest import make_harvest
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.ng_paths import label_walks
from ringnet.solver.engine.exact.pricing.prices import Prices, make_prices
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array, kernel


class PathList(NamedTuple):
    """One layer's listed paths: the cheapest for each set of nodes and pair of hubs."""

    columns: Array  # all that were listed
    costs: Array  # by column, its plain cost
    members: Array  # the numbers of those that are still in play

    def where(self, kept: Array) -> "PathList":
        return self._replace(members=self.members[kept])


def list_paths(
    layer: Layer, duals: Duals, allowed: Allowed, sets: Array | None, limit: float, labels: int
) -> PathList | None:
    """The paths below the limit that hold their nodes' forced edges; None if that takes more than so many labels."""
    forced, up, usable = _forced(layer, allowed)
    setting = layer.setting(duals, allowed, layer.size, limit, sets, usable)
    graph, prices, lanes = setting.graph, setting.prices, setting.lanes
    ends = setting.tasks.ends[setting.floors < limit]
    tasks = setting.tasks._replace(ends=np.hstack([ends, ends[:, ::-1]]).reshape(-1, 2))  # there, and back
    arcs, uplinks = layer.costs(duals.units)
    uplinks = uplinks[tasks.hubs - layer.network.first[layer.number - 1], np.arange(layer.size)]
    listing = ListingData(arcs, uplinks, forced, up, forced.sum(axis=1, dtype=np.int8) + up)
    harvest = make_harvest(layer.network, 1, labels // 2, labels // 4, layer.halt)
    work, state = make_work(layer.size, len(duals.rows), labels, labels // 4), harvest.state
    space = layer.space(setting, labels) if layer.is_last and (prices.first_term != NOBODY).any() else None
    state["listing"] = True
    for task in range(0, len(tasks.ends), 2):
        if task % LANES == 0:
            aim(graph, prices, tasks, lanes, task, limit)
        state["limit"], state["missed"] = limit, np.inf
        if space is not None:  # the walks back know the cuts, which the completion bounds do not
            state["task"], state["lane"] = task + 1, task % LANES + 1
            label_walks(graph, prices, tasks, lanes, space, harvest, layer.rule.most, task % LANES)
        if state["missed"] == np.inf:
            state["task"], state["lane"] = task, task % LANES
            label_paths(graph, prices, tasks, lanes, listing, work, harvest)
        if state["missed"] < np.inf or state["made"] > 2 * labels or layer.halt[0]:
            return None
    count = int(state["listed"][0])
    return _distinct(layer, harvest.columns[0, :count], harvest.values[0, :count], harvest.keys[0, :count])


def _forced(layer: Layer, allowed: Allowed) -> tuple[Array, Array, Array]:
    """By two nodes, the forced edges; by node, whether it has a forced uplink; and the uplinks that this leaves."""
    above = int(layer.network.first[layer.number - 1])
    forced, up = np.zeros((layer.size, layer.size), dtype=np.int8), np.zeros(layer.size, dtype=np.int8)
    usable = np.ones((layer.first - above, layer.size), dtype=bool)
    for u, v in allowed.forced:
        if 0 <= (at := v - layer.first) < layer.size:
            if u >= layer.first:
                forced[u - layer.first, at] = forced[at, u - layer.first] = 1
            else:
                up[at] = 1
                usable[:, at] &= np.arange(above, layer.first) == u
    return forced, up, usable


def _distinct(layer: Layer, columns: Array, costs: Array, keys: Array) -> PathList:
    """The cheapest column of each kind, by hubs. Which ring nodes a path hangs on matters to nothing else."""
    hubs = (columns[:, 0].astype(np.int64) << 32 | columns[:, 1]) * (layer.number > 2)
    order = np.lexsort((costs, keys, hubs))
    columns, costs, hubs = columns[order], costs[order], hubs[order]
    nodes, kept = np.sort(columns[:, FIRST:], axis=1), np.ones(len(order), dtype=bool)
    kept[1:] = (hubs[1:] != hubs[:-1]) | (nodes[1:] != nodes[:-1]).any(axis=1)
    columns = columns[kept]
    columns[:, FIRST:] += np.where(columns[:, FIRST:] == NOBODY, 0, layer.first).astype(np.int32)
    return PathList(columns, costs[kept], np.arange(len(columns), dtype=np.int32))


def reduced_costs(layer: Layer, listed: PathList, duals: Duals) -> Array:
    """Of the members. All rows must be in their form for sets."""
    prices = make_prices(duals, layer.number, np.zeros((0, 0)), np.zeros((0, 0)))
    values, held = np.empty(len(listed.members)), np.zeros(len(duals.rows), dtype=np.int32)
    above = layer.network.first[layer.number - 1] if layer.number > 2 else NOBODY
    _add_up(prices, listed, layer.first, above, held, np.zeros(layer.size), values)
    return values


@kernel
def _add_up(prices: Prices, listed: PathList, first: int, above: int, held: Array, visit: Array, values: Array) -> None:
    """`above` is the first hub's number, or NOBODY if there are no tolls. `held` is zeros, before and after."""
    a = b = NOBODY
    for number in range(len(listed.members)):
        column, value = listed.columns[listed.members[number]], listed.costs[listed.members[number]]
        if number == 0 or (above != NOBODY and (column[0] != a or column[1] != b)):
            a, b = column[0], column[1]
            for v in range(len(visit)):
                visit[v] = -prices.prizes[v]
            link = NOBODY if above == NOBODY else prices.first_toll[a - above, b - above]
            while link != NOBODY:
                visit[prices.tolls[link].node] += prices.tolls[link].amount
                link = prices.tolls[link].next
        for adding in (True, False):
            at = FIRST
            while column[at] != NOBODY:
                value += visit[column[at] - first] if adding else 0.0
                link, at = prices.first_term[column[at] - first], at + 1
                while link != NOBODY:
                    term = prices.terms[link]
                    if adding:
                        held[term.row] += term.weight
                    elif held[term.row]:
                        value -= term.dual * prices.entries[term.table + held[term.row]].coefficient
                        held[term.row] = 0
                    link = term.next
        values[number] = value - prices.constant[0]
