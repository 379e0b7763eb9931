"""The quick part of benchmarks/proof_forgeries.py, odd instances, and what the checker imports."""

import json
import subprocess
import sys
from collections import Counter
from itertools import combinations, product
from statistics import median

import pytest
from enumeration import document
from forgeries import CHANGES, try_forgery
from oracle import exact_optimum
from specimens import FEATURES, features, specimens

from ringnet import Instance, write_instance
from ringnet.validator import check_proof
from ringnet.validator.proof import path_steps


@pytest.fixture(scope="module")
def proofs():
    return [specimen for seed in range(14) for specimen in specimens(seed)]


def test_the_true_proofs_hold_and_have_every_kind_of_row_split_and_step(proofs):
    shares = []
    for specimen in proofs:
        proved = specimen.checked()
        assert proved.rejected is None
        assert proved.infeasible == (specimen.optimum is None)
        shares += [proved.bound / specimen.optimum] if specimen.optimum else []
    assert 0.999 < median(shares) <= max(shares) <= 1  # only a tight proof lets a small forgery tell
    assert set().union(*(features(specimen.proof) for specimen in proofs)) == FEATURES


@pytest.mark.forges_proofs
def test_no_forgery_yields_a_false_bound(proofs):
    outcomes = [try_forgery(proofs[seed % len(proofs)], seed) for seed in range(400)]
    assert [(seed, own.name) for seed, own in enumerate(outcomes) if own.verdict == "false"] == []
    assert {own.name.split()[0] for own in outcomes} == {change.__name__ for change in CHANGES}


@pytest.mark.forges_proofs
def test_the_forgeries_would_catch_a_checker_that_does_not_price(proofs, monkeypatch):
    monkeypatch.setattr(path_steps, "_refuse_negative", lambda *_: None)
    assert Counter(try_forgery(proofs[seed % len(proofs)], seed).verdict for seed in range(60))["false"] >= 3


def odd_instance(sizes, bounds, edges, monkeypatch):
    """Every edge costs 1, since `geo` gives that to two nodes in one place."""
    layers = [k for k, size in enumerate(sizes, 1) for _ in range(size)]
    shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: bounds, 3: bounds}}
    pairs = [(u, v) for u, v in combinations(range(len(layers)), 2) if layers[v] - layers[u] <= 1 and edges == "all"]
    listed = {"edges": pairs} if edges in ("all", "none") else {}
    if edges == "by geometry":
        monkeypatch.setattr("ringnet.validator.proof.problem.MOST_LISTED_EDGES", 0)
    return Instance(**shape, **listed, coords=[(0, 0)] * len(layers), metric="geo")


def odd_proofs(instance):
    """Each kind of step, with prizes from too low to too high, around a split on an edge from a node to itself."""
    rows, ring = [{"kind": "paths", "layer": 3}, {"kind": "edge", "nodes": [0, 0]}], len(instance.layer_nodes(1))
    for part, size, other in [("ring", ring, "trees"), ("paths", instance.num_nodes - ring, "paths")]:
        extras = [{}, {"slack": 1}, {"slack": 1, "list": True, "watched": 2}]
        for over, prize, more in product(["edges", other], range(5), extras):
            step = {"over": over, "scale": 1, "nodes": [prize] * size, "special": 0, **more}
            step["rows"] = [[0, -1]] if part == "paths" else []
            tree = [{"steps": [step], "split": [1, 0]}, {"steps": [step]}, {"steps": [step]}]
            yield part, over, document(instance.ids, rows, **{part: tree})


@pytest.mark.parametrize("edges", ["all", "dense", "by geometry"])
@pytest.mark.parametrize(
    ("sizes", "bounds"),
    [((3, 2, 2), (1, 1)), ((3, 2, 3), (1, 10**30)), ((4, 3, 3), (2, 2)), ((3, 4, 4), (3, 99)), ((3, 2, 4), (1, 1))],
)
def test_odd_instances_get_a_true_answer(sizes, bounds, edges, monkeypatch):
    """Every kind of step shows something, and none more than the optimum pays for its part."""
    instance, best = odd_instance(sizes, bounds, edges, monkeypatch), Counter()
    pays = {"ring": sizes[0], "paths": exact_optimum(instance) - sizes[0]}
    for part, over, proof in odd_proofs(instance):
        proved = check_proof(instance, proof)
        assert not proved.infeasible
        best[part, over] = max(best[part, over], proved.bound or 0)
    assert len(best) == 4 and all(pays[part] / 2 <= bound <= pays[part] for (part, _), bound in best.items())
    assert best["ring", "edges"] == best["ring", "trees"] == pays["ring"]


@pytest.mark.parametrize("edges", ["all", "none", "dense", "by geometry"])
@pytest.mark.parametrize(
    ("sizes", "bounds"), [((1, 1, 1), (1, 1)), ((2, 2, 2), (1, 1)), ((3, 1, 2), (1, 1)), ((3, 2, 2), (5, 9))]
)
def test_odd_instances_without_a_design_are_refused_only_for_cause(sizes, bounds, edges, monkeypatch):
    """Any bound is true of them, but the checker must not stumble over a layer without paths or edges."""
    instance = odd_instance(sizes, bounds, edges, monkeypatch)
    assert exact_optimum(instance) is None
    for _, over, proof in odd_proofs(instance):
        allowed = ["too-dense"] * (edges == "by geometry") + {"trees": ["kind"], "paths": ["pricing"]}.get(over, [])
        rejected = check_proof(instance, proof).rejected
        assert rejected is None or any(f'rule "{rule}"' in rejected for rule in allowed)


IMPORTS = """
import importlib, json, pkgutil, sys
from ringnet import read_instance
from ringnet.validator import check_proof, proof
for module in pkgutil.iter_modules(proof.__path__):
    importlib.import_module(f"{proof.__name__}.{module.name}")
assert check_proof(read_instance(sys.argv[1]), json.load(sys.stdin)).bound
print(*sys.modules)
"""


def test_it_loads_no_solver_and_no_lp_library(proofs, tmp_path):
    instance, proof, *_ = proofs[0]
    write_instance(instance, path := tmp_path / "instance.json")
    command = [sys.executable, "-c", IMPORTS, path]
    loaded = subprocess.run(command, input=json.dumps(proof), capture_output=True, text=True, check=True).stdout.split()
    barred = ("ringnet.solver", "scipy.optimize", "highspy", "cvxpy", "cvxopt", "cylp", "pyscipopt", "gurobipy")
    assert "ringnet.validator.proof.labels" in loaded
    assert [name for name in loaded if name.startswith(barred)] == []
