"""Required, listed and new links in each format, and the table of links."""

import csv
import json
import math
import re

import pytest

from ringnet import InputError, read_solution
from ringnet.report import plot
from ringnet.validator import validate

NAMES = ["=1+1", "@x", "a,b", 'say "hi"', "Zürich", "-1+2", "007"]


@pytest.fixture(scope="module")
def existing(network):
    """A design whose nth edge costs n: 1 to 3 are required, 3 to 7 new and the others listed."""
    instance, solution = network(names=NAMES)
    edges = [[instance.index[end] for end in edge] for edge in solution.edges]
    marks = {"required": edges[:3], "new": edges[2:7]}
    instance = instance.replace(edges=edges, edge_costs=range(1, len(edges) + 1), **marks)
    sums = {"required": (3, 6), "listed": (len(edges) - 7, sum(range(8, len(edges) + 1))), "new": (4, 22)}
    return instance, solution, sums


def test_the_table_sums_up_and_reads_back(existing, tmp_path):
    instance, solution, sums = existing
    plot(instance, solution, tmp_path / "design.csv")
    with open(tmp_path / "design.csv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    for status, expected in sums.items():
        costs = [float(row["cost"]) for row in rows if row["status"] == status]
        assert (len(costs), sum(costs)) == expected
    assert not any(cell.startswith(("=", "@", "-", "+")) for row in rows for cell in row.values())
    back = read_solution(tmp_path / "design.csv")
    assert validate(instance, back) == validate(instance, solution)
    for row, edge in zip(rows, back.edges, strict=True):
        assert float(row["length"]) == pytest.approx(math.dist(*(instance.coords[instance.index[end]] for end in edge)))


def test_a_table_never_hides_a_faulty_edge(existing, broken, tmp_path):
    instance, solution, _ = existing
    with pytest.raises(InputError, match="no node nowhere"):
        plot(instance, broken(solution), tmp_path / "design.csv")
    with pytest.raises(InputError, match="needs a solution"):
        plot(instance, None, tmp_path / "design.csv")


@pytest.mark.filterwarnings("ignore:The GeoJSON holds")
def test_geojson(existing, tmp_path):
    instance, solution, sums = existing
    for design in (None, solution):
        plot(instance, design, tmp_path / "map.geojson")
        collection = json.loads((tmp_path / "map.geojson").read_bytes())
        for status, expected in sums.items():
            costs = [f["properties"]["cost"] for f in collection["features"] if f["properties"].get("status") == status]
            assert (len(costs), sum(costs)) == expected
    assert {status: (total["links"], total["cost"]) for status, total in collection["totals"].items()} == sums


def test_the_page_and_the_figure_sum_each_status(existing, tmp_path):
    instance, solution, sums = existing
    plot(instance, solution, tmp_path / "report.html")
    plot(instance, solution, tmp_path / "map.svg")
    page, figure = re.sub("<[^>]*>", " ", (tmp_path / "report.html").read_text("utf-8")), tmp_path / "map.svg"
    for status, (links, cost) in sums.items():
        assert re.search(rf"{status.capitalize()} +{links} +\S+ +{cost:,} ", page)
        assert f"{links} {status} links, cost {cost:,}" in figure.read_text("utf-8")
    assert {"required-links", "new-links"} <= set(re.findall('id="(.*?)"', figure.read_text("utf-8")))
