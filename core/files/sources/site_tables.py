"""A planner's table of sites."""

import re

import numpy as np

from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.numerals import decimal_marks_of, parse_number, parse_whole_number
from ringnet.files.reading.tables import Roles, Table, cell_id, find_table, heading_key
from ringnet.files.reading.text import check_node_count, plain_name
from ringnet.files.sources.site_list import Sites
from ringnet.ids import NodeId
from ringnet.instance import MAX_MAGNITUDE
from ringnet.metrics import Floats

ROLES: Roles = {
    "id": ("id", "siteid", "nodeid", "site", "node", "name", "sitename", "nodename", "code", "sitecode", "label"),
    "x": ("x", "easting", "xcoord", "xcoordinate", "xkm", "xm"),
    "y": ("y", "northing", "ycoord", "ycoordinate", "ykm", "ym"),
    "latitude": ("latitude", "lat", "latitudedeg", "latdeg"),
    "longitude": ("longitude", "lon", "long", "lng", "longitudedeg", "londeg"),
    "layer": ("layer", "tier", "level"),
}

_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "average")
_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"([-+−NSEW]?) *{_PART} *(?:[°º] *(?:{_PART} *['′’] *(?:{_PART} *(?:[\"″”]|'') *)?)?)?([NSEW]?)")


def parse_site_table(text: str, path: FilePath) -> Sites:
    """Read a table with an id or name column and, optionally, coordinates and layers."""
    table = find_table(text, path, ROLES, ["id"])
    if table is None:
        expected = "id or name, then x and y or latitude and longitude, and optionally layer"
        raise fault(path, 1, f"found no header that names the sites; the columns are {expected}")
    table.refuse_misspelt(ROLES)
    if not table.rows:
        raise fault(path, table.header.line, "no sites follow the header")
    check_node_count(len(table.rows), path)
    _refuse_total(table)
    ids = _distinct_ids(table)
    coords, metric = _coordinates(table)
    layers = np.array(table.convert("layer", _layer), dtype=np.int64) if "layer" in table.columns else None
    unused = ", ".join(map(shown, table.unused.values()))
    notes = (f"{path}: columns not used: {unused}",) if unused else ()
    return Sites(plain_name(path).stem, ids, coords, metric, layers=layers, notes=notes)


def _refuse_total(table: Table) -> None:
    """A spreadsheet's row of sums would pass for one more site, far from the others."""
    name = table.cells(table.columns["id"])[-1]
    if heading_key(name) in _TOTALS:
        cause = f"{shown(name)} looks like a row of sums; remove it or, if it is a site, move it up"
        raise fault(table.path, table.rows[-1].line, cause)


def _distinct_ids(table: Table) -> tuple[NodeId, ...]:
    lines: dict[NodeId, int] = {}
    for row, node in zip(table.rows, table.convert("id", cell_id), strict=True):
        if lines.setdefault(node, row.line) != row.line:
            raise fault(table.path, row.line, f"site {shown(node)} is listed twice, first on line {lines[node]}")
    return tuple(lines)


def _layer(cell: str) -> int:
    if (layer := parse_whole_number(cell)) < 1:
        raise ValueError(f"{layer} does not exist; layers start at 1")
    return layer


def _coordinates(table: Table) -> tuple[Floats | None, str | None]:
    named = [role for role in ("x", "y", "longitude", "latitude") if role in table.columns]
    if not any(any(table.cells(table.columns[role])) for role in named):
        return None, None
    if named == ["x", "y"]:
        cells = table.cells(table.columns["x"]) + table.cells(table.columns["y"])
        marks = decimal_marks_of(cells, table.usual_decimal_mark)
        return np.column_stack([table.convert(axis, lambda cell: _planar(cell, marks)) for axis in named]), "euclidean"
    if named == ["longitude", "latitude"]:
        longitudes = table.convert("longitude", lambda cell: _degrees(cell, "EW", 360))
        latitudes = table.convert("latitude", lambda cell: _degrees(cell, "NS", 90))
        return np.column_stack([longitudes, latitudes]), "haversine"
    cause = f"coordinates are either x and y or latitude and longitude, but the header has {', '.join(named)}"
    raise fault(table.path, table.header.line, cause)


def _planar(cell: str, decimal_marks: str) -> float:
    if abs(value := parse_number(cell, decimal_marks)) > MAX_MAGNITUDE:
        raise ValueError(f"{shown(cell)} is too large")
    return value


def _degrees(cell: str, hemispheres: str, limit: int) -> float:
    """Read `-48.2`, `48,2° S` or `48°12'30"S`. No angle has thousands, so either mark is a decimal one."""
    if cell[-1].isdigit() and not cell[0].isalpha():
        value = parse_number(cell, ".,")
    elif (match := _ANGLE.fullmatch(cell.upper())) and match[1] + match[5] in ("", "+", "-", "−", *hemispheres):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4))
        if minutes >= 60 or seconds >= 60:
            raise ValueError(f"{shown(cell)} has 60 minutes or seconds, or more")
        value = (degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] + match[5] in ("-", "−", "S", "W") else 1)
    else:
        raise ValueError(f"{shown(cell)} is not a number of degrees")
    if abs(value) > limit:
        raise ValueError(f"{shown(cell)} is outside -{limit}..{limit}")
    return value
