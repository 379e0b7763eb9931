import csv
import math

import numpy as np
import pytest

from ringnet import InputError, Path, Solution
from ringnet.generator import generate
from ringnet.validator import validate

BOUNDS = {"max_edges": [4, 6]}
SITES = "name,x,y,layer\nA,0,0,1\nB,3,4,1\nC,6,0,1\nD,0,9,2\nE,6,9,2\nF,0,12,3\nG,6,12,3\n"
BARE_SITES = "name,layer\nA,1\nB,1\nC,1\nD,2\nE,2\nF,3\nG,3\n"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def costs(instance):
    ends = (frozenset((instance.ids[u], instance.ids[v])) for u, v in instance.edges)
    return dict(zip(ends, instance.edge_costs.tolist(), strict=True))


def test_the_example_has_its_files_layers_and_prices(examples):
    instance = generate(examples / "sites.csv", links=examples / "links.csv", **BOUNDS)
    sites, links = rows(examples / "sites.csv"), rows(examples / "links.csv")
    assert instance.ids == tuple(site["name"] for site in sites)
    assert instance.layers.tolist() == [int(site["layer"]) for site in sites]
    assert costs(instance) == {frozenset((link["from"], link["to"])): float(link["price"]) for link in links}


def test_the_example_s_links_admit_a_design(examples):
    instance = generate(examples / "sites.csv", links=examples / "links.csv", **BOUNDS)
    ids = instance.ids
    hubs = {(6, 11): (0, 5), (11, 16): (1, 2), (16, 21): (3, 4)}
    paths = [Path(2, (ids[g], ids[h]), ids[start:stop]) for (start, stop), (g, h) in hubs.items()]
    hubs = {21: (6, 7), 27: (8, 9), 33: (13, 14), 39: (17, 18), 45: (19, 20)}
    paths += [Path(3, (ids[g], ids[h]), ids[start : start + 6]) for start, (g, h) in hubs.items()]
    assert validate(instance, Solution(ring=ids[:6], paths=paths)).violations == ()


def test_latitudes_and_longitudes_give_kilometres(save):
    text = "name,lat,lon,layer\nA,60,10,1\nB,61,10,1\nC,60,11,1\nD,0,9,2\nE,6,9,2\nF,0,12,3\nG,6,12,3\n"
    instance = generate(save("sites.csv", text), **BOUNDS)
    degree = 6371 * math.pi / 180
    assert instance.cost(0, [1, 2]) == pytest.approx([degree, degree / 2], rel=1e-4)


def test_layers_replace_the_column_with_a_remark(examples):
    with pytest.warns(UserWarning, match="replaces the file's layer column"):
        instance = generate(examples / "sites.csv", layers=[4, 10], **BOUNDS)
    assert np.bincount(instance.layers).tolist() == [0, 4, 10, 37]


def test_a_link_without_a_price_costs_its_length_and_zero_is_a_price(save):
    links = save("links.csv", "from,to,price\nA,B,\nB,C,0\nA,D,7.5\n")
    with pytest.warns(UserWarning, match='line 2: "price" is empty for "A"-"B"'):
        instance = generate(save("sites.csv", SITES), links=links, **BOUNDS)
    assert costs(instance) == {frozenset("AB"): 5, frozenset("BC"): 0, frozenset("AD"): 7.5}


def test_links_that_skip_a_layer_are_left_out_and_named(save):
    links = save("links.csv", "from,to,price\nA,B,1\nA,F,2\n")
    with pytest.warns(UserWarning, match="left out 1 of 2 links.*A - F"):
        instance = generate(save("sites.csv", BARE_SITES), links=links, **BOUNDS)
    assert costs(instance) == {frozenset("AB"): 1}


@pytest.mark.parametrize(
    ("text", "arguments", "reason"),
    [
        ("name,x,y\nA,0,0\nB,1,1\n", {}, "has no layers"),
        (SITES.replace(",3\n", ",4\n"), {}, "holds 1, 2, 4"),
        (SITES.replace(",3\n", ",2\n"), {}, "at least layers 1, 2 and 3"),
        (SITES + "H,1,1,3\n", {"max_edges": [1, 1]}, "layer 3 has 3 nodes, which cannot be split"),
        (BARE_SITES, {}, "--links with prices"),
        ("name\nA\nB\nC\nD\nE\nF\nG\n", {"layers": [3, 2]}, "--assign spread needs"),
        (SITES, {"distribution": "clustered"}, "does not apply"),
    ],
)
def test_a_refusal_names_the_file_and_the_reason(save, text, arguments, reason):
    with pytest.raises(InputError, match=reason) as caught:
        generate(save("sites.csv", text), **arguments)
    assert "sites.csv" in str(caught.value)
