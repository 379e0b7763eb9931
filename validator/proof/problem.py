"""The instance in a proof's numbering of the nodes, and what is known about the designs at one node of a tree."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.validator.proof.rules import ENTRY_BYTES, MOST_LISTED_EDGES, Array, require, sequence

Pair = tuple[int, int]  # the lower number first
Range = tuple[int | None, int | None]  # a row's lower and upper limit; None where a proof may use none


class Edges(NamedTuple):
    """Some edges of the instance, as three arrays of one length."""

    u: Array  # the node with the lower number, which is the hub of an uplink
    v: Array  # the node with the higher number, whose layer the edge belongs to
    cost: Array  # as in the instance, not scaled

    def where(self, kept: Array) -> "Edges":
        """Return the edges that a mask selects."""
        return Edges(self.u[kept], self.v[kept], self.cost[kept])

    def among(self, pairs: Iterable[Pair]) -> Array:
        """Return for each edge whether it is one of the pairs."""
        return np.isin(self.u << 32 | self.v, [u << 32 | v for u, v in pairs])


class ListedPaths(NamedTuple):
    """The entries of a list of paths that share one pair of hubs. A set of nodes may occur more than once."""

    nodes: Array  # a row for each entry: its nodes, numbered within their layer and padded with -1
    cost: Array  # for each entry, the scaled cost of its edges and uplinks


@dataclass(frozen=True)
class ProofCase:
    """What is known about all the designs that a node of a tree stands for."""

    edges: Edges | None  # they hold no other edge of the tree's part; None if the edges are too many to list
    forced: frozenset[Pair]  # they hold all these edges
    ranges: Mapping[int, Range] = field(default_factory=dict)  # by row number, the ranges that splits have narrowed
    pairs: frozenset[Pair] | None = None  # the hubs of each path are one of these pairs; None allows any
    apart: frozenset[Pair] = frozenset()  # the hubs of no path are one of these pairs
    listed: Mapping[Pair, ListedPaths] | None = None  # by hubs, the only paths that they hold; None before listing
    scale: int = 0  # that of the listed costs

    def nbytes(self) -> int:
        """Estimate the memory that the case takes, as if it shared nothing with other cases."""
        arrays = [*(self.edges or ()), *(array for paths in (self.listed or {}).values() for array in paths)]
        entries = sum(map(len, (arrays, self.forced, self.ranges, self.pairs or (), self.apart)))
        return sum(array.nbytes for array in arrays) + ENTRY_BYTES * entries


class Problem:
    """The instance, with its nodes numbered as the proof lists them.

    Attributes:
        size: The number of nodes.
        expired: An array of one flag, which a timer sets when the time limit has run out.
        order: For each node, its position in the instance.
        layer: For each node, its layer.
        first: Layer k has the nodes `first[k]` to `first[k + 1] - 1`.
        least: By layer, the fewest nodes on a path.
        most: By layer, the most nodes on a path.
        required: The edges that every design holds.
        edges: All edges, or None if they are too many to list.
    """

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
        """Return the number of nodes in a layer."""
        return self.first[layer + 1] - self.first[layer]

    def edges_of(self, part: str) -> Edges | None:
        """Return the edges of the `ring` or the `paths`, or None if that part has too many to list."""
        if self.edges is not None:
            return self.edges.where((self.layer[self.edges.v] == 1) == (part == "ring"))
        layers = [1] if part == "ring" else range(2, self.instance.num_layers + 1)
        hubs = {k: self.count(k - 1) if k > 1 else 0 for k in layers}
        if sum(math.comb(self.count(k), 2) + hubs[k] * self.count(k) for k in layers) >= MOST_LISTED_EDGES:
            return None
        ends = [np.array(np.triu_indices(self.count(k), 1)) + self.first[k] for k in layers]
        ends += [np.mgrid[self.first[k] - hubs[k] : self.first[k], slice(*self.first[k : k + 2])] for k in layers]
        return self.priced(*np.hstack([own.reshape(2, -1) for own in ends]))

    def priced(self, u: Array, v: Array) -> Edges:
        """Return the edges u-v with their costs. One that the instance lacks has an infinite cost."""
        return Edges(u, v, self.instance.cost(self.order[u], self.order[v]))

    def name(self, nodes: Iterable[int]) -> str:
        """Join the ids of some nodes, for a message."""
        return "-".join(str(self.instance.ids[self.order[node]]) for node in nodes)

    def check_time(self) -> None:
        """End the check if its time is up. A kernel then stops early, so call this before using its result."""
        require(not self.expired[0], "time", "the check has used up its time limit; --check-limit raises it")

    def _numbered(self, ends: Array) -> Array:
        """Turn edges between positions in the instance into edges between nodes, the lower one first."""
        return np.sort(np.argsort(self.order)[ends], axis=1)
