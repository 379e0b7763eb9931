"""`validate`, `bench` and `record` beside the records, in a checkout whose record of one instance can be beaten."""

import csv
import json
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import jsonschema
import pytest
from plugins import degree_proof
from standard import ROOT, disguised, instance_named
from town import town

from ringnet import InputError, Solution, read_proof, read_solution, write_instance, write_proof, write_solution
from ringnet.cli import main
from ringnet.files.reading.atomic import write_atomically
from ringnet.pipeline.records import improve_record
from ringnet.schemas import load_schema
from ringnet.validator import check_proof, validate
from ringnet.validator.standard.records import read_records, records_text, shipped_records

NAME = "S-n30-k5"
INSTANCE = instance_named(NAME)
STORED = Path("records/designs", f"{NAME}.solution.json.gz")
KEPT = Path("records/proofs", f"{NAME}.proof.json.gz")
BEST = read_solution(ROOT / STORED)
OPTIMUM = int(BEST.cost)
WORSE = Solution(ring=[BEST.ring[at] for at in (0, 2, 4, 1, 3, 5)], paths=BEST.paths)
DEARER = int(validate(INSTANCE, WORSE).cost)
PROOF, BOUND = degree_proof(INSTANCE)
LIST, PAGE = Path("validator/standard/records.json"), Path("docs/standard-set.md")
BEATABLE = replace(shipped_records()[0], best_known=OPTIMUM + 100, best_bound=1, design_by="old", bound_by="old")


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_atomically(LIST, records_text([BEATABLE, *shipped_records()[1:]]))
    write_atomically(PAGE, (ROOT / PAGE).read_bytes())
    write_atomically(STORED, b"the old design")
    monkeypatch.setattr("ringnet.validator.standard.records.shipped_records", lambda: read_records(LIST))
    write_instance(INSTANCE, "i.yaml")
    write_instance(town(), "town.yaml")
    designs = {"best": BEST, "worse": WORSE, "broken": Solution(edges=BEST.edges[1:]), "lying": BEST.replace(cost=1)}
    for name, design in designs.items():
        write_solution(design, f"{name}.json")
    write_proof(PROOF, "proof.json")
    write_proof(PROOF | {"nodes": PROOF["nodes"][1:]}, "forged.json")


@pytest.fixture
def ringnet(capsys):
    def call(line, *more):
        with pytest.raises(SystemExit) as ending:
            main([*line.split(), *more])
        return SimpleNamespace(code=ending.value.code, text="".join(capsys.readouterr()))

    return call


def state():
    return {file: file.read_bytes() for top in ("validator", "docs", "records") for file in Path(top).rglob("*.*")}


def test_validate_says_where_a_design_stands(ringnet):
    worse, best, broken = (ringnet(f"validate i.yaml {name}.json").text for name in ("worse", "best", "broken"))
    assert f"best known {OPTIMUM + 100}, best bound 1; this design is {DEARER / (OPTIMUM + 100) - 1:.2%} above" in worse
    assert ["beats the record" in text for text in (worse, best, broken)] == [False, True, False]
    assert "beats the best bound" in ringnet("validate i.yaml --proof proof.json").text
    assert "beats" not in ringnet("validate i.yaml --proof forged.json").text
    assert "record" not in ringnet("validate i.yaml best.json --keep best.json").text


def test_a_certificate_holds_the_record(ringnet):
    lines = ringnet("validate i.yaml worse.json best.json broken.json --json").text.splitlines()
    certificates = list(map(json.loads, lines))
    for one in certificates:
        jsonschema.validate(one, load_schema("certificate"))
        assert (one["standard_instance"], one["best_known"], one["best_bound"]) == (NAME, OPTIMUM + 100, 1)
    assert [(one["gap_to_best"], one["beats_record"], one["beats_bound"]) for one in certificates] == [
        (pytest.approx(DEARER / (OPTIMUM + 100) - 1), False, False),
        (pytest.approx(-100 / (OPTIMUM + 100)), True, False),
        (None, False, False),
    ]


def test_bench_shows_the_gap_and_holds_claims_against_the_record(ringnet, monkeypatch):
    monkeypatch.setattr("ringnet.pipeline.batch.profiles.write_profiles", lambda *_: None)
    write_solution(WORSE.replace(status="optimal"), "boast.json")
    copy = f"{sys.executable} -c 'import shutil, sys; shutil.copy(*sys.argv[2:])' {{instance}}"

    def bench(design):
        done = ringnet(f"bench i.yaml town.yaml -o {design} --external", f"x={copy} {design}.json {{solution.json}}")
        return done.text, *csv.DictReader(Path(design, "results.csv").read_text().splitlines())

    text, row, other = bench("boast")
    gap = DEARER / (OPTIMUM + 100) - 1
    assert (row["status"], row["best_known"], row["best_bound"]) == ("false bound", str(OPTIMUM + 100), "1")
    assert float(row["gap_to_best"]) == pytest.approx(gap) and row["format"] == "ringnet-results/2"
    assert other["best_known"] == other["best_bound"] == other["gap_to_best"] == ""
    for summary in (text, Path("boast/summary.md").read_text(), Path("boast/summary.tex").read_text()):
        assert "to record" in summary and f"{100 * gap:.2f}" in summary and f"{OPTIMUM + 100}.00" in summary
    assert "beat the record" not in text
    text, row, _ = bench("best")
    assert float(row["gap_to_best"]) < 0 and "beat the record" in text


def test_a_better_design_and_then_a_better_proof_are_taken(ringnet):
    others = read_records(LIST)[1:]
    assert ringnet("record i.yaml best.json --by first").code == 0
    assert ringnet("record i.yaml worse.json --proof proof.json --by second").code == 0
    new = replace(BEATABLE, best_known=OPTIMUM, best_bound=BOUND, design_by="first", bound_by="second")
    assert read_records(LIST) == (new, *others) and read_solution(STORED) == BEST
    assert f"| {OPTIMUM:,} | {BOUND:,} | {1 - BOUND / OPTIMUM:.2%} |" in PAGE.read_text()
    assert f"best known {OPTIMUM}\n    by first\n  best bound {BOUND}\n    by second" in ringnet("record i.yaml").text
    assert ringnet("record i.yaml best.json --proof proof.json --by again").code == 1
    assert "this design equals it" in ringnet("validate i.yaml best.json").text


def test_a_solved_record_is_made_again_by_its_command(ringnet):
    shipped = shipped_records()[0]
    improve_record(INSTANCE, proof=PROOF, by="me")
    write_instance(INSTANCE, f"standard/{NAME}.yaml")
    assert ringnet(shipped.bound_by.removeprefix("ringnet")).code == 0
    assert ringnet("record i.yaml design.json --proof proof.json.gz --by", shipped.bound_by).code == 0
    assert LIST.read_bytes() == (ROOT / LIST).read_bytes() and PAGE.read_bytes() == (ROOT / PAGE).read_bytes()
    assert not KEPT.exists()


def test_a_proof_too_large_to_keep_still_displaces_the_weaker_one(monkeypatch):
    write_atomically(KEPT, b"the old proof")
    monkeypatch.setattr("ringnet.pipeline.records.checkout.LARGEST_PROOF", 10)
    assert improve_record(INSTANCE, proof=PROOF, by="me")[1].best_bound == BOUND and not KEPT.exists()


def test_results_in_other_ids_are_stored_in_those_of_the_set():
    other, ids = disguised(INSTANCE)
    design, (proof, bound) = Solution(edges=[(ids[u], ids[v]) for u, v in BEST.edges]), degree_proof(other)
    old, new = improve_record(other, design, proof=proof, by="mine")
    assert check_proof(INSTANCE, read_proof(KEPT)).bound == new.best_bound == bound
    assert (old, new.best_known, read_solution(STORED)) == (BEATABLE, OPTIMUM, BEST)


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("i.yaml worse.json --by me", 1, "no better than the record"),
        ("i.yaml broken.json --proof proof.json --by me", 1, "does not pass: (i)"),
        ("i.yaml lying.json --by me", 1, "the claimed cost is 1"),
        ("i.yaml best.json --proof forged.json --by me", 1, "the proof does not hold"),
        ("i.yaml best.json --proof worse.json --by me", 2, "is not a proof"),
        ("i.yaml best.json", 2, "say with --by"),
        ("i.yaml --by me", 2, "give a SOLUTION"),
        ("i.yaml best.json --by me --checkout docs", 2, "is no checkout"),
        ("town.yaml best.json --by me", 2, "not an instance of the standard set"),
        ("town.yaml", 2, "not an instance of the standard set"),
    ],
)
def test_a_refusal_changes_nothing(ringnet, line, code, cause):
    before, done = state(), ringnet(f"record {line}")
    assert (done.code, state()) == (code, before) and cause in done.text


def test_a_design_below_the_recorded_bound_is_an_error(ringnet):
    write_atomically(LIST, records_text([replace(BEATABLE, best_bound=OPTIMUM + 1)]))
    before, done = state(), ringnet("record i.yaml best.json --by me")
    assert (done.code, state()) == (2, before) and "refutes the bound" in done.text


@pytest.mark.parametrize("failing", [STORED, KEPT, PAGE, LIST], ids=str)
def test_a_failed_write_leaves_all_files_as_they_were(monkeypatch, failing):
    def write(path, content):
        if path == failing:
            raise InputError("the disk is full")
        write_atomically(path, content)

    monkeypatch.setattr("ringnet.pipeline.records.checkout.write_atomically", write)
    before = state()
    with pytest.raises(InputError, match="disk is full"):
        improve_record(INSTANCE, BEST, proof=PROOF, by="me")
    assert state() == before
