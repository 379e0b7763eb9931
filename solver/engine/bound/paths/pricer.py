"""Pricing one layer: completion bounds, the far arcs that matter, and the search for negative walks."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.bound.cells import gather, make_cells, scaled
from ringnet.solver.engine.bound.offers import DEAREST
from ringnet.solver.engine.bound.paths.completion import Tables, complete, list_far_arcs
from ringnet.solver.engine.bound.paths.graph import MEMORIES, STEP, make_graph
from ringnet.solver.engine.bound.paths.links import Rewards, Tolls
from ringnet.solver.engine.bound.paths.walks import BRANCH, CHANGE, PLACE, WalkSearch, find_walks
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network

FULL_TABLE = 1_500_000  # nodes times places; at 256 bytes each, a larger table keeps only the empty memory
WORK = 2_000_000  # steps in one call of a kernel, so that it returns within a fraction of a second


class TooDearError(Exception):
    """The multipliers have outgrown the integers, as they do if no design exists."""


class LayerMultipliers(NamedTuple):
    """The multipliers that bear on one layer's paths."""

    prizes: Array  # by node; pricing lowers them
    bonus: int  # what every path earns
    discounts: Array  # by required link of the network
    tolls: Tolls  # for hanging on certain hubs
    rewards: Rewards  # for holding certain hubs


class WalkEffort(NamedTuple):
    """How far the search for negative walks goes."""

    simple: bool  # whether only true paths count
    steps: int  # the most from one node
    wanted: int  # the most walks from one node
    total: int  # the most steps in all; the remaining nodes get none
    far: int  # if above 0, all edges are looked at, and each node gets up to so many far arcs anew


class FoundWalks(NamedTuple):
    """What the pricing of one layer has found."""

    columns: Array  # walks that were negative
    ends: Array  # by node; if all edges were looked at, no path is negative once these are added at its two ends
    steps: int  # that the search took


class Pricer:
    """`proceed` is called between kernels, and may raise. A far arc is kept if its walks come within `margins` of 0."""

    def __init__(self, network: Network, layer: int, scale: float, margins: Array, proceed: Callable[[], None]) -> None:
        self.graph, self.watched = make_graph(network, layer, scale)
        self._network, self._margins, self._proceed = network, margins, proceed
        self._cells, self._size = make_cells(network, layer, scale), len(self.watched)
        self._required = np.flatnonzero(network.layer[network.required[:, 1]] == layer)
        self._required_costs = scaled(network.cost(*network.required[self._required].T), scale)

    def price(self, prices: LayerMultipliers, effort: WalkEffort) -> FoundWalks:
        credits = np.diff(np.append(0, np.cumsum(prices.rewards.members["credit"]))[prices.rewards.starts])
        largest = np.abs(prices.prizes).max() + credits.max() + prices.discounts.max(initial=0)
        if (self.graph.rule.most + 1) * largest + abs(prices.bonus) > DEAREST:
            raise TooDearError
        self._discount(prices.discounts)
        tables = self._complete(prices.prizes + credits, thorough=effort.far > 0)
        forfeits = self._list_far_arcs(tables, prices.bonus, effort.far) if effort.far else 0
        priced = self._search(tables.table, prices, effort)
        prices.prizes[:] -= forfeits
        return priced

    def _complete(self, prizes: Array, thorough: bool) -> Tables:
        """The tables are most of the memory, so they are not kept from one call to the next."""
        size, most = self._size, self.graph.rule.most
        tables = Tables(
            table=np.zeros((size, most, MEMORIES if size * most <= FULL_TABLE else 1, 2), dtype=np.int64),
            least=np.zeros((len(self._cells.boxes), most, 2), dtype=np.int64),
            recent=np.zeros((2, size, MEMORIES, 2), dtype=np.int64),
            marks=np.full(size, -1),
            stack=np.zeros(64, dtype=np.int64),  # the depth of any tree
        )
        for place in reversed(range(most)):
            for span in self._spans(WORK // 100):
                complete(self.graph, self._cells, tables, prizes, place, thorough, span)
            if thorough and not self._cells.listed:
                gather(self._cells, tables.recent[place % 2, :, 0], tables.least[:, place])
        return tables._replace(recent=tables.recent[:0].copy())

    def _discount(self, discounts: Array) -> None:
        graph, costs = self.graph, self._required_costs - discounts[self._required]
        u, v = self._network.required[self._required].T - graph.first
        graph.uplinks["cost"][v[u < 0], 0] = costs[u < 0]
        for tails, heads in ((u[u >= 0], v[u >= 0]), (v[u >= 0], u[u >= 0])):
            at = graph.starts[tails]
            while (earlier := graph.near["head"][at] != heads).any():
                at += earlier
            graph.near["cost"][at] = costs[u >= 0]

    def _list_far_arcs(self, tables: Tables, bonus: int, count: int) -> Array:
        """Returns what each node must give up of its prize, for the far arcs on negative walks that did not fit."""
        self.graph = self.graph._replace(far=np.zeros((self._size, count), dtype=STEP))
        limits, values = self._margins + bonus, np.zeros(count, dtype=np.int64)
        for span in self._spans(WORK // 200):
            list_far_arcs(self.graph, self._cells, tables, limits, values, span)
        return np.maximum(bonus - limits, 0)

    def _search(self, table: Array, prices: LayerMultipliers, effort: WalkEffort) -> FoundWalks:
        graph, size = self.graph, self._size
        search = WalkSearch(
            simple=effort.simple,
            bonus=prices.bonus,
            steps=effort.steps,
            wanted=effort.wanted,
            prizes=prices.prizes,
            deficits=np.zeros(size, dtype=np.int64),
            found=np.empty((min(4 * size, size + 100_000), 2 + self._network.longest), dtype=np.int32),
            counts=np.zeros(2, dtype=np.int64),
            branches=np.zeros(1 + graph.rule.most * (np.diff(graph.starts).max() + graph.far.shape[1]), dtype=BRANCH),
            walk=np.zeros(graph.rule.most + 1, dtype=PLACE),
            log=np.zeros(1 + graph.rule.most * np.diff(prices.rewards.starts).max(), dtype=CHANGE),
            visited=np.zeros(size, dtype=np.int8),
        )
        for span in self._spans(max(1, WORK // effort.steps)):
            allowed = search if search.counts[1] < effort.total else search._replace(steps=0)
            find_walks(graph, table, prices.tolls, prices.rewards, allowed, span)
        return FoundWalks(search.found[: search.counts[0]], -(search.deficits // 2), int(search.counts[1]))

    def _spans(self, length: int) -> Iterator[Array]:
        for start in range(0, self._size, length):
            self._proceed()
            yield np.array([start, min(start + length, self._size)])
