"""GraphML, for Gephi, yEd and other graph tools."""

import io
import json
import re

from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.graphs import to_networkx
from ringnet.instance import Instance
from ringnet.solution import Solution

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(instance: Instance, path: FilePath, solution: Solution | None = None) -> None:
    """Write the graph that `to_networkx` gives, with the bounds as JSON text."""
    import networkx

    for text in (instance.name, *instance.ids):
        if isinstance(text, str) and _NOT_XML.search(text):
            raise fault(path, None, f"cannot be written: {shown(text)} holds a character that XML does not allow")
    graph = to_networkx(instance, solution)
    graph.graph["bounds"] = json.dumps(graph.graph["bounds"])
    content = io.BytesIO()
    networkx.write_graphml_xml(graph, content, named_key_ids=True)
    write_atomically(path, content.getvalue())
