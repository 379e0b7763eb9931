"""Designs beside proofs, the proof's schema, and the stored sample. The checker's rules have tests of their own."""

import json
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest
from oracle import awkward_instance, dear_instance
from plugins import degree_proof
from town import COST, DESIGN, town

from ringnet import read_proof, write_proof
from ringnet.generator import generate
from ringnet.schemas import load_schema
from ringnet.solver import solve
from ringnet.validator import CONDITIONS, Proved, certify, check_proof, validate

SAMPLES = Path(__file__).parent / "version1" / "proved"
SCHEMA = jsonschema.Draft202012Validator(load_schema("proof"))
PROOF, BOUND = degree_proof(town())


def test_a_file_its_data_and_its_check_give_one_verdict(tmp_path):
    write_proof(PROOF, tmp_path / "p.json.gz")
    (verdict,) = {
        validate(town(), DESIGN, proof=proof) for proof in (tmp_path / "p.json.gz", PROOF, check_proof(town(), PROOF))
    }
    assert (verdict.proved_bound, verdict.proved_optimal, verdict.conditions["proof"]) == (BOUND, False, "passed")
    assert verdict.proved_gap == pytest.approx(1 - BOUND / COST) and CONDITIONS["proof"]
    assert "proof" not in validate(town(), DESIGN).conditions


@pytest.mark.parametrize("foreign", [Proved(Fraction(COST) + 1), Proved(infeasible=True)])
def test_a_finding_that_the_design_refutes_is_a_violation(foreign):
    verdict = validate(town(), DESIGN, proof=foreign)
    assert verdict.feasible and verdict.conditions["proof"] == "violated"
    assert (verdict.proved_bound, verdict.proved_optimal) == (None, False)


def test_one_unit_short_of_a_large_whole_cost_is_not_optimal():
    edges = (DESIGN.edges - 1).tolist()
    instance, cost = town(edges=edges, edge_costs=[10**9] * len(edges)), 10**9 * len(edges)
    optimal = [validate(instance, DESIGN, proof=Proved(Fraction(bound))).proved_optimal for bound in (cost - 1, cost)]
    assert optimal == [False, True]


def test_kept_links_are_required():
    assert validate(town(), DESIGN, keep=[(1, 2)]).conditions["required"] == "passed"
    assert not validate(town(), DESIGN, keep=[(1, 3)]).feasible


def test_real_proofs_satisfy_the_schema():
    instances = [make(seed) for make in (awkward_instance, dear_instance) for seed in range(8)]
    instances.append(generate(random=70, layers=[50, 8], max_edges=[3, 4]))
    for instance in instances:
        for solver in ("exact", "search"):
            SCHEMA.validate(json.loads(json.dumps(solve(instance, solver, iterations=200, proof=True).proof)))


@pytest.mark.parametrize(
    "change",
    [
        {"format": "ringnet-proof/2"},
        {"nodes": None},
        {"rows": [{"kind": "wish"}]},
        {"rows": [{"kind": "edge", "nodes": [0]}]},
        {"rows": [{"kind": "rank1", "nodes": [6, 7], "weights": [1, 1]}]},
        {"ring": []},
        {"ring": [{"split": [0]}]},
        {"ring": [{"steps": [{"over": "edges", "scale": 0, "nodes": [0.5] * 6}]}]},
    ],
)
def test_the_schema_and_the_checker_refuse_the_same_malformed_proofs(change):
    assert SCHEMA.is_valid(PROOF) and not SCHEMA.is_valid(PROOF | change)
    assert check_proof(town(), PROOF | change).rejected


def test_the_stored_proof_still_proves_its_design_optimal(monkeypatch):
    monkeypatch.chdir(SAMPLES)
    SCHEMA.validate(read_proof("proof.json"))
    sample = json.loads(Path("certificate.json").read_text())
    jsonschema.validate(sample, load_schema("certificate"))
    again = certify(sample["instance"], sample["solution"], proof=sample["proof"])
    figures = {key: pytest.approx(sample[key]) for key in ("cost", "proved_bound", "proved_gap")}
    assert again["proved_optimal"] and again | {"version": sample["version"]} == sample | figures
