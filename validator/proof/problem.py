"""The instance in a proof's numbering of the nodes, and what is known about the designs at one node of a tree."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.validator.proof.rules import ENTRY_BYTES, MOST_LISTED_EDGES, Array, require, sequence

Pair = tuple[int, int]  # the lower number first


class Edges(NamedTuple):
    """Edges with u < v. So an edge belongs to the layer of v, and u is the hub of an uplink."""

    u: Array
    v: Array
    cost: Array

    def where(self, kept: Array) -> "Edges":
        return Edges(self.u[kept], self.v[kept], self.cost[kept])

    def among(self, pairs: Iterable[Pair]) -> Array:
        return np.isin(self.u << 32 | self.v, [u << 32 | v for u, v in pairs])


class Listed(NamedTuple):
    """Paths on one pair of hubs: a row of `nodes` each, padded with -1, and a scaled cost no higher than theirs."""

    nodes: Array
    cost: Array


@dataclass(frozen=True)
class Case:
    """The designs that a node of a tree stands for.

    Their rows lie in `ranges`, by row number, as well as within the rows' own limits. They hold all `forced` edges,
    and none but `edges` (None: any). The hubs of a path are one of `pairs` (None: any), and never one of `apart`.
    Once paths are `listed`, at `scale`, each of their paths has the hubs and nodes of a listed one.
    """

    edges: Edges | None
    forced: frozenset[Pair]
    ranges: Mapping[int, tuple[int | None, int | None]] = field(default_factory=dict)
    pairs: frozenset[Pair] | None = None
    apart: frozenset[Pair] = frozenset()
    listed: Mapping[Pair, Listed] | None = None
    scale: int = 0

    def nbytes(self) -> int:
        """As if it shared nothing with other cases."""
        arrays = [*(self.edges or ()), *(array for paths in (self.listed or {}).values() for array in paths)]
        entries = sum(map(len, (arrays, self.forced, self.ranges, self.pairs or (), self.apart)))
        return sum(array.nbytes for array in arrays) + ENTRY_BYTES * entries


class Problem:
    """Layer k has the numbers `first[k]` to `first[k + 1] - 1`, and its paths have `least[k]` to `most[k]` nodes."""

    def __init__(self, instance: Instance, ids: Any, expired: Array) -> None:
        self.instance, self.size, self.expired = instance, instance.num_nodes, expired
        known = set(map(type, sequence(ids, "nodes"))) <= {int, str} and all(node in instance.index for node in ids)
        require(known and len(ids) == len(set(ids)) == self.size, "nodes", "these are not the instance's nodes")
        self.order = np.array([instance.index[node] for node in ids])
        self.layer = instance.layers[self.order]
        require((np.diff(self.layer) >= 0).all(), "nodes", "the nodes are not listed layer by layer")
        self.first = np.searchsorted(self.layer, np.arange(instance.num_layers + 2)).tolist()
        self.least = {k: min(low, self.count(k)) + 1 for k, (low, _) in instance.bounds.items()}
        self.most = {k: min(high + 1, self.count(k)) for k, (_, high) in instance.bounds.items()}
        self.required = frozenset(map(tuple, self._numbered(instance.required).tolist()))
        self.edges = None
        if not instance.is_dense or instance.num_edges <= MOST_LISTED_EDGES:
            ends, costs = instance.all_edges()
            ends = self._numbered(ends)
            self.edges = Edges(ends[:, 0], ends[:, 1], costs)

    def count(self, layer: int) -> int:
        return self.first[layer + 1] - self.first[layer]

    def edges_of(self, part: str) -> Edges | None:
        """Of the `ring` or the `paths`, unless they are too many. A ring may have few where the instance has many."""
        if self.edges is not None:
            return self.edges.where((self.layer[self.edges.v] == 1) == (part == "ring"))
        if part == "ring" and math.comb(self.count(1), 2) < MOST_LISTED_EDGES:
            return self.priced(*np.triu_indices(self.count(1), 1))
        return None

    def priced(self, u: Array, v: Array) -> Edges:
        return Edges(u, v, self.instance.cost(self.order[u], self.order[v]))

    def name(self, nodes: Iterable[int]) -> str:
        return "-".join(str(self.instance.ids[self.order[node]]) for node in nodes)

    def check_time(self) -> None:
        require(not self.expired[0], "time", "the check has used up its time limit; --check-limit raises it")

    def _numbered(self, ends: Array) -> Array:
        return np.sort(np.argsort(self.order)[ends], axis=1)
