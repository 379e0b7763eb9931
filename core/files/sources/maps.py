"""The features of a map: points are sites, and lines are links."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ringnet.files.reading.messages import FilePath, fault, shown, some
from ringnet.files.reading.tables import Table
from ringnet.files.sources.containers import Record, record_table
from ringnet.files.sources.coordinates import Places
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.link_tables import link_score
from ringnet.files.sources.links import read_link_table, with_link_roles
from ringnet.files.sources.projections import to_degrees
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.site_names import SiteNames
from ringnet.files.sources.site_tables import read_site_table
from ringnet.instance import MAX_MAGNITUDE, Ints
from ringnet.metrics import Floats, embedding

Point = tuple[float, float]
NOWHERE: Point = (np.nan, np.nan)

# A line's end belongs to the nearest site if it is within these shares of the line's span and of the way to the next.
_OF_SPAN, _OF_NEXT = 0.1, 0.5


@dataclass
class Map:
    """Filled by `add`, feature by feature. `settle` then says which coordinate system those so far are in."""

    path: FilePath
    name: str
    hints: Hints
    unit: str = "feature"
    notes: list[str] = field(default_factory=list)
    _site_records: list[Record] = field(default_factory=list)
    _link_records: list[Record] = field(default_factory=list)
    _points: list[Point] = field(default_factory=list)  # one for each site
    _vertices: list[Point] = field(default_factory=list)  # of all lines
    _spans: list[tuple[int, int]] = field(default_factory=list)  # each line's first and last vertex
    _settled: tuple[int, int] = (0, 0)
    _metrics: set[str] = field(default_factory=set)
    _skipped: list[int] = field(default_factory=list)

    def add(self, number: int, attributes: dict[str, Any], kind: str | None, parts: list[list[Point]]) -> None:
        """A "point", a "line", another kind of feature, or one without a geometry."""
        points = [point for part in parts for point in part]
        if not all(abs(x) <= MAX_MAGNITUDE and abs(y) <= MAX_MAGNITUDE for x, y in points):
            raise self.error(number, "a coordinate is not a finite number")
        if kind is None:
            kind = "line" if link_score(list(attributes), self.hints) else "point" if attributes else "other"
        if kind == "point":
            if len(points) > 1:
                raise self.error(number, f"has {len(points)} points, but a site has one")
            self._site_records.append((number, attributes))
            self._points += points or [NOWHERE]
        elif kind == "line":
            points = _joined(parts) if len(parts) > 1 and all(parts) else points or [NOWHERE]
            self._link_records.append((number, attributes))
            self._spans.append((len(self._vertices), len(self._vertices) + len(points) - 1))
            self._vertices += points
        else:
            self._skipped.append(number)

    def error(self, number: int, cause: str) -> Exception:
        return fault(f"{self.path}, {self.unit} {number}", None, cause)

    def unsettled(self) -> Floats:
        """The points and vertices since the last `settle`."""
        return np.array(self._points[self._settled[0] :] + self._vertices[self._settled[1] :]).reshape(-1, 2)

    def settle(self, system: str | None) -> None:
        """Convert to degrees. None stands for a plane."""
        points, (sites, vertices) = self.unsettled(), self._settled
        if not np.isnan(points).all():
            self._metrics.add("euclidean" if system is None else "haversine")
            if system is not None:
                converted, count = to_degrees(points, system, self.path).tolist(), len(self._points) - sites
                self._points[sites:], self._vertices[vertices:] = converted[:count], converted[count:]
        if len(self._metrics) > 1:
            raise fault(self.path, None, "some of its layers have a coordinate system, and some have none")
        self._settled = (len(self._points), len(self._vertices))

    def sites(self) -> Sites:
        if not self._site_records:
            raise fault(self.path, None, "holds no points, which would be the sites; a file of lines goes with --links")
        coords = np.array(self._points)
        places = None if np.isnan(coords).all() else Places(coords, min(self._metrics), "the points", True)
        sites = read_site_table(record_table(self._site_records, self.path, self.unit), self.name, self.hints, places)
        notes = [*self.notes, *sites.notes]
        if self._skipped:
            notes.append(
                f"{self.path}: neither a point nor a line, so ignored: {self.unit} {some(map(str, self._skipped))}"
            )
        return replace(sites, notes=tuple(notes))

    def links(self, sites: Sites, own: bool) -> Links | None:
        """A line joins the sites that its attributes name, else those at its ends."""
        if not self._link_records:
            return None
        table = with_link_roles(record_table(self._link_records, self.path, self.unit), self.hints)
        names, ends = SiteNames(sites), np.full((len(table.rows), 2), -1)
        if {"from", "to"} <= table.columns.keys():
            if (
                "from" in self.hints.columns
                or not self._metrics
                or any(cell in names for cell in table.cells(table.columns["from"]))
            ):
                ends = names.ends(table, empty=-1)
            else:  # such as the dates of the works
                table = table.without("from", "to")
        notes = self._snap(table, sites, ends) if (ends < 0).any() else []
        return read_link_table(table, sites, self.hints, ends, notes)

    def _snap(self, table: Table, sites: Sites, ends: Ints) -> list[str]:
        """Fill in the open `ends`, and remark on sites that a line runs through."""
        from scipy.spatial import KDTree

        spans, vertices = np.array(self._spans)[: len(ends)], np.array(self._vertices)
        for at in np.flatnonzero(((ends < 0) & np.isnan(vertices[spans, 0])).any(axis=1))[:1]:
            raise table.error("the link has no line, and does not name both its ends", table.rows[at])
        metric = min(self._metrics)
        if sites.coords is None or (sites.metric == "haversine") != (metric == "haversine"):
            raise table.error("its lines name no sites, and the sites have no coordinates of the same kind")
        placed = np.flatnonzero(~np.isnan(sites.coords[:, 0]))
        tree, points = KDTree(embedding(metric, sites.coords[placed])), embedding(metric, np.nan_to_num(vertices))
        away, nearest = tree.query(points, 2)
        reach = np.maximum.reduceat(
            np.linalg.norm(points - np.repeat(points[spans[:, 0]], np.diff(spans)[:, 0] + 1, axis=0), axis=1),
            spans[:, 0],
        )
        too_far, torn = away[spans, 0] > _OF_SPAN * reach[:, None], away[spans, 0] >= _OF_NEXT * away[spans, 1]
        for at, side in np.argwhere((ends < 0) & (too_far | torn))[:1]:
            near = [shown(sites.ids[placed[site]]) for site in nearest[spans[at, side]] if site < len(placed)]
            cause = (
                f"at no site (the nearest is {near[0]})" if too_far[at, side] else f"as near to {' as to '.join(near)}"
            )
            raise table.error(
                f"the line ends {cause}; move its end, or give it the attributes from and to", table.rows[at]
            )
        unnamed = ends.min(axis=1) < 0
        ends[ends < 0] = placed[nearest[spans, 0]][ends < 0]
        line_of = np.repeat(np.arange(len(spans)), np.diff(spans)[:, 0] + 1)
        passed = (away[:, 0] <= 1e-6 * reach[line_of]) & (placed[nearest[:, :1]] != ends[line_of]).all(axis=1)
        lines = [str(table.rows[at].line) for at in np.unique(line_of[passed & unnamed[line_of]])]
        cause = "a line is one link between its ends, but runs through other sites"
        return [f"{self.path}, {self.unit} {some(lines)}: {cause}; split it there if it serves them"] if lines else []


def _joined(parts: list[list[Point]]) -> list[Point]:
    """The vertices of a line in parts, with its two loose ends first and last if the parts meet in any order."""
    loose: dict[Point, None] = {}
    for end in (end for part in parts for end in (part[0], part[-1])):
        if end in loose:
            del loose[end]
        else:
            loose[end] = None
    points = [point for part in parts for point in part]
    return [min(loose), *points, max(loose)] if len(loose) == 2 else points
