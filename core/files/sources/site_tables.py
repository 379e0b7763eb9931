"""A planner's table of sites. The nodes of a graph and the points of a map are read as such a table too."""

from dataclasses import replace

import numpy as np

from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import readings
from ringnet.files.reading.tables import Sheet, Table, best_header, cell_id, heading_key
from ringnet.files.reading.text import check_node_count
from ringnet.files.sources.coordinates import Places, read_places, with_coordinates
from ringnet.files.sources.headings import (
    Vocabulary,
    candidates,
    hinted_count,
    keys,
    listed,
    preferred,
    unused_note,
    with_hinted,
)
from ringnet.files.sources.hints import SITE_ROLES, Hints
from ringnet.files.sources.site_list import Sites
from ringnet.files.sources.tiers import read_layers
from ringnet.ids import NodeId

SITE_HEADINGS = Vocabulary(
    {
        "id": keys(
            "id siteid nodeid site node name sitename nodename code sitecode label standortid standort standortname "
            "knoten bezeichnung kennung nom nombre nome naam navn namn nimi nazwa název noeud nœud nodo sitio sito "
            "emplacement locatie lokalita węzeł código identifiant название имя наименование узел объект "
            "名称 站点 名前 pop hostname station title town city place "
            "ort stadt ville ciudad città cidade stad miasto город"
        ),
        "x": keys("x easting xcoord xcoordinate xkm xm rechtswert ostwert"),
        "y": keys("y northing ycoord ycoordinate ykm ym hochwert nordwert"),
        "latitude": keys(
            "latitude lat latitudedeg latdeg breitengrad breite latitud latitudine breedtegraad breddegrad "
            "szerokość šířka enlem leveysaste широта 纬度 緯度"
        ),
        "longitude": keys(
            "longitude lon long lng longitudedeg londeg längengrad laengengrad länge laenge longitud longitudine "
            "lengtegraad lengdegrad længdegrad długość délka boylam pituusaste долгота 经度 経度"
        ),
        "point": keys(
            "wkt geometry geom thegeom wktgeom pos point coordinates coords koordinaten coordonnées coordenadas "
            "latlon latlng latlong latitudelongitude lonlat lnglat longlat xy position gps location shape"
        ),
        "layer": keys(
            "layer tier level ebene netzebene schicht stufe hierarchy hierarchie niveau couche nivel capa camada "
            "livello laag nivå taso warstwa poziom vrstva úroveň seviye katman уровень слой 层级 階層"
        ),
        "kind": keys("type role class category kind function typ rolle tipo folder"),
    },
    fillers="site node network gps geo wgs wgs84 84 dd deg degrees decimal coord coordinate koordinate point pos utm "
    "geographic geografische geographische geogr geograficzna zeměpisná hierarchy du de del la",
)
TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "average")


def site_score(cells: list[str], hints: Hints) -> int:
    """How many roles a row names, if it could head a list of sites."""
    found, hinted = SITE_HEADINGS.find(cells).keys() - {"kind"}, hinted_count(cells, hints, SITE_ROLES)
    heads = hinted or "id" in found or found >= {"x", "y"} or found >= {"latitude", "longitude"} or len(found) > 1
    return len(found) + 2 * hinted if heads else 0


def find_site_table(sheet: Sheet, hints: Hints) -> Table | None:
    return best_header(sheet, lambda cells: site_score(cells, hints))


def read_site_table(table: Table, name: str, hints: Hints, places: Places | None = None) -> Sites:
    """The sites of a table. `places` stand in for its coordinates, unless the user names columns for them."""
    if not table.rows:
        raise table.error("no sites follow the header")
    check_node_count(len(table.rows), table.path)
    table = with_hinted(table, hints, SITE_ROLES)
    found = candidates(table, SITE_HEADINGS, hints)
    if places is None or table.columns.keys() & {"x", "y", "latitude", "longitude", "point"}:
        table = with_coordinates(table, found)
        places = read_places(table, hints)
    if layers := read_layers(table, found, hints):
        table = table.having(layer=layers.column)
    table, notes = _with_ids(table, found, hints)
    _refuse_misspelt(table, found, hints, placed=places is not None)
    _refuse_total(table)
    ids = _distinct_ids(table)
    naming = [table.columns.get("name"), *SITE_HEADINGS.find(table.header.cells).get("id", [])]
    aliases = {f"alias {at}": at for at in naming if at is not None and at != table.columns["id"]}
    table = table.having(**aliases)
    parts = [f"{len(ids):,} sites named by {shown(table.heading('id'))}", _whereabouts(places)]
    parts += [f"layers from {layers.origin}"] if layers else []
    return Sites(
        name,
        ids,
        places.coords if places else None,
        places.metric if places else None,
        layers=layers.values if layers else None,
        notes=(*notes, *unused_note(table)),
        surely_planar=places is not None and places.surely_planar,
        aliases=tuple(map(table.cells, aliases.values())),
        unused=tuple(table.unused.values()),
        summary=f"{table.path}: {'; '.join(parts)}",
    )


def _whereabouts(places: Places | None) -> str:
    if places is None or np.isnan(places.coords).all():
        return "no coordinates"
    kind = "longitude and latitude" if places.metric == "haversine" else "points in a plane"
    return f"{kind} from {places.origin}{', distances in km' * (places.metric == 'haversine')}"


def _with_ids(table: Table, found: dict[str, list[int]], hints: Hints) -> tuple[Table, list[str]]:
    """Failing a known heading, the first column of distinct words names the sites. A map's points can be numbered."""
    if "id" in table.columns:
        return table, []
    if filled := [at for at in found.get("id", []) if any(table.cells(at))]:
        return table.having(id=preferred(table, "id", filled)), []
    if "name" in table.columns:
        return table.having(id=table.columns["name"]), []
    distinct = [at for at in table.unused if len(set(table.cells(at)) - {""}) == len(table.rows)]
    worded = [at for at in distinct if not any(map(readings, table.cells(at)))]
    counted = [at for at in distinct if at == 0 and all(map(str.isdecimal, table.cells(at)))]
    if "id" not in hints.columns and (worded or counted):
        table = table.having(id=(worded or counted)[0])
        return table, [
            f"{table.path}: {shown(table.heading('id'))} is taken to name the sites; else give --columns id="
        ]
    if table.unit in ("line", "row") and "id" not in hints.columns:
        raise table.error(f"none of {listed(table.header.cells)} is known to name the sites; give --columns id=HEADING")
    header = table.header._replace(cells=[*table.header.cells, "number"])
    width = len(table.header.cells)
    rows = [
        row._replace(cells=[*row.cells, *[""] * (width - len(row.cells)), str(at)])
        for at, row in enumerate(table.rows, 1)
    ]
    table = replace(table, header=header, rows=rows).having(id=width)
    return table, [f"{table.path}: the sites have no names, so they are numbered from 1"]


def _refuse_misspelt(table: Table, found: dict[str, list[int]], hints: Hints, placed: bool) -> None:
    wanted = {"layer": ("layer", "tier")}
    if not placed:
        wanted |= {"x": ("x", "easting"), "y": ("y", "northing")}
        wanted |= {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon")}
    table.refuse_misspelt({role: names for role, names in wanted.items() if role not in {*found, *hints.columns}})


def _refuse_total(table: Table) -> None:
    """A spreadsheet's row of sums would pass for one more site, far from the others."""
    name = table.cells(table.columns["id"])[-1]
    if heading_key(name) in TOTALS and table.unit in ("line", "row"):
        cause = f"{shown(name)} looks like a row of sums; remove it or, if it is a site, move it up"
        raise table.error(cause, table.rows[-1])


def _distinct_ids(table: Table) -> tuple[NodeId, ...]:
    first: dict[NodeId, int] = {}
    for at, node in enumerate(table.convert("id", cell_id)):
        if first.setdefault(node, at) != at:
            cause = f"site {shown(node)} is listed twice, first on {table.unit} {table.rows[first[node]].line}"
            raise table.error(cause, table.rows[at])
    return tuple(first)
