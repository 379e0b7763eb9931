"""The quick part of benchmarks/proof_forgeries.py, odd instances, and what the checker imports."""

import json
import subprocess
import sys
from collections import Counter
from itertools import combinations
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


def test_no_forgery_yields_a_false_bound(proofs):
    outcomes = [try_forgery(proofs[seed % len(proofs)], seed) for seed in range(400)]
    assert [(seed, own.name) for seed, own in enumerate(outcomes) if own.verdict == "false"] == []
    assert {own.name.split()[0] for own in outcomes} == {change.__name__ for change in CHANGES}


def test_the_forgeries_would_catch_a_checker_that_does_not_price(proofs, monkeypatch):
    monkeypatch.setattr(path_steps, "_refuse_negative", lambda *_: None)
    assert Counter(try_forgery(proofs[seed % len(proofs)], seed).verdict for seed in range(60))["false"] >= 3


@pytest.mark.parametrize("edges", ["all", "none", "dense", "by geometry"])
@pytest.mark.parametrize(
    ("sizes", "bounds"),
    [((1, 1, 1), (1, 1)), ((2, 2, 2), (1, 1)), ((3, 1, 2), (1, 1)), ((3, 2, 2), (5, 9)), ((3, 2, 3), (1, 10**30))],
)
def test_odd_instances_get_a_true_answer(sizes, bounds, edges, monkeypatch):
    layers = [k for k, size in enumerate(sizes, 1) for _ in range(size)]
    shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: bounds, 3: bounds}}
    pairs = [(u, v) for u, v in combinations(range(len(layers)), 2) if layers[v] - layers[u] <= 1 and edges == "all"]
    listed = {"edges": pairs} if edges in ("all", "none") else {}
    instance = Instance(**shape, **listed, coords=[(0, 0)] * len(layers), metric="euclidean")
    if edges == "by geometry":
        monkeypatch.setattr("ringnet.validator.proof.problem.MOST_LISTED_EDGES", 0)
    rows, optimum = [{"kind": "paths", "layer": 3}, {"kind": "edge", "nodes": [0, 0]}], exact_optimum(instance)
    for part, size, overs in [("ring", sizes[0], ["edges", "trees"]), ("paths", sum(sizes[1:]), ["edges", "paths"])]:
        for over in overs:
            for prize, more in [(0, {}), (1, {}), (0, {"slack": 1}), (0, {"slack": 1, "list": True, "watched": 2})]:
                step = {"over": over, "scale": 0, "nodes": [prize] * size, "special": 0, **more}
                step["rows"] = [[0, -1]] if part == "paths" else []
                tree = [{"steps": [step], "split": [1, 0]}, {"steps": [step]}, {"steps": [step]}]
                proved = check_proof(instance, document(instance.ids, rows, **{part: tree}))
                assert proved.rejected or optimum is None or proved.bound == optimum == 0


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
