"""Proofs through `solve`, `validate`, `run` and `plot`."""

import gzip
import json
import signal
from hashlib import sha256
from pathlib import Path

import jsonschema
import oracle
import pytest
from plugins import degree_proof
from town import COST, DESIGN, edited, town

from ringnet import read_instance, read_proof, read_solution, write_instance, write_proof, write_solution
from ringnet.schemas import load_schema

PROOF, BOUND = degree_proof(town())


def certificates(done):
    found = [json.loads(line) for line in done.out.splitlines()]
    for certificate in found:
        jsonschema.validate(certificate, load_schema("certificate"))
    return found


def test_a_third_partys_design_is_certified_as_optimal_or_gets_its_gap(ringnet):
    best = oracle.optimal_design(town())
    write_solution(best, "best.csv")
    done = ringnet("solve town.yaml --start design.yaml --proof p.json.gz")
    assert done.code == 0 and done.fields["wrote"] == "p.json.gz" and "not checked" in done.fields["proof"]
    jsonschema.validate(json.loads(gzip.decompress(Path("p.json.gz").read_bytes())), load_schema("proof"))

    optimal, dearer = certificates(ringnet("validate town.yaml best.csv design.yaml --proof p.json.gz --json"))
    assert (optimal["proved_optimal"], dearer["proved_optimal"]) == (True, False)
    assert best.cost * (1 - 1e-6) <= optimal["proved_bound"] == dearer["proved_bound"] <= best.cost
    assert dearer["proved_gap"] == pytest.approx(1 - best.cost / COST, abs=1e-6)
    assert dearer["proof_sha256"] == sha256(Path("p.json.gz").read_bytes()).hexdigest()
    done = ringnet("validate town.yaml best.csv design.yaml --proof p.json.gz")
    assert done.code == 0 and "proof checked: optimal" in done.out and f"gap {dearer['proved_gap']:.2%}" in done.out


def test_an_infeasible_instance_gets_its_proof_and_exit_code_1(ringnet):
    write_instance(town(bounds={2: (1, 1), 3: (1, 3)}), "none.yaml")
    assert ringnet("solve none.yaml --proof p.json -o out.yaml").code == 1 and not Path("out.yaml").exists()
    done = ringnet("validate none.yaml --proof p.json")
    assert (done.code, done.out) == (0, "p.json: holds; no design exists\n")
    (found,) = certificates(ringnet("validate none.yaml design.yaml --proof p.json --json"))
    assert (found["feasible"], found["proved_infeasible"], found["proved_bound"]) == (False, True, None)
    assert ringnet("validate town.yaml --proof p.json").code == 1

    done = ringnet("run none.yaml -o out")
    assert (done.code, done.fields["proof"]) == (1, "checked: no design exists")
    assert read_proof("out/proof.json.gz") == read_proof("p.json")
    assert "No design exists." in Path("out/report.html").read_text()


def test_a_proof_alone(ringnet):
    write_proof(PROOF, "p.json")
    assert ringnet("validate town.yaml --proof p.json").out == f"p.json: holds; no design costs less than {BOUND}\n"
    found = json.loads(ringnet("validate town.yaml --proof p.json --json").out)
    assert (found["proved_bound"], found["proved_gap"], found["proved_optimal"]) == (BOUND, None, False)


def test_a_bad_proof_is_a_violation_and_the_design_stays_feasible(ringnet):
    write_proof(PROOF | {"paths": [{}, {}]}, "p.json")
    done = ringnet("validate town.yaml design.yaml --proof p.json")
    assert done.code == 1 and 'but the proof does not hold\n  (proof) paths node 1, rule "exhaustive"' in done.out
    (found,) = certificates(ringnet("validate town.yaml design.yaml --proof p.json --json"))
    assert (found["feasible"], found["conditions"]["proof"], found["proved_bound"]) == (True, "violated", None)
    done = ringnet("validate town.yaml --proof p.json")
    assert done.code == 1 and done.out.startswith("p.json: does not hold\n  (proof) paths node 1")


def test_an_infeasible_design_has_no_gap(ringnet):
    write_proof(PROOF, "p.json")
    write_solution(edited(remove=DESIGN.edges.tolist()[1:]), "scrap.yaml")
    (found,) = certificates(ringnet("validate town.yaml scrap.yaml --proof p.json --json"))
    assert (found["proved_bound"], found["proved_gap"], found["proved_optimal"]) == (BOUND, None, False)


def test_only_claims_beyond_the_proof_are_called_unchecked(ringnet):
    write_proof(PROOF, "p.json")
    for claims, unchecked in [({"lower_bound": BOUND}, 0), ({"lower_bound": BOUND + 1}, 1), ({"status": "optimal"}, 1)]:
        write_solution(DESIGN.replace(**claims), "claims.yaml")
        assert ringnet("validate town.yaml claims.yaml --proof p.json").out.count("claimed, not checked") == unchecked
        assert ringnet("plot town.yaml claims.yaml --proof p.json -o page.html").code == 0
        page = Path("page.html").read_text()
        assert ("Checked against the proof" in page, page.count("Claimed by the solver")) == (True, unchecked)


def test_one_check_serves_all_solutions(ringnet, monkeypatch):
    from ringnet.validator import check_proof

    limits = []

    def counted(instance, proof, time_limit):
        limits.append(time_limit)
        return check_proof(instance, proof)

    monkeypatch.setattr("ringnet.validator.optimality.check_proof", counted)
    write_proof(PROOF, "p.json")
    assert ringnet("validate town.yaml design.yaml design.yaml --proof p.json --check-limit 7").code == 0
    assert limits == [7]


def test_a_proof_for_kept_links_is_checked_with_them(ringnet):
    Path("built.txt").write_text("7 12\n1 2\n")
    assert ringnet("solve town.yaml --keep built.txt --proof p.json -o kept.yaml").code == 0
    cost = oracle.optimum(town().keeping([(7, 12), (1, 2)]))
    assert cost > oracle.optimum(town())
    (found,) = certificates(ringnet("validate town.yaml kept.yaml --keep built.txt --proof p.json --json"))
    assert (found["proved_optimal"], found["keep"], found["notes"]) == (True, "built.txt", [])
    assert found["proved_bound"] == pytest.approx(cost)
    (found,) = certificates(ringnet("validate town.yaml kept.yaml --proof p.json --json"))
    assert not found["proved_optimal"] and "--keep" in found["notes"][0]

    assert ringnet("run town.yaml --keep built.txt -o out").fields["proof"].startswith("checked: optimal")
    assert "checked: optimal" in ringnet("validate out/instance.yaml kept.yaml --proof out/proof.json.gz").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("validate town.yaml", "give a SOLUTION"),
        ("validate town.yaml design.yaml --proof absent.json", "absent.json"),
        ("validate town.yaml design.yaml --proof design.yaml", "design.yaml, line 1: not valid JSON"),
        ("validate town.yaml --proof p.json --check-limit 0", "positive number of seconds"),
        ("validate town.yaml --proof p.json --check-limit nan", "positive number of seconds"),
        ("validate town.yaml --proof p.json --certificate c.json", "takes one solution"),
        ("validate town.yaml design.yaml --proof p.json --certificate p.json", "is an input"),
        ("solve town.yaml --solver witness", "give --output"),
        ("solve town.yaml --solver witness --proof town.yaml", "is an input"),
        ("solve town.yaml --solver witness --start design.yaml --proof design.yaml", "is an input"),
        ("solve town.yaml --solver witness --proof a.json -o ./a.json", "cannot hold both"),
        ("run town.yaml --solver witness --check-limit -1 -o out", "positive number of seconds"),
    ],
)
def test_a_refusal_changes_no_file(ringnet, line, words):
    write_proof(PROOF, "p.json")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = ringnet(line)
    assert (done.code, done.out) == (2, "") and words in done.err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_run_proves_and_checks_unless_told_not_to(ringnet):
    done = ringnet("run town.yaml -o out")
    assert done.code == 0 and done.fields["proof"].startswith("checked: optimal") and "claimed" not in done.out
    certificate = json.loads(Path("out/certificate.json").read_text())
    jsonschema.validate(certificate, load_schema("certificate"))
    assert certificate["proved_optimal"] and certificate["proved_bound"] == pytest.approx(oracle.optimum(town()))
    assert certificate["proof_sha256"] == sha256(Path("out", certificate["proof"]).read_bytes()).hexdigest()
    page = Path("out/report.html").read_text()
    assert "Proved optimal" in page and "Claimed by the solver" not in page

    done = ringnet("run town.yaml --no-proof -o out")
    assert "claimed, not checked" in done.fields["proof"] and not Path("out/proof.json.gz").exists()
    assert json.loads(Path("out/certificate.json").read_text())["format"] == "ringnet-certificate/1"
    assert "Claimed by the solver" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("solver", "checked", "claimed"), [("witness", True, False), ("braggart", True, True), ("prover", False, True)]
)
def test_a_plugins_bound_is_checked_as_far_as_its_proof_goes(ringnet, solver, checked, claimed):
    done = ringnet(f"run town.yaml --solver {solver} -o out")
    line, certificate = done.fields["proof"], json.loads(Path("out/certificate.json").read_text())
    assert (done.code, line.startswith(f"checked: lower bound {BOUND},"), "claimed" in line) == (0, checked, claimed)
    assert certificate.get("proved_bound") == (BOUND if checked else None) and not certificate.get("proved_optimal")
    assert ringnet(f"solve town.yaml --solver {solver} --proof p.json").code == 0
    assert Path("p.json").exists() == checked


@pytest.mark.parametrize(("solver", "words"), [("forger", 'rule "exhaustive"'), ("scribbler", "not plain JSON data")])
def test_a_proof_that_fails_its_own_check_is_loud_and_the_design_is_saved(ringnet, solver, words):
    done = ringnet(f"run town.yaml --solver {solver} -o out")
    assert done.code == 2 and done.err.startswith("error: the proof") and words in done.err
    assert read_solution("out/solution.yaml").cost == pytest.approx(COST)
    assert json.loads(Path("out/certificate.json").read_text())["conditions"]["proof"] == "violated"
    page = Path("out/report.html").read_text()
    assert "the proof does not hold" in page and "Checked against the proof" not in page


def test_a_false_proof_of_infeasibility_does_not_exit_with_1(ringnet):
    assert ringnet("run town.yaml --solver denier -o out").code == 2
    ringnet("run town.yaml --solver witness -o out")
    done = ringnet("run town.yaml --solver denier -o out")
    assert done.code == 2 and 'rule "evident"' in done.err and read_proof("out/proof.json.gz") == PROOF


def test_ctrl_c_in_the_check_leaves_a_certified_design_with_a_claimed_bound(ringnet, monkeypatch):
    monkeypatch.setattr("ringnet.pipeline.single.check_file", lambda *_: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        done = ringnet("run town.yaml --solver witness -o out")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert done.code == 0 and "interrupted" in done.fields["proof"] and read_instance("out/instance.yaml") == town()
    assert "proved_bound" not in json.loads(Path("out/certificate.json").read_text())
    assert read_proof("out/proof.json.gz") == PROOF
