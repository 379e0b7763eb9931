import re

import numpy as np
import pytest

from ringnet import InputError
from ringnet.files.sources.sites import read_sites
from ringnet.metrics import distances

# From TSPLIB95's table of optimal tour lengths.
OPTIMA = {
    **{"a280": 2579, "att48": 10628, "bayg29": 1610, "bays29": 2020, "berlin52": 7542, "brg180": 1950},
    **{"ch130": 6110, "ch150": 6528, "eil101": 629, "eil51": 426, "eil76": 538, "fri26": 937, "gr120": 6942},
    **{"gr202": 40160, "gr24": 1272, "gr48": 5046, "gr666": 294358, "gr96": 55209, "kroA100": 21282},
    **{"kroC100": 20749, "lin105": 14379, "pcb442": 50778, "pr1002": 259045, "pr2392": 378032, "pr76": 108159},
    **{"rd100": 7910, "st70": 675, "tsp225": 3916, "ulysses16": 6859, "ulysses22": 7013},
}

MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
STREAMS = {
    "FULL_MATRIX": "9999 1 2 3 1 9999 4 5 2 4 9999 6 3 5 6 9999",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}
EXPLICIT = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n"
PLANE = "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
CVRP = PLANE.replace("TSP", "CVRP\nCAPACITY: 5") + "DEMAND_SECTION\n1 1\n2 0\nDEPOT_SECTION\n2\n-1\nEOF\n"


def tour_length(sites, tour):
    u = np.array([sites.ids.index(node) for node in tour])
    v = np.roll(u, 1)
    return (distances(sites.metric, sites.coords, u, v) if sites.matrix is None else sites.matrix[u, v]).sum()


@pytest.mark.parametrize("name", OPTIMA)
def test_published_optimal_tours(data, name):
    sites = read_sites(data / "tsplib" / f"{name}.tsp")
    section = (data / "tsplib" / f"{name}.opt.tour").read_text().partition("TOUR_SECTION")[2]
    tour = [int(word) for word in section.split() if word.isdecimal()]
    assert sorted(tour) == list(sites.ids)
    assert tour_length(sites, tour) == OPTIMA[name]


@pytest.mark.parametrize(("name", "length"), [("pcb442", 221440), ("att532", 309636), ("gr666", 423710)])
def test_published_check_values(data, name, length):
    sites = read_sites(data / "tsplib" / f"{name}.tsp")
    assert tour_length(sites, sites.ids) == length


def test_every_published_file_opens(data):
    files = [*data.glob("tsplib/*.tsp"), *data.glob("cvrp/*.vrp")]
    assert files
    for file in files:
        sites = read_sites(file)
        assert sites.ids == tuple(range(1, int(re.search("[0-9]+", file.stem)[0]) + 1))
        assert not sites.name.endswith(".tsp")
        assert any("FIXED_EDGES_SECTION is ignored" in note for note in sites.notes) == (file.stem == "linhp318")


@pytest.mark.parametrize("form", STREAMS)
@pytest.mark.parametrize("breaks", [0, 2, 99])
def test_matrix_formats_whatever_the_line_breaks(saved, form, breaks):
    sites = read_sites(saved("m.tsp", EXPLICIT.format(form, STREAMS[form].replace(" ", "\n", breaks))))
    assert (sites.ids, sites.matrix.tolist()) == ((1, 2, 3, 4), MATRIX)


def test_display_data_prices_nothing(saved):
    text = EXPLICIT.format("UPPER_ROW", "0 2 3 4 5 6") + "DISPLAY_DATA_SECTION\n1 0 0\n2 9 9\n3 1 1\n4 2 2\n"
    sites = read_sites(saved("m.tsp", text))
    assert (sites.metric, sites.matrix[0, 1], sites.coords[1].tolist()) == (None, 0, [9, 9])


@pytest.mark.parametrize(
    ("weights", "distance"),
    {"EUC_2D": 4, "CEIL_2D": 4, "MAN_2D": 5, "MAX_2D": 3, "ATT": 2, "EUC_3D": 7, "MAN_3D": 11, "MAX_3D": 6}.items(),
)
def test_weight_types(saved, weights, distance):
    points = "1 0 0 0\n2 2 3 6" if "3D" in weights else "1 0 0\n2 2 3"
    sites = read_sites(saved("w.tsp", PLANE.replace("EUC_2D", weights).replace("1 0 0\n2 3 4", points)))
    assert tour_length(sites, [1, 2]) == 2 * distance


def test_oddities_of_published_files(saved):
    text = (
        "NAME : odd.tsp\nCOMMENT: a\nCOMMENT: b\nTYPE: TSP (M.~Hofmeister)\nDIMENSION:\t2\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "EDGE_WEIGHT_FORMAT: FUNCTION\nFIXED_EDGES_SECTION\n1 2\n-1\nNODE_COORD_SECTION\n0002\t3e0 4.0E+01\n 0001 0 0"
    )
    sites = read_sites(saved("x.tsp", text))
    assert (sites.name, sites.ids, sites.coords.tolist()) == ("odd", (1, 2), [[0, 0], [3, 40]])
    assert [note.partition(", ")[2] for note in sites.notes] == ["line 8: FIXED_EDGES_SECTION is ignored"]


def test_cvrp(saved):
    sites = read_sites(saved("c.vrp", CVRP))
    assert (sites.capacity, sites.depot) == (5, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLANE.replace("TSP", "ATSP"), 'line 1: TYPE "ATSP" is not supported'),
        (PLANE.replace("EUC_2D", "XRAY1"), 'line 3: EDGE_WEIGHT_TYPE "XRAY1" is not supported'),
        (PLANE.replace("DIMENSION", "DIMENSON"), "line 2: .* did you mean DIMENSION"),
        (PLANE.replace(": 2", ": 3"), "has 2 nodes, but DIMENSION is 3"),
        (PLANE.replace("2 3 4", "1 3 4"), "line 6: .* node 1 is listed twice"),
        (PLANE.replace("3 4", "1,500 4"), "line 6: .* may mean 1.5 or 1500"),
        (EXPLICIT.format("UPPER_ROW", "1 2 3 4 5"), "has 5 numbers, .* needs 6"),
        (EXPLICIT.format("UPPER_ROW", "1 2 3\n4 -5\n6"), "line 7: the weight from node 2 to node 4 is negative"),
        (EXPLICIT.format("FULL_MATRIX", "0 1 2 3 7 0 4 5 2 4 0 6 3 5 6 0"), "node 1 to node 2 differs"),
        (EXPLICIT.format("FUNCTION", "1"), "not a matrix format"),
        (CVRP.replace("1 1\n", "1 3\n"), "node 1 has demand 3"),
        (CVRP.replace("CAPACITY", "DISTANCE: 9\nCAPACITY"), "DISTANCE is not supported"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_sites(saved("bad.tsp", text))
