"""GraphML, GML and the node-link JSON of networkx, as a `FileGraph`."""

import re
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

from ringnet.files.reading.markup import without_declaration
from ringnet.files.reading.messages import FilePath, complaint, fault, shown
from ringnet.files.sources.containers import lower_keys
from ringnet.files.sources.graph_tables import FileGraph
from ringnet.files.sources.hints import Hints

GML_START = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)

_GML_EXPONENT = re.compile(r'("[^"]*")|(?<=\s)([-+]?[0-9]+)(?=[eE][-+]?[0-9]+\s)')
_NESTED = ("attributes", "data", "properties")


def is_node_link(top: dict[str, Any]) -> bool:
    """An instance has nodes and edges too, but it has bounds, and its edges are lists."""
    edges = top.get("edges")
    has_records = isinstance(edges, list) and bool(edges) and isinstance(edges[0], dict)
    is_graph = has_records or bool({"links", "directed", "multigraph", "graph"} & top.keys())
    return "nodes" in top and is_graph and not {"bounds", "format"} & top.keys()


def parse_node_link(top: dict[str, Any], path: FilePath, name: str, hints: Hints) -> FileGraph:
    """`top` is the document, with its keys in lower case. Nodes without ids are counted from 0."""
    if ("edges" in top) == ("links" in top):
        raise fault(path, None, 'expected one list of "edges" or "links" beside the "nodes"')
    nodes = _records(top["nodes"], path, "node")
    edges = _records(top.get("edges", top.get("links")), path, "edge")
    keyed = [(_take(node, "id", _take(node, "key", at)), node) for at, node in enumerate(nodes)]
    ended = [
        (_take(edge, "source", _take(edge, "from")), _take(edge, "target", _take(edge, "to")), edge) for edge in edges
    ]
    return FileGraph(path, name, hints, keyed, ended, top["graph"] if isinstance(top.get("graph"), dict) else {})


def _records(entries: Any, path: FilePath, unit: str) -> list[dict[str, Any]]:
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise fault(path, None, f"the {unit}s must be a list of objects")
    for entry in entries:
        for key in _NESTED:
            if isinstance(entry.get(key), dict):
                entry.update(entry.pop(key) | entry)
    return entries


def _take(record: dict[str, Any], name: str, default: Any = None) -> Any:
    key = name if name in record else next((key for key in record if key.strip().lower() == name), name)
    return record.pop(key, default)


def parse_graphml(text: str, root: Element, path: FilePath, name: str, hints: Hints) -> FileGraph:
    """`root` is the same document, parsed safely. It shows what networkx would merge or make up without a word."""
    import networkx

    declared = Counter(node.get("id") for node in root.iter("node"))
    for node, count in declared.items():
        if node is None or count > 1:
            raise fault(path, None, "a node has no id" if node is None else f"node {shown(node)} is listed twice")
    for end in (edge.get(side) for edge in root.iter("edge") for side in ("source", "target")):
        if end not in declared:
            raise fault(path, None, f"an edge ends at {shown(end)}, which is not among the nodes")
    graph = _parsed(
        lambda: networkx.parse_graphml(without_declaration(text).lstrip(), force_multigraph=True), path, "GraphML"
    )
    if (len(graph), graph.number_of_edges()) != (len(declared), sum(1 for _ in root.iter("edge"))):
        raise fault(path, None, "holds several graphs, or edges that share an id")
    return _graph(graph, path, name, hints)


def parse_gml(text: str, path: FilePath, name: str, hints: Hints) -> FileGraph:
    """Files list parallel edges without saying so, and write `1e3`, which networkx would take for 1 and a key."""
    import networkx

    text = _GML_EXPONENT.sub(lambda found: found[1] or f"{found[2]}.0", text.replace("\u00a0", " "))
    text = GML_START.sub(r"\g<0> multigraph 1 ", re.sub(r"(?m)^[ \t]*multigraph +[01]\b", "", text), 1)
    return _graph(_parsed(lambda: networkx.parse_gml(text, label="id"), path, "GML"), path, name, hints)


def _parsed(parse: Callable[[], Any], path: FilePath, kind: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except MemoryError:
        raise
    except Exception as error:  # networkx lets through whatever a damaged file causes
        raise fault(path, None, f"not valid {kind}: {complaint(error)}") from None


def _graph(graph: Any, path: FilePath, name: str, hints: Hints) -> FileGraph:
    node_default, edge_default = (
        found if isinstance(found := graph.graph.get(key), dict) else {} for key in ("node_default", "edge_default")
    )
    nodes = [(node, node_default | attributes) for node, attributes in graph.nodes(data=True)]
    edges = [(u, v, edge_default | attributes) for u, v, attributes in graph.edges(data=True)]
    return FileGraph(
        path, name, hints, nodes, edges, lower_keys({str(key): value for key, value in graph.graph.items()})
    )
