"""Conversion to and from networkx, which is imported only when it is needed."""

import json
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ringnet import limits
from ringnet.errors import InputError
from ringnet.ids import NodeId, node_id
from ringnet.instance import Instance, Ints
from ringnet.metrics import Floats, metric_named
from ringnet.solution import Solution

if TYPE_CHECKING:
    import networkx


def to_networkx(instance: Instance, solution: Solution | None = None) -> "networkx.Graph":
    """Return the instance's nodes with all its edges or, given a solution, with the edges of that design alone.

    Nodes have the attributes `layer` and, where known, `x`, `y` and `z`; edges have `cost` and, where it is
    true, `required` or `new`. The graph has `name`, `bounds`, `dense` and, where there is one, `metric`.
    """
    import networkx

    edges, costs = _every_edge(instance) if solution is None else _design_edges(instance, solution)
    graph = networkx.Graph(name=instance.name, dense=instance.is_dense and solution is None)
    graph.graph["bounds"] = {layer: tuple(bounds) for layer, bounds in instance.bounds.items()}
    if instance.metric is not None:
        graph.graph["metric"] = instance.metric
    ids = instance.ids
    points = [[]] * len(ids) if instance.coords is None else instance.coords.tolist()
    for node, layer, point in zip(ids, instance.layers.tolist(), points, strict=True):
        known = {axis: value for axis, value in zip("xyz", point, strict=False) if not np.isnan(value)}
        graph.add_node(node, layer=layer, **known)
    priced = zip(edges.tolist(), costs.tolist(), strict=True)
    graph.add_edges_from((ids[u], ids[v], {"cost": cost}) for (u, v), cost in priced)
    for mark, marked in (("required", instance.required), ("new", instance.new)):
        networkx.set_edge_attributes(graph, {(ids[u], ids[v]): True for u, v in marked.tolist()}, mark)
    return graph


def from_networkx(
    graph: "networkx.Graph",
    *,
    bounds: Mapping[int, tuple[int, int]] | None = None,
    metric: str | None = None,
    name: str | None = None,
    layer: str = "layer",
    cost: str | None = None,
) -> Instance:
    """Build an instance from an undirected graph with the attributes that `to_networkx` writes.

    `bounds`, `metric` and `name` default to the graph's attributes. `layer` and `cost` name the node and edge
    attributes to read. By default the cost is `cost` or, in a graph without any, networkx's usual `weight`. An edge
    without a cost takes it from the metric. If the graph's `ids` is "label", a node's `label` is its id.
    """
    if graph.is_directed():
        raise InputError("the graph is directed; convert it with to_undirected()")
    for node, attributes in graph.nodes(data=True):
        if layer not in attributes:
            raise InputError(f'node {node} has no attribute "{layer}"')
    position = {node: at for at, node in enumerate(graph)}
    cost = cost or _cost_attribute(graph)
    edges = list(graph.edges(data=cost))
    metric = metric or graph.graph.get("metric")
    by_label = graph.graph.get("ids") == "label"
    instance = Instance(
        name=name or graph.name or "instance",
        ids=[attributes.get("label", node) if by_label else node for node, attributes in graph.nodes(data=True)],
        layers=[value for _, value in graph.nodes(data=layer)],
        bounds=_stored_bounds(graph) if bounds is None else bounds,
        coords=_coordinates(graph, metric),
        metric=metric,
        edges=[(position[u], position[v]) for u, v, _ in edges],
        edge_costs=[_number(value, f"edge {u}-{v}: {cost}") for u, v, value in edges],
        required=[(position[u], position[v]) for u, v in _marked(graph, "required")],
        new=[(position[u], position[v]) for u, v in _marked(graph, "new")],
    )
    return _dense_if_unchanged(instance) if graph.graph.get("dense") else instance


def _cost_attribute(graph: "networkx.Graph") -> str:
    """A weight may be a cost or anything else, so neither its use nor its neglect goes without a warning."""
    edges = [attributes for _, _, attributes in graph.edges(data=True)]
    if all(edge.get("weight") in (None, edge.get("cost")) for edge in edges):
        return "cost"
    if any("cost" in edge for edge in edges):
        warnings.warn(
            'the edges\' "weight" is ignored beside "cost"; choose with cost="weight" or "cost"', stacklevel=3
        )
        return "cost"
    warnings.warn('no edge has a "cost", so "weight" is used; choose with cost="weight" or "cost"', stacklevel=3)
    return "weight"


def _marked(graph: "networkx.Graph", mark: str) -> list[tuple[Any, Any]]:
    for u, v, value in graph.edges(data=mark):
        if value not in (None, True, False):
            raise InputError(f"edge {u}-{v}: {mark} {value!r} is neither True nor False")
    return [(u, v) for u, v, value in graph.edges(data=mark) if value]


def _every_edge(instance: Instance) -> tuple[Ints, Floats]:
    if instance.is_dense and instance.num_edges > limits.MAX_EXPANDED_EDGES:
        raise InputError(
            f"{instance.name} is dense with {instance.num_edges:,} edges; "
            f"at most {limits.MAX_EXPANDED_EDGES:,} are listed in a graph"
        )
    return instance.all_edges()


def _design_edges(instance: Instance, solution: Solution) -> tuple[Ints, Floats]:
    def position(node: NodeId) -> int:
        if node not in instance.index:
            raise InputError(f"the solution's node {node} is not in {instance.name}")
        return instance.index[node_id(node)]

    edges = np.array([position(node) for node in solution.edges.ravel().tolist()], dtype=np.int64).reshape(-1, 2)
    costs = instance.cost(edges[:, 0], edges[:, 1])
    if np.isinf(costs).any():
        u, v = solution.edges[np.isinf(costs).argmax()]
        raise InputError(f"the solution's edge {u}-{v} is not in {instance.name}")
    return edges, costs


def _stored_bounds(graph: "networkx.Graph") -> dict[int, tuple[int, int]]:
    """The graph's bounds: a mapping, or the JSON text of one, as GraphML holds it."""
    stored = graph.graph.get("bounds")
    try:
        mapping = json.loads(stored) if isinstance(stored, str) else stored
        return {int(layer): (low, high) for layer, (low, high) in mapping.items()}
    except (AttributeError, TypeError, ValueError):
        raise InputError("the graph holds no usable bounds; pass bounds={2: (min, max), 3: (min, max), ...}") from None


def _coordinates(graph: "networkx.Graph", metric: str | None) -> Floats | None:
    nodes = graph.nodes(data=True)
    coords = np.array([[_number(data.get(axis), f"node {node}: {axis}") for axis in "xyz"] for node, data in nodes])
    if np.isnan(coords).all():
        return None
    flat = np.isnan(coords[:, 2]).all() and (metric is None or metric_named(metric).dimensions == 2)
    return coords[:, :2] if flat else coords


def _number(value: Any, what: str) -> float:
    """The value of an optional attribute, NaN if it is absent."""
    if value is None:
        return np.nan
    try:
        if np.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} {value!r} is not a finite number")


def _dense_if_unchanged(instance: Instance) -> Instance:
    if instance.metric is None or instance.coords is None or np.isnan(instance.coords[:, 0]).any():
        return instance
    dense = instance.replace(edges=None, edge_costs=None)
    edges, costs = instance.all_edges()
    same = dense.num_edges == len(edges) and np.array_equal(dense.cost(edges[:, 0], edges[:, 1]), costs)
    return dense if same else instance
