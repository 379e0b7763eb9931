"""Solution files: ringnet's YAML and JSON, plain edge lists, and the name-value files of MIP solvers."""

import csv
import io
import re
from collections.abc import Container
from typing import Any

from ringnet.errors import InputError
from ringnet.files.formats.edge_lists import parse_edge_list
from ringnet.files.formats.end_marks import check_end, write_with_end
from ringnet.files.formats.name_values import holds_variables, is_gurobi_result, parse_gurobi_result, parse_name_values
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.documents import DOCUMENT_SUFFIXES, parse_document
from ringnet.files.reading.fields import Field, edge_columns
from ringnet.files.reading.messages import FilePath
from ringnet.files.reading.tables import spreadsheet_safe
from ringnet.files.reading.text import loading, plain_name, read_text
from ringnet.ids import NodeId
from ringnet.instance import Instance
from ringnet.solution import Path, Solution

FORMAT = "ringnet-solution/1"

_CLAIMS = ("instance", "status", "cost", "lower_bound")
_DOCUMENT = re.compile(r"\A\s*\{|^(?:format *: *ringnet|(?:ring|paths|edges) *:\s*[-\[])", re.IGNORECASE | re.MULTILINE)


def read_solution(path: FilePath) -> Solution:
    """Read a solution from YAML, JSON, a list with one edge a line, or a MIP solver's name-value file."""
    return read_edges_among(path, ())


def read_edges_among(path: FilePath, ids: Container[NodeId]) -> Solution:
    """Like `read_solution`, for part of a design: there an id may occur once, and only `ids` tells it from a title."""
    with loading(path):
        text = read_text(path)
        if plain_name(path).suffix.lower() in DOCUMENT_SUFFIXES or _DOCUMENT.search(text):
            check_end(text, path, "solution")
            root = parse_document(text, path)
            return Solution(edges=parse_gurobi_result(root)) if is_gurobi_result(root) else _solution(root)
        if holds_variables(text):
            return Solution(edges=parse_name_values(text, path))
        return Solution(edges=parse_edge_list(text, path, ids))


def read_kept_links(path: FilePath, instance: Instance) -> Solution:
    """Read the file of `--keep`, and refuse it under its own name if the instance lacks one of its links."""
    links = read_edges_among(path, instance.index)
    try:
        instance.keeping(links)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return links


def write_solution(solution: Solution, path: FilePath) -> None:
    """Write a solution as JSON (`.json`), as a bare list of edges (`.csv`), or otherwise as YAML."""
    if str(path).lower().endswith(".csv"):
        text = io.StringIO()
        rows = ([spreadsheet_safe(str(node)) for node in edge] for edge in solution.edges.tolist())
        csv.writer(text, lineterminator="\n").writerows([("from", "to"), *rows])
        write_atomically(path, text.getvalue())
    else:
        write_with_end(solution_document(solution), path, "solution")


def solution_document(solution: Solution) -> dict[str, Any]:
    """A solution as the plain data of its file."""
    document: dict[str, Any] = {"format": FORMAT}
    document.update((claim, value) for claim in _CLAIMS if (value := getattr(solution, claim)) is not None)
    if solution.ring is None or solution.paths is None:
        return document | {"edges": solution.edges.tolist()}
    paths = [{"layer": path.layer, "hubs": list(path.hubs), "nodes": list(path.nodes)} for path in solution.paths]
    return document | {"ring": list(solution.ring), "paths": paths}


def _solution(root: Field) -> Solution:
    root.check_format(FORMAT)
    keys = root.mapping(optional=("format", *_CLAIMS, "ring", "paths", "edges"))
    claims = {claim: keys[claim] for claim in _CLAIMS if claim in keys and keys[claim].value is not None}
    arguments: dict[str, Any] = {claim: claims[claim].number() for claim in ("cost", "lower_bound") if claim in claims}
    if "instance" in claims:
        arguments["instance"] = claims["instance"].text()
    if "status" in claims:
        arguments["status"] = claims["status"].choice(("optimal", "feasible"))
    if ("ring" in keys) != ("paths" in keys):
        raise root.error(f'the key "{"paths" if "ring" in keys else "ring"}" is missing: ring and paths go together')
    if "ring" in keys:
        arguments.update(ring=keys["ring"].column().ids(), paths=[_path(entry) for entry in keys["paths"].items()])
    if "edges" in keys:
        u, v = edge_columns(keys["edges"], priced=False)
        arguments["edges"] = zip(u.ids(), v.ids(), strict=True)
    with root.blamed():
        return Solution(**arguments)


def _path(entry: Field) -> Path:
    keys = entry.mapping(("layer", "hubs", "nodes"))
    hubs, nodes = keys["hubs"].column().ids(), keys["nodes"].column().ids()
    if len(hubs) != 2:
        raise keys["hubs"].error(f"a path has two hubs, not {len(hubs)}")
    if not nodes:
        raise keys["nodes"].error("a path needs at least one node")
    return Path(keys["layer"].integer(minimum=2), hubs, nodes)
