"""Tables as spreadsheets save them and people type them: any separator, a title above the header, stray blanks."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, closest, fault, shown
from ringnet.files.reading.numerals import PLAIN
from ringnet.ids import NodeId, node_id

T = TypeVar("T")
Roles = Mapping[str, Sequence[str]]  # for each role, the headings that name it; an earlier one is preferred

SEPARATORS = ("\t", ";", ",", "|", " ")
HEADER_SEARCH_LINES = 100

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff"))


class Row(NamedTuple):
    line: int
    cells: list[str]


def spreadsheet_safe(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Numbers stay as they are."""
    live = text.startswith(_FORMULA_STARTS) or text.lstrip(" '").startswith(_FORMULA_STARTS)
    return f"'{text}" if live and not PLAIN.fullmatch(text) else text


def cell_id(cell: str) -> NodeId:
    """The id in a cell, without the apostrophe of `spreadsheet_safe`."""
    return node_id(cell[1:] if cell.startswith("'") and spreadsheet_safe(cell[1:]) == cell else cell)


def heading_key(heading: str) -> str:
    """A heading without case, punctuation and a unit in brackets: `Site ID` and `site_id` are one."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", heading.casefold())


def split_rows(text: str, separator: str, path: FilePath) -> Iterator[Row]:
    """The rows that are not empty, with cells trimmed and empty ones at the end dropped."""
    if separator == " ":
        text = text.replace("\t", " ").replace("\u00a0", " ")
    else:  # blanks after a closing quote, which the strict reader refuses
        blanks = " \u00a0\t".replace(separator, "")
        text = re.sub(f'"[{blanks}]+(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    if not text.isascii():
        text = text.translate(_INVISIBLE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells[1:] if separator == " " and not cells[0] else cells)
            line = reader.line_num + 1
    except csv.Error:
        raise fault(
            path, line, "a quotation mark is not closed at the end of its cell, or a cell is too long"
        ) from None


def leading_rows(text: str, separator: str) -> Iterator[Row]:
    """The first rows, each line split by itself, so that a stray quote in a title does no harm."""
    for line, content in enumerate(text[: 2**16].split("\n")[:HEADER_SEARCH_LINES], 1):
        try:
            yield from (Row(line, row.cells) for row in split_rows(content, separator, ""))
        except InputError:
            continue


def from_line(text: str, line: int) -> str:
    """The text with all lines before `line` emptied."""
    return "\n" * (line - 1) + text.split("\n", line - 1)[-1]


@dataclass(frozen=True)
class Table:
    """The rows below a header, and which column plays which role."""

    path: FilePath
    separator: str
    header: Row
    columns: dict[str, int]
    rows: list[Row]

    @property
    def usual_decimal_mark(self) -> str:
        """Spreadsheets separate cells with semicolons where decimals have a comma."""
        return "," if self.separator == ";" else "."

    @property
    def unused(self) -> dict[int, str]:
        """The headings of the columns without a role."""
        return {at: name for at, name in enumerate(self.header.cells) if name and at not in self.columns.values()}

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def convert(self, role: str, parse: Callable[[str], T], empty: T | None = None) -> list[T]:
        """Parse a column. An empty cell takes the value `empty`, or is refused if there is none."""
        heading = self.header.cells[self.columns[role]]
        heading = heading if heading.isprintable() else role
        values = []
        for row, cell in zip(self.rows, self.cells(self.columns[role]), strict=True):
            try:
                if cell:
                    values.append(parse(cell))
                elif empty is None:
                    raise ValueError("is empty")
                else:
                    values.append(empty)
            except ValueError as error:
                raise fault(self.path, row.line, f"{heading} {error}") from None
        return values

    def refuse_misspelt(self, roles: Roles) -> None:
        """Refuse a heading that nearly names a role which no column has: ignoring it would change the result."""
        wanted = [name for role, names in roles.items() if role not in self.columns for name in names[:2]]
        for heading in self.unused.values():
            key = heading_key(heading)
            swapped = next((name for name in wanted if sorted(name) == sorted(key)), None)
            if meant := swapped or closest(key, wanted, 0.8):
                raise fault(self.path, self.header.line, f'unknown column {shown(heading)}; did you mean "{meant}"?')


def find_table(text: str, path: FilePath, roles: Roles, required: Collection[str]) -> Table | None:
    """Find the header, which is the early row that names the most roles and all required ones, and read on from it."""
    known = {name: role for role, names in roles.items() for name in names}
    best: tuple[tuple[int, bool, int], str, int] | None = None
    for separator in SEPARATORS:
        for line, cells in leading_rows(text, separator):
            named = {known.get(heading_key(cell)) for cell in cells} - {None}
            rank = (len(named), separator != " ", -line)
            if separator == " " and any(mark in cell for cell in cells for mark in ",;|"):
                continue
            if named.issuperset(required) and (best is None or rank > best[0]):
                best = (rank, separator, line)
    if best is None:
        return None
    _, separator, line = best
    header, *rows = split_rows(from_line(text, line), separator, path)
    rows = [row for row in rows if row.cells != header.cells and not _is_comment(row)]
    for row in rows:
        if len(row.cells) > len(header.cells):
            hint = "; put quotes round names and numbers that hold the separator" if separator in ", " else ""
            raise fault(path, row.line, f"{len(row.cells)} cells, but the header has {len(header.cells)}{hint}")
    return Table(path, separator, header, _columns(header, roles, path), rows)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")


def _columns(header: Row, roles: Roles, path: FilePath) -> dict[str, int]:
    keys = [heading_key(cell) for cell in header.cells]
    columns = {}
    for role, names in roles.items():
        if name := next((name for name in names if name in keys), None):
            if keys.count(name) > 1:
                raise fault(path, header.line, f'two columns are named "{name}"')
            columns[role] = keys.index(name)
    return columns
