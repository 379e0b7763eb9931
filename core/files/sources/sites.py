"""Reading the sites that an instance is generated from."""

import re

from ringnet.files.reading.messages import FilePath
from ringnet.files.reading.text import loading, plain_name, read_text
from ringnet.files.sources.site_list import Sites
from ringnet.files.sources.site_tables import parse_site_table
from ringnet.files.sources.tsplib import parse_tsplib

__all__ = ["Sites", "read_sites"]

_TSPLIB = re.compile(r"^[ \t]*(?:NODE_COORD_SECTION|EDGE_WEIGHT_(?:TYPE|SECTION))\b", re.IGNORECASE | re.MULTILINE)


def read_sites(path: FilePath) -> Sites:
    """Read a symmetric TSPLIB file, a unit-demand CVRP file or a table of sites."""
    with loading(path):
        text = read_text(path)
        tsplib = plain_name(path).suffix.lower() in (".tsp", ".atsp", ".vrp") or _TSPLIB.search(text[: 2**16])
        return parse_tsplib(text, path) if tsplib else parse_site_table(text, path)
