"""A true proof that the checker cannot finish is said to be not checked, and never counts as checked."""

import json
from pathlib import Path

import jsonschema
import pytest
from plugins import degree_proof
from town import COST, town

from ringnet import read_solution, write_proof
from ringnet.schemas import load_schema

PROOF, _ = degree_proof(town())


def raising(error):
    def fail(*_):
        raise error

    return fail


TIME = "ringnet.validator.proof.check.threading.Timer.start"
IN_THE_CHECK = {
    "memory": ("ringnet.validator.proof.tree.check_edge_step", raising(MemoryError), "more memory than there is"),
    "thread": (TIME, raising(RuntimeError("can't start new thread")), "more memory than there is"),
    "time": (TIME, lambda timer: timer.function(*timer.args), "--check-limit raises it"),
}
AROUND_IT = {
    "writing": ("ringnet.pipeline.single.write_proof", raising(MemoryError), "more memory than there is"),
    "reading": ("ringnet.files.formats.proofs.read_text", raising(MemoryError), "more memory than there is"),
}


def assert_unchecked(certificate, why):
    jsonschema.validate(certificate, load_schema("certificate"))
    assert certificate["feasible"] and certificate["conditions"]["proof"] == "unchecked"
    assert certificate["proved_bound"] is certificate["proved_gap"] is None
    assert not (certificate["proved_optimal"] or certificate["proved_infeasible"] or certificate["violations"])
    assert "not checked" in certificate["notes"][-1] and why in certificate["notes"][-1]


@pytest.mark.parametrize("cause", IN_THE_CHECK | AROUND_IT)
def test_run_says_that_its_proof_is_not_checked_and_why(ringnet, cause, monkeypatch):
    target, replacement, why = (IN_THE_CHECK | AROUND_IT)[cause]
    monkeypatch.setattr(target, replacement)
    done = ringnet("run town.yaml --solver witness -o out")
    assert done.code == 2 and "is not checked" in done.err and why in done.err and "fails" not in done.err
    assert read_solution("out/solution.yaml").cost == pytest.approx(COST)
    assert_unchecked(json.loads(Path("out/certificate.json").read_text()), why)
    page = Path("out/report.html").read_text()
    assert "Claimed by the solver" in page and "The proof is not checked" in page and "does not hold" not in page


def test_so_it_does_if_the_proof_is_larger_than_a_file_may_be(ringnet, monkeypatch):
    monkeypatch.setattr("ringnet.limits.MAX_FILE_BYTES", 10**5)
    monkeypatch.setattr("plugins.degree_proof", lambda _: (PROOF | {"remark": " " * 10**5}, 0))
    done = ringnet("run town.yaml --solver witness -o out")
    assert done.code == 2 and "is not checked: proof.json.gz: is larger than the limit" in done.err


@pytest.mark.parametrize("cause", IN_THE_CHECK)
def test_validate_neither_passes_nor_blames_the_proof(ringnet, cause, monkeypatch):
    target, replacement, why = IN_THE_CHECK[cause]
    write_proof(PROOF, "p.json")
    monkeypatch.setattr(target, replacement)
    for files in ("town.yaml design.yaml", "town.yaml"):
        for done in (ringnet(f"validate {files} --proof p.json {flag}") for flag in ("", "--json")):
            assert done.code == 1 and "not checked" in done.out and why in done.out
            assert "hold" not in done.out and "proof checked" not in done.out
    assert_unchecked(json.loads(ringnet("validate town.yaml design.yaml --proof p.json --json").out), why)
    assert json.loads(ringnet("validate town.yaml --proof p.json --json").out)["violations"]
