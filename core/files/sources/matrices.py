"""A full or triangular matrix of prices, with the sites' names along its top and its left, as a list of links."""

import re
from dataclasses import replace

from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import readings
from ringnet.files.reading.tables import Sheet, Table, TableRow
from ringnet.files.sources.amounts import amount, currency_in, per_length_in, unit_in
from ringnet.files.sources.link_costs import INFINITE
from ringnet.files.sources.site_names import loose_name

_NO_LINK = re.compile(r"(?i)[-–—x/\\.]*|n/?\.?a\.?|#n/a|nan|none|null")
_FEWEST_SITES = 4  # fewer could be the first row of a list

_Cells = dict[tuple[str, str], tuple[int, str]]  # by the names of its row and its column, a cell's line and text


def find_matrix(sheet: Sheet) -> Table | None:
    """The table under the first wide row, if that names the rows which follow."""
    for separator, rows in sheet.previews.items():
        widest = 0
        for at, row in enumerate(rows[:10]):
            if len(row.cells) > widest + 1 and _names_rows(row, rows[at + 1 :]):
                return sheet.table(separator, row.line)
            widest = max(widest, sum(map(bool, row.cells)) - 1)
    return None


def _names_rows(header: TableRow, rows: list[TableRow]) -> bool:
    labels = [loose_name(cell) for cell in header.cells[1:] if cell]
    firsts = [loose_name(next(filter(None, row.cells))) for row in rows]
    if len(set(labels)) < max(_FEWEST_SITES, len(labels) - 1) or len(firsts) > len(labels) + 4:
        return False
    return len(set(firsts) & set(labels)) >= max(3, 0.7 * min(len(labels), len(firsts)))


def matrix_links(matrix: Table) -> tuple[Table, list[str]]:
    """A row for each pair with an entry, and remarks. A pair with two entries must have the same in both."""
    corner, names, cells = _entries(matrix)
    cells, notes = _without_zeros(matrix, cells)
    rows = []
    for (u, v), (line, cell) in cells.items():
        back_line, back = cells.get((v, u), (line, cell))
        if back != cell and not _values(cell) & _values(back):
            cause = f"{shown(names[u])} to {shown(names[v])} is {shown(cell)}, but the way back is {shown(back)}"
            raise matrix.error(f"{cause}; a link has one cost, so keep one half of the matrix", TableRow(line, []))
        if line <= back_line:
            rows.append(TableRow(line, [names[u], names[v], cell]))
    columns = {"from": 0, "to": 1}
    if {row.cells[2] for row in rows} <= {"1", "1.0"}:  # it only says which links there are
        header, rows = ["row", "column"], [TableRow(line, cells[:2]) for line, cells in rows]
    else:
        header = ["row", "column", corner if currency_in(corner) or unit_in(corner) else "matrix"]
        columns["rate" if per_length_in(corner) else "cost"] = 2
    return replace(matrix, header=TableRow(matrix.header.line, header), columns=columns, rows=rows), notes


def _values(cell: str) -> set[float]:
    return {float("inf")} if INFINITE.fullmatch(cell) else set(readings(amount(cell).digits).values())


def _entries(matrix: Table) -> tuple[str, dict[str, str], _Cells]:
    """The text in the corner, the names as they are spelt, and the filled cells off the diagonal."""
    left = min(next(at for at, cell in enumerate(row.cells) if cell) for row in matrix.rows)
    top = matrix.header.cells[left:]
    row_names = {loose_name(row.cells[left]) for row in matrix.rows}
    top_names = list(map(loose_name, top))
    if top_names[0] in row_names - {""} and top_names[0] not in top_names[1:]:  # no cell for the corner
        top, top_names = ["", *top], ["", *top_names]
    names = dict(zip(top_names[1:], top[1:], strict=True))
    if len(names) < len(top) - 1 or "" in names:
        raise matrix.error("each column of the matrix needs a name of its own")
    cells: _Cells = {}
    seen, diagonal = {""}, set()
    for row in matrix.rows:
        label, *entries = row.cells[left:]
        if (name := loose_name(label)) in seen or len(entries) >= len(top):
            problem = "has more cells than the header" if name not in seen else "needs a name of its own"
            raise matrix.error(f"this row of the matrix {problem}", row)
        seen.add(name)
        names.setdefault(name, label)
        for other, cell in zip(top_names[1:], entries, strict=False):
            if other == name and not _NO_LINK.fullmatch(cell):
                diagonal.add(min(_values(cell), default=0))
            elif not _NO_LINK.fullmatch(cell):
                cells[name, other] = (row.line, cell)
    if len(diagonal) > 1:
        raise matrix.error("the diagonal holds different numbers; are the rows of the matrix shifted?")
    return top[0], names, cells


def _without_zeros(matrix: Table, cells: _Cells) -> tuple[_Cells, list[str]]:
    """Zeros may fill the unused half. Where nothing else marks a missing link, they may do that as well."""
    zero_texts = {text for text in {cell for _, cell in cells.values()} if _values(text) == {0.0}}
    if not zero_texts:
        return cells, []
    order = {name: at for at, name in enumerate(map(loose_name, matrix.header.cells))}
    halves: tuple[_Cells, _Cells] = ({}, {})
    for (u, v), entry in cells.items():
        halves[order.get(u, -1) < order.get(v, -1)][u, v] = entry
    for half, other in (halves, halves[::-1]):
        if half and all(cell in zero_texts for _, cell in half.values()):
            cells = other
    zeros = [pair for pair, (_, cell) in cells.items() if cell in zero_texts]
    size = len({name for pair in cells for name in pair})
    is_full = len({frozenset(pair) for pair in cells}) == size * (size - 1) // 2
    if not zeros or not is_full or any(INFINITE.fullmatch(cell) for _, cell in cells.values()):
        return cells, []

    def text(u: str, v: str) -> str:
        return (cells.get((u, v)) or cells[v, u])[1]

    names = {name for pair in cells for name in pair}
    has_prices = len({cell for _, cell in cells.values()}) > 2
    if has_prices and len(zeros) <= size and all(text(u, w) == text(v, w) for u, v in zeros for w in names - {u, v}):
        return cells, []  # sites in one place
    note = (
        f"{matrix.path}: 0 in the matrix is read as no link; if such links are free, write inf for one that is missing"
    )
    return {pair: found for pair, found in cells.items() if found[1] not in zero_texts}, [note]
