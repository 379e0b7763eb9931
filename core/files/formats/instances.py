"""Instance files, in YAML or JSON."""

import math
import warnings
from typing import Any

import numpy as np

from ringnet.errors import InputError
from ringnet.files.formats.end_marks import check_end, write_with_end
from ringnet.files.reading.documents import parse_document
from ringnet.files.reading.fields import Column, Field, edge_columns
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.text import check_edge_count, check_node_count, loading, plain_name, read_text
from ringnet.ids import NodeId
from ringnet.instance import EntryError, Instance, Ints
from ringnet.metrics import METRICS, Floats, distances

FORMATS = ("ringnet-instance/1", "ringnet-instance/2")

_MARKS = ("required", "new")  # the lists of edges that version 2 adds


def read_instance(path: FilePath) -> Instance:
    """Read an instance from a YAML or JSON file. Raises InputError, naming the place, if it cannot be used."""
    with loading(path):
        text = read_text(path)
        if plain_name(path).suffix.lower() in (".tsp", ".vrp", ".csv"):
            raise fault(path, None, "is a list of sites, not an instance; make one from it with ringnet generate")
        check_end(text, path, "instance")
        return _instance(parse_document(text, path))


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write an instance as JSON if the name ends in `.json`, and otherwise as YAML."""
    with loading(path):
        write_with_end(instance_document(instance), path, "instance")


def instance_document(instance: Instance) -> dict[str, Any]:
    """An instance as the plain data of its file."""
    marked = {mark: pairs for mark in _MARKS if len(pairs := getattr(instance, mark))}
    document: dict[str, Any] = {"format": FORMATS[bool(marked)], "name": instance.name}
    if instance.metric is not None:
        document["metric"] = instance.metric
    if provenance := instance.provenance:
        document["generated"] = provenance
    document["bounds"] = [{"layer": layer, "min": low, "max": high} for layer, (low, high) in instance.bounds.items()]
    nodes = [{"id": node, "layer": layer} for node, layer in zip(instance.ids, instance.layers.tolist(), strict=True)]
    for axis, values in zip("xyz", [] if instance.coords is None else instance.coords.T.tolist(), strict=False):
        for node, value in zip(nodes, values, strict=True):
            if not math.isnan(value):
                node[axis] = _shortest(value)
    document["nodes"] = nodes
    if not instance.is_dense:
        document["edges"] = _edge_entries(instance)
    for mark, pairs in marked.items():
        document[mark] = [[instance.ids[u], instance.ids[v]] for u, v in pairs.tolist()]
    return document


def _shortest(value: float) -> Any:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _edge_entries(instance: Instance) -> list[list[Any]]:
    edges, costs = instance.all_edges()
    implied = np.zeros(len(edges), dtype=bool)
    if instance.metric is not None and instance.coords is not None:
        implied = costs == distances(instance.metric, instance.coords, edges[:, 0], edges[:, 1])
    ids = instance.ids
    rows = zip(edges.tolist(), costs.tolist(), implied.tolist(), strict=True)
    return [[ids[u], ids[v]] if omit else [ids[u], ids[v], _shortest(cost)] for (u, v), cost, omit in rows]


def _instance(root: Field) -> Instance:
    try:
        root.check_format(FORMATS[1])
    except InputError:
        root.check_format(FORMATS[0])
    keys = root.mapping(("nodes", "bounds"), ("format", "name", "metric", "edges", *_MARKS, "generated"))
    check_node_count(len(keys["nodes"].entries()), root.source.path)
    nodes = keys["nodes"].columns(("id", "layer"), ("x", "y", "z"))
    ids = nodes["id"].ids()
    position = _positions(ids, nodes["id"])
    metric = keys["metric"].choice(METRICS) if "metric" in keys else None
    arguments: dict[str, Any] = {
        "name": keys["name"].text() if "name" in keys else plain_name(root.source.path).stem,
        "layers": nodes["layer"].integers(minimum=1),
        "bounds": _bounds(keys["bounds"]),
        "coords": _coordinates(keys["nodes"], nodes, metric),
    }
    if "edges" in keys:
        check_edge_count(len(keys["edges"].entries()), root.source.path)
        u, v, costs = edge_columns(keys["edges"], priced=True)
        arguments["edges"] = np.column_stack([_ends(u, position), _ends(v, position)])
        arguments["edge_costs"] = costs.numbers(minimum=0)
    for mark in filter(keys.__contains__, _MARKS):
        check_edge_count(len(keys[mark].entries()), root.source.path)
        arguments[mark] = np.column_stack([_ends(end, position) for end in edge_columns(keys[mark], priced=False)])
    if "generated" in keys:
        if not isinstance(keys["generated"].value, dict):
            raise keys["generated"].error("expected a mapping of keys to values")
        arguments["provenance"] = keys["generated"].data()
    try:
        return Instance(ids=ids, metric=metric, **arguments)
    except EntryError as error:
        part, at = error.entry
        raise keys[part].child(at).error(str(error)) from None
    except InputError as error:
        raise root.error(str(error)) from None


def _positions(ids: list[NodeId], column: Column) -> dict[NodeId, int]:
    position: dict[NodeId, int] = {}
    for at, node in enumerate(ids):
        if position.setdefault(node, at) != at:
            raise column.field(at).error(f"node {shown(node)} is listed twice")
    return position


def _ends(column: Column, position: dict[NodeId, int]) -> Ints:
    ids = column.ids()
    ends = np.array([position.get(node, -1) for node in ids], dtype=np.int64)
    for at in np.flatnonzero(ends < 0)[:1].tolist():
        raise column.field(at).error(f"node {shown(ids[at])} is not among the nodes")
    return ends


def _bounds(field: Field) -> dict[int, tuple[int, int]]:
    bounds = {}
    for entry in field.items():
        keys = entry.mapping(("layer", "min", "max"))
        layer, low = keys["layer"].integer(minimum=2), keys["min"].integer(minimum=1)
        if layer in bounds:
            raise entry.error(f"layer {layer} has bounds twice")
        bounds[layer] = (low, keys["max"].integer(minimum=low))
    return bounds


def _coordinates(field: Field, nodes: dict[str, Column], metric: str | None) -> Floats | None:
    coords = np.column_stack([nodes[axis].numbers() for axis in "xyz"])
    given = ~np.isnan(coords)
    if not given.any():
        return None
    needed = 2 if metric is None else METRICS[metric].dimensions
    for at, axis in np.argwhere(given.any(axis=1, keepdims=True) & ~given[:, :needed])[:1].tolist():
        raise field.child(at).error(f'the key "{"xyz"[axis]}" is missing')
    if metric is not None and needed == 2 and given[:, 2].any():
        warnings.warn(f"{field.source.path}: z is ignored, as the metric {metric} reads only x and y", stacklevel=2)
    return coords if given[:, 2].any() else coords[:, :2]
