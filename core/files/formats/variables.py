"""The names of edge variables in LP and MPS files. No other variable's name may start with `link_`."""

import re
from urllib.parse import unquote

from ringnet.errors import InputError
from ringnet.files.reading.messages import shown
from ringnet.ids import NodeId, node_id

MAX_NAME_LENGTH = 255  # what CPLEX, Gurobi and GLPK accept

_ESCAPED_ID = r"(?:[A-Za-z0-9]|\.[0-9A-F]{2})+"
EDGE_VARIABLE = re.compile(rf"link_({_ESCAPED_ID})_({_ESCAPED_ID})")


def escaped_id(node: NodeId) -> str:
    """An id in letters, digits and points: any other character becomes its UTF-8 bytes, as `.20` for a space."""
    return re.sub("[^A-Za-z0-9]+", lambda found: "." + found[0].encode().hex(".").upper(), str(node))


def edge_variable(u: NodeId, v: NodeId) -> str:
    """The name of the 0/1 variable that says whether edge u-v is built, such as `link_7_Old.20Town`."""
    name = f"link_{escaped_id(u)}_{escaped_id(v)}"
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"the ids {shown(u)} and {shown(v)} are too long for a variable name; shorten them")
    return name


def variable_edge(name: str) -> tuple[NodeId, NodeId] | None:
    """The edge that a name stands for, or None if it names something else."""
    if (match := EDGE_VARIABLE.fullmatch(name)) is None:
        return None
    u, v = (node_id(unquote(end.replace(".", "%"))) for end in match.groups())
    return u, v
