import json
import os
import random
from hashlib import sha256
from pathlib import Path

import jsonschema
import networkx as nx
import pytest
from town import COST, DESIGN, edited, town

from ringnet import InputError, Solution, __version__, read_solution, write_instance, write_solution
from ringnet.schemas import load_schema
from ringnet.validator import CONDITIONS, certify
from ringnet.validator.certificate import Basis, Digested, certificate, digested
from ringnet.validator.design import Design
from ringnet.validator.failures import single_failures

SAMPLES = Path(__file__).parent / "version1"


@pytest.fixture
def certified(tmp_path):
    """The certificate of a design for the town, checked against the schema."""

    def make(solution):
        write_instance(town(), tmp_path / "i.yaml")
        write_solution(solution, tmp_path / "s.json")
        certificate = certify(tmp_path / "i.yaml", tmp_path / "s.json")
        jsonschema.validate(json.loads(json.dumps(certificate, allow_nan=False)), load_schema("certificate"))
        return certificate

    return make


def test_a_good_design(certified, tmp_path):
    certificate = certified(DESIGN.replace(cost=COST))
    assert certificate["instance_sha256"] == sha256((tmp_path / "i.yaml").read_bytes()).hexdigest()
    assert certificate["solution_sha256"] == sha256((tmp_path / "s.json").read_bytes()).hexdigest()
    assert certificate["conditions"] == dict.fromkeys(CONDITIONS, "passed")
    assert certificate["single_failures"]["survives"] and certificate["version"] == __version__
    assert certificate["cost"] == pytest.approx(COST)


@pytest.mark.parametrize(("edge", "outcome"), [((1, 0), "passed"), ((0, 2), "violated")])
def test_required_edges_make_a_certificate_of_version_2(edge, outcome):
    _, content = certificate(Basis(Digested("i", town(required=[edge]), None)), Digested("s", DESIGN, None))
    assert (content["format"], content["conditions"]["required"]) == ("ringnet-certificate/2", outcome)
    assert content["feasible"] == (outcome == "passed")
    jsonschema.validate(content, load_schema("certificate"))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content | {"format": "ringnet-certificate/1"}, load_schema("certificate"))


def test_status_and_bound_appear_only_as_unchecked_claims(certified):
    certificate = certified(DESIGN.replace(status="optimal", lower_bound=COST))
    assert certificate.pop("unchecked_claims") == {"status": "optimal", "lower_bound": COST}
    assert not {"optimal", "lower_bound", "status"} & set(json.dumps(certificate).split('"'))


def test_a_path_on_one_hub_has_a_cut_node(certified):
    certificate = certified(edited([(11, 18)], [(10, 18)]))
    assert not certificate["feasible"] and certificate["conditions"]["iii"] == "violated"
    assert certificate["single_failures"] == {"survives": False, "connected": True, "cut_nodes": [10], "cut_links": []}


@pytest.mark.parametrize("edges", [[], [("x", "y")], [(1, 1)]])
def test_a_design_without_one_real_edge_is_certified_as_infeasible(certified, edges):
    certificate = certified(Solution(edges=edges))
    assert not certificate["feasible"] and not certificate["single_failures"]["connected"]


def test_single_failures_equal_trying_each_one():
    rng = random.Random(0)
    for _ in range(40):
        edges = rng.sample(list(map(tuple, DESIGN.edges)), rng.randint(17, 22))
        graph = nx.Graph(edges)
        graph.add_nodes_from(town().ids)
        parts = nx.number_connected_components(graph)

        def splits(nodes=(), links=(), graph=graph, parts=parts):
            return nx.number_connected_components(nx.restricted_view(graph, nodes, links)) > parts

        found = single_failures(Design(town(), Solution(edges=edges)))
        assert found.connected == (parts == 1)
        assert set(found.cut_nodes) == {node for node in graph if splits(nodes=[node])}
        assert set(found.cut_links) == {tuple(sorted(edge)) for edge in edges if splits(links=[edge])}


def test_a_file_that_changes_while_it_is_read_gets_no_digest(tmp_path):
    write_solution(DESIGN, tmp_path / "s.yaml")
    with pytest.raises(InputError, match="changed while"):
        digested(lambda path: write_solution(edited(), path), tmp_path / "s.yaml")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="no /dev/fd")
def test_a_pipe_is_read_once_and_has_no_digest():
    reading, writing = os.pipe()
    os.write(writing, b"1 2\n2 3\n")
    os.close(writing)
    piped = digested(read_solution, f"/dev/fd/{reading}")
    os.close(reading)
    assert (piped.sha256, piped.content.edges.tolist()) == (None, [[1, 2], [2, 3]])


def test_the_version_1_sample_fits_the_schema_and_is_reproduced(monkeypatch):
    monkeypatch.chdir(SAMPLES)
    sample = json.loads(Path("certificate.json").read_text())
    jsonschema.validate(sample, load_schema("certificate"))
    again = certify(sample["instance"], sample["solution"])
    assert again | {"version": sample["version"]} == sample | {"cost": pytest.approx(sample["cost"])}
