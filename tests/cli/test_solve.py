import os
import signal
from contextlib import suppress
from importlib.metadata import distribution
from pathlib import Path

import pytest
from town import COST, DESIGN, town

from ringnet import read_solution, write_instance, write_solution
from ringnet.validator import validate

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


def is_the_design(file):
    verdict = validate(town(), read_solution(file))
    return not verdict.violations and verdict.cost == pytest.approx(COST)


def test_the_summary_has_status_cost_bound_and_gap_and_the_options_arrive(ringnet):
    done = ringnet(
        "solve town.yaml --solver honest --time-limit 9 --gap 0.02 --seed 3 --threads 2 --iterations 50 "
        "--backend cbc --start design.yaml -o out/s.json"
    )
    assert done.code == 0 and is_the_design("out/s.json")
    assert done.fields["status"] == "feasible (not proved optimal)" and done.fields["gap"] == "10.00%"
    assert [float(done.fields[key]) for key in ("cost", "lower bound")] == pytest.approx([COST, 0.9 * COST])
    assert "time_limit=9.0, gap=0.02, seed=3, threads=2, iterations=50, start=<Solution" in done.err
    assert "backend='cbc'" in done.err


def test_compilation_is_announced_in_a_log_and_a_short_run_has_no_progress_there(ringnet):
    done = ringnet("solve town.yaml --solver prover -o s.yaml")
    assert (done.code, done.err, done.fields["status"]) == (0, "note: Compiling, once.\n", "optimal")
    assert read_solution("s.yaml").status == "optimal"


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("--solver refuter", 1, "every branch is empty"),
        ("--solver idle", 3, "no design found"),
        ("--solver liar", 2, 'solver "liar": infeasible design'),
        ("--solver crasher", 2, "ZeroDivisionError: no luck"),
        ("--solver missing", 2, "no_such_module"),
        ("--solver honset", 2, 'unknown solver "honset"'),
        ("--solver flow --backend cplex", 2, "cplex"),
        ("--solver honest --time-limit nan", 2, "time limit"),
        ("--solver honest --gap 5", 2, "0.01 is 1%"),
        ("--solver honest --threads 0", 2, "threads"),
        ("--solver honest --seed x", 2, "--seed"),
        ("--solver honest --start absent.yaml", 2, "absent.yaml"),
    ],
)
def test_without_a_design_the_output_file_stays_as_it_was(ringnet, arguments, code, words):
    Path("s.yaml").write_text("earlier")
    done = ringnet(f"solve town.yaml {arguments} -o s.yaml")
    assert done.code == code and words in done.out + done.err and "Traceback" not in done.err
    assert Path("s.yaml").read_text() == "earlier"


def test_infeasibility_is_explained_before_a_solver_starts(ringnet):
    write_instance(town(bounds={2: (1, 2), 3: (2, 2)}), "tight.yaml")
    done = ringnet("solve tight.yaml --solver crasher -o s.yaml")
    assert done.code == 1 and "layer 3 has 7 sites" in done.fields["reason"] and not Path("s.yaml").exists()


@pytest.mark.parametrize(
    ("output", "words"), [(".", "is a folder"), ("town.yaml/s.yaml", "is not a folder"), ("town.yaml", "is an input")]
)
def test_a_bad_output_is_refused_before_solving(ringnet, output, words):
    done = ringnet(f"solve town.yaml --solver crasher -o {output}")
    assert done.code == 2 and words in done.err


def test_a_start_can_be_improved_in_place_and_its_claims_are_dropped(ringnet):
    write_solution(DESIGN.replace(status="optimal", cost=1, lower_bound=1), "s.yaml")
    done = ringnet("solve town.yaml --solver idle --start s.yaml -o s.yaml")
    assert done.code == 0 and is_the_design("s.yaml")
    assert (done.fields["lower bound"], done.fields["gap"]) == ("none", "unknown")
    assert (read_solution("s.yaml").status, read_solution("s.yaml").lower_bound) == ("feasible", None)


@posix_only
def test_on_a_terminal_progress_shows_as_text_and_ctrl_c_keeps_the_design(spawn):
    screen, terminal = os.openpty()
    process = spawn("solve town.yaml --solver patient --time-limit 100 -o s.yaml", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"title" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    with suppress(OSError):
        while os.read(screen, 4096):
            pass
    os.close(screen)
    out, _ = process.communicate(timeout=60)
    assert process.returncode == 0 and "interrupted" in out and is_the_design("s.yaml")
    assert " s left)" in shown.decode() or " min left)" in shown.decode()
    assert f"cost {COST:.10g}  bound none  gap unknown  [bold red]x[/nope] \\x1b]0;title" in shown.decode()


@posix_only
def test_ctrl_c_while_the_design_is_being_saved_does_not_lose_it(ringnet, monkeypatch):
    def interrupted_write(solution, path):
        signal.raise_signal(signal.SIGINT)
        write_solution(solution, path)

    monkeypatch.setattr("ringnet.cli.solve.write_solution", interrupted_write)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert ringnet("solve town.yaml --solver honest -o s.yaml").code == 0 and is_the_design("s.yaml")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_the_process_ends_although_its_solver_does_not(spawn):
    process = spawn("solve town.yaml --solver deaf --time-limit 0.1 -o s.yaml")
    _, err = process.communicate(timeout=60)
    assert process.returncode == 0 and "did not stop" in err and is_the_design("s.yaml")


def test_solvers_lists_working_and_broken_ones(ringnet, monkeypatch):
    monkeypatch.setattr("ringnet.solver.registry.distributions", lambda: [distribution("fakes")])
    done = ringnet("solvers")
    listed = dict(line.partition(" ")[::2] for line in done.out.splitlines())
    assert done.code == 0 and listed["honest"].strip() == "Knows the town's design."
    assert "cannot be loaded: ModuleNotFoundError" in listed["missing"]
