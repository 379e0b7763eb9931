"""The schema of proofs beside the shipped ones. tests/conftest.py holds those of all other tests against it."""

from pathlib import Path

import pytest
from enumeration import document
from proof_schema import outline, validator

from ringnet import read_proof

SHIPPED = sorted((Path(__file__).parents[3] / "records" / "proofs").iterdir())
STEP = {"over": "edges", "scale": 0, "nodes": [0] * 9}


@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.name)
def test_a_shipped_proof_fits_the_schema_and_has_no_key_that_it_lacks(file):
    proof, _ = outline(read_proof(file))
    validator().validate(proof)
    keys = {key for part in ("ring", "paths") for node in proof[part] for step in node.get("steps", []) for key in step}
    assert keys <= validator().schema["$defs"]["step"]["properties"].keys()


@pytest.mark.parametrize(
    "fault",
    [
        {"over": "cliques"},
        {"over": "trees"},
        {"over": "trees", "special": -1},
        {"elementary": 1},
        {"ends": [0] * 8 + [-1]},
        {"nodes": [0] * 8 + [0.5]},
        {"memory": [[1, 2]] * 7 + [[1, -2], [1, 2]]},
    ],
)
def test_an_outline_keeps_a_fault_late_in_a_long_proof(fault):
    steps = [STEP] * 9
    good, bad = (outline(document(range(9), ring=[{"steps": [*steps, STEP | last, *steps]}])) for last in ({}, fault))
    assert validator().is_valid(good[0]) and not validator().is_valid(bad[0])
    assert good[1] != bad[1]
