"""Tables as spreadsheets save them and people type them: any separator, a title above the header, stray blanks."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol, TypeVar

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


class TableRow(NamedTuple):
    line: int
    cells: list[str]


class Stored(str):
    """A cell that its file stores as a number, so that there is no doubt about its decimal mark."""

    __slots__ = ()


def as_cell(value: object) -> str:
    """A value from a workbook or from the attributes of a node or feature. One that is missing gives an empty cell."""
    if isinstance(value, str):
        return (
            value.strip() if value.isascii() else value.encode(errors="replace").decode().translate(_INVISIBLE).strip()
        )
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return Stored(int(value) if value.is_integer() and abs(value) < 1e18 else float(value))
    if isinstance(value, int):
        return Stored(value)
    return shown(value) if isinstance(value, list | dict) else str(value)


def spreadsheet_safe(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Numbers stay as they are."""
    live = text.startswith(_FORMULA_STARTS) or text.lstrip(" '").startswith(_FORMULA_STARTS)
    return f"'{text}" if live and not PLAIN.fullmatch(text) else text


def cell_id(cell: str) -> NodeId:
    """The id in a cell, without the apostrophe of `spreadsheet_safe`."""
    return node_id(cell[1:] if cell.startswith("'") and spreadsheet_safe(cell[1:]) == cell else cell)


def heading_key(heading: str) -> str:
    """A heading without case, accents, punctuation and a unit in brackets: `Site ID` and `site_id` are one."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", unicodedata.normalize("NFKD", heading).casefold())


def split_rows(text: str, separator: str, path: FilePath) -> Iterator[TableRow]:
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
                yield TableRow(line, cells[1:] if separator == " " and not cells[0] else cells)
            line = reader.line_num + 1
    except csv.Error:
        raise fault(
            path, line, "a quotation mark is not closed at the end of its cell, or a cell is too long"
        ) from None


def leading_rows(text: str, separator: str) -> Iterator[TableRow]:
    """The first rows, each line split by itself, so that a stray quote in a title does no harm."""
    for line, content in enumerate(text[: 2**16].split("\n")[:HEADER_SEARCH_LINES], 1):
        try:
            yield from (TableRow(line, row.cells) for row in split_rows(content, separator, ""))
        except InputError:
            continue


def from_line(text: str, line: int) -> str:
    """The text with all lines before `line` emptied."""
    return "\n" * (line - 1) + text.split("\n", line - 1)[-1]


@dataclass(frozen=True)
class Table:
    """The rows below a header, and which column plays which role.

    Attributes:
        separator: Empty if the file keeps its cells apart by other means.
        unit: What the rows' numbers count: lines, rows, nodes or features.
    """

    path: FilePath
    separator: str
    header: TableRow
    columns: dict[str, int]
    rows: list[TableRow]
    unit: str = "line"

    @property
    def usual_decimal_mark(self) -> str:
        """Spreadsheets separate cells with semicolons where decimals have a comma. Text in a workbook gives no clue."""
        return "," if self.separator == ";" else "" if self.unit == "row" else "."

    @property
    def unused(self) -> dict[int, str]:
        """The headings of the columns without a role."""
        return {at: name for at, name in enumerate(self.header.cells) if name and at not in self.columns.values()}

    def heading(self, role: str) -> str:
        return self.header.cells[self.columns[role]]

    def having(self, **columns: int) -> "Table":
        """The table with roles for more of its columns."""
        return replace(self, columns=self.columns | columns)

    def without(self, *roles: str) -> "Table":
        return replace(self, columns={role: at for role, at in self.columns.items() if role not in roles})

    def place(self, row: TableRow | None = None) -> str:
        """The file and a row of it, by default the header."""
        line = (row or self.header).line
        return f"{self.path}, {self.unit} {line}" if line else str(self.path)

    def error(self, cause: str, row: TableRow | None = None) -> InputError:
        return InputError(f"{self.place(row)}: {cause}")

    def squared(self) -> "Table":
        """The table without repeats of its header. In text, a row wider than the header was split wrongly."""
        width = len(self.header.cells)
        rows = [row for row in self.rows if row.cells != self.header.cells]
        wide = [row for row in rows if len(row.cells) > width]
        if wide and self.separator:
            hint = "; put quotes round names and numbers that hold the separator" if self.separator in ", " else ""
            raise self.error(f"{len(wide[0].cells)} cells, but the header has {width}{hint}", wide[0])
        blanks = [""] * max((len(row.cells) - width for row in wide), default=0)
        return replace(self, header=TableRow(self.header.line, self.header.cells + blanks), rows=rows)

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def convert(self, role: str, parse: Callable[[str], T], empty: T | None = None) -> list[T]:
        """Parse a column. An empty cell takes the value `empty`, or is refused if there is none."""
        heading = self.heading(role)
        heading = heading if heading.isprintable() and 0 < len(heading) < 60 else role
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
                raise self.error(f"{heading} {error}", row) from None
        return values

    def refuse_misspelt(self, roles: Roles) -> None:
        """Refuse a heading that nearly names a role which no column has: ignoring it would change the result."""
        wanted = [name for role, names in roles.items() if role not in self.columns for name in names[:2]]
        for heading in self.unused.values():
            key = heading_key(heading)
            swapped = next((name for name in wanted if sorted(name) == sorted(key)), None)
            if meant := swapped or closest(key, wanted, 0.8):
                raise self.error(f'unknown column {shown(heading)}; did you mean "{meant}"?')


class Sheet(Protocol):
    """Rows of cells among which a header is still to be found."""

    @property
    def path(self) -> FilePath: ...

    @property
    def previews(self) -> Mapping[str, list[TableRow]]:
        """The first rows, under each separator that the sheet may have."""

    def table(self, separator: str, line: int) -> Table:
        """The rows from a line on, the first of them as the header. No column has a role yet."""


@dataclass(frozen=True)
class TextSheet:
    path: FilePath
    text: str

    @cached_property
    def previews(self) -> Mapping[str, list[TableRow]]:
        previews = {separator: list(leading_rows(self.text, separator)) for separator in SEPARATORS}
        return previews | {" ": [row for row in previews[" "] if not re.search("[,;|]", "".join(row.cells))]}

    def table(self, separator: str, line: int) -> Table:
        header, *rows = split_rows(from_line(self.text, line), separator, self.path)
        return Table(self.path, separator, header, {}, [row for row in rows if not _is_comment(row)])


@dataclass(frozen=True)
class CellSheet:
    """A sheet of a workbook."""

    path: FilePath
    rows: list[TableRow]

    @property
    def previews(self) -> Mapping[str, list[TableRow]]:
        return {"": self.rows[:HEADER_SEARCH_LINES]}

    def table(self, separator: str, line: int) -> Table:
        header, *rows = (row for row in self.rows if row.line >= line)
        return Table(self.path, separator, header, {}, rows, "row")


def best_header(sheet: Sheet, score: Callable[[list[str]], int]) -> Table | None:
    """The table under the early row with the highest score, if any scores at all."""
    ranked = (
        ((score(cells), separator != " ", -line), separator)
        for separator, rows in sheet.previews.items()
        for line, cells in rows
    )
    (points, _, line), separator = max(ranked, key=lambda entry: entry[0], default=((0, False, 0), ""))
    return sheet.table(separator, -line).squared() if points else None


def find_table(text: str, path: FilePath, roles: Roles, required: Collection[str]) -> Table | None:
    """Find the header, which is the early row that names the most roles and all required ones, and read on from it."""
    known = {name: role for role, names in roles.items() for name in names}

    def score(cells: list[str]) -> int:
        named = {known.get(heading_key(cell)) for cell in cells} - {None}
        return len(named) if named.issuperset(required) else 0

    table = best_header(TextSheet(path, text), score)
    return table and replace(table, columns=_columns(table.header, roles, path))


def _is_comment(row: TableRow) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")


def _columns(header: TableRow, roles: Roles, path: FilePath) -> dict[str, int]:
    keys = [heading_key(cell) for cell in header.cells]
    columns = {}
    for role, names in roles.items():
        if name := next((name for name in names if name in keys), None):
            if keys.count(name) > 1:
                raise fault(path, header.line, f'two columns are named "{name}"')
            columns[role] = keys.index(name)
    return columns
