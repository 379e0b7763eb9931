"""Symmetric TSPLIB files (Reinelt's TSPLIB95) and CVRP files with unit demands."""

import re
from dataclasses import replace

import numpy as np

from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.text import check_node_count, plain_name
from ringnet.files.sources.site_list import Sites
from ringnet.files.sources.tsplib_layout import Layout, Section, parse_layout
from ringnet.metrics import METRICS, Floats

WEIGHT_TYPES = ("EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO", "EXPLICIT")

# Whether the numbers fill the upper triangle row by row, and whether they include the diagonal. In a symmetric
# matrix, one triangle by columns is the other by rows.
TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


def parse_tsplib(text: str, path: FilePath, decimal_marks: str | None = None) -> Sites:
    """Return the sites of a TSP or CVRP file, in the order of their numbers."""
    layout = parse_layout(text, path, decimal_marks)
    kind = layout.word("TYPE", "CVRP" if "DEMAND_SECTION" in layout.sections else "TSP")
    if kind not in ("TSP", "CVRP"):
        raise layout.error("TYPE", f"TYPE {shown(kind)} is not supported; ringnet reads symmetric TSP and CVRP files")
    weights = layout.word("EDGE_WEIGHT_TYPE")
    if weights not in WEIGHT_TYPES:
        cause = f"EDGE_WEIGHT_TYPE {shown(weights)} is not supported; choose from {', '.join(WEIGHT_TYPES)}"
        raise layout.error("EDGE_WEIGHT_TYPE", cause)
    size = layout.count("DIMENSION")
    check_node_count(size, path, layout.lines["DIMENSION"])
    name = re.sub(r"(?i)\.(tsp|vrp)$", "", layout.values.get("NAME", "")) or plain_name(path).stem
    notes = _notes(layout, kind)
    if weights == "EXPLICIT":
        matrix = _matrix(layout, size)
        sites = Sites(name, tuple(range(1, size + 1)), _drawing(layout, size), matrix=matrix, notes=notes)
    elif "EDGE_WEIGHT_SECTION" in layout.sections:
        raise layout.error(
            "EDGE_WEIGHT_SECTION", f"weights are listed, but EDGE_WEIGHT_TYPE is {weights}, not EXPLICIT"
        )
    else:
        ids, coords = _node_table(layout.section("NODE_COORD_SECTION"), size, METRICS[weights.lower()].dimensions)
        sites = Sites(name, ids, coords, weights.lower(), notes=notes)
    sites = replace(sites, summary=f"{path}: {size:,} sites of a {kind} file, with {weights} distances")
    return _with_vehicles(sites, layout) if kind == "CVRP" else sites


def _notes(layout: Layout, kind: str) -> tuple[str, ...]:
    """Say what is ignored, and refuse what cannot be."""
    for keyword in layout.others:
        if kind == "CVRP":
            raise layout.error(keyword, f"{keyword} is not supported; of a CVRP, only the capacity carries over")
        if keyword.endswith("_SECTION"):
            raise layout.error(keyword, f"{keyword} is not supported")
    unused = ("FIXED_EDGES_SECTION", "TOUR_SECTION", *(("DEMAND_SECTION", "DEPOT_SECTION") if kind == "TSP" else ()))
    ignored = [keyword for keyword in layout.lines if keyword in unused or keyword in layout.others]
    return tuple(f"{layout.path}, line {layout.lines[keyword]}: {keyword} is ignored" for keyword in ignored)


def _node_table(section: Section, size: int, width: int) -> tuple[tuple[int, ...], Floats]:
    """The node numbers, ascending, and the `width` values of each."""
    rows = section.rows()
    for line, words in rows:
        if len(words) != width + 1:
            cause = f"expected {width + 1} numbers (the node and {width} more), found {len(words)}"
            raise fault(section.path, line, f"{section.name}: {cause}")
    if len(rows) != size:
        line = section.line_of(size * (width + 1))
        raise fault(section.path, line, f"{section.name} has {len(rows):,} nodes, but DIMENSION is {size:,}")
    table = section.numbers().reshape(size, width + 1)
    position: dict[int, int] = {}
    for at, ((line, words), number) in enumerate(zip(rows, table[:, 0].tolist(), strict=True)):
        if not (number.is_integer() and 0 <= number < 1e15):
            raise fault(section.path, line, f"{section.name}: {shown(words[0])} is not a node number")
        if position.setdefault(int(number), at) != at:
            raise fault(section.path, line, f"{section.name}: node {int(number)} is listed twice")
    ids = tuple(sorted(position))
    return ids, table[[position[node] for node in ids], 1:]


def _drawing(layout: Layout, size: int) -> Floats | None:
    section = layout.sections.get("DISPLAY_DATA_SECTION") or layout.sections.get("NODE_COORD_SECTION")
    if section is None:
        return None
    solid = section.name == "NODE_COORD_SECTION" and layout.word("NODE_COORD_TYPE", "") == "THREED_COORDS"
    return _node_table(section, size, 3 if solid else 2)[1]


def _matrix(layout: Layout, size: int) -> Floats:
    form = layout.word("EDGE_WEIGHT_FORMAT")
    if form != "FULL_MATRIX" and form not in TRIANGLES:
        cause = f"EDGE_WEIGHT_FORMAT {shown(form)} is not a matrix format: FULL_MATRIX, {', '.join(TRIANGLES)}"
        raise layout.error("EDGE_WEIGHT_FORMAT", cause)
    section = layout.section("EDGE_WEIGHT_SECTION")
    values = section.numbers()
    upper, diagonal = TRIANGLES.get(form, (False, False))
    expected = size * size if form == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
    if len(values) != expected:
        cause = f"{section.name} has {len(values):,} numbers, but {form} with DIMENSION {size:,} needs {expected:,}"
        raise fault(layout.path, section.line_of(expected), cause)
    if form == "FULL_MATRIX":
        listed = np.ones((size, size), dtype=bool)
    else:
        listed = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        listed = listed.T if upper else listed
    matrix = np.zeros((size, size))
    matrix[listed] = values
    matrix = np.where(listed, matrix, matrix.T)
    np.fill_diagonal(matrix, 0.0)
    for wrong, reason in ((matrix < 0, "is negative"), (matrix != matrix.T, "differs from that of the way back")):
        if (wrong & listed).any():
            u, v = np.unravel_index((wrong & listed).argmax(), wrong.shape)
            line = section.line_of(int(wrong[listed].argmax()))
            raise fault(layout.path, line, f"the weight from node {u + 1} to node {v + 1} {reason}")
    return matrix


def _with_vehicles(sites: Sites, layout: Layout) -> Sites:
    capacity = layout.count("CAPACITY")
    depots = layout.section("DEPOT_SECTION").numbers().tolist()
    depots = depots[:-1] if depots[-1:] == [-1] else depots
    if len(depots) != 1:
        raise layout.error("DEPOT_SECTION", f"DEPOT_SECTION must name one depot, not {len(depots)}")
    if depots[0] not in sites.ids:
        raise layout.error("DEPOT_SECTION", f"the depot {depots[0]:g} is not among the nodes")
    depot = sites.ids.index(depots[0])
    ids, demands = _node_table(layout.section("DEMAND_SECTION"), len(sites.ids), 1)
    if ids != sites.ids:
        raise layout.error("DEMAND_SECTION", "DEMAND_SECTION numbers the nodes differently from the rest of the file")
    for at, demand in enumerate(demands[:, 0].tolist()):
        if demand != (at != depot):
            cause = "a path's length can stand for a load only if every customer has demand 1 and the depot 0"
            raise layout.error("DEMAND_SECTION", f"node {ids[at]} has demand {demand:g}; {cause}")
    return replace(sites, capacity=capacity, depot=depot)
