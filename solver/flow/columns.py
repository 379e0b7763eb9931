"""The variables of the flow model: which column stands for which edge, arc and commodity."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.instance import Ints


class Arcs(NamedTuple):
    """Directed arcs, each with the column of its edge's variable x."""

    tail: Ints
    head: Ints
    x: Ints


class FlowLayer(NamedTuple):
    """Layer k >= 2. Each of its nodes is a commodity α, and the f arrays hold a column per commodity and arc.

    Arcs count their ends within a layer: they index `nodes` and `hubs`, which hold positions in the instance.
    """

    number: int
    min_edges: int
    max_edges: int
    nodes: Ints  # V_k
    hubs: Ints  # V_{k-1}
    own: Arcs  # A_k: every edge forwards, then every edge backwards
    up: Arcs  # A'_k, from node to hub
    above: Arcs  # A_{k-1}
    a: Ints
    f_own: Ints
    f_up: Ints
    f_above: Ints

    @property
    def commodities(self) -> Ints:
        """0..|V_k|-1 as a column vector, to broadcast against the f arrays."""
        return np.arange(len(self.nodes))[:, None]

    @property
    def uplinks(self) -> tuple[Ints, Ints]:
        """The positions of each uplink's node and hub."""
        return self.nodes[self.up.tail], self.hubs[self.up.head]


class Columns:
    """All variables in order: x (as in `instance.all_edges()`), a, f and g. The binary ones come first."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.edges, self.costs = instance.all_edges()
        self.count = len(self.edges)
        tail, head = np.concatenate([self.edges, self.edges[:, ::-1]]).T
        self._arcs = Arcs(tail, head, np.tile(np.arange(self.count), 2))
        numbers = range(2, instance.num_layers + 1)
        openings = [self._allocate(len(self._between(k, k - 1).x)) for k in numbers]
        self.num_binary = self.count
        self.layers = [self._layer(k, a) for k, a in zip(numbers, openings, strict=True)]
        self.ring = self._between(1, 1)
        level_or_down = instance.layers[tail] <= instance.layers[head]
        self.tree = Arcs(*(part[level_or_down] for part in self._arcs))  # the arcs of g; ends are positions
        self.g = self._allocate(len(self.tree.x))

    def subscripts(self) -> Iterator[tuple[str, Ints, tuple[Ints, ...]]]:
        """For each block of variables but x: its letter, its columns, and the nodes that subscript them."""
        for layer in self.layers:
            nodes, hubs, commodity = layer.nodes, layer.hubs, layer.nodes[:, None]
            yield "a", layer.a, layer.uplinks[::-1]
            yield "f", layer.f_own, (commodity, nodes[layer.own.tail], nodes[layer.own.head])
            yield "f", layer.f_up, (commodity, *layer.uplinks)
            yield "f", layer.f_above, (commodity, hubs[layer.above.tail], hubs[layer.above.head])
        yield "g", self.g, (self.tree.tail, self.tree.head)

    def _allocate(self, *shape: int) -> Ints:
        first, self.count = self.count, self.count + math.prod(shape)
        return np.arange(first, self.count).reshape(shape)

    def _between(self, source: int, target: int) -> Arcs:
        tail, head, x = self._arcs
        chosen = (self.instance.layers[tail] == source) & (self.instance.layers[head] == target)
        tails, heads = self.instance.layer_nodes(source), self.instance.layer_nodes(target)
        return Arcs(np.searchsorted(tails, tail[chosen]), np.searchsorted(heads, head[chosen]), x[chosen])

    def _layer(self, k: int, a: Ints) -> FlowLayer:
        nodes, hubs = self.instance.layer_nodes(k), self.instance.layer_nodes(k - 1)
        own, up, above = self._between(k, k), self._between(k, k - 1), self._between(k - 1, k - 1)
        f_own, f_up, f_above = (self._allocate(len(nodes), len(arcs.x)) for arcs in (own, up, above))
        # No path has |V_k| edges, so a larger bound says nothing more and would only harm the numerics.
        low, high = (min(bound, len(nodes)) for bound in self.instance.bounds[k])
        return FlowLayer(k, low, high, nodes, hubs, own, up, above, a, f_own, f_up, f_above)
