"""The problem to solve: layered nodes, the edges that may be built, and the bounds on path lengths."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cached_property
from numbers import Integral
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ringnet.errors import InputError
from ringnet.ids import NodeId, node_id
from ringnet.metrics import Floats, distances, metric_named
from ringnet.solution import Solution

Ints = NDArray[np.int64]

MAX_MAGNITUDE = 1e100  # of a cost or coordinate, so that no square or sum overflows


class Bounds(NamedTuple):
    """The least and the greatest number of edges on a path, uplinks not counted."""

    min: int
    max: int


class EntryError(InputError):
    """A fault in one node or edge. `entry`, such as `("edges", 4)`, lets a reader name its line."""

    entry: tuple[str, int]


class Instance:
    """An immutable instance. Arrays refer to a node by its position in `ids`.

    Args:
        ids: One distinct id per node.
        layers: Each node's layer, 1..K with K >= 3.
        bounds: `(min, max)` for each layer 2..K.
        coords: An (n, 2) or (n, 3) array. A row may be NaN if no cost depends on it.
        metric: The name of the distance function that prices edges without a cost of their own.
        edges: An (m, 2) array of node positions, or None for a dense instance.
        edge_costs: One cost per edge. NaN, or None for all, takes it from the metric.
        required: An (r, 2) array of node positions: edges that every design must hold.
        new: Likewise, the edges that are not among a planner's links. Only reports tell them from the others.
        provenance: JSON-compatible notes on how the instance was made.
    """

    name: str
    ids: tuple[NodeId, ...]
    layers: Ints
    bounds: Mapping[int, Bounds]
    coords: Floats | None
    metric: str | None
    edges: Ints | None
    edge_costs: Floats | None
    required: Ints
    new: Ints

    def __init__(
        self,
        *,
        ids: Iterable[NodeId],
        layers: ArrayLike,
        bounds: Mapping[int, tuple[int, int]],
        name: str = "instance",
        coords: ArrayLike | None = None,
        metric: str | None = None,
        edges: ArrayLike | None = None,
        edge_costs: ArrayLike | None = None,
        required: ArrayLike | None = None,
        new: ArrayLike | None = None,
        provenance: Mapping[str, Any] | None = None,
    ) -> None:
        fields = self.__dict__
        fields.update(name=name, ids=tuple(map(node_id, ids)), metric=metric, edges=None, edge_costs=None)
        fields["_provenance"] = deepcopy(dict(provenance or {}))
        fields["layers"] = _frozen(_whole_numbers(layers, "layers"))
        self._check_nodes()
        fields["bounds"] = _checked_bounds(bounds, self.num_layers)
        fields["coords"] = None if coords is None else _frozen(_array(coords, "coords", np.float64))
        self._check_coords()
        if edges is None:
            self._check_dense(edge_costs)
        else:
            fields["edges"] = _frozen(_pairs(edges))
            self._check_edges(fields["edges"])
            fields["edge_costs"] = _frozen(self._priced(fields["edges"], edge_costs))
        fields.update(required=self._marked(required, "required"), new=self._marked(new, "new"))

    @property
    def provenance(self) -> dict[str, Any]:
        """A copy of the notes on how the instance was made."""
        return deepcopy(self.__dict__["_provenance"])

    @property
    def num_nodes(self) -> int:
        return len(self.ids)

    @cached_property
    def num_layers(self) -> int:
        return int(self.layers.max())

    @property
    def num_edges(self) -> int:
        if self.edges is not None:
            return len(self.edges)
        sizes = np.bincount(self.layers)
        return int((sizes * (sizes - 1) // 2).sum() + (sizes[1:] * sizes[:-1]).sum())

    @property
    def is_dense(self) -> bool:
        """Whether the edges are implied (every pair within a layer or in neighbouring layers) and not listed."""
        return self.edges is None

    @cached_property
    def index(self) -> Mapping[NodeId, int]:
        """Each id's position."""
        return MappingProxyType(dict(zip(self.ids, range(len(self.ids)), strict=True)))

    def layer_nodes(self, layer: int) -> Ints:
        """The positions of one layer's nodes, ascending."""
        return np.flatnonzero(self.layers == layer)

    def cost(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The costs between node positions `u` and `v`, which broadcast; infinite where there is no edge."""
        u, v = np.asarray(u, dtype=np.int64), np.asarray(v, dtype=np.int64)
        if self.edges is None:
            assert self.metric is not None and self.coords is not None
            exists = (np.abs(self.layers[u] - self.layers[v]) <= 1) & (u != v)
            return np.where(exists, distances(self.metric, self.coords, u, v), np.inf)
        keys, costs = self._sorted_edges
        wanted = self._keys(u, v)
        found = np.searchsorted(keys, wanted)
        return np.where(keys[found] == wanted, costs[found], np.inf)

    def is_required(self, u: ArrayLike, v: ArrayLike) -> NDArray[np.bool_]:
        """Whether the edges between node positions `u` and `v`, which broadcast, are among `required`."""
        return self._among(self.required, u, v)

    def is_new(self, u: ArrayLike, v: ArrayLike) -> NDArray[np.bool_]:
        """Likewise for `new`."""
        return self._among(self.new, u, v)

    def all_edges(self) -> tuple[Ints, Floats]:
        """Every edge and its cost. This expands a dense instance, in memory quadratic in its layers' sizes."""
        if self.edges is not None and self.edge_costs is not None:
            return self.edges, self.edge_costs
        keys = []
        for layer in range(1, self.num_layers + 1):
            own, below = self.layer_nodes(layer), self.layer_nodes(layer + 1)
            first, second = np.triu_indices(len(own), 1)
            keys += [self._keys(own[first], own[second]), self._keys(own[:, None], below).ravel()]
        edges = np.column_stack(np.divmod(np.sort(np.concatenate(keys)), self.num_nodes))
        return edges, self.cost(edges[:, 0], edges[:, 1])

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some constructor arguments changed."""
        return Instance(**(self._arguments() | changes))

    def keeping(self, links: Solution | Iterable[Iterable[NodeId]]) -> "Instance":
        """A copy that also requires the edges of a solution, or these pairs of ids.

        Raises InputError for a link that is no edge of the instance: leaving it out would solve another problem.
        """
        listed = (links if isinstance(links, Solution) else Solution(edges=links)).edges
        pairs = np.array([self.index.get(node, -1) for node in listed.ravel().tolist()], dtype=np.int64).reshape(-1, 2)
        lacking = np.flatnonzero((pairs < 0).any(axis=1) | np.isinf(self.cost(*pairs.clip(0).T)))
        if lacking.size:
            causes = [f"link {u}-{v} cannot be kept: {self._why_no_edge(u, v)}" for u, v in listed[lacking[:3]]]
            more = [f"nor can {lacking.size - 3} more"] if lacking.size > 3 else []
            raise InputError("; ".join(causes + more))
        return self.replace(required=np.concatenate([self.required, pairs]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        theirs = other._arguments()
        return all(_same(value, theirs[key]) for key, value in self._arguments().items())

    def __hash__(self) -> int:
        return hash((self.name, self.ids))

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.num_nodes} nodes, {self.num_layers} layers, {self.num_edges} edges>"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance is immutable; use replace()")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("an Instance is immutable; use replace()")

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Instance.__init__(self, **state)

    def _arguments(self) -> dict[str, Any]:
        names = ("name", "ids", "layers", "coords", "metric", "edges", "edge_costs", "required", "new", "provenance")
        return {name: getattr(self, name) for name in names} | {"bounds": dict(self.bounds)}

    def _why_no_edge(self, u: NodeId, v: NodeId) -> str:
        if unknown := [node for node in (u, v) if node not in self.index]:
            return f"the instance has no site {unknown[0]}"
        upper, lower = sorted(self.layers[[self.index[u], self.index[v]]])
        if lower - upper > 1:
            return f"it joins layers {upper} and {lower}, which are not neighbours"
        return "it joins a site to itself" if u == v else "it is not among the instance's edges"

    def _among(self, pairs: Ints, u: ArrayLike, v: ArrayLike) -> NDArray[np.bool_]:
        return np.isin(self._keys(np.asarray(u, dtype=np.int64), np.asarray(v, dtype=np.int64)), self._keys(*pairs.T))

    def _keys(self, u: Ints, v: Ints) -> Ints:
        return np.minimum(u, v) * self.num_nodes + np.maximum(u, v)

    @cached_property
    def _sorted_edges(self) -> tuple[Ints, Floats]:
        """Edge keys in ascending order with their costs, closed by a key above all others."""
        edges, costs = self.all_edges()
        keys = self._keys(edges[:, 0], edges[:, 1])
        order = np.argsort(keys)
        return np.append(keys[order], self.num_nodes**2), np.append(costs[order], np.inf)

    def _check_nodes(self) -> None:
        if not self.ids:
            raise InputError("an instance needs nodes")
        if self.layers.shape != (len(self.ids),):
            raise InputError(f"there are {len(self.ids)} ids but {self.layers.size} layers")
        if len(self.index) < len(self.ids):
            repeated = next(node for at, node in enumerate(self.ids) if self.index[node] != at)
            raise InputError(f"node {repeated} is listed twice")
        if self.layers.min() < 1:
            at = int(self.layers.argmin())
            raise InputError(f"node {self.ids[at]} has layer {self.layers[at]}; layers start at 1")
        for expected, layer in enumerate(np.unique(self.layers), 1):
            if layer != expected:
                self._refuse_node(self.layers == layer, f"is in layer {layer}, but layer {expected} has no nodes")
        if self.num_layers < 3:
            raise InputError(f"an instance needs at least 3 layers, not {self.num_layers}")

    def _check_coords(self) -> None:
        dimensions = 2 if self.metric is None else metric_named(self.metric).dimensions
        if self.coords is None:
            return
        if self.coords.shape not in ((self.num_nodes, dimensions), (self.num_nodes, 3)):
            raise InputError(f"coords must hold {dimensions} numbers for each of the {self.num_nodes} nodes")
        self._refuse_node((np.abs(self.coords) > MAX_MAGNITUDE).any(axis=1), f"has a coordinate over {MAX_MAGNITUDE:g}")
        missing = np.isnan(self.coords[:, :dimensions])
        self._refuse_node(missing.any(axis=1) & ~missing.all(axis=1), "has only some of its coordinates")
        if self.metric == "haversine":
            self._refuse_node(np.abs(self.coords[:, 1]) > 90, "has a latitude (y) outside -90..90")
            self._refuse_node(np.abs(self.coords[:, 0]) > 360, "has a longitude (x) outside -360..360")

    def _check_dense(self, edge_costs: ArrayLike | None) -> None:
        if edge_costs is not None:
            raise InputError("edge_costs are given without edges")
        if self.metric is None or self.coords is None:
            raise InputError("an instance that lists no edges needs a metric and coordinates")
        self._refuse_node(np.isnan(self.coords[:, 0]), "has no coordinates, which a dense instance needs")

    def _check_edges(self, edges: Ints) -> None:
        if ((edges < 0) | (edges >= self.num_nodes)).any():
            raise InputError(f"edges must hold node positions 0..{self.num_nodes - 1}")
        u, v = edges.T
        self._refuse_edge(u == v, "joins a node to itself")
        self._refuse_edge(np.abs(self.layers[u] - self.layers[v]) > 1, "joins layers that are not neighbours")
        repeated = np.ones(len(edges), dtype=bool)
        repeated[np.unique(self._keys(u, v), return_index=True)[1]] = False
        self._refuse_edge(repeated, "is listed twice")

    def _priced(self, edges: Ints, stated: ArrayLike | None) -> Floats:
        costs = np.full(len(edges), np.nan) if stated is None else _array(stated, "edge_costs", np.float64)
        if costs.shape != (len(edges),):
            raise InputError(f"there are {len(edges)} edges but {costs.size} costs")
        unpriced = np.isnan(costs)
        if self.metric is not None and self.coords is not None:
            costs[unpriced] = distances(self.metric, self.coords, edges[unpriced, 0], edges[unpriced, 1])
        self._refuse_edge(np.isnan(costs), "has no cost, and no metric and coordinates to give it one")
        self._refuse_edge(costs < 0, "has a negative cost")
        self._refuse_edge(costs > MAX_MAGNITUDE, f"has a cost over {MAX_MAGNITUDE:g}")
        return costs

    def _marked(self, marked: ArrayLike | None, mark: str) -> Ints:
        """Some of the edges, each once and with its lower position first, in ascending order."""
        pairs = _pairs([] if marked is None else marked)
        if not len(pairs):
            return _frozen(pairs)
        if ((pairs < 0) | (pairs >= self.num_nodes)).any():
            raise InputError(f"{mark} edges must hold node positions 0..{self.num_nodes - 1}")
        if (missing := np.isinf(self.cost(*pairs.T))).any():
            at = int(missing.argmax())
            u, v = pairs[at]
            raise _entry_error(mark, at, f"{mark} edge {self.ids[u]}-{self.ids[v]} is not an edge of the instance")
        return _frozen(np.column_stack(np.divmod(np.unique(self._keys(*pairs.T)), self.num_nodes)))

    def _refuse_node(self, wrong: Any, reason: str) -> None:
        if wrong.any():
            at = int(wrong.argmax())
            raise _entry_error("nodes", at, f"node {self.ids[at]} {reason}")

    def _refuse_edge(self, wrong: Any, reason: str) -> None:
        if wrong.any():
            assert self.edges is not None
            at = int(wrong.argmax())
            u, v = self.edges[at]
            raise _entry_error("edges", at, f"edge {self.ids[u]}-{self.ids[v]} {reason}")


def _entry_error(part: str, position: int, message: str) -> EntryError:
    error = EntryError(message)
    error.entry = (part, position)
    return error


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array


def _same(a: object, b: object) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b, equal_nan=True)
    return type(a) is type(b) and a == b


def _array(values: ArrayLike, what: str, dtype: type | None = None) -> NDArray[Any]:
    try:
        return np.array(values, dtype=dtype)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be numbers, in rows of one length") from None


def _pairs(edges: ArrayLike) -> Ints:
    array = _whole_numbers(edges, "edges")
    if array.size and array.shape[1:] != (2,):
        raise InputError("edges must be pairs of node positions; their costs go in edge_costs")
    return array.reshape(-1, 2)


def _whole_numbers(values: ArrayLike, what: str) -> Ints:
    array = _array(values, what)
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{what} must be whole numbers")
    return array.astype(np.int64, copy=False)


def _checked_bounds(bounds: Mapping[int, tuple[int, int]], num_layers: int) -> Mapping[int, Bounds]:
    for layer in bounds:
        if layer not in range(2, num_layers + 1):
            raise InputError(f"bounds are given for layer {layer}, but only layers 2..{num_layers} have paths")
    checked: dict[int, Bounds] = {}
    for layer in range(2, num_layers + 1):
        if layer not in bounds:
            raise InputError(f"layer {layer} has no bounds")
        low, high = bounds[layer]
        if not (isinstance(low, Integral) and isinstance(high, Integral) and 1 <= int(low) <= int(high)):
            raise InputError(f"layer {layer} needs whole bounds with 1 <= min <= max, not min {low} and max {high}")
        checked[layer] = Bounds(int(low), int(high))
    return MappingProxyType(checked)
