"""A planner's table of possible links and their prices."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringnet.files.formats.edge_lists import END_ROLES
from ringnet.files.reading.messages import FilePath, closest, fault, shown
from ringnet.files.reading.numerals import decimal_marks_of, parse_number, readings
from ringnet.files.reading.tables import (
    SEPARATORS,
    Roles,
    Row,
    Table,
    cell_id,
    find_table,
    heading_key,
    leading_rows,
    split_rows,
)
from ringnet.files.reading.text import check_edge_count, loading, read_text
from ringnet.files.sources.site_list import Sites
from ringnet.instance import MAX_MAGNITUDE, Ints
from ringnet.metrics import Floats

ROLES: Roles = {**END_ROLES, "cost": ("cost", "price", "weight")}

_LETTER_ROLES: Roles = {"from": ("a", "i"), "to": ("b", "j", "z"), "cost": ROLES["cost"]}
_CURRENCY = re.compile(r"^(?:[€$£¥₹]|[A-Z]{3}(?= ))|(?:[€$£¥₹]|(?<=\s)[A-Z]{3})$")
_LABELS = ("id", "link", "linkid", "no", "number", "index", "name")


def read_links(path: FilePath, sites: Sites) -> tuple[Ints, Floats]:
    """Return the links as an (m, 2) array of positions in `sites`, and their costs, NaN where the metric gives it."""
    with loading(path):
        text = read_text(path)
        position = _site_finder(sites)
        table = (
            find_table(text, path, ROLES, END_ROLES)
            or _headless_table(text, path, position)
            or find_table(text, path, _LETTER_ROLES, END_ROLES)
        )
        if table is None:
            raise fault(path, 1, "found no header; the columns are from, to and optionally cost")
        if not table.rows:
            raise fault(path, table.header.line, "no links follow the header")
        check_edge_count(len(table.rows), path)
        edges = np.column_stack([table.convert("from", position), table.convert("to", position)]).astype(np.int64)
        costs = _costs(_with_cost_column(table), priced=sites.metric is not None or sites.matrix is not None)
        return _distinct(table, sites, edges, costs)


def _folded(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def _site_finder(sites: Sites) -> Callable[[str], int]:
    """A function from a cell to a site's position. Case and spacing may differ where that leaves one site."""
    exact = {node: at for at, node in enumerate(sites.ids)}
    names = [_folded(node) for node in sites.ids]
    uses = Counter(names)
    loose = {name: at for at, name in enumerate(names) if uses[name] == 1}

    def position(cell: str) -> int:
        node = cell_id(cell)
        found = exact.get(node)
        if found is None and (found := loose.get(_folded(node))) is None:
            meant = closest(_folded(node), loose, 0.75) if isinstance(node, str) and len(loose) < 20_000 else None
            hint = f"; did you mean {shown(sites.ids[loose[meant]])}?" if meant else ""
            raise ValueError(f"{shown(cell)} is not among the sites{hint}")
        return found

    return position


def _headless_table(text: str, path: FilePath, position: Callable[[str], int]) -> Table | None:
    """The table of a file whose very first row is already a link."""
    for separator in SEPARATORS:
        try:
            first = next(leading_rows(text, separator))
            position(first.cells[0]), position(first.cells[1])
        except (StopIteration, IndexError, ValueError):
            continue
        rows = list(split_rows(text, separator, path))
        for line, cells in rows:
            if len(cells) > 3:
                raise fault(path, line, f"{len(cells)} cells, but without a header a link has two sites and a cost")
        return Table(path, separator, Row(first.line, ["site", "site", "cost"]), {"from": 0, "to": 1, "cost": 2}, rows)
    return None


def _with_cost_column(table: Table) -> Table:
    """Take `Fibre cost EUR` for the cost, and refuse to price by the metric while a column may hold the prices."""
    if "cost" in table.columns:
        rivals = [name for name in table.unused.values() if heading_key(name) in ("cost", "price")]
        if rivals:
            raise fault(table.path, table.header.line, f"two columns hold costs; remove or rename {shown(rivals[0])}")
        return table
    named = [at for at, heading in table.unused.items() if re.search("cost|price", heading_key(heading))]
    if len(named) == 1 and not re.search(r"per\b|per_|/", table.unused[named[0]].lower()):
        return replace(table, columns=table.columns | {"cost": named[0]})
    table.refuse_misspelt(ROLES)
    for at, heading in table.unused.items():
        if heading_key(heading) not in (*_LABELS, "") and any(readings(_amount(cell)) for cell in table.cells(at)):
            cause = (
                f'no column is named "cost"; if {shown(heading)} holds the costs, rename it, and otherwise remove it'
            )
            raise fault(table.path, table.header.line, cause)
    return table


def _amount(cell: str) -> str:
    return _CURRENCY.sub("", cell).strip()


def _costs(table: Table, priced: bool) -> Floats:
    if "cost" not in table.columns:
        if not priced:
            raise fault(table.path, table.header.line, "the sites have no coordinates, so the links need a cost column")
        return np.full(len(table.rows), np.nan)
    marks = decimal_marks_of(map(_amount, table.cells(table.columns["cost"])), table.usual_decimal_mark)
    currencies: set[str] = set()

    def cost(cell: str) -> float:
        currencies.update(_CURRENCY.findall(cell))
        if len(currencies) > 1:
            raise ValueError(f"{shown(cell)} is in another currency than the costs above it")
        if not 0 <= (value := parse_number(_amount(cell), marks)) <= MAX_MAGNITUDE:
            raise ValueError(f"{shown(cell)} is {'negative' if value < 0 else 'too large'}")
        return value

    return np.array(table.convert("cost", cost, empty=math.nan if priced else None), dtype=np.float64)


def _distinct(table: Table, sites: Sites, edges: Ints, costs: Floats) -> tuple[Ints, Floats]:
    """Keep one of a link that is listed again, in either direction, at the same cost."""
    first: dict[tuple[int, int], int] = {}
    for at, (u, v) in enumerate(edges.tolist()):
        earlier = first.setdefault((min(u, v), max(u, v)), at)
        if u == v:
            cause = "joins a site to itself"
        elif earlier != at and not np.array_equal(costs[at], costs[earlier], equal_nan=True):
            cause = f"has another cost on line {table.rows[earlier].line}"
        else:
            continue
        raise fault(table.path, table.rows[at].line, f"the link {shown(sites.ids[u])}-{shown(sites.ids[v])} {cause}")
    kept = list(first.values())
    return edges[kept], costs[kept]
