"""One small network, written in each format of a source by other code than ringnet's."""

import io
import json
import struct
import zipfile
from xml.sax.saxutils import escape

import networkx as nx

SITES = [
    ("Aue", 13.01, 48.02, 1),
    ("Berg", 13.02, 48.11, 1),
    ("Dorf", 13.21, 48.03, 1),
    ("Mühle", 13.11, 48.22, 2),
    ("Furt & Au", 13.31, 48.33, 2),
    ("Grub", 13.04, 48.41, 3),
    ("Hof", 13.22, 48.52, 3),
]
LINKS = [(0, 1, 1.125), (1, 2, 20), (0, 2, 30), (0, 3, 40), (3, 4, 50), (1, 4, 60), (3, 5, 70), (5, 6, 80), (4, 6, 534)]
SITE_ROWS = [["name", "lon", "lat", "layer"], *map(list, SITES)]
LINK_ROWS = [["from", "to", "cost"], *([SITES[u][0], SITES[v][0], cost] for u, v, cost in LINKS)]


def route(u, v):
    """A line with a bend, which misses its first site by some metres."""
    (x, y), end = SITES[u][1:3], SITES[v][1:3]
    return [[x + 1e-4, y], [(x + end[0]) / 2 + 0.01, (y + end[1]) / 2], list(end)]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(**sheets):
    import openpyxl

    workbook, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in (sheets or {"Links": LINK_ROWS, "Sites": SITE_ROWS}).items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    return content.getvalue()


def ods():
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def table(title, rows):
        body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{title}">{body}</table:table>'

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:spreadsheet>{table('a', SITE_ROWS)}{table('b', LINK_ROWS)}</office:spreadsheet>"
    content = f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def geojson(*more, lines=True, **top):
    points = [feature("Point", [x, y], name=name, layer=layer) for name, x, y, layer in SITES]
    routes = [feature("LineString", route(u, v), cost=cost) for u, v, cost in LINKS if lines]
    return json.dumps({"type": "FeatureCollection", "features": [*routes, *points, *more], **top}, indent=1).encode()


def kml():
    folders = ""
    for layer, title in enumerate(["Core", "Aggregation", "Access"], 1):
        marks = "".join(
            f"<Placemark><name>{escape(name)}</name><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>\n"
            for name, x, y, own in SITES
            if own == layer
        )
        folders += f"<Folder><name>{title}</name>\n{marks}</Folder>\n"
    for u, v, cost in LINKS:
        data = f'<ExtendedData><SchemaData><SimpleData name="cost">{cost}</SimpleData></SchemaData></ExtendedData>'
        line = " ".join(f"{x},{y}" for x, y in route(u, v))
        folders += f"<Placemark>{data}<LineString><coordinates>{line}</coordinates></LineString></Placemark>\n"
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{head}<Document>\n{folders}</Document></kml>\n".encode()


def graph():
    """With a dearer link beside the first."""
    network = nx.MultiGraph()
    network.add_nodes_from((name, {"Longitude": x, "Latitude": y, "layer": layer}) for name, x, y, layer in SITES)
    network.add_edges_from((SITES[u][0], SITES[v][0], {"cost": float(cost)}) for u, v, cost in [(1, 0, 99), *LINKS])
    return network


def graphml():
    return "\n".join(nx.generate_graphml(graph())).encode()


def gml():
    return "\n".join(line for line in nx.generate_gml(graph()) if "multigraph" not in line).encode()


def node_link():
    nodes = [{"id": at, "name": name, "pos": [x, y], "layer": layer} for at, (name, x, y, layer) in enumerate(SITES)]
    edges = [{"source": u, "target": v, "dist": cost} for u, v, cost in LINKS]
    return json.dumps({"directed": False, "graph": {}, "nodes": nodes, "edges": edges}, indent=1).encode()


def write_gis(path, crs, lines):
    """Add the sites or the links to a GeoPackage, or write them as a Shapefile, in a coordinate system."""
    import numpy as np
    import pyogrio.raw
    import pyproj

    project = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    if lines:
        points = (b"".join(struct.pack("<2d", *project(*point)) for point in route(u, v)) for u, v, _ in LINKS)
        shapes, fields = [struct.pack("<BII", 1, 2, 3) + line for line in points], {"cost": [c for *_, c in LINKS]}
    else:
        shapes = [struct.pack("<BI2d", 1, 1, *project(x, y)) for _, x, y, _ in SITES]
        fields = {"name": np.array([site[0] for site in SITES], dtype=object), "layer": [site[3] for site in SITES]}
    kind, columns = "LineString" if lines else "Point", list(map(np.asarray, fields.values()))
    pyogrio.raw.write(
        str(path), np.array(shapes, dtype=object), columns, list(fields), layer=kind, geometry_type=kind, crs=crs
    )


WRITERS = {
    "net.xlsx": xlsx,
    "net.ods": ods,
    "net.geojson": geojson,
    "net.kml": kml,
    "net.kmz": lambda: zipped({"files/icon.png": b"", "doc.kml": kml()}),
    "net.graphml": graphml,
    "net.gml": gml,
    "net.json": node_link,
}
