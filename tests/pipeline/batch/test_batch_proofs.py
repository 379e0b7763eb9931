"""`bench --proof`"""

import shlex
import sys
from pathlib import Path

import oracle
import pytest
from plugins import degree_proof
from town import COST, DESIGN, town

from ringnet import read_proof, write_instance, write_proof, write_solution
from ringnet.validator import check_proof

PROOF, BOUND = degree_proof(town())

pytestmark = pytest.mark.usefixtures("no_plot")


def test_each_row_says_what_was_checked(lab):
    expected = {
        "honest": ("feasible", "claimed", ""),
        "witness": ("feasible", "checked", f"{BOUND}.0"),
        "forger": ("rejected proof", "rejected", ""),
        "scribbler": ("rejected proof", "rejected", ""),
        "ruinous": ("unchecked proof", "unchecked", ""),
    }
    batch = lab.run(*expected, proof=True)
    rows = lab.results()
    assert {row["solver"]: (row["status"], row["proof"], row["proved_bound"]) for row in rows} == expected
    assert {(row["verified"], row["format"]) for row in rows} == {("true", "ringnet-results/2")}
    assert float(rows[1]["proved_gap"]) == pytest.approx(1 - BOUND / COST) and 'rule "exhaustive"' in rows[2]["note"]
    assert len(list(Path("out/solutions/town").iterdir())) == len(expected)

    Path("out/proofs/town/witness-0.proof.json.gz").unlink()
    again = lab.run(*expected, proof=True)
    assert (again.resumed, again.rows) == (len(expected), batch.rows)
    assert read_proof("out/proofs/town/witness-0.proof.json.gz") == PROOF


def test_a_claim_beyond_the_proof_is_not_counted_as_checked(lab):
    batch = lab.run("braggart", proof=True)
    assert (batch.rows[0].status, batch.rows[0].proved_optimal) == ("optimal", False)
    assert batch.summary.rstrip().endswith("0/1")
    assert lab.run("braggart").resumed == 0 and "proof" not in lab.results()[0]
    assert not list(Path("out/proofs").rglob("*.gz"))


def test_the_built_in_solver_is_checked_on_optimality_and_infeasibility(lab):
    write_instance(town(bounds={2: (1, 1), 3: (1, 3)}), "none.yaml")
    batch = lab.run("exact", instances=["town.yaml", "none.yaml"], proof=True)
    solved, refuted = batch.rows
    assert (solved.status, solved.proved_optimal) == ("optimal", True)
    assert (refuted.status, refuted.proved_infeasible) == ("infeasible", True)
    assert solved.proved_bound == pytest.approx(oracle.optimum(town())) and batch.summary.rstrip().endswith("2/2")
    assert check_proof(town(), read_proof("out/proofs/town/exact-0.proof.json.gz")).bound >= solved.proved_bound


def test_an_external_program_hands_a_proof_in(lab):
    write_solution(DESIGN, "design.yaml")
    write_proof(PROOF, "good.json.gz")
    Path("bad.json").write_text("{")
    copy = "import shutil, sys; shutil.copy('design.yaml', sys.argv[2]); shutil.copy(*sys.argv[3:])"
    command = f"{shlex.join([sys.executable, '-c', copy])} {{instance}} {{solution}}"
    externals = [f"good={command} good.json.gz {{proof}}", f"bad={command} bad.json {{proof}}"]
    good, bad = lab.run(externals=externals, proof=True).rows
    assert (good.status, good.lower_bound, good.proved_bound) == ("feasible", BOUND, BOUND)
    assert bad.status == "rejected proof" and bad.note.startswith("proof.json, line 1: not valid JSON")
