"""The nodes of a graph file as sites, and its edges as links."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.tables import Table, TableRow, as_cell
from ringnet.files.sources.containers import record_table
from ringnet.files.sources.headings import with_hinted
from ringnet.files.sources.hints import LINK_ROLES, Hints
from ringnet.files.sources.links import read_link_table
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.site_names import SiteNames
from ringnet.files.sources.site_tables import SITE_HEADINGS, read_site_table
from ringnet.metrics import METRICS

_COUNTER = re.compile(r"n?[0-9]+")  # a key that a program made up


@dataclass(frozen=True)
class FileGraph:
    """Nodes as (key, attributes), edges as (key, key, attributes), and the attributes of the whole."""

    path: FilePath
    name: str
    hints: Hints
    nodes: list[tuple[Any, dict[str, Any]]]
    edges: list[tuple[Any, Any, dict[str, Any]]]
    attributes: dict[str, Any]

    @cached_property
    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for at, (key, _) in enumerate(self.nodes):
            if isinstance(key, list | dict) or not as_cell(key):
                raise fault(f"{self.path}, node {at + 1}", None, "its id is neither a number nor text")
            if positions.setdefault(as_cell(key), at) != at:
                raise fault(self.path, None, f"node {shown(key)} is listed twice")
        return positions

    def sites(self) -> Sites:
        if not self.nodes:
            raise fault(self.path, None, "the graph has no nodes")
        table, notes = self._node_table()
        sites = read_site_table(table, self.name, self.hints)
        metric = self.attributes.get("metric")  # as ringnet's own GraphML has it
        if (
            isinstance(metric, str)
            and metric in METRICS
            and sites.metric == "euclidean"
            and METRICS[metric].dimensions == 2
        ):
            sites = replace(
                sites, metric=metric, surely_planar=True, summary=f"{sites.summary}; but the metric is {metric}"
            )
        return replace(sites, notes=(*notes, *sites.notes))

    def links(self, sites: Sites, own: bool) -> Links | None:
        if not self.edges:
            return None
        ends = np.array([[self._position(key, at) for key in edge[:2]] for at, edge in enumerate(self.edges, 1)])
        table = record_table([(at, edge[2]) for at, edge in enumerate(self.edges, 1)], self.path, "edge")
        if not own:
            names = self._node_table()[0]
            cells = names.cells(names.columns.get("id", 0))
            rows = [TableRow(at, [cells[u], cells[v]]) for at, (u, v) in enumerate(ends.tolist(), 1)]
            named = replace(table, header=TableRow(0, ["source", "target"]), columns={"from": 0, "to": 1}, rows=rows)
            ends = SiteNames(sites).ends(named)
        return read_link_table(with_hinted(table, self.hints, LINK_ROLES), sites, self.hints, ends)

    def _position(self, key: Any, edge: int) -> int:
        if (position := self._positions.get(as_cell(key))) is None:
            raise fault(f"{self.path}, edge {edge}", None, f"its end {shown(key)} is not among the nodes")
        return position

    def _node_table(self) -> tuple[Table, list[str]]:
        """The keys come first, under `id`. Names replace keys that only count, or that the graph calls stand-ins."""
        keys = list(self._positions)
        records = [
            (at, {"id": key} | _flat(node[1])) for at, (key, node) in enumerate(zip(keys, self.nodes, strict=True), 1)
        ]
        table = record_table(records, self.path, "node")
        named = [at for at in SITE_HEADINGS.find(table.header.cells).get("id", []) if at and any(table.cells(at))]
        if "id" in self.hints.columns:
            return table, []
        if self.attributes.get("ids") == "label" and "label" in table.header.cells:
            named = [table.header.cells.index("label")]
        elif not named or not all(map(_COUNTER.fullmatch, keys)):
            return table.having(id=0), []
        column, names = named[0], table.cells(named[0])
        uses = Counter(names)
        for row, key, name in zip(table.rows, keys, names, strict=True):
            if not name or uses[name] > 1:
                row.cells[column] = f"{name or 'node'} ({key})"
        repeated = next((name for name, count in uses.items() if name and count > 1), None)
        notes = [f"{self.path}: names such as {shown(repeated)} are repeated, so they get the node's id in brackets"]
        return table.having(id=column), notes if repeated else []


def _flat(attributes: dict[str, Any]) -> dict[str, Any]:
    """With a position in a list or a mapping spelt as in a table, and no second `id`."""
    flat = {}
    for name, value in attributes.items():
        if name in ("graphics", "position") and isinstance(value, dict):
            flat.update({axis: value[axis] for axis in "xy" if axis in value and axis not in attributes})
        elif (
            isinstance(value, list | tuple)
            and len(value) in (2, 3)
            and str(name).lower() in ("pos", "position", "coordinates", "coords")
        ):
            flat["pos"] = f"{value[0]}; {value[1]}"
        else:
            flat["node id" if str(name).lower() == "id" else name] = value
    return flat
