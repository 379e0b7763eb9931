"""The proof that a ring is shortest, or that there is none."""

import heapq
import math
from collections.abc import Callable

import networkx as nx
import numpy as np

from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.cutoff import cutoff
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.relaxation import Relaxation
from ringnet.solver.engine.ring.subtours import subtours

PROBED_EDGES = 8

Fixings = tuple[tuple[int, int], ...]  # edges with their values


class BranchAndCut:
    """A best-first tree that can be left and taken up again. `ring` is the best one known, if any."""

    def __init__(self, network: Network, ring: Array | None, length: float) -> None:
        self.ring, self.length = ring, length
        self._whole_costs = network.whole_costs
        size = len(network.nodes(1))
        tails, heads, costs = _edges(network)
        useful = costs <= length
        tails, heads, costs = tails[useful], heads[useful], costs[useful]
        eighth = network.neighbours.near["cost"][np.arange(size), np.clip(network.neighbours.length[:size] - 1, 0, 7)]
        first = costs <= np.maximum(eighth[tails], eighth[heads])
        if ring is not None:
            place = np.argsort(ring)
            first |= np.isin(np.abs(place[tails] - place[heads]), (1, size - 1))
        unit = (length / size if ring is not None else costs.mean()) / 100 or 1.0
        self._lp = Relaxation(size, tails, heads, costs, np.flatnonzero(first), unit)
        self._open: list[tuple[float, int, Fixings]] = [(0.0, 0, ())]
        self._closed = math.inf  # the least bound of the parts that are done with
        self._made = 0
        self._random = random_state(0)

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        return min(self.length, self._closed, self._open[0][0] if self._open else math.inf)

    def advance(self, seconds_left: Callable[[], float], nodes: float = math.inf) -> None:
        while self._open and seconds_left() > 0 and nodes > 0:
            nodes -= 1
            inherited, number, fixings = heapq.heappop(self._open)
            bound, solved = self._tighten(inherited, fixings, seconds_left)
            if bound >= self._cutoff:
                self._closed = min(self._closed, bound)
            elif not solved:
                heapq.heappush(self._open, (bound, number, fixings))
                return
            elif np.abs(self._lp.values - 0.5).min() > 0.5 - 1e-6:
                self._take_ring()
                self._closed = min(self._closed, bound)
            else:
                self._branch(bound, fixings)

    @property
    def _cutoff(self) -> float:
        return cutoff(self.length, self._whole_costs) if self.ring is not None else math.inf

    def _tighten(self, bound: float, fixings: Fixings, seconds_left: Callable[[], float]) -> tuple[float, bool]:
        """Cut until no subtour is left and combs stop paying. Returns the bound, and whether that was reached."""
        lp = self._lp
        lower, upper = np.zeros(len(lp.costs)), np.ones(len(lp.costs))
        for edge, value in fixings:
            lower[edge] = upper[edge] = value
        lp.restrict(lower, upper)
        stalled = 0
        while bound < self._cutoff:
            found = lp.solve(seconds_left()) if seconds_left() > 0 else None
            if found is None:
                return bound, False
            stalled += found - bound < 0.02 * min(self.length - bound, bound)
            bound = max(bound, found)
            if not fixings and bound < self._cutoff < math.inf:
                self._drop_edges(found)
            point = lp.size, lp.tails, lp.heads, lp.values
            if not lp.add(
                [*subtours(*point), *(combs(*point, self._random) if stalled < (2 if fixings else 15) else ())]
            ):
                break
        return bound, True

    def _drop_edges(self, bound: float) -> None:
        with_edge = bound + self._lp.reduced
        dropped = (with_edge >= self._cutoff) & (self._lp.values < 1e-9)
        if dropped.any():
            self._closed = min(self._closed, float(with_edge[dropped].min()))
            self._lp.keep_only(~dropped)

    def _branch(self, bound: float, fixings: Fixings) -> None:
        doubt = np.minimum(self._lp.values, 1 - self._lp.values)
        fractional = np.flatnonzero(doubt >= 1e-6)
        promise = doubt[fractional] * np.sqrt(self._lp.costs[fractional] + self._lp.costs.mean() / 10 + 1e-300)
        candidates = fractional[np.argsort(-promise, kind="stable")[:PROBED_EDGES]].tolist()

        def merit(edge: int) -> float:
            rises = (min(estimate, self.length) - bound for estimate in self._lp.probe(edge))
            return math.prod(max(rise, 1e-6 * bound, 1e-100) for rise in rises)

        edge = max(candidates, key=merit)
        for value in (0, 1):
            self._made += 1
            heapq.heappush(self._open, (bound, -self._made, (*fixings, (edge, value))))

    def _take_ring(self) -> None:
        used = self._lp.values > 0.5
        length = float(self._lp.costs[used].sum())
        if length < self.length:
            graph = nx.Graph(zip(self._lp.tails[used].tolist(), self._lp.heads[used].tolist(), strict=True))
            self.ring, self.length = np.array(list(nx.dfs_preorder_nodes(graph, 0))), length


def _edges(network: Network) -> tuple[Array, Array, Array]:
    size = len(network.nodes(1))
    if network.instance.edges is None:
        tails, heads = np.triu_indices(size, 1)
    else:
        ends = np.argsort(network.order)[network.instance.edges]
        tails, heads = ends[(ends < size).all(axis=1)].T
    return tails, heads, network.cost(tails, heads)
