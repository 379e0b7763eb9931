"""Where the sites of a table lie: x and y, latitude and longitude, or both in one cell."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import decimal_marks_of, parse_number
from ringnet.files.reading.tables import Stored, Table, heading_key
from ringnet.files.sources.amounts import number, typed, unit_in
from ringnet.files.sources.headings import folded, preferred
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.projections import to_degrees
from ringnet.metrics import Floats

_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"([-+−NSEW]?) *{_PART} *(?:[°º] *(?:{_PART} *['′’] *(?:{_PART} *(?:[\"″”]|'') *)?)?)?([NSEW]?)")
_WKT = re.compile(r"(?:SRID=([0-9]{1,6});)?(?:MULTI)?POINT ?Z?M? ?\(+ *([^\s()]+) +([^\s()]+)(?: +[^\s(),]+){0,2} *\)+")
_SYSTEMS = (("longitude", "latitude"), ("x", "y"), ("point",))


class Places(NamedTuple):
    """The sites' coordinates, NaN where there are none, and in words where they come from."""

    coords: Floats
    metric: str
    origin: str
    surely_planar: bool = False


def with_coordinates(table: Table, found: dict[str, list[int]]) -> Table:
    """Give roles to one system of coordinates: the user's, else the first that is complete and filled in."""
    hinted = [system for system in _SYSTEMS if any(role in table.columns for role in system)]
    named = [role for system in _SYSTEMS for role in system if role in found or role in table.columns]
    for system in hinted or _SYSTEMS:
        if all(role in named for role in system):
            placed = table.having(**{role: preferred(table, role, found[role]) for role in system if role in found})
            cells = [cell for role in system for cell in placed.cells(placed.columns[role]) if cell]
            if cells and (hinted or system != ("point",) or _is_point(cells[0])):
                return placed
    filled = [role for role in named if any(table.cells(table.columns.get(role, found.get(role, [0])[0])))]
    if halves := [role for role in filled if role != "point"]:
        table.refuse_misspelt({role: (role,) for role in _SYSTEMS[0] if role not in named})
        cause = f"coordinates are either x and y or latitude and longitude, but the header has {', '.join(halves)}"
        raise table.error(f"{cause}; name the columns with --columns")
    return table


def read_places(table: Table, hints: Hints) -> Places | None:
    system = next((system for system in _SYSTEMS if all(role in table.columns for role in system)), None)
    if system is None:
        return None
    origin = " and ".join(shown(table.heading(role)) for role in system)
    if system == ("point",):
        return _points(table, origin)
    if system == ("x", "y") and not all(re.search("°|deg|wgs ?84", folded(table.heading(role))) for role in system):
        cells = typed(table.cells(table.columns["x"]) + table.cells(table.columns["y"]))
        marks = hints.decimal_marks or decimal_marks_of(cells, table.usual_decimal_mark)
        coords = _pair(table, system, *[lambda cell: number(cell, marks)] * 2)
        return Places(coords, "euclidean", origin, surely_planar=bool(unit_in(table.heading("x"))))
    return Places(_pair(table, system, _longitude, _latitude), "haversine", origin)


def could_be_degrees(coords: Floats) -> bool:
    """Whether points look like longitudes and latitudes, and not like a drawing or a square at the origin."""
    known = coords[~np.isnan(coords[:, 0]), :2]
    if not len(known) or (np.abs(known) > (180, 90)).any() or (np.abs(known) <= 1.5).all():
        return False
    low, extent = known.min(axis=0), np.ptp(known, axis=0)
    at_origin = ((low >= 0) & (low <= 0.15 * extent)).all()
    return not at_origin and bool((known * 4 % 1 != 0).mean() > 0.5)


def _pair(table: Table, roles: tuple[str, ...], *parsers: Callable[[str], float]) -> Floats:
    coords = np.column_stack([table.convert(role, parse, math.nan) for role, parse in zip(roles, parsers, strict=True)])
    missing = np.isnan(coords)
    for at in np.flatnonzero(missing[:, 0] != missing[:, 1])[:1]:
        raise table.error(f"{shown(table.heading(roles[missing[at].argmax()]))} is empty", table.rows[at])
    return coords


def _halves(cell: str) -> list[str]:
    """The numbers of `48.2, 16.4`, `(48,2; 16,4)` or `48°12'N 16°22'E`."""
    cell = cell.strip("()[] !")
    splits = (re.split(between, cell) for between in (";", r",\s", r"(?<=[0-9\"″'′°][NS])\s", r"\s", ","))
    return next(([part.strip() for part in parts] for parts in splits if len(parts) == 2), [])


def _is_point(cell: str) -> bool:
    halves = _halves(cell[:200])
    is_pair = bool(halves) and all(re.match(r"[-+−NSEW]? ?[0-9]", half) for half in halves)
    return is_pair or bool(_WKT.fullmatch(cell[:200].upper()))


def _points(table: Table, origin: str) -> Places:
    """WKT and `pos` have x first. Any other pair is written as on a web map, latitude first, or as its heading says."""
    heading = folded(table.heading("point"))
    in_plane = heading_key(heading) in ("pos", "xy")
    first_is_x = in_plane or bool(re.search("l(?:on|ng).*lat", heading))
    systems: set[str | None] = set()

    def point(cell: str) -> tuple[float, float]:
        if wkt := _WKT.fullmatch(cell[:200].upper()):
            systems.add(wkt[1])
            return number(wkt[2], ".,"), number(wkt[3], ".,")
        if not (halves := _halves(cell[:200])) or not all(halves):
            raise ValueError(f"{shown(cell)} is not a point")
        x, y = halves if first_is_x else halves[::-1]
        if in_plane:
            systems.add(None)
            return number(x, ".,"), number(y, ".,")
        return _longitude(x), _latitude(y)

    coords = np.array(table.convert("point", point, (math.nan, math.nan)))
    if len(systems) > 1:
        raise table.error(f"{origin} mixes coordinate systems")
    if systems == {None}:
        return Places(coords, "haversine" if could_be_degrees(coords) else "euclidean", origin)
    return Places(to_degrees(coords, f"EPSG:{systems.pop()}", table.path) if systems else coords, "haversine", origin)


def _longitude(cell: str) -> float:
    return _degrees(cell, "EW", 360)


def _latitude(cell: str) -> float:
    return _degrees(cell, "NS", 90)


def _degrees(cell: str, hemispheres: str, limit: int) -> float:
    """Read `-48.2`, `48,2° S` or `48°12'30"S`. No angle has thousands, so either mark is a decimal one."""
    if type(cell) is Stored:
        value = float(cell)
    elif cell[-1].isdigit() and not cell[0].isalpha():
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
