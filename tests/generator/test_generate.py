import hashlib
import math
import tracemalloc
from itertools import combinations, product

import numpy as np
import pytest
from oracle import optimum
from scipy.spatial import KDTree

from ringnet import InputError, Instance, __version__, read_instance, write_instance
from ringnet.generator import generate

pytestmark = pytest.mark.filterwarnings("ignore:no --max-edges")

SMALL = {"random": 30, "layers": [3, 10], "max_edges": [4, 6]}


def test_a_dense_instance_has_the_paper_s_name_and_lists_no_edges():
    instance = generate(**SMALL)
    assert instance.name == "rand30-3-10-384-d"
    assert instance.is_dense
    assert np.bincount(instance.layers).tolist() == [0, 3, 10, 17]
    assert dict(instance.bounds) == {2: (1, 4), 3: (1, 6)}
    assert generate(**SMALL, name="mine").name == "mine"


def test_default_bounds_are_announced_and_leave_room_above_the_min():
    with pytest.warns(UserWarning, match="using 4,10,6") as caught:
        instance = generate(random=40, layers=[3, 6, 13], min_edges=[1, 5, 1])
    assert dict(instance.bounds) == {2: (1, 4), 3: (5, 10), 4: (1, 6)}
    assert caught[0].filename == __file__


def test_points_fill_the_square_and_clustered_ones_lie_closer():
    spacing = {}
    for distribution in ("uniform", "clustered"):
        points = generate(random=1000, layers=[3, 10], distribution=distribution).coords
        assert points.min() >= 0 and points.max() <= 10_000
        assert np.ptp(points, axis=0).min() > 6000
        spacing[distribution] = KDTree(points).query(points, 2)[0][:, 1].mean()
    assert spacing["uniform"] == pytest.approx(10_000 / (2 * math.sqrt(1000)), rel=0.1)
    assert spacing["clustered"] < 0.6 * spacing["uniform"]


@pytest.mark.parametrize("extra", [{}, {"sparse": True, "assign": "random", "distribution": "clustered"}])
@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_the_record_in_the_file_reproduces_its_bytes(tmp_path, extra, suffix):
    first, again = tmp_path / f"first.{suffix}", tmp_path / f"again.{suffix}"
    write_instance(generate(**SMALL, **extra, seed=-7), first)
    record = read_instance(first).provenance
    write_instance(generate(**record["parameters"]), again)
    assert record["version"] == __version__
    assert first.read_bytes() == again.read_bytes()


def test_another_seed_gives_other_points():
    assert not np.array_equal(generate(**SMALL, seed=1).coords, generate(**SMALL, seed=2).coords)


def test_the_record_names_the_source_and_its_digest_but_not_its_folder(examples):
    record = generate(examples / "sites.csv").provenance
    digest = hashlib.sha256((examples / "sites.csv").read_bytes()).hexdigest()
    assert record["source"] == {"file": "sites.csv", "sha256": digest}


def test_a_tsplib_file_keeps_its_metric_unless_told_otherwise(data):
    arguments = {"source": data / "tsplib/berlin52.tsp", "layers": [5, 15], "assign": "first"}
    assert generate(**arguments).cost(0, 1) == 666
    assert generate(**arguments, metric="EUCLIDEAN").cost(0, 1) == pytest.approx(math.hypot(540, 390))


def test_geo_coordinates_are_converted_for_haversine(data):
    arguments = {"source": data / "tsplib/ulysses22.tsp", "layers": [3, 6]}
    _, geo = generate(**arguments).all_edges()
    _, haversine = generate(**arguments, metric="haversine").all_edges()
    assert haversine * 6378.388 / 6371.0088 == pytest.approx(geo - 0.5, abs=0.501)  # GEO has its own radius, rounds up


@pytest.mark.parametrize("sparse", [False, True])
def test_a_matrix_gives_the_costs(matrix_file, sparse):
    upper = np.triu(np.random.default_rng(0).integers(0, 9, (20, 20)), 1)
    instance = generate(matrix_file(upper + upper.T), layers=[3, 6], sparse=sparse)
    assert instance.num_edges == (3 + 4 * 17 if sparse else 190 - 3 * 11)
    assert instance.edge_costs.tolist() == [upper[min(u, v), max(u, v)] for u, v in instance.edges]


def test_parameters_are_refused_exactly_when_brute_force_finds_no_design():
    outcomes = set()
    for top, middle, (low, high) in product((2, 3), range(1, 6), [(1, 1), *combinations((1, 2, 3), 2), (2, 2)]):
        layers = [1] * top + [2] * middle + [3] * 2
        bounds = {2: (low, high), 3: (1, 1)}
        points = np.zeros((len(layers), 2))
        twin = Instance(ids=range(len(layers)), layers=layers, bounds=bounds, coords=points, metric="euclidean")
        try:
            generate(random=len(layers), layers=[top, middle], min_edges=[low, 1], max_edges=[high, 1])
            accepted = True
        except InputError:
            accepted = False
        assert accepted == (top >= 3 and optimum(twin) is not None), (top, middle, low, high)
        outcomes.add(accepted)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"random": None}, "give a source"),
        ({"source": "a.tsp"}, "not both"),
        ({"random": 0}, "must be positive"),
        ({"random": 10**12}, "over the limit"),
        ({"random": 30.5}, "whole numbers"),
        ({"layers": None}, "no layers"),
        ({"layers": "3,10"}, "list of whole numbers"),
        ({"layers": [3]}, "at least layers 1 and 2"),
        ({"layers": [3, 0]}, "every layer needs nodes"),
        ({"layers": [3, 27]}, "leaves none for layer 3"),
        ({"layers": [2, 10]}, "a ring needs at least 3"),
        ({"layers": [3, 26]}, "layer 3 has 1 node,"),
        ({"max_edges": [4, 1]}, "layer 3 has 17 nodes, which cannot be split into paths of 1 edge"),
        ({"max_edges": [4]}, "3 layers need 2 values"),
        ({"max_edges": [0, 6]}, "at least 1 edge"),
        ({"max_edges": [4, 10**30]}, "over the limit"),
        ({"min_edges": [5, 1]}, "--min-edges 5 is above --max-edges 4"),
        ({"edges": 39}, "need at least 40"),
        ({"edges": 385}, "only 384 possible"),
        ({"random": 20_000, "edges": 10**8, "assign": "first"}, "over the limit"),
        ({"assign": "best"}, "spread, random, first"),
        ({"distribution": "normal"}, "uniform, clustered"),
        ({"metric": "taxi"}, "euclidean"),
        ({"metric": "euc_3d"}, "needs 3 coordinates"),
        ({"metric": "haversine"}, "latitude"),
        ({"links": "links.csv", "sparse": True}, "cannot go with --sparse"),
        ({"random": None, "source": "absent.tsp"}, "absent.tsp"),
    ],
)
def test_a_refusal_gives_its_reason(changes, reason):
    with pytest.raises(InputError, match=reason):
        generate(**(SMALL | changes))


@pytest.mark.parametrize("sparse", [False, True])
def test_memory_is_linear_in_the_nodes(sparse):
    """A table of all nodes by all hubs would take 8,000 bytes a node."""
    tracemalloc.start()
    try:
        instance = generate(random=15_000, layers=[20, 1000], sparse=sparse)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1500 * instance.num_nodes
