"""Sites and links in sheets: the one of a text file, or the several of a workbook."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.tables import Sheet, Table, cell_id, heading_key
from ringnet.files.sources.headings import column_named, keys, listed
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.link_tables import find_link_table, link_score
from ringnet.files.sources.links import read_link_table, with_link_roles
from ringnet.files.sources.matrices import find_matrix, matrix_links
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.site_names import SiteNames, loose_name
from ringnet.files.sources.site_tables import SITE_HEADINGS, find_site_table, read_site_table, site_score

_TITLES = {
    "sites": keys("sites site nodes locations standorte knoten noeuds nodos sitios siti nodi узлы"),
    "links": keys(
        "links link edges connections prices costs matrix verbindungen strecken kanten preise kosten liens liaisons "
        "enlaces collegamenti связи"
    ),
}


class Sheets:
    """Sheets by their titles. Links without a list of sites imply the sites."""

    def __init__(self, sheets: Mapping[str, Sheet], path: FilePath, name: str, hints: Hints) -> None:
        self._sheets, self._path, self._name, self._hints = sheets, path, name, hints
        self._of_links: str | None = None  # found along with the sites

    def sites(self) -> Sites:
        scores = {title: self._site_score(sheet) for title, sheet in self._sheets.items()}
        best = max(scores.values(), default=0)
        title = self._chosen("sites", [title for title, score in scores.items() if score >= max(1, min(best, 2))])
        table = None if title is None else find_site_table(self._sheets[title], self._hints)
        if table is None:
            return self._implied_sites()
        sites = read_site_table(table, self._name, self._hints)
        others = [other for other in self._sheets if other != title]
        if others and self._hints.columns.get("links") != "":
            self._of_links = self._link_sheet(others, SiteNames(sites))
        unused = [other for other in others if other != self._of_links]
        notes = [f"{self._path}: sheets not used: {listed(unused)}; --columns links=SHEET picks one"] if unused else []
        return replace(sites, notes=(*sites.notes, *notes))

    def links(self, sites: Sites, own: bool) -> Links | None:
        names = SiteNames(sites)
        title = self._of_links if own else self._link_sheet(list(self._sheets), names) or next(iter(self._sheets))
        if title is None:
            return None
        table, notes = self._link_table(self._sheets[title], names)
        return read_link_table(table, sites, self._hints, notes=notes)

    def _site_score(self, sheet: Sheet) -> int:
        """That of the best header. A list of links may have an id and a layer too, but it has no coordinates."""
        rows = [row.cells for rows in sheet.previews.values() for row in rows]
        header = max(rows, key=lambda cells: site_score(cells, self._hints), default=[])
        roles = SITE_HEADINGS.find(header).keys()
        placed = roles >= {"x", "y"} or roles >= {"latitude", "longitude"}
        is_links = not placed and link_score(header, self._hints) and ("layer" not in roles or len(self._sheets) > 1)
        return 0 if is_links or (not placed and find_matrix(sheet)) else site_score(header, self._hints)

    def _chosen(self, role: str, fitting: list[str]) -> str | None:
        """The sheet that the user names, else the one that fits, else the one of those with the usual title."""
        if wanted := self._hints.columns.get(role):
            titles = list(self._sheets)
            if found := column_named(wanted, titles):
                return titles[found[0]]
            if any(titles):
                raise fault(self._path, None, f"has no sheet {shown(wanted)}, but {listed(titles)}")
        usual = [title for title in fitting if heading_key(title) in _TITLES[role]]
        if len(fitting) > 1 and len(usual) != 1:
            cause = f"the sheets {listed(fitting)} could each hold the {role}; choose with --columns {role}=SHEET"
            raise fault(self._path, None, cause)
        return next(iter(usual or fitting), None)

    def _link_sheet(self, titles: list[str], names: SiteNames | None) -> str | None:
        """The title of the sheet that holds links or, by its title, ought to."""
        sheets = {title: self._sheets[title] for title in titles}
        fitting = [
            title for title, sheet in sheets.items() if find_matrix(sheet) or find_link_table(sheet, self._hints, names)
        ]
        return self._chosen("links", fitting or [title for title in titles if heading_key(title) in _TITLES["links"]])

    def _link_table(self, sheet: Sheet, names: SiteNames | None) -> tuple[Table, list[str]]:
        if matrix := find_matrix(sheet):
            return matrix_links(matrix)
        if (table := find_link_table(sheet, self._hints, names)) is None:
            expected = (
                "the columns are from, to and optionally cost; name others with --columns from=HEADING,to=HEADING"
            )
            raise _no_header(sheet, f"found no header, and no two columns of the sites' names; {expected}")
        table = with_link_roles(table, self._hints)
        if not {"from", "to"} <= table.columns.keys():
            raise table.error("name both ends of the links, as in --columns from=HEADING,to=HEADING")
        return table, []

    def _implied_sites(self) -> Sites:
        self._of_links = self._link_sheet(list(self._sheets), None)
        if self._of_links is None:
            expected = "id or name, then x and y or latitude and longitude, and optionally layer"
            advice = "name others as in --columns id=HEADING,latitude=HEADING,longitude=HEADING,layer=HEADING"
            cause = f"found no header that names the sites; the columns are {expected}; {advice}"
            raise _no_header(next(iter(self._sheets.values())), cause)
        table, _ = self._link_table(self._sheets[self._of_links], None)
        ends = zip(table.convert("from", cell_id), table.convert("to", cell_id), strict=True)
        ids = tuple({loose_name(node): node for pair in ends for node in pair}.values())
        sites = Sites(self._name, ids, summary=f"{table.path}: {len(ids):,} sites, named by the ends of the links")
        links = read_link_table(table, sites, self._hints)
        if len(links.pairs) < len(ids) * (len(ids) - 1) // 2:
            return sites
        matrix = np.zeros((len(ids), len(ids)))
        matrix[links.pairs[:, 0], links.pairs[:, 1]] = links.costs
        return replace(sites, matrix=matrix + matrix.T)


def _no_header(sheet: Sheet, cause: str) -> InputError:
    return fault(sheet.path, None if "" in sheet.previews else 1, cause)
