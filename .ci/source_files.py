"""Read one list of sites from each kind of file that needs a library, in the current folder. All must agree."""

import struct
import subprocess

import networkx
import numpy as np
import pyogrio.raw
import pyproj

from ringnet import read_instance

NAMES = np.array(list("ABCDEFGHIJKL"), dtype=object)
LAYERS = np.repeat([1, 2, 3], [3, 4, 5])
LON, LAT = (np.random.default_rng(0).random((len(NAMES), 2)) + np.array([15, 47])).T
TABLE = {"name": NAMES, "layer": LAYERS, "longitude": LON, "latitude": LAT}
UTM = "EPSG:32633"

pyogrio.raw.write("sites.xlsx", None, list(TABLE.values()), list(TABLE), driver="XLSX")

east, north = pyproj.Transformer.from_crs("EPSG:4326", UTM, always_xy=True).transform(LON, LAT)
points = np.array([struct.pack("<BI2d", 1, 1, *point) for point in zip(east, north, strict=True)], dtype=object)
pyogrio.raw.write("sites.gpkg", points, [NAMES, LAYERS], ["name", "layer"], geometry_type="Point", crs=UTM)

graph = networkx.Graph()
for name, layer, lon, lat in zip(*(column.tolist() for column in TABLE.values()), strict=True):
    graph.add_node(name, layer=layer, longitude=lon, latitude=lat)
networkx.write_graphml(graph, "sites.graphml")

for file in ("sites.xlsx", "sites.gpkg", "sites.graphml"):
    subprocess.run(["ringnet", "generate", file, "--max-edges", "3,4", "-o", "sites.yaml"], check=True)
    instance = read_instance("sites.yaml")
    assert list(instance.ids) == list(NAMES) and list(instance.layers) == list(LAYERS), file
    assert np.allclose(instance.coords, np.column_stack([LON, LAT]), rtol=0, atol=1e-6), file
