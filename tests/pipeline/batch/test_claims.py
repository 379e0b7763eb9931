"""The batch believes no answer: it validates designs, and holds bounds against every design it knows."""

from dataclasses import replace
from pathlib import Path

import oracle
import pytest
from town import DESIGN, edited, town

from ringnet import read_solution
from ringnet.pipeline.batch.entrants import Entrant
from ringnet.pipeline.batch.job import Answer, BatchInstance, Job, Settings
from ringnet.pipeline.batch.ledger import Ledger
from ringnet.validator import validate

SAMPLES = Path(__file__).with_name("samples")
COST = validate(town(), DESIGN).cost
EDGES = DESIGN.edges.tolist()
BEST = oracle.optimal_design(town())
OPTIMAL = Answer(status="optimal", edges=BEST.edges.tolist(), lower_bound=BEST.cost)


def job(label, known_cost=None, digest="0" * 64):
    return Job(BatchInstance("town", digest, town(), known_cost), Entrant(label, label), 0, Settings())


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "runs").mkdir()
    return tmp_path


@pytest.mark.parametrize(
    ("answer", "status", "verified"),
    [
        ({"status": "optimal", "edges": edited(remove=[(1, 2)]).edges.tolist()}, "infeasible design", False),
        ({"status": "optimal", "edges": [[1, "nowhere"]]}, "infeasible design", False),
        ({"status": "optimal", "edges": []}, "infeasible design", False),
        ({"status": "optimal", "edges": EDGES, "cost": COST - 1}, "false cost", False),
        ({"status": "optimal"}, "unknown", False),
        ({"status": "optimal", "edges": EDGES}, "optimal", True),
        ({"status": "optimal", "edges": EDGES, "lower_bound": COST * 0.9999}, "feasible", True),
        ({"status": "feasible", "edges": EDGES, "lower_bound": COST * (1 + 1e-9)}, "optimal", True),
        ({"status": "feasible", "edges": EDGES, "lower_bound": COST * 1.0001}, "false bound", True),
        ({"status": "infeasible", "edges": EDGES}, "false proof", True),
        ({"status": "infeasible"}, "infeasible", False),
    ],
)
def test_the_status_follows_from_the_evidence(folder, answer, status, verified):
    row = Ledger(folder, [job("a")], False).add(job("a"), Answer(**answer))
    assert (row.status, row.verified) == (status, verified)
    assert row.proved == (status in ("optimal", "infeasible"))


@pytest.mark.parametrize("order", [1, -1])
def test_a_cheaper_design_refutes_claims_made_before_and_after_it(folder, order):
    assert BEST.cost < COST
    answers = {
        "boast": Answer(status="optimal", edges=EDGES),
        "bound": Answer(status="unknown", lower_bound=COST),
        "deny": Answer(status="infeasible"),
        "true": OPTIMAL,
    }
    ledger = Ledger(folder, list(map(job, answers)), False)
    for label in list(answers)[::order]:
        ledger.add(job(label), answers[label])
    assert [row.status for row in ledger.rows] == ["false bound", "false bound", "false proof", "optimal"]
    written = read_solution(folder / "solutions/town/boast-0.solution.yaml")
    assert (written.status, written.lower_bound) == ("feasible", None)
    assert Ledger(folder, list(map(job, answers)), False).rows == ledger.rows


def test_designs_from_outside_the_batch_refute_too(folder):
    boast = Answer(status="optimal", edges=EDGES)
    beside = job("a", known_cost=BEST.cost)
    assert Ledger(folder, [beside], False).add(beside, boast).status == "false bound"
    assert Ledger(folder, [job("a")], False).rows[0].status == "optimal"
    Ledger(folder, [job("earlier")], False).add(job("earlier"), OPTIMAL)
    assert Ledger(folder, [job("a")], False).rows[0].status == "false bound"
    other = job("a", digest="1" * 64)
    assert Ledger(folder, [other], False).add(other, boast).status == "optimal"


@pytest.mark.parametrize(("samples", "proof"), [(SAMPLES, False), (SAMPLES / "proved", True)], ids=["1", "2"])
def test_a_record_of_each_version_is_resumed(folder, samples, proof):
    for sample in samples.glob("*.json"):
        (folder / "runs" / sample.name).write_bytes(sample.read_bytes())
    ledger = Ledger(folder, [replace(job("a"), settings=Settings(proof=proof))], False)
    assert ledger.pending == []
    assert (ledger.rows[0].status, ledger.rows[0].cost, ledger.rows[0].seconds) == ("feasible", COST, 1.5)
    assert (folder / "results.csv").read_text() == (samples / "results.csv").read_text()


@pytest.mark.parametrize(
    ("old", "new"), [("}}", ""), ('"seconds": 0.0', '"seconds": "x"'), ('"edges": [', '"edges": [7, '), ("{", "[")]
)
def test_a_damaged_record_is_run_again(folder, old, new):
    Ledger(folder, [job("a")], False).add(job("a"), OPTIMAL)
    (record,) = (folder / "runs").iterdir()
    record.write_text(record.read_text().replace(old, new))
    assert Ledger(folder, [job("a")], False).pending == [job("a")]
    assert not list(folder.glob("solutions/*/*"))


def test_only_errors_are_repeated_unless_asked(folder):
    statuses = ["error", "crash", "timeout", "unknown"]
    jobs = list(map(job, statuses))
    ledger = Ledger(folder, jobs, False)
    for status in statuses:
        ledger.add(job(status), Answer(status=status))
    assert Ledger(folder, jobs, False).pending == jobs[:1]
    assert Ledger(folder, jobs, True).pending == jobs[:3]


@pytest.mark.parametrize(("cost", "short", "status"), [(10**7, 5, "feasible"), (10, 0.25, "optimal")])
def test_whole_costs_are_optimal_only_if_no_cheaper_whole_cost_is_left(folder, cost, short, status):
    instance = town(edges=(DESIGN.edges - 1).tolist(), edge_costs=[cost] * len(EDGES))
    run = Job(BatchInstance("town", "0" * 64, instance), Entrant("a", "a"), 0, Settings())
    answer = Answer(status="optimal", edges=EDGES, lower_bound=cost * len(EDGES) - short)
    assert Ledger(folder, [run], False).add(run, answer).status == status
