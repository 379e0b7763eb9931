import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pytest

from ringnet import InputError, Instance
from ringnet.ids import node_id


def dense(layers):
    coords = np.random.default_rng(0).uniform(0, 100, (len(layers), 2))
    bounds = dict.fromkeys(range(2, max(layers) + 1), (1, 3))
    return Instance(ids=range(len(layers)), layers=layers, bounds=bounds, coords=coords, metric="euclidean")


def test_dense_edges_are_the_pairs_within_a_layer_or_in_neighbouring_layers():
    layers = [3, 1, 4, 2, 1, 3, 2, 1, 4, 4, 5]
    instance = dense(layers)
    pairs = [[u, v] for u, v in combinations(range(11), 2) if abs(layers[u] - layers[v]) <= 1]
    edges, costs = instance.all_edges()
    assert edges.tolist() == pairs
    assert instance.num_edges == len(pairs)
    assert costs == pytest.approx([np.hypot(*(instance.coords[u] - instance.coords[v])) for u, v in pairs])
    assert np.isfinite(instance.cost(np.arange(11)[:, None], np.arange(11))).sum() == 2 * len(pairs)


def test_sparse_costs_are_symmetric_and_zero_is_not_missing(valley):
    assert valley.cost([0, 1, 0, 2, 4], [1, 0, 2, 0, 3]).tolist() == [5, 5, 0, 0, 10.5]
    assert np.isinf(valley.cost([0, 6, 2, 0], [0, 6, 3, 6])).all()
    assert np.isinf(valley.replace(edges=[], edge_costs=None).cost(0, 1))


def test_a_dense_instance_takes_linear_memory():
    tracemalloc.start()
    instance = dense([1] * 10 + [2] * 90 + [3] * 19_900)
    assert instance.num_edges > 10**8
    assert np.isfinite(instance.cost(50, 19_999))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * instance.num_nodes


def test_nothing_can_be_changed(valley):
    with pytest.raises(AttributeError):
        valley.name = "other"
    with pytest.raises(TypeError):
        valley.bounds[2] = (1, 9)
    for array in (valley.layers, valley.coords, valley.edges, valley.edge_costs):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    valley.provenance["seed"] = 4
    assert valley.provenance["seed"] == 3


def test_the_callers_arrays_stay_the_callers(valley):
    layers, coords = np.array(valley.layers), np.array(valley.coords)
    copy = valley.replace(layers=layers, coords=coords)
    layers[0], coords[0] = 2, 9
    assert copy == valley


def test_equality_and_pickling(valley):
    copy = pickle.loads(pickle.dumps(valley))
    assert copy == valley and hash(copy) == hash(valley)
    assert not copy.coords.flags.writeable
    assert valley != valley.replace(edge_costs=valley.edge_costs + 1)
    assert valley != valley.replace(edges=None, edge_costs=None)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ids": [1, "1", 3, 4, 5, 6, 7]}, "node 1 is listed twice"),
        ({"layers": [1, 1, 1, 2, 2, 2, 2]}, "at least 3 layers"),
        ({"layers": [1, 1, 1, 2, 2, 4, 4]}, "layer 3 has no nodes"),
        ({"layers": [0, 1, 1, 2, 2, 3, 3]}, "layers start at 1"),
        ({"layers": [1, 1, 1, 2, 2, 3, 3.5]}, "whole numbers"),
        ({"layers": [1, 2, 3]}, "7 ids but 3 layers"),
        ({"bounds": {2: (1, 2)}}, "layer 3 has no bounds"),
        ({"bounds": {2: (3, 2), 3: (1, 2)}}, "1 <= min <= max"),
        ({"bounds": {1: (1, 2), 2: (1, 2), 3: (1, 2)}}, "bounds are given for layer 1"),
        ({"metric": "crow"}, "unknown metric"),
        ({"metric": "haversine"}, "node 7 has a latitude"),
        ({"coords": [(0, 0)] * 6 + [(0, np.inf)]}, "node 7 has a coordinate over"),
        ({"coords": [(0, 0)] * 6 + [(0,)]}, "rows of one length"),
        ({"edges": [(0, 1, 5), (1, 2, 3)], "edge_costs": None}, "pairs of node positions"),
        ({"edges": [(0, 7)], "edge_costs": None}, r"positions 0\.\.6"),
        ({"edges": [(0, 0)], "edge_costs": None}, "to itself"),
        ({"edges": [(0, 6)], "edge_costs": None}, "not neighbours"),
        ({"edges": [(0, 1), (1, 0)], "edge_costs": None}, "edge 2-1 is listed twice"),
        ({"edges": [(0, 1)], "edge_costs": [-1]}, "negative"),
        ({"edges": [(0, 1)], "edge_costs": [np.inf]}, "cost over"),
        ({"edge_costs": None, "metric": None}, "has no cost"),
        ({"edges": None, "edge_costs": None, "coords": None}, "needs a metric and coordinates"),
    ],
)
def test_refusals(valley, changes, message):
    with pytest.raises(InputError, match=message):
        valley.replace(**changes)


def test_an_id_has_one_spelling():
    spellings = [7, "7", np.int64(7), "-7", "007", "7.0", "+7", 10**20]
    assert list(map(node_id, spellings)) == [7, 7, 7, -7, "007", "7.0", "+7", str(10**20)]


@pytest.mark.parametrize("value", [True, 1.5, "", None, (1, 2)])
def test_what_is_no_id(value):
    with pytest.raises(InputError, match="neither a whole number nor text"):
        node_id(value)
