"""An instance as the built-in solvers see it: nodes renumbered layer by layer, each with its cheapest edges."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ringnet import Instance
from ringnet.metrics import embedding, minkowski_order
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import arcs, make_costs
from ringnet.solver.engine.model.segments import Segments, make_segments

NEAR = np.dtype([("node", np.int32), ("cost", np.float64)])


class Lists(NamedTuple):
    """Node v's cheapest edges are `near[v, :length[v]]`, cheapest first. Any other costs at least `beyond[v]`."""

    near: Array
    length: Array
    beyond: Array

    def restricted(self, allowed: Array) -> "Lists":
        """The lists without the nodes that are not `allowed`."""
        kept = allowed[self.near["node"]] & (np.arange(self.near.shape[1]) < self.length[:, None])
        count = kept.sum(axis=1, dtype=np.int32)
        near = np.zeros_like(self.near)
        near[np.arange(near.shape[1]) < count[:, None]] = self.near[kept]
        return Lists(near, count, self.beyond)


class Network:
    """Layer k holds the nodes `first[k]` to `first[k + 1] - 1`; its paths have `least[k]` to `most[k]` nodes."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.size = instance.num_nodes
        self.last_layer = instance.num_layers
        self.order = np.concatenate([self._local_order(layer) for layer in range(1, self.last_layer + 1)])
        self.layer = instance.layers[self.order].astype(np.int32)
        self.first = np.searchsorted(self.layer, np.arange(self.last_layer + 2))
        self.least = np.zeros(self.last_layer + 1, dtype=np.int64)
        self.most = np.zeros(self.last_layer + 1, dtype=np.int64)
        for layer, (low, high) in instance.bounds.items():
            count = len(self.nodes(layer))
            self.least[layer], self.most[layer] = min(low, count) + 1, min(high + 1, count)
        self.required = np.sort(np.argsort(self.order)[instance.required], axis=1)  # the lower node first
        self.costs = make_costs(instance, self.order)
        self.neighbours = self._lists(0, 64 if self.size <= 5000 else 24)
        self.hubs = self._lists(1, 24 if self.size <= 5000 else 12)

    @property
    def path_layers(self) -> range:
        return range(2, self.last_layer + 1)

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every cost is a whole number, so that a lower bound can be rounded up."""
        stated = self.instance.edge_costs
        if stated is None:
            return self.instance.metric not in ("euclidean", "haversine")
        return bool((stated == np.floor(stated)).all())

    @cached_property
    def sparse(self) -> bool:
        """Whether any edge is missing. An instance made from a distance matrix lists its edges, but has them all."""
        sizes = np.diff(self.first)
        return bool(self.instance.num_edges < (sizes * (sizes - 1) // 2).sum() + (sizes[1:] * sizes[:-1]).sum())

    @cached_property
    def segments(self) -> Segments:
        return make_segments(self.required, self.layer, self.most)

    @cached_property
    def open_neighbours(self) -> Lists:
        """Like `neighbours`, among the nodes whose required links leave room for another."""
        open_ends = self.segments.open_ends
        return self.neighbours if open_ends.all() else self._lists(0, self.neighbours.near.shape[1], open_ends)

    @cached_property
    def scales(self) -> Array:
        """The length of the edges around each node: positive, even where they cost nothing."""
        count = np.minimum(self.neighbours.length, 5)
        nearest = np.where(np.arange(5) < count[:, None], self.neighbours.near["cost"][:, :5], 0.0)
        local = nearest.sum(axis=1) / np.maximum(count, 1)
        uplinks = self.hubs.near["cost"][:, :2]
        fallback = local.mean() or uplinks.mean() or 1.0
        for layer in range(1, self.last_layer + 1):
            part = local[self.first[layer] : self.first[layer + 1]]
            part[:] = 0.75 * part + 0.25 * (part.mean() or fallback)
        return local

    def nodes(self, layer: int) -> Array:
        return np.arange(self.first[layer], self.first[layer + 1])

    def cost(self, u: Array, v: Array) -> Array:
        """The instance's own costs between renumbered nodes."""
        return self.instance.cost(self.order[u], self.order[v])

    def points(self, nodes: Array) -> Array:
        assert self.instance.metric is not None and self.instance.coords is not None
        return embedding(self.instance.metric, self.instance.coords[self.order[nodes]])

    def _local_order(self, layer: int) -> Array:
        """A layer's nodes with near ones mostly close together, which keeps an iteration's data in the cache."""
        nodes = self.instance.layer_nodes(layer)
        coords = self.instance.coords
        if coords is None or np.isnan(coords[nodes]).any():
            return nodes
        return nodes[KDTree(coords[nodes], leafsize=4).indices]

    def _lists(self, above: int, width: int, among: Array | None = None) -> Lists:
        """For each node, the `width` cheapest edges to the layer that lies `above` (0 or 1) layers higher."""
        among = np.ones(self.size, dtype=bool) if among is None else among
        near = np.zeros((self.size, width), dtype=NEAR)
        lists = Lists(near, np.zeros(self.size, dtype=np.int32), np.full(self.size, np.inf))
        if self.instance.is_dense:
            for layer in range(1 + above, self.last_layer + 1):
                targets = self.nodes(layer - above)
                self._fill_from_points(lists, self.nodes(layer), targets[among[targets]], itself=1 - above)
        else:
            self._fill_from_edges(lists, above, among)
        return lists

    def _fill_from_edges(self, lists: Lists, above: int, among: Array) -> None:
        tails, heads, values = arcs(self.instance, self.order)
        wanted = np.flatnonzero((self.layer[tails] - self.layer[heads] == above) & among[heads])
        wanted = wanted[np.lexsort((heads[wanted], values[wanted], tails[wanted]))]
        tails, heads, values = tails[wanted], heads[wanted], values[wanted]
        rank = np.arange(len(tails)) - np.searchsorted(tails, tails)
        width = lists.near.shape[1]
        kept = rank < width
        lists.near["node"][tails[kept], rank[kept]] = heads[kept]
        lists.near["cost"][tails[kept], rank[kept]] = values[kept]
        lists.length[:] = np.bincount(tails[kept], minlength=self.size)
        lists.beyond[tails[rank == width]] = values[rank == width]

    def _fill_from_points(self, lists: Lists, nodes: Array, targets: Array, itself: int) -> None:
        assert self.instance.metric is not None
        count = min(lists.near.shape[1], len(targets) - itself)
        if count <= 0:
            return
        tree = KDTree(self.points(targets))
        for part in np.array_split(nodes, 1 + len(nodes) // 8192):
            ranks = np.arange(1, count + itself + 1)
            found = targets[tree.query(self.points(part), ranks, p=minkowski_order(self.instance.metric))[1]]
            values = self.cost(part[:, None], found)
            cheapest = np.argsort(values, axis=1, kind="stable")[:, :count]  # drops the node itself
            lists.near["node"][part, :count] = np.take_along_axis(found, cheapest, axis=1)
            lists.near["cost"][part, :count] = np.take_along_axis(values, cheapest, axis=1)
        lists.length[nodes] = count
        if count < len(targets) - itself:
            lists.beyond[nodes] = lists.near["cost"][nodes, count - 1]
