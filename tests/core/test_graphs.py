import subprocess
import sys

import networkx as nx
import pytest

from ringnet import InputError, Solution, from_networkx, limits, read_solution, to_networkx
from ringnet.files.formats.graphml import write_graphml
from ringnet.generator import generate


def content(instance):
    edges, costs = instance.all_edges()
    priced = {frozenset(instance.ids[end] for end in edge): cost for edge, cost in zip(edges, costs, strict=True)}
    return instance.name, instance.ids, instance.layers.tolist(), instance.coords.tolist(), instance.bounds, priced


def test_attributes(valley):
    graph = to_networkx(valley)
    assert graph.nodes["Mühle"] == {"layer": 2, "x": -1.5, "y": 2}
    assert (graph.number_of_edges(), graph[1][2]["cost"], graph[1][3]["cost"]) == (9, 5, 0)


@pytest.mark.parametrize("dense", [False, True])
def test_round_trips(valley, tmp_path, dense):
    instance = valley.replace(edges=None, edge_costs=None) if dense else valley
    write_graphml(instance, tmp_path / "valley.graphml")
    for graph in (to_networkx(instance), nx.read_graphml(tmp_path / "valley.graphml")):
        back = from_networkx(graph)
        assert (content(back), back.is_dense) == (content(instance), dense)


@pytest.mark.filterwarnings("ignore:.*from all other sites")
def test_ids_that_graphml_forbids_come_back_when_the_file_is_a_source(valley, tmp_path):
    write_graphml(valley, tmp_path / "valley.graphml")
    assert not set(map(str, valley.ids)) <= set(nx.read_graphml(tmp_path / "valley.graphml"))
    back = generate(tmp_path / "valley.graphml", max_edges=[2, 3])
    assert (back.ids, content(back)[-1]) == (valley.ids, content(valley)[-1])


def test_an_edited_dense_graph_keeps_the_edit(valley):
    dense = valley.replace(edges=None, edge_costs=None)
    repriced, thinned = to_networkx(dense), to_networkx(dense)
    repriced[1][2]["cost"] = 77
    thinned.remove_edge(1, 2)
    assert from_networkx(repriced).cost(0, 1) == 77
    assert from_networkx(thinned).cost(0, 1) == float("inf")


def test_a_design(valley, samples):
    graph = to_networkx(valley.replace(edges=None, edge_costs=None), read_solution(samples / "solution-1.yaml"))
    assert graph.number_of_edges() == 9 and nx.is_biconnected(graph)
    with pytest.raises(InputError, match="edge 1-7 is not in valley"):
        to_networkx(valley, Solution(edges=[(1, 7)]))
    with pytest.raises(InputError, match="node 99 is not in valley"):
        to_networkx(valley, Solution(edges=[(1, 99)]))


def test_a_users_own_attribute_names():
    graph = nx.Graph([("a", "b", {"km": 2}), ("b", "c", {"km": 3})])
    nx.set_node_attributes(graph, {"a": 1, "b": 2, "c": 3}, "tier")
    bounds = {2: (1, 1), 3: (1, 1)}
    assert from_networkx(graph, bounds=bounds, layer="tier", cost="km").edge_costs.tolist() == [2, 3]
    for arguments, message in [
        ({"bounds": bounds}, 'node a has no attribute "layer"'),
        ({"layer": "tier"}, "no usable bounds"),
        ({"bounds": bounds, "layer": "tier"}, "edge a-b has no cost"),
    ]:
        with pytest.raises(InputError, match=message):
            from_networkx(graph, **arguments)
    with pytest.raises(InputError, match="directed"):
        from_networkx(graph.to_directed())


def test_a_large_dense_instance_is_not_expanded(valley, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_EDGES", 14)
    with pytest.raises(InputError, match="dense with 15 edges"):
        to_networkx(valley.replace(edges=None, edge_costs=None))


def test_reading_files_loads_no_heavy_library(samples):
    code = "import sys, ringnet; ringnet.read_instance(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, samples / "instance-1.yaml"], capture_output=True, text=True)
    loaded = set(run.stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"networkx", "scipy", "numba", "cvxpy", "matplotlib", "jsonschema", "rich", "typer"}


def test_required_and_new_edges_survive_the_round_trip(valley, tmp_path):
    marked = valley.replace(required=[(3, 4)], new=[(0, 1), (5, 6)])
    write_graphml(marked, tmp_path / "valley.graphml")
    for graph in (to_networkx(marked), nx.read_graphml(tmp_path / "valley.graphml")):
        back = from_networkx(graph)
        assert (back.required.tolist(), back.new.tolist()) == ([[3, 4]], [[0, 1], [5, 6]])


def test_a_weight_is_not_passed_over_in_silence(valley, recwarn):
    graph = to_networkx(valley)
    nx.set_edge_attributes(graph, 77, "weight")
    assert from_networkx(graph, cost="weight").cost(0, 1) == 77 and not recwarn
    with pytest.warns(UserWarning, match='"weight" is ignored'):
        assert from_networkx(graph).cost(0, 1) == 5
    for _, _, attributes in graph.edges(data=True):
        del attributes["cost"]
    with pytest.warns(UserWarning, match='"weight" is used'):
        assert from_networkx(graph).cost(0, 1) == 77
