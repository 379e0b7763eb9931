"""One layer as its pricing sees it: the costs, and under given duals the graph, the tasks and their first bounds."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing.completion import Lanes, PricingGraph, make_graph
from ringnet.solver.engine.exact.pricing.elementary import ListingData
from ringnet.solver.engine.exact.pricing.ng_paths import NgLabels, make_space
from ringnet.solver.engine.exact.pricing.prices import Prices, make_prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks, ring_terminals, screen, side_by_side
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.units import Units

WATCHED = 3  # nodes that a node remembers in the completion bounds; each one more doubles their cost
MOST_BOUNDS = 30_000_000  # 8 bytes each, per thread and layer

NO_LISTING = ListingData(
    np.zeros((1, 1)), np.zeros((1, 1)), np.zeros((1, 1), "i1"), np.zeros(1, "i1"), np.zeros(1, "i1")
)


class Setting(NamedTuple):
    """All that labelling needs to price one layer under given duals."""

    duals: Duals  # the master's
    prices: Prices  # the same, as they bear on this layer
    sets: Array  # row v is v, the nodes that it watches, and the rest of its ng-set
    graph: PricingGraph  # the arcs that may be used
    tasks: Tasks  # the ways to hang a path on hubs
    lanes: Lanes  # room for completion bounds
    floors: Array  # by task, a lower bound on its reduced costs


class Layer:
    """Keeps its work space from call to call, and so belongs to one thread. `halt[0]` breaks any work off."""

    def __init__(self, network: Network, number: int, halt: Array) -> None:
        self.network, self.number, self.halt, self.is_last = network, number, halt, number == network.last_layer
        nodes, hubs = network.nodes(number), network.nodes(number - 1)
        self.first, self.size = int(nodes[0]), len(nodes)
        self.rule = network.rules[number]
        self._costs = network.cost(nodes[:, None], nodes[None, :]), network.cost(hubs[:, None], nodes[None, :])
        self._hubs = np.repeat(hubs[:, None], self.size, axis=1)
        between = network.cost(hubs[:, None], hubs[None, :]) if number > 2 else np.zeros((0, 0))
        self._order = side_by_side(
            np.minimum(between, 1e300) * ~np.eye(len(between), dtype=bool), np.arange(len(between))
        )
        self._watched = int(np.clip(np.log2(MOST_BOUNDS / (LANES * self.rule.most * self.size)), 1, WATCHED))
        self._units: Units | None = None
        self._room = np.zeros(0)

    def finite_costs(self) -> Array:
        return np.concatenate([costs[np.isfinite(costs)] for costs in self._costs])

    def costs(self, units: Units) -> tuple[Array, Array]:
        """Of the edges by two nodes, and of the uplinks by hub and node."""
        if units is not self._units:
            self._units, self._scaled = units, (units.costs(self._costs[0]), units.costs(self._costs[1]))
        return self._scaled

    def setting(
        self,
        duals: Duals,
        allowed: Allowed,
        degree: int,
        limit: float,
        sets: Array | None = None,
        usable: Array | None = None,
    ) -> Setting:
        """For paths below the limit, with `degree` edges a node and the uplinks that are `usable`, by hub and node."""
        span, (arcs, uplinks) = allowed.span(self.network, self.number), self.costs(duals.units)
        arcs, uplinks = np.where(allowed.edges[span, span], arcs, np.inf), uplinks.copy()
        if usable is not None:
            uplinks[~usable] = np.inf
        for row, dual in zip(duals.rows, duals.values[len(allowed.edges) :].tolist(), strict=True):
            if row.band is not None:
                arcs -= dual * row.band.holds(self._costs[0])
                uplinks -= dual * row.band.holds(self._costs[1])
        prices = make_prices(duals, self.number, arcs, uplinks)
        gains = prices.prizes + prices.credits
        sets = self._sets(arcs - gains, allowed) if sets is None else sets
        watched = sets[:, 1 : 1 + self._watched]
        graph = make_graph(arcs, gains, degree, np.where(watched == NOBODY, sets[:, :1], watched), self.rule)
        if self.number == 2:
            ends, uplinks, hubs = ring_terminals(uplinks)
            order = np.arange(len(uplinks))
        else:
            above = allowed.span(self.network, self.number - 1)
            order, hubs = self._order, self._hubs
            ends = np.sort(order[np.argwhere(np.triu(allowed.pairs[above, above][np.ix_(order, order)]))], axis=1)
        tasks = Tasks(np.ascontiguousarray(ends), uplinks, hubs, np.empty((len(uplinks), self.size, self.rule.most)))
        rough = np.empty((1 - len(uplinks) // -LANES, self.size, self.rule.most))
        lanes, floors = self._lanes(len(graph.heads)), np.zeros(len(ends))
        screen(graph, prices, tasks, lanes, order, rough, limit, floors)
        return Setting(duals, prices, sets, graph, tasks, lanes, floors)

    def space(self, setting: Setting, labels: int) -> NgLabels:
        of_rows = setting.duals.values[self.network.size - self.network.first[2] :]
        return make_space(setting.graph, setting.sets, setting.duals.arrays, of_rows, self.number, self.first, labels)

    def _sets(self, promise: Array, allowed: Allowed) -> Array:
        """A node watches those that are cheapest to go to: in the last layer, among its ng-set."""
        count = max(self._watched, int(allowed.remembers.sum(axis=1).max()) - 1 if self.is_last else 0)
        promise = np.minimum(promise, 1e300)
        if self.is_last:
            promise[~allowed.remembers] = np.inf
        np.fill_diagonal(promise, np.inf)
        everyone = np.arange(self.size)[:, None]
        best = np.argpartition(promise, min(count, self.size) - 1, axis=1)[:, :count]
        best = best[everyone, np.argsort(promise[everyone, best], axis=1, kind="stable")]
        sets = np.full((self.size, count + 1), NOBODY, dtype=np.int32)
        sets[:, :1], sets[:, 1 : 1 + best.shape[1]] = everyone, np.where(promise[everyone, best] < np.inf, best, NOBODY)
        return sets

    def _lanes(self, arcs: int) -> Lanes:
        shape = self.rule.most, self.size, 1 << self._watched, LANES
        count = self.rule.most * self.size * LANES << self._watched
        if len(self._room) < count + LANES:
            self._room = np.zeros(count + LANES)
        skip = -self._room.ctypes.data // 8 % LANES  # so that an entry's lanes share a cache line
        (visit, end, ahead), bounds = np.zeros((3, self.size, LANES)), self._room[skip : skip + count].reshape(shape)
        work = np.empty(arcs, dtype=np.int64), np.empty(arcs), np.empty((self.size, 2), dtype=np.int64)
        return Lanes(visit, end, np.zeros(self.size, dtype=bool), bounds, ahead, *work)
