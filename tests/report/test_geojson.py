import json
from pathlib import Path

import numpy as np
import pytest

from ringnet import Instance, Solution
from ringnet.report import plot
from ringnet.validator import validate


@pytest.fixture
def geojson(tmp_path):
    def read(instance, solution):
        plot(instance, solution, tmp_path / "map.geojson")
        return json.loads((tmp_path / "map.geojson").read_text(encoding="utf-8"))

    return read


def of_kind(collection, *kinds):
    return [feature for feature in collection["features"] if feature["properties"]["kind"] in kinds]


def on_earth(instance, west=8):
    return instance.replace(coords=instance.coords / 500 + [west, 47], metric="haversine")


@pytest.mark.filterwarnings("error")
def test_features_are_the_sites_and_the_designs_edges(network, geojson):
    instance, solution = network()
    instance = on_earth(instance)
    collection = geojson(instance, solution)
    where = {site["properties"]["id"]: site["geometry"]["coordinates"] for site in of_kind(collection, "site")}
    assert np.array([where[name] for name in instance.ids]) == pytest.approx(instance.coords)
    links = of_kind(collection, "ring", "path", "uplink")
    ends = [(link["properties"]["source"], link["properties"]["target"]) for link in links]
    assert sorted(map(sorted, ends)) == sorted(map(sorted, solution.edges.tolist()))
    assert [link["geometry"]["coordinates"] for link in links] == [[where[u], where[v]] for u, v in ends]
    assert sum(link["properties"]["cost"] for link in links) == pytest.approx(validate(instance, solution).cost)
    assert len(of_kind(collection, "uplink")) == 2 * len(solution.paths)


def test_lines_are_cut_at_the_date_line(network, geojson):
    instance, solution = network()
    lines = [link["geometry"] for link in of_kind(geojson(on_earth(instance, 179), solution), "ring", "path", "uplink")]
    cut = [line["coordinates"] for line in lines if line["type"] == "MultiLineString"]
    whole = [line["coordinates"] for line in lines if line["type"] == "LineString"]
    assert cut
    for (start, leaving), (entering, end) in cut:
        assert abs(leaving[0]) == 180
        assert entering == [-leaving[0], leaving[1]]
        assert min(start[1], end[1]) <= leaving[1] <= max(start[1], end[1])
        whole += [[start, leaving], [entering, end]]
    assert all(abs(a[0] - b[0]) <= 2 and abs(a[0]) <= 180 for a, b in whole)


def test_coordinates_that_are_not_on_the_globe_are_announced(network, geojson):
    instance, solution = network()
    with pytest.warns(UserWarning, match="not longitude and latitude"):
        assert geojson(instance, solution)["axes"] == "x,y"
    edges, costs = instance.all_edges()
    with pytest.warns(UserWarning, match="no coordinates"):
        collection = geojson(instance.replace(coords=None, edges=edges, edge_costs=costs), None)
    assert all(site["properties"]["estimated"] for site in of_kind(collection, "site"))
    assert len(of_kind(collection, "candidate")) == len(edges)


def test_version_1_is_still_written(geojson):
    coords = [[8, 47], [8.5, 47], [8.25, 47.5], [8, 46.5], [8.5, 46.5], [8, 46], [8.5, 46]]
    edges = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 1), (3, 5), (5, 6), (6, 4)]
    instance = Instance(
        name="sample",
        ids=range(7),
        layers=[1, 1, 1, 2, 2, 3, 3],
        bounds={2: (1, 1), 3: (1, 1)},
        coords=coords,
        metric="haversine",
        edges=edges[1:],
        edge_costs=range(8),
    )
    sample = json.loads(Path(__file__).with_name("version1.geojson").read_text(encoding="utf-8"))
    assert geojson(instance, Solution(edges=edges)) == sample
