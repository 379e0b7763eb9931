"""Opening a source of sites or links. Its content says which kind it is."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass

from ringnet.errors import InputError
from ringnet.files.reading.archives import Archive
from ringnet.files.reading.documents import DOCUMENT_SUFFIXES, parse_json, without_title
from ringnet.files.reading.markup import declared_encoding, parse_xml
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.tables import TextSheet
from ringnet.files.reading.text import XLS_MARK, ZIP_MARK, decode_text, loading, plain_name, read_bytes
from ringnet.files.sources.containers import Container, lower_keys
from ringnet.files.sources.geojson import is_geojson, parse_geojson
from ringnet.files.sources.gis import GEOPACKAGE_MARK, SHAPEFILE_MARK, gis_files, parse_gis
from ringnet.files.sources.graph_files import GML_START, is_node_link, parse_gml, parse_graphml, parse_node_link
from ringnet.files.sources.hints import NO_HINTS, Hints
from ringnet.files.sources.kml import parse_kml
from ringnet.files.sources.sheets import Sheets
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.tsplib import parse_tsplib
from ringnet.files.sources.workbooks import read_workbook

__all__ = ["Sites", "is_instance_file", "read_links", "read_sites", "read_source"]

_TSPLIB = re.compile(r"^[ \t]*(?:NODE_COORD_SECTION|EDGE_WEIGHT_(?:TYPE|SECTION))\b", re.IGNORECASE | re.MULTILINE)
_JSON = re.compile(r'\s*\{\s*"')
_XML = re.compile(r"\s*<(?:\?xml|!|(?:\w+:)?(?:kml|graphml)\b)")
_INSTANCE = re.compile(r"^\W*format\W+ringnet-instance/", re.MULTILINE)


def read_source(
    path: FilePath, hints: Hints = NO_HINTS, prepare: Callable[[Sites], Sites] = lambda sites: sites
) -> tuple[Sites, Links | None]:
    """The sites of a file, and its links if it has any. `prepare` may change the metric before links are priced."""
    with loading(path):
        container = _open(path, hints)
        sites = prepare(container.sites())
        return sites, container.links(sites, own=True)


def read_sites(path: FilePath, hints: Hints = NO_HINTS) -> Sites:
    """The sites of a file alone."""
    with loading(path):
        return _open(path, hints).sites()


def read_links(path: FilePath, sites: Sites, hints: Hints = NO_HINTS) -> Links:
    """The links that a file lists among the sites of another."""
    with loading(path):
        if (links := _open(path, hints).links(sites, own=False)) is None:
            raise fault(path, None, "holds no links")
        return links


def is_instance_file(path: FilePath) -> bool:
    """Whether a file is named like an instance and is neither GeoJSON nor a graph."""
    suffix = plain_name(path).suffix.lower()
    if suffix != ".json":
        return suffix in DOCUMENT_SUFFIXES
    with loading(path), warnings.catch_warnings(action="ignore"):  # the reader that follows will say the same
        data = read_bytes(path)
        try:
            text = decode_text(data, path)
        except InputError:  # a source may come with --encoding
            text = data.decode("ascii", "replace")
        if _INSTANCE.search(text[:4096]):
            return True
        try:
            top = parse_json(without_title(text), path)
        except InputError:
            return not re.search('"(?:features|directed)"', text[:4096])
        return not isinstance(top, dict) or not (is_geojson(top := lower_keys(top)) or is_node_link(top))


@dataclass(frozen=True)
class _SitesAlone:
    found: Sites

    def sites(self) -> Sites:
        return self.found

    def links(self, sites: Sites, own: bool) -> None:
        return None


def _open(path: FilePath, hints: Hints) -> Container:
    data, name = read_bytes(path), plain_name(path).stem
    if data.startswith(ZIP_MARK):
        return _open_archive(data, path, name, hints)
    if data.startswith(XLS_MARK):
        return Sheets(read_workbook(data, path), path, name, hints)
    if data.startswith((GEOPACKAGE_MARK, SHAPEFILE_MARK)):
        return parse_gis(gis_files(data, path), path, name, hints)
    return _open_text(data, path, name, plain_name(path).suffix.lower(), hints)


def _open_archive(data: bytes, path: FilePath, name: str, hints: Hints) -> Container:
    archive = Archive(data, path)
    if any(member == "content.xml" or member.startswith("xl/") for member in archive.names):
        return Sheets(read_workbook(data, path), path, name, hints)
    if documents := [member for member in archive.names if member.lower().endswith(".kml")]:
        return _open_text(
            archive.read("doc.kml" if "doc.kml" in documents else documents[0]), path, name, ".kml", hints
        )
    if any(member.lower().endswith(".shp") for member in archive.names):
        return parse_gis(gis_files(archive, path), path, name, hints)
    raise fault(path, None, "is an archive, but not a workbook, a KMZ file or a Shapefile; unpack it first")


def _open_text(data: bytes, path: FilePath, name: str, suffix: str, hints: Hints) -> Container:
    text = hints.text(data, path, declared_encoding(data))
    head = text[: 2**16]
    if _INSTANCE.search(head[:4096]):
        raise _finished(path)
    if suffix in (".json", ".geojson") or _JSON.match(head):
        return _open_json(text, path, name, hints)
    if suffix in (".kml", ".graphml") or _XML.match(head):
        root = parse_xml(text, path)
        if root.tag == "graphml":
            return parse_graphml(text, root, path, name, hints)
        if root.tag in ("kml", "Document", "Folder"):
            return parse_kml(root, path, name, hints)
        raise fault(path, None, f"is XML that starts with {shown(root.tag)}, so neither KML nor GraphML")
    if suffix == ".gml" or GML_START.search(head):
        return parse_gml(text, path, name, hints)
    if suffix in (".tsp", ".atsp", ".vrp") or _TSPLIB.search(head):
        return _SitesAlone(parse_tsplib(text, path, hints.decimal_marks))
    return Sheets({"": TextSheet(path, text)}, path, name, hints)


def _open_json(text: str, path: FilePath, name: str, hints: Hints) -> Container:
    document = parse_json(without_title(text), path)
    top = lower_keys(document) if isinstance(document, dict) else {}
    if is_geojson(top):
        return parse_geojson(top, path, name, hints)
    if is_node_link(top):
        return parse_node_link(top, path, name, hints)
    if "bounds" in top:
        raise _finished(path)
    raise fault(path, None, 'is JSON, but neither GeoJSON with "features" nor a graph with "nodes" and "edges"')


def _finished(path: FilePath) -> InputError:
    return fault(path, None, "is a finished instance, not a source of sites or links")
