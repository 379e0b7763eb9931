"""Workbooks, maps and graph files give the network that was written into them."""

import json
import struct
import sys

import numpy as np
import pytest
import source_files as files
from source_files import LINK_ROWS, LINKS, SITE_ROWS, SITES, WRITERS, feature

from ringnet import InputError, limits
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.sites import is_instance_file, read_links, read_sites, read_source


def assert_is_the_network(sites, links):
    assert (sites.ids, sites.metric) == (tuple(site[0] for site in SITES), "haversine")
    np.testing.assert_allclose(np.column_stack([sites.coords, sites.layers]), [site[1:] for site in SITES], atol=1e-7)
    found = [(*sorted(pair), cost) for pair, cost in zip(links.pairs.tolist(), links.costs.tolist(), strict=True)]
    assert sorted(found) == sorted(LINKS)


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_whatever_its_name_and_as_links_alone(saved, name):
    sites, links = read_source(saved(name, WRITERS[name]()))
    assert_is_the_network(sites, links)
    assert sites.notes == ()
    assert_is_the_network(sites, read_links(saved("unnamed", WRITERS[name]()), sites))


def test_a_workbook_with_a_cover_titles_and_a_matrix(saved):
    costs = {(u, v): cost for u, v, cost in LINKS}
    matrix = [[None, site[0], *(costs.get((u, v)) for v in range(7))] for u, site in enumerate(SITES)]
    matrix = [["Offer"], [], [None, None, *(site[0] for site in SITES)], *matrix]
    content = files.xlsx(Cover=[["Name", "Region west"]], Tabelle1=[["Plan"], [], *SITE_ROWS], Tabelle2=matrix)
    sites, links = read_source(saved("net.xlsx", content))
    assert_is_the_network(sites, links)
    assert 'sheets not used: "Cover"' in sites.notes[0]


def test_rival_sheets_are_chosen_by_title(saved):
    file = saved("net.xlsx", files.xlsx(S=SITE_ROWS, Old=LINK_ROWS[:3], New=LINK_ROWS))
    with pytest.raises(InputError, match=r'"Old", "New" .* --columns links=SHEET'):
        read_source(file)
    assert_is_the_network(*read_source(file, Hints({"links": "new"})))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*LINK_ROWS, [], ["Aue", "Hof", "2.131"]], 'sheet "Links", row 12: .* may mean'),
        ([["k1", "k2"], ["here", "there"]], 'sheet "Links": found no header'),
    ],
)
def test_a_fault_in_a_workbook_names_the_sheet(saved, rows, message):
    with pytest.raises(InputError, match=message):
        read_source(saved("net.xlsx", files.xlsx(Sites=SITE_ROWS, Links=rows)))


def test_links_alone_imply_their_sites(saved):
    sites, links = read_source(saved("m.csv", ",a,b,c,d\na,,1,2,3\nb,,,4,5\nc,,,,6\n"))
    assert (sites.ids, len(links.pairs), sites.matrix[3].tolist()) == (tuple("abcd"), 6, [3, 5, 6, 0])


def test_lines_by_names_in_parts_and_through_sites(saved):
    a, b, c = (list(site[1:3]) for site in SITES[:3])
    named = feature("LineString", [a, b], source="Grub", target="Hof", km=7)
    parts = feature("MultiLineString", [[[13.1, 48.0], a], [[13.1, 48.0], b]], km=8)
    through = feature("LineString", [a, b, c], km=9)
    sites, links = read_source(
        saved("m.json", files.geojson(named, parts, through, feature("Polygon", []), lines=False))
    )
    assert (np.sort(links.pairs).tolist(), links.costs.tolist()) == ([[5, 6], [0, 1], [0, 2]], [7, 8, 9])
    assert "ignored: feature 11" in sites.notes[0] and "feature 10: a line is one link" in links.notes[0]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (feature("LineString", [[13.01, 48.02], [13.4, 48.1]]), r'feature 17: .* no site \(the nearest is "Dorf"'),
        (feature("Point", [13.01, 48.02], name="Twin", layer=3), "feature 1: the line ends as near to"),
        (feature("Point", [39.9, 116.4], name="Far", layer=3), "are they swapped"),
        (feature("Point", [13, "north"]), "feature 17: expected"),
    ],
)
def test_refused_features(saved, extra, message):
    with pytest.raises(InputError, match=message):
        read_source(saved("m.geojson", files.geojson(extra)))


def test_repeated_and_missing_names_of_nodes(saved):
    names = ["York", "York", "Leeds", None]
    nodes = [{"id": str(10 + at), "name": name, "pos": [300.0 * at, 20.0]} for at, name in enumerate(names)]
    file = saved("g.json", json.dumps({"nodes": nodes, "links": [{"source": 11, "target": "13", "dist": 0}]}))
    sites, links = read_source(file)
    assert (sites.ids, sites.metric) == (("York (10)", "York (11)", "Leeds", "node (13)"), "euclidean")
    assert (links.pairs.tolist(), links.costs.tolist()) == ([[1, 3]], [0])
    assert read_sites(file, Hints({"id": "id"})).ids == (10, 11, 12, 13)


def test_what_networkx_would_misread(saved):
    gml = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 cost 2e+3 ] ]"
    assert read_source(saved("g.gml", gml))[1].costs.tolist() == [2000]
    key = '<key id="c" for="edge" attr.name="cost" attr.type="int"><default>4</default></key>'
    graphml = f'<graphml>{key}<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>'
    assert read_source(saved("g.graphml", graphml))[1].costs.tolist() == [4]
    with pytest.raises(InputError, match='"z", which is not among the nodes'):
        read_source(saved("g.graphml", graphml.replace('target="b"', 'target="z"')))


def test_json_is_told_by_its_content(saved, samples):
    instance = json.loads((samples / "instance-1.json").read_text(encoding="utf-8"))
    del instance["format"]
    assert is_instance_file(samples / "instance-1.json") and is_instance_file(saved("i.json", json.dumps(instance)))
    assert not is_instance_file(saved("m.json", files.geojson()))
    assert not is_instance_file(saved("g.json", files.node_link()))
    with pytest.raises(InputError, match="is a finished instance"):
        read_source(samples / "instance-1.yaml")


def test_xml_in_the_code_page_that_it_declares(saved):
    text = files.kml().decode().replace("UTF-8", "windows-1251").replace("Mühle", "Бор")
    assert "Бор" in read_sites(saved("m.kml", text.encode("cp1251"))).ids


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:31468"])
def test_geopackages_and_shapefiles(tmp_path, saved, crs):
    pytest.importorskip("pyogrio")
    for name, lines in [("net.gpkg", False), ("net.gpkg", True), ("sites.shp", False), ("links.shp", True)]:
        files.write_gis(tmp_path / name, crs, lines)
    assert_is_the_network(*read_source(tmp_path / "net.gpkg"))
    sites = read_sites(tmp_path / "sites.shp")
    assert_is_the_network(sites, read_links(tmp_path / "links.shp", sites))
    archive = files.zipped({f"../{file.name}": file.read_bytes() for file in tmp_path.glob("*s.*")})
    assert_is_the_network(*read_source(saved("net.zip", archive)))
    (tmp_path / "sites.dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.shp, \.shx and \.dbf"):
        read_sites(tmp_path / "sites.shp")


def test_the_missing_extra_is_named(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    for content in (b"SQLite format 3\0", files.geojson(crs={"properties": {"name": "EPSG:25833"}})):
        with pytest.raises(InputError, match=r"ringnet\[gis\]"):
            read_source(saved("net", content))
    wgs84 = {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    assert_is_the_network(*read_source(saved("net", files.geojson(crs=wgs84))))


@pytest.mark.parametrize("name", ["net.xlsx", "net.kmz"])
def test_the_size_limit_counts_unpacked_bytes(saved, monkeypatch, name):
    content = files.zipped(files.unzipped(WRITERS[name]()) | {"padding": b" " * 2**20})
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**16)
    with pytest.raises(InputError, match="unpacked, is larger than the limit"):
        read_source(saved(name, content))
    with pytest.raises(InputError, match="damaged"):
        read_source(saved(name, content.replace(struct.pack("<I", 2**20), struct.pack("<I", 100))))


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_a_cell_in_the_far_corner_of_a_sheet(saved):
    members, sheet = files.unzipped(files.xlsx()), "xl/worksheets/sheet1.xml"
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    members[sheet] = members[sheet].replace(b"</sheetData>", corner)
    with pytest.raises(InputError, match="limit"):
        read_source(saved("net.xlsx", files.zipped(members)))


@pytest.mark.parametrize("root", ["kml", "graphml"])
def test_xml_entities_are_refused(saved, root):
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    with pytest.raises(InputError, match="declares XML entities"):
        read_source(saved(f"net.{root}", f'<!DOCTYPE {root} [<!ENTITY e0 "a">{entities}]><{root}>&e12;</{root}>'))
