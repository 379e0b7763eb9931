"""Whatever a solver does becomes a row, and the batch goes on."""

from pathlib import Path

import pytest
from town import DESIGN, town

from ringnet import InputError, read_solution
from ringnet.validator import validate

pytestmark = pytest.mark.usefixtures("no_plot")

COST = validate(town(), DESIGN).cost
COMPILING_SECONDS = 2.5  # as long as the fake sleeps


def test_each_fault_has_its_status(lab):
    expected = {
        "raising": ("crash", True, "oops"),
        "killed": ("crash", False, "signal 9"),
        "broken": ("infeasible design", False, "ring"),
        "cheating": ("false cost", False, "claimed cost is 1,"),
        "boasting": ("false bound", True, "but a design costs"),
        "denying": ("false proof", False, "but a design costs"),
        "refusing": ("error", False, "too large for me"),
        "absent": ("error", False, "Absent"),
        "honest": ("feasible", True, ""),
    }
    rows = lab.run(*expected).rows
    assert [(row.solver, row.status, row.verified) for row in rows] == [(k, *v[:2]) for k, v in expected.items()]
    for row in rows:
        assert expected[row.solver][2] in row.note
        assert not row.proved
        assert Path(f"out/solutions/town/{row.solver}-0.solution.yaml").exists() == row.verified
    assert [row["status"] for row in lab.results()] == [row.status for row in rows]
    assert (float(lab.results()[-1]["cost"]), lab.results()[-1]["verified"]) == (COST, "true")
    assert "ZeroDivisionError" in Path("out/logs/town/raising-0.log").read_text()
    boast = read_solution("out/solutions/town/boasting-0.solution.yaml")
    assert (boast.status, boast.lower_bound) == ("feasible", None)
    assert validate(town(), boast).violations == ()


def test_a_hang_is_a_timeout_and_its_processes_die(lab):
    frozen, sleeping = lab.run("frozen", "sleeping", time_limit=0.2, grace=2.5, workers=2).rows
    assert (frozen.status, frozen.note) == ("timeout", "killed after 2.7 s of solving")
    assert frozen.seconds >= 2.7
    assert sleeping.status == "timeout"
    lab.wait_until_dead(lab.trace()[0])


def test_compilation_happens_once_and_is_not_charged(lab):
    notices = []
    rows = lab.run("compiling", seeds=2, workers=2, time_limit=1, grace=1, on_notice=notices.append).rows
    assert [row.status for row in rows] == ["feasible"] * 2  # although compiling outlasts the hard limit
    assert all(row.seconds < COMPILING_SECONDS for row in rows)
    assert lab.trace().count(["compiled"]) == 1
    assert notices == ["compiling once"]


def test_options_reach_the_solver(lab):
    assert lab.run("echo:cbc", gap=0.25).rows[0].note == "cbc 1 0.25 1"
    assert lab.run("echo", threads=3).rows[0].note == "None 3 0.0 3"
    assert Path("out/logs/town/echo-0.log").read_text() == "to the log\n"


@pytest.mark.parametrize(
    ("solvers", "options", "message"),
    [
        ([], {}, "at least one"),
        (["honest", "honest"], {}, "given twice"),
        (["onest"], {}, 'unknown solver "onest"; choose from .*honest'),
        (["flow:"], {}, "NAME:BACKEND"),
        (["honest"], {"seeds": 0}, "seeds must be at least 1"),
        (["honest"], {"workers": 0}, "workers must be at least 1"),
        (["honest"], {"threads": 0}, "threads must be at least 1"),
        (["honest"], {"time_limit": float("nan")}, "time limit"),
        (["honest"], {"grace": -1}, "grace"),
        (["honest"], {"workers": 2, "scheduler": " "}, "not both"),
        (["honest"], {"scheduler": ""}, "address is empty"),
        (["honest"], {"output": "town.yaml"}, "cannot be used as the output folder"),
        (["honest"], {"instances": ["missing.yaml"]}, "missing.yaml"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(lab, solvers, options, message):
    with pytest.raises(InputError, match=message):
        lab.run(*solvers, **options)
    assert not Path("out").exists()
