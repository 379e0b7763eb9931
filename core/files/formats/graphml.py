"""GraphML, for Gephi, yEd and other graph tools."""

import io
import json
import re
from collections.abc import Sequence

from ringnet.files.formats.variables import escaped_id
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.graphs import to_networkx
from ringnet.ids import NodeId
from ringnet.instance import Instance
from ringnet.solution import Solution

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Characters that every edition of XML 1.0 allows in an NMTOKEN: most Latin, Cyrillic and Chinese letters.
_NMTOKEN = re.compile(
    r"[-.:\w\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u0410-\u044f\u4e00-\u9fa5]+", re.ASCII
)


def write_graphml(instance: Instance, path: FilePath, solution: Solution | None = None) -> None:
    """Write the graph that `to_networkx` gives, with the bounds as JSON text and each node's id as its `label`."""
    import networkx

    for text in (instance.name, *instance.ids):
        if isinstance(text, str) and _NOT_XML.search(text):
            raise fault(path, None, f"cannot be written: {shown(text)} holds a character that XML does not allow")
    graph = to_networkx(instance, solution)
    graph.graph["bounds"] = json.dumps(graph.graph["bounds"])
    networkx.set_node_attributes(graph, {node: str(node) for node in instance.ids}, "label")
    if tokens := _tokens(instance.ids):
        graph = networkx.relabel_nodes(graph, tokens)
        graph.graph["ids"] = "label"  # tells a reader where the real ids are
    content = io.BytesIO()
    networkx.write_graphml_xml(graph, content, named_key_ids=True)
    write_atomically(path, content.getvalue())


def _tokens(ids: Sequence[NodeId]) -> dict[NodeId, str]:
    """Distinct stand-ins for the ids that GraphML's schema does not allow."""
    taken, tokens = set(map(str, ids)), {}
    for node in ids:
        if not _NMTOKEN.fullmatch(str(node)):
            token = escaped_id(node)
            while token in taken:
                token += "_"  # no escaped id has one, so stand-ins stay distinct
            tokens[node] = token
    return tokens
