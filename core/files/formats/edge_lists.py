"""Solutions given as one edge a line, in plain text or CSV."""

import re
import warnings
from collections import Counter
from collections.abc import Container

from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.numerals import readings
from ringnet.files.reading.tables import (
    SEPARATORS,
    Roles,
    TableRow,
    cell_id,
    find_table,
    from_line,
    heading_key,
    leading_rows,
    split_rows,
)
from ringnet.ids import NodeId

_NOUNS = ("", "id", "node", "site", "name", "end")
_WORDS = {"from": ("from", "source", "u", "src", "start", "origin", "tail"), "to": ("to", "target", "v", "dst", "end")}

END_ROLES: Roles = {
    role: (
        *(word + noun for word in (*_WORDS[role], *more) for noun in _NOUNS),
        *(noun + suffix for noun in _NOUNS[1:] for suffix in (role, *suffixes)),
    )
    for role, more, suffixes in (("from", (), "1a"), ("to", ("destination", "dest", "head"), "2bz"))
}

_CAPTIONS = ("cost", "objective", "total", "solution", "design", "edges", "run")  # as in "Cost 1289"
_SWITCH_ROLES: Roles = {"used": ("used", "selected", "built", "chosen", "value", "x")}
_SWITCHES = {"1": True, "1.0": True, "true": True, "yes": True, "0": False, "0.0": False, "false": False, "no": False}


def parse_edge_list(text: str, path: FilePath, ids: Container[NodeId] = ()) -> list[tuple[NodeId, NodeId]]:
    """The edges under a header such as `from,to`, or of a bare list. A cost beside an edge is not read.

    A row that holds one of `ids` is never taken for a heading.
    """
    table = find_table(text, path, {**END_ROLES, **_SWITCH_ROLES}, END_ROLES)
    if table is None:
        return [(cell_id(cells[0]), cell_id(cells[1])) for _, cells in bare_edge_rows(text, path, ids)[1]]
    if not table.rows:
        raise fault(path, table.header.line, "no edges follow the header")
    edges = list(zip(table.convert("from", cell_id), table.convert("to", cell_id), strict=True))
    if "used" not in table.columns:
        return edges
    return [edge for edge, used in zip(edges, table.convert("used", _switch), strict=True) if used]


def bare_edge_rows(text: str, path: FilePath, ids: Container[NodeId] = ()) -> tuple[str, list[TableRow]]:
    """The separator and the rows, `u v` or `u v number`, of a list without a known header."""
    text = re.sub(r"(?m)^[ \t]*(?:#(?![0-9]).*|sep=.)$", "", text)
    text = re.sub(r"(?m)^[ \t]*[(\[](.*)[)\]],?[ \t]*$", r"\1", text)
    text = re.sub(r"(?m)^[ \t]*([0-9]+)-([0-9]+)[ \t]*$", r"\1 \2", text)
    text = re.sub(r"(?m)^( *[0-9]+ +[0-9]+ +[0-9]+),([0-9]+ *)$", r"\1.\2", text)
    if not re.search("[,;|]", text):
        text = re.sub(r" (?:--?|->) ", "\t" if "\t" in text else " ", text)
    starts = {mark: [row.line for row in leading_rows(text, mark) if _is_edge(row)] for mark in SEPARATORS}
    separator = max(SEPARATORS, key=lambda mark: len(starts[mark]) - 2 * (mark == " " and any(c in text for c in ",;")))
    if not starts[separator]:
        raise fault(path, None, "holds no edges; expected two node ids a line, such as: 7 12")
    for row in leading_rows(text, separator):
        if row.line < starts[separator][0] and readings(row.cells[0]):
            raise _not_an_edge(row, path)
    rows = list(split_rows(from_line(text, starts[separator][0]), separator, path))
    rows = rows[_title_rows(rows, path, ids) :]
    for row in rows:
        if not _is_edge(row):
            raise _not_an_edge(row, path)
    return separator, rows


def _is_edge(row: TableRow) -> bool:
    cells = row.cells
    return len(cells) in (2, 3) and all(cells) and (len(cells) == 2 or bool(readings(cells[2])))


def _not_an_edge(row: TableRow, path: FilePath) -> Exception:
    return fault(path, row.line, f"expected two node ids and at most a cost, found {shown(' '.join(row.cells))}")


def _title_rows(rows: list[TableRow], path: FilePath, ids: Container[NodeId]) -> int:
    """How many rows at the top are a title or an unknown header: words that the list never uses as ids."""
    uses = Counter(cell for row in rows for cell in row.cells[:2])
    for count, (line, cells) in enumerate(rows[:5]):
        captioned = uses[cells[0]] == 1 and heading_key(cells[0]) in _CAPTIONS
        is_edge = not captioned and any(uses[cell] > 1 or readings(cell) for cell in cells[:2])
        if is_edge or any(cell_id(cell) in ids for cell in cells[:2]) or count == len(rows) - 1:
            return count
        warnings.warn(f"{path}, line {line}: {shown(' '.join(cells))} is read as a heading, not an edge", stacklevel=2)
    return 5


def _switch(cell: str) -> bool:
    if cell.lower() not in _SWITCHES:
        raise ValueError(f"{shown(cell)} is neither 0 nor 1")
    return _SWITCHES[cell.lower()]
