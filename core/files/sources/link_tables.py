"""Finding a list of links in a sheet: by its headings, or by the columns that hold the sites' names."""

from dataclasses import replace

from ringnet.files.formats.edge_lists import END_ROLES
from ringnet.files.reading.numerals import readings
from ringnet.files.reading.tables import Sheet, Table, TableRow, best_header, heading_key
from ringnet.files.sources.headings import Vocabulary, candidates, hinted_count, keys, preferred
from ringnet.files.sources.hints import LINK_ROLES, Hints
from ringnet.files.sources.site_names import SiteNames

_FROM = "von anfang quelle de depuis origine départ desde origen origem da van från fra od от откуда начало 起点 aend"
_TO = "nach bis ende ziel vers arrivée hasta destino destinazione para naar till til do до куда конец 终点 bend zend"
_END_HEADINGS = Vocabulary(
    {"from": (*END_ROLES["from"], *keys(_FROM)), "to": (*END_ROLES["to"], *keys(_TO))},
    fillers="site node id name code city town location pop standort knoten",
)
_LETTERS = (("a", "b"), ("a", "z"), ("i", "j"), ("de", "a"), ("da", "a"))


def link_score(cells: list[str], hints: Hints) -> int:
    """Positive if a row names both ends of a link."""
    hinted = hinted_count(cells, hints, ("from", "to"))
    named = _END_HEADINGS.find(cells).keys() - hints.columns.keys()
    return 2 + hinted_count(cells, hints, LINK_ROLES) if hinted + len(named) == 2 else 0


def find_link_table(sheet: Sheet, hints: Hints, names: SiteNames | None = None) -> Table | None:
    """The table whose header names both ends or, given the sites, whose cells do."""
    table = best_header(sheet, lambda cells: link_score(cells, hints))
    if table is not None or names is None:
        return table
    return (
        best_header(sheet, lambda cells: hinted_count(cells, hints, ("from", "to")))
        or _by_content(sheet, names)
        or _by_letters(sheet)
    )


def with_ends(table: Table, hints: Hints) -> Table:
    """Give the roles `from` and `to`, if the headings name both."""
    found = candidates(table, _END_HEADINGS, hints)
    if not {*found, *table.columns} >= {"from", "to"}:
        return table
    return table.having(**{role: preferred(table, role, columns) for role, columns in found.items()})


def _by_content(sheet: Sheet, names: SiteNames) -> Table | None:
    """The first row that names a site must be a link. The row above it is the header, if it is wide enough."""
    for separator, rows in sheet.previews.items():
        at = next((at for at, row in enumerate(rows) if any(cell in names for cell in row.cells)), None)
        if at is None or sum(cell in names for cell in rows[at].cells) < 2:
            continue
        above = rows[at - 1].cells if at else []
        if len(above) >= len(rows[at].cells) and sum(map(bool, above)) > 1 and not any(map(readings, above)):
            table = sheet.table(separator, rows[at - 1].line).squared()
            if len(ends := _columns_of_sites(table, names)) == 2:
                return table.having(**{"from": ends[0], "to": ends[1]})
        elif all(cell in names for cell in rows[at].cells[:2]) and (
            separator != " " or rows[at].line <= _first(sheet) + 1
        ):
            return _headless(sheet.table(separator, rows[at].line))
    return None


def _first(sheet: Sheet) -> int:
    return min(rows[0].line for rows in sheet.previews.values() if rows)


def _columns_of_sites(table: Table, names: SiteNames) -> list[int]:
    """Nine in ten will do, so that a misspelt name is reported as such. Numbers may be ids by chance."""
    sample = replace(table, rows=table.rows[:1000])
    columns = range(len(table.header.cells))
    found = [at for at in columns if sum(cell in names for cell in sample.cells(at)) >= 0.9 * len(sample.rows)]
    return found if len(found) == 2 else [at for at in found if not all(map(readings, sample.cells(at)))]


def _headless(table: Table) -> Table:
    rows = [table.header, *table.rows]
    for row in rows:
        if len(row.cells) > 3:
            raise table.error(f"{len(row.cells)} cells, but without a header a link has two sites and a cost", row)
    headings = ["column 1", "column 2", "cost"][: max(len(row.cells) for row in rows)]
    return replace(table, header=TableRow(table.header.line, headings), columns={"from": 0, "to": 1}, rows=rows)


def _by_letters(sheet: Sheet) -> Table | None:
    def ends(cells: list[str]) -> dict[str, int]:
        words = list(map(heading_key, cells))
        pair = next((pair for pair in _LETTERS if set(pair) <= set(words)), ())
        return dict(zip(("from", "to"), map(words.index, pair), strict=False))

    table = best_header(sheet, lambda cells: len(ends(cells)))
    return table and table.having(**ends(table.header.cells))
