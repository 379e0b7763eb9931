"""The search through one layer's paths: from all hubs at once, then from each hub, then for each pair of hubs."""

from collections.abc import Iterator

import numpy as np

from ringnet.validator.proof.labels import FULL, LABEL, MARK, WAITING, LabelSpace, LabelTask, grow
from ringnet.validator.proof.prices import StepPrices
from ringnet.validator.proof.problem import Edges, ListedPaths, Pair
from ringnet.validator.proof.rules import INFINITE, MOST_LABELS, MOST_LISTED_NODES, MOST_STATES, Array, require
from ringnet.validator.proof.walks import ArcGraph, WalkTable, make_graph, make_table, spread

MARKS_PER_LABEL = 6  # most labels are dominated, and keep no marks
MANY_LABELS = 2**20  # beyond this, paths are grown from one first node at a time
FEW_RING_NODES = 16  # on a larger ring, layer 2 is not priced for every pair of hubs, since those are too many


class Pricing:
    """Finds the paths of one layer whose reduced cost is below a limit.

    Args:
        edges: The edges within the layer that remain, and its uplinks.
        ends: By node, what a path pays for ending there.
        watched: By node, the nodes that it watches, padded with -1.
    """

    def __init__(self, prices: StepPrices, layer: int, edges: Edges, ends: Array, watched: Array) -> None:
        self.prices, self.problem, self.case = prices, prices.step.problem, prices.step.case
        self._hub_pairs, spared = self.case.pairs, np.zeros(len(edges.u), dtype=bool)
        if layer == 2 and self.problem.count(1) > FEW_RING_NODES:
            self._hub_pairs, spared = None, _dominated_uplinks(prices, edges)
        self._spared, edges = edges.where(spared), edges.where(~spared)
        self._edges, self._watched, self._terms = edges, watched, prices.terms()
        self._sizes = self.problem.least[layer], self.problem.most[layer]
        asked = prices.step.entry.get("elementary") is True
        self._elementary = asked or prices.has_pairs or layer < self.problem.instance.num_layers
        self._has_terms = len(self._terms.periods) > prices.size
        states = max(prices.size * self._sizes[1], len(edges.u) // 4) << watched.shape[1]
        require(states <= MOST_STATES, "size", f"pricing layer {layer} needs too much memory")
        self._u, self._v = edges.u - prices.first, edges.v - prices.first
        self._costs = prices.step.costs(edges)
        self._reduced = self._costs + prices.on_edges(edges) + np.where(self._u < 0, ends[edges.v], 0)
        shape = self._sizes[1], 1 << watched.shape[1]
        self._anything = make_table(prices.size, shape, -INFINITE)
        self._from_all, self._from_hub, self._back, self._spare = (make_table(prices.size, shape) for _ in range(4))
        self._used, self._end = np.zeros(len(edges.u), dtype=bool), np.full(prices.size, -1)
        self._forced = edges.among(self.case.forced).astype(np.int64)
        self._needs = np.zeros(prices.size, dtype=np.int64)
        for v in (v - prices.first for pair in self.case.forced if self.problem.layer[pair[1]] == layer for v in pair):
            self._needs[max(v, 0)] += v >= 0
        self._unforced = 0 * self._forced, 0 * self._needs
        self._whole = self._graph_of(self._u >= 0)
        self._spread(self._whole, np.flatnonzero(self._u < 0), self._anything, 0, self._from_all)
        self._work = self._work_space(2**12)

    def paths_below(self, limit: int, listing: bool) -> Iterator[tuple[Pair, ListedPaths]]:
        """Yield paths of reduced cost below the limit, in batches that share a pair of hubs.

        If `listing`, each such path that holds its forced edges is matched by one with its hubs and nodes and no higher
        cost; on a large ring the hubs may be others. Otherwise there is at least one batch if there is any such path. A
        pair may have several batches.
        """
        limit -= self.prices.constant
        for pair, graph, first, last in self._pairs(limit):
            if self._has_terms and not self._elementary:
                self._raise_back(graph, first, last, limit, graph.most if listing else graph.most // 2)
            self._end[self._v[last]] = last
            for labels in self._grown(graph, first, self._back, limit, listing):
                if len(found := 1 + np.flatnonzero(labels["is_path"])):
                    yield pair, self._paths(found)
            self._end[self._v[last]] = -1

    def narrowed(self, limit: int) -> tuple[Edges, set[Pair]]:
        """Return the edges and the pairs of hubs that lie on a relaxed walk of reduced cost below the limit."""
        limit -= self.prices.constant
        kept, pairs = self._u < 0, set()
        for pair, graph, first, _ in self._pairs(limit):
            pairs.add(pair)
            self._spread(graph, first, self._back, limit, self._spare, kept)
        return Edges(*map(np.concatenate, zip(self._edges.where(kept), self._spared, strict=True))), pairs

    def _pairs(self, limit: int) -> Iterator[tuple[Pair, ArcGraph, Array, Array]]:
        """Yield each pair of hubs that has a walk below the limit, with a graph and the uplinks of its two hubs.

        Until the next one is asked for, the pair's tolls apply, and `_back` holds the walks from its second hub.
        """
        uplinks, useful = self._ending(np.flatnonzero(self._u < 0), self._from_all, limit), np.zeros_like(self._used)
        self._spread(self._whole, uplinks, self._from_all, limit, self._spare, useful)
        graph, hubs = self._graph_of(useful), self._edges.u
        by_hub, by_node = (uplinks[np.argsort(key[uplinks], kind="stable")] for key in (hubs, self._v))
        distinct, starts = np.unique(hubs[by_hub], return_index=True)
        of_hub = dict(zip(distinct.tolist(), np.split(by_hub, starts)[1:], strict=True))
        node_starts = np.searchsorted(self._v[by_node], np.arange(self.prices.size + 1))
        for a, first in of_hub.items():
            self._spread(graph, first, self._from_all, limit, self._from_hub)
            reached = self._from_hub.nodes[1 : self._from_hub.filled[0]]
            nearby = by_node[_ranges(node_starts[reached], node_starts[reached + 1])]
            for b in np.unique(hubs[self._ending(nearby, self._from_hub, limit)]).tolist():
                if a < b and (a, b) not in self.case.apart and (self._hub_pairs is None or (a, b) in self._hub_pairs):
                    with self.prices.under((a, b)):
                        self._spread(graph, of_hub[b], self._from_hub, limit, self._back)
                        if len(begins := self._ending(first, self._back, limit)):
                            yield (a, b), graph, begins, of_hub[b]

    def _grown(self, graph: ArcGraph, first: Array, rest: WalkTable, limit: int, listing: bool) -> Iterator[Array]:
        """Grow labels from the uplinks `first`, and yield them all but the empty one.

        When they outgrow their space, it is enlarged. True paths may instead be grown from one uplink at a time, which
        gives several batches. A listing does that only as a last resort, since its batches repeat sets of nodes.
        """
        forced, needs = (self._forced, self._needs) if listing else self._unforced
        waiting = [first]
        while waiting:
            first = waiting.pop()
            edges = self._v[first], first, self._end, self._reduced, self._costs, forced, needs
            task = LabelTask(*edges, self.prices.visit, self.prices.credit, limit, self._elementary or listing, listing)
            if (count := grow(graph, self._terms, rest, task, self._work)) != FULL:
                yield self._work.labels[1:count]
                continue
            self.problem.check_time()
            room = len(self._work.labels)
            divided = task.elementary and len(first) > 1 and room >= (MOST_LABELS if listing else MANY_LABELS)
            require(divided or room < MOST_LABELS, "size", f"pricing needs more than {MOST_LABELS:,} labels")
            waiting += np.array_split(first, len(first)) if divided else [first]
            self._work = self._work_space(room if divided else min(MOST_LABELS, 4 * room))

    def _raise_back(self, graph: ArcGraph, first: Array, last: Array, limit: int, places: int) -> None:
        """Raise the bounds in `_back` on a path's last `places` nodes, by growing labels from that end.

        Labels count the `rank1` rows, which walks leave out. The rest of a path, read backwards, arrives no cheaper
        than a label that is no longer and holds no other nodes. A row charges a path no less than its two parts, since
        each of those is rounded down.
        """
        self._spread(graph, first, self._back, limit, self._spare)
        (labels,) = self._grown(graph._replace(most=places), last, self._spare, limit, listing=False)
        values = self._back.values[: self._back.filled[0]]
        least, memories = np.full_like(values, INFINITE), np.arange(values.shape[2])
        np.minimum.at(least, (self._back.row[labels["node"]], labels["size"] - 1, labels["memory"]), labels["arrival"])
        least = np.minimum.accumulate(least, axis=1)
        for bit in range(self._watched.shape[1]):
            least = np.minimum(least, least[:, :, memories & ~(1 << bit)])
        np.maximum(values[:, :places], least[:, :places], out=values[:, :places])

    def _ending(self, uplinks: Array, walks: WalkTable, limit: int) -> Array:
        """Return those of the uplinks with which one of the walks ends below the limit."""
        nodes = self._v[uplinks]
        return uplinks[
            walks.values[walks.row[nodes], -1, -1] + self.prices.visit[nodes] + self._reduced[uplinks] < limit
        ]

    def _spread(
        self, graph: ArcGraph, uplinks: Array, rest: WalkTable, limit: int, out: WalkTable, used: Array | None = None
    ) -> None:
        """Fill `out` with the walks that begin with one of the uplinks, as `spread` does."""
        start, used = (self._v[uplinks], self._reduced[uplinks]), self._used if used is None else used
        spread(graph, self.prices.visit, start, rest, limit, out, used, self.problem.expired)
        self.problem.check_time()

    def _graph_of(self, kept: Array) -> ArcGraph:
        """Return the graph of the edges that a mask selects."""
        return make_graph(self._u, self._v, self._reduced, kept, self._watched, *self._sizes)

    def _paths(self, at: Array) -> ListedPaths:
        """Return the paths that the labels with these numbers stand for."""
        require(len(at) * self._sizes[1] <= MOST_LISTED_NODES, "size", "too many paths are listed on one pair of hubs")
        labels, nodes = self._work.labels, np.full((len(at), self._sizes[1]), -1, dtype=np.int32)
        costs = labels["cost"][at] + self._costs[self._end[labels["node"][at]]]
        for place in range(int(labels["size"][at].max())):
            nodes[:, place], at = np.where(at > 0, labels["node"][at], -1), labels["parent"][at]
        return ListedPaths(nodes, costs)

    def _work_space(self, labels: int) -> LabelSpace:
        """Return an empty space for so many labels."""
        return LabelSpace(
            labels=np.zeros(labels, dtype=LABEL),
            queue=np.zeros(labels, dtype=WAITING),
            marks=np.zeros(MARKS_PER_LABEL * labels, dtype=MARK),
            buckets=np.zeros(labels, dtype=np.int32),
            held=np.zeros(len(self._terms.periods), dtype=np.int64),
            halt=self.problem.expired,
        )


def _dominated_uplinks(prices: StepPrices, edges: Edges) -> Array:
    """Return a mask of the uplinks to the ring that can be left out, if any two ring nodes may be a path's hubs.

    Among a node's uplinks that are not forced and that no row counts, those are all but the two cheapest. One of these
    two differs from the path's other hub, and raises neither its scaled cost nor its reduced cost.
    """
    step = prices.step
    plain = np.flatnonzero((edges.u < prices.first) & (prices.on_edges(edges) == 0) & ~edges.among(step.case.forced))
    plain = plain[np.lexsort((step.costs(edges)[plain], edges.v[plain]))]
    rank = np.arange(len(plain)) - np.searchsorted(edges.v[plain], edges.v[plain])
    dominated = np.zeros(len(edges.u), dtype=bool)
    dominated[plain[rank >= 2]] = True
    return dominated


def _ranges(starts: Array, ends: Array) -> Array:
    """Return all the numbers of some half-open intervals, one interval after the other."""
    lengths = ends - starts
    return np.repeat(ends - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
