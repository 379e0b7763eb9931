"""A step's multipliers as the paths of one layer meet them. Nodes are numbered from 0 within the layer."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ringnet.validator.proof.problem import Edges, Pair
from ringnet.validator.proof.rows import ProofRow
from ringnet.validator.proof.rules import ENTRY_BYTES, INFINITE, MOST_TABLE_BYTES, Array, require
from ringnet.validator.proof.steps import ProofStep


class Terms(NamedTuple):
    """The parts of a reduced cost that depend on the set of a path's nodes, each tracked by a counter.

    In a layer of n nodes, counter v < n says whether node v was visited, and the others belong to rows. A node is a
    *member* of some counters: it adds its weight to them, and a label that may forget keeps only those.
    """

    starts: Array  # the memberships of node v are `starts[v]` to `starts[v + 1] - 1`
    counters: Array  # by membership, the counter
    weights: Array  # by membership, what the node adds to the counter; 0 if it only keeps it from being forgotten
    periods: Array  # by counter, the number modulo which it counts
    offsets: Array  # by counter, where its states begin in `paid` and `pending`
    penalties: Array  # by counter, the most that a path pays later on for being ahead of another in it
    paid: Array  # by state: raising a counter from one state to another costs the difference of their entries
    pending: Array  # by state, the most that can still be earned beyond the credits of the nodes to come


class StepPrices:
    """What a step's multipliers add to the reduced cost of a path in one layer.

    That reduced cost is the sum of `constant`, the edges' scaled costs with what `on_edges` adds, the nodes' `visit`
    and `credit`, and the `terms`. Without the credits and the terms the sum is never higher, and adds up along a walk.

    Attributes:
        first: The number of the layer's first node in the proof.
        size: The number of nodes in the layer.
        constant: What every path pays.
        visit: By node, what a path pays for holding it, less its credit. Within `under` it includes the tolls, which
            are what link rows charge for a node under one pair of hubs.
        credit: By node, its share of the rewards for holding pairs.
        has_pairs: Whether a term depends on a path holding both nodes of a pair.
    """

    def __init__(self, step: ProofStep, layer: int, memory: list[list[int]]) -> None:
        self.step, self.first, self.size = step, step.problem.first[layer], step.problem.count(layer)
        self.constant, self.has_pairs = 0, False
        self.credit = np.zeros(self.size, dtype=np.int64)
        self.visit = -step.nodes[self.first : self.first + self.size]
        self._tolls: dict[Pair, list[tuple[int, int]]] = defaultdict(list)
        self._on_edges: list[tuple[ProofRow, int]] = []
        self._members = [dict.fromkeys(near, 0) | {v: 1} for v, near in enumerate(memory)]
        self._terms: list[tuple[int, int, Array, Array]] = []
        self._bytes = 0
        families: Counter[tuple[Pair, ...]] = Counter()  # link rows with the same pairs make one term
        for row, multiplier in step.rows:
            step.problem.check_time()
            if row.layer == layer:
                self._add_row(row, multiplier)
            elif row.kind == "link" and row.layer == layer + 1:
                families[row.pairs] += multiplier
        for pairs, amount in families.items():
            step.problem.check_time()
            self._add_pairs(pairs, amount)
        self.visit -= self.credit

    def _add_row(self, row: ProofRow, multiplier: int) -> None:
        """Enter a row of this layer with its multiplier."""
        nodes = [v - self.first for v in row.nodes]
        if row.kind == "paths":
            self.constant -= multiplier
        elif row.kind == "link":
            self._take_up(ENTRY_BYTES * len(row.pairs))
            for pair in row.pairs:
                self._tolls[pair].append((nodes[0], -multiplier))
        elif row.kind == "together":
            self._add_pairs(row.pairs, -multiplier)
        elif row.kind == "rank1":
            members = {v - self.first: 0 for v in row.memory} | dict(zip(nodes, row.weights, strict=True))
            self._add_term(members, row.divisor, -multiplier, -multiplier * (np.arange(2 * row.divisor) // row.divisor))
        elif row.kind == "capacity" and self.step.case.listed is not None:  # the order is unknown: one entry
            entered = np.minimum(np.arange(len(nodes) + 1), 1)
            self._add_term(dict.fromkeys(nodes, 1), len(nodes) + 1, 0, -multiplier * entered)
        else:  # an edge, or a set that a path enters once for each node in it, less once for each edge in it
            self.visit[nodes] -= multiplier
            self._on_edges.append((row, multiplier))

    def _add_pairs(self, pairs: tuple[Pair, ...], amount: int) -> None:
        """Enter a term that charges `amount` to a path which holds both nodes of at least one of the pairs."""
        self.has_pairs = True
        nodes = sorted({v for pair in pairs for v in pair})
        holds, shares, best_share = _pair_tables(tuple((nodes.index(a), nodes.index(b)) for a, b in pairs))
        half = -(min(amount, 0) // 2)
        self.credit[np.array(nodes) - self.first] += half * shares
        members = {v - self.first: 1 << bit for bit, v in enumerate(nodes)}
        self._add_term(members, len(holds), 0, amount * holds, half * best_share * (1 - holds))

    def _add_term(self, members: dict[int, int], period: int, penalty: int, *tables: Array) -> None:
        """Enter a counter, given its members' weights, its table `paid`, and perhaps its table `pending`."""
        self._take_up(4 * tables[0].nbytes + ENTRY_BYTES * (len(members) + 4))  # two tables, which `terms` copies
        for v, weight in members.items():
            self._members[v][self.size + len(self._terms)] = weight
        self._terms.append((period, penalty, tables[0], tables[1] if tables[1:] else 0 * tables[0]))

    def _take_up(self, count: int) -> None:
        """Count so many more bytes against the limit on tables."""
        self._bytes += count
        require(self._bytes <= MOST_TABLE_BYTES, "size", "the rows' tables are too large")

    def terms(self) -> Terms:
        """Return all counters as arrays, for the kernels."""
        nothing = np.zeros(2, dtype=np.int64)
        periods, penalties, paid, pending = zip((2, INFINITE, nothing, nothing), *self._terms, strict=True)
        kind = np.maximum(0, np.arange(self.size + len(self._terms)) - self.size + 1)
        return Terms(
            np.cumsum([0, *map(len, self._members)]),
            np.array([counter for members in self._members for counter in members]),
            np.array([weight for members in self._members for weight in members.values()]),
            np.array(periods)[kind],
            np.cumsum([0, *map(len, paid)])[kind],
            np.array(penalties)[kind],
            np.concatenate(paid),
            np.concatenate(pending),
        )

    def on_edges(self, edges: Edges) -> Array:
        """Return what the edge and capacity rows add to the cost of each of these edges."""
        added, by_end = np.zeros(len(edges.u), dtype=np.int64), np.argsort(edges.v, kind="stable")
        starts = np.searchsorted(edges.v[by_end], np.arange(self.step.problem.size + 1))
        inside = np.zeros(self.step.problem.size, dtype=bool)
        for row, multiplier in self._on_edges:
            self.step.problem.check_time()
            tails, heads = map(list, zip(*row.pairs, strict=True)) if row.kind == "edge" else [list(row.nodes)] * 2
            touching = np.concatenate([by_end[starts[v] : starts[v + 1]] for v in heads])
            inside[tails] = True
            added[touching[inside[edges.u[touching]]]] += -multiplier if row.kind == "edge" else multiplier
            inside[tails] = False
        return added

    @contextmanager
    def under(self, pair: Pair) -> Iterator[None]:
        """Include the tolls of a pair of hubs in `visit`, for as long as the `with` block lasts."""
        tolls = self._tolls.get(pair, ())
        for v, toll in tolls:
            self.visit[v] += toll
        yield
        for v, toll in tolls:
            self.visit[v] -= toll


@lru_cache(maxsize=4096)
def _pair_tables(pairs: tuple[Pair, ...]) -> tuple[Array, Array, Array]:
    """Return three tables for a term on some pairs, in which a set of nodes is a bit mask.

    They give by set whether it holds a pair, by node its share of a reward in halves, and by set the largest share in
    it. The shares of a pair add up to at least two halves: a centre has two, and two others that pair have one each.
    """
    degree = Counter(v for pair in pairs for v in pair)
    centres = {b for pair in pairs for a, b in (pair, pair[::-1]) if degree[a] == 1 < degree[b]}
    others = {v for pair in pairs if centres.isdisjoint(pair) for v in pair}
    shares = np.array([2 * (v in centres) + (v in others) for v in range(len(degree))])
    sets = np.arange(1 << len(degree))[:, None] >> np.arange(len(degree)) & 1
    return np.max([sets[:, a] & sets[:, b] for a, b in pairs], axis=0), shares, (sets * shares).max(axis=1)
