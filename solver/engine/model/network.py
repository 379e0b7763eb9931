"""An instance as the built-in solvers see it: nodes renumbered layer by layer, each with its cheapest edges."""

from functools import cached_property

import numpy as np

from ringnet import Instance
from ringnet.metrics import embedding
from ringnet.optimality import has_whole_costs
from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import make_costs
from ringnet.solver.engine.model.magnitudes import DEAR, TAMED_TO, tame, usual_cost
from ringnet.solver.engine.model.near import FEW, Lists, cheapest_edges, crowds, kd_tree
from ringnet.solver.engine.model.segments import Segments, make_segments


class Network:
    """Layer k holds the nodes `first[k]` to `first[k + 1] - 1`, and `rules[k]` says what its paths may be."""

    def __init__(self, instance: Instance, threads: int = 1) -> None:
        self.instance, self._threads = instance, threads
        self.size = instance.num_nodes
        self.last_layer = instance.num_layers
        self.order = np.concatenate([self._local_order(layer) for layer in range(1, self.last_layer + 1)])
        self.layer = instance.layers[self.order].astype(np.int32)
        self.first = np.searchsorted(self.layer, np.arange(self.last_layer + 2))
        self.rules = {k: PathRule.of(bounds, len(self.nodes(k))) for k, bounds in instance.bounds.items()}
        self.longest = max(rule.most for rule in self.rules.values())  # the most nodes on any path
        self.required = np.sort(np.argsort(self.order)[instance.required], axis=1)  # the lower node first
        self.costs = make_costs(instance, self.order)
        # The longest lists are for the exact solver. The shortest keep a million nodes within 300 MB.
        widths = (64, 24) if self.size <= 5000 else (24, 12) if self.size <= 250_000 else (16, 8)
        self.neighbours, self.hubs = self._lists(0, widths[0]), self._lists(1, widths[1])

    @property
    def path_layers(self) -> range:
        return range(2, self.last_layer + 1)

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every cost is a whole number, so that a lower bound can be rounded up."""
        return has_whole_costs(self.instance)

    @cached_property
    def sparse(self) -> bool:
        """Whether any edge is missing. An instance made from a distance matrix lists its edges, but has them all."""
        sizes = np.diff(self.first)
        return bool(self.instance.num_edges < (sizes * (sizes - 1) // 2).sum() + (sizes[1:] * sizes[:-1]).sum())

    @cached_property
    def segments(self) -> Segments:
        return make_segments(self.required, self.layer, self.rules)

    @cached_property
    def varied_neighbours(self) -> Lists:
        """Like `neighbours`, but a crowd on one point does not fill the lists of the nodes around it."""
        return self._with_crowds_once(self.neighbours, np.ones(self.size, dtype=bool))

    @cached_property
    def open_neighbours(self) -> Lists:
        """Like `varied_neighbours`, among the nodes whose required links leave room for another."""
        open_ends = self.segments.open_ends
        if open_ends.all():
            return self.varied_neighbours
        return self._with_crowds_once(self._lists(0, self.neighbours.near.shape[1], open_ends), open_ends)

    @cached_property
    def usual_costs(self) -> Array:
        """By layer, what an edge usually costs: positive, and not moved by a minority of dear ones."""
        usual = np.full(self.last_layer + 1, np.inf)
        for layer in range(1, self.last_layer + 1):
            usual[layer] = usual_cost(self.neighbours.near["cost"][self.first[layer] : self.first[layer + 1], :5])
        known = usual[usual < np.inf]
        fallback = known[-1] if len(known) else usual_cost(self.hubs.near["cost"][:, :5])
        return np.where(usual < np.inf, usual, fallback if fallback < np.inf else 1.0)

    @cached_property
    def scales(self) -> Array:
        """The length of the edges around each node, dear ones aside: positive, even where they cost nothing."""
        costs = self.neighbours.near["cost"][:, :5]
        counted = (np.arange(5) < self.neighbours.length[:, None]) & (
            costs <= DEAR * self.usual_costs[self.layer, None]
        )
        local = np.where(counted, costs, 0.0).sum(axis=1) / np.maximum(counted.sum(axis=1), 1)
        for layer in range(1, self.last_layer + 1):
            part = local[self.first[layer] : self.first[layer + 1]]
            part[:] = 0.75 * part + 0.25 * (part.mean() or self.usual_costs[layer])
        return local

    @property
    def tamed(self) -> "Network":
        """The network for heuristics, with the same numbering: no link is so dear that sums lose sight of the rest."""
        return self._tamed or self

    @cached_property
    def _tamed(self) -> "Network | None":
        edges, costs = self.instance.edges, self.instance.edge_costs
        if edges is None or costs is None or costs.max(initial=0.0) <= TAMED_TO * self.usual_costs.min():
            return None
        in_ring, tamed = (self.instance.layers[edges] == 1).all(axis=1), costs.copy()
        tamed[in_ring] = tame(costs[in_ring], self.usual_costs[1])
        tamed[~in_ring] = tame(costs[~in_ring], self.usual_costs[2:].min())
        return None if (tamed == costs).all() else Network(self.instance.replace(edge_costs=tamed))

    def nodes(self, layer: int) -> Array:
        return np.arange(self.first[layer], self.first[layer + 1])

    def fewest_paths(self, layer: int) -> int:
        return self.rules[layer].fewest_paths(len(self.nodes(layer)))

    def most_paths(self, layer: int) -> int:
        return self.rules[layer].most_paths(len(self.nodes(layer)))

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
        if coords is None or len(nodes) <= FEW or np.isnan(coords[nodes]).any():
            return nodes
        return nodes[kd_tree(coords[nodes], leafsize=4).indices]

    def _with_crowds_once(self, lists: Lists, among: Array) -> Lists:
        """The same lists, except that a node outside the crowds below the ring lists only one node of each."""
        layers = [self.nodes(layer) for layer in self.path_layers] if self.instance.is_dense else []
        found = [crowd for nodes in layers for crowd in crowds(lists, self.instance, self.order, nodes[among[nodes]])]
        if not found:
            return lists
        crowded, shown = np.concatenate(found), among.copy()
        shown[crowded], shown[[crowd[0] for crowd in found]] = False, True
        varied = self._lists(0, lists.near.shape[1], shown)
        for own, full in zip(varied, lists, strict=True):
            own[crowded] = full[crowded]
        return varied

    def _lists(self, above: int, width: int, among: Array | None = None) -> Lists:
        return cheapest_edges(self.instance, self.order, above, width, among, self._threads)
