"""`solve` as the supervisor of solvers that behave well or badly."""

import math
import threading
import time
from types import SimpleNamespace

import plugins
import pytest
from town import COST, DESIGN, edited, town

from ringnet import InputError, Path, Solution
from ringnet.solver import RejectedAnswer, SolverError, solve
from ringnet.validator import validate

OTHER = edited([(1, 7)], [(6, 7)])
OTHER_COST = validate(town(), OTHER).cost


def solver(*steps, **methods):
    """A solver that calls each step with its run."""
    return SimpleNamespace(solve=lambda instance, run: [step(run) for step in steps], **methods)


def submits(design):
    return lambda run: run.submit(design)


def bounds(value):
    return lambda run: run.submit_bound(value)


def waits(run):
    while not run.stopped:
        time.sleep(0.005)


@pytest.mark.parametrize("designs", [(DESIGN, OTHER), (OTHER, DESIGN)])
def test_the_cheapest_design_and_the_highest_bound_are_kept(designs):
    result = solve(town(), solver(*map(submits, designs), bounds(200), bounds(100), bounds(math.nan), bounds(math.inf)))
    cost = min(COST, OTHER_COST)
    assert pytest.approx(COST) != OTHER_COST
    assert (result.cost, result.lower_bound, result.gap) == pytest.approx((cost, 200, 1 - 200 / cost))
    assert (result.solution.cost, result.solution.lower_bound, result.solution.instance) == (result.cost, 200, "town")


@pytest.mark.parametrize(("share", "status"), [(1 + 1e-7, "optimal"), (1 - 1e-7, "optimal"), (1 - 2e-6, "feasible")])
def test_optimal_follows_from_the_bound_alone(share, status):
    result = solve(town(), solver(submits(DESIGN), bounds(share * COST)), gap=0.1)
    assert result.status == result.solution.status == status and result.lower_bound <= result.cost


def test_claims_and_grouping_in_a_submitted_design_are_not_passed_on():
    mislabelled = [Path(9, path.hubs, path.nodes) for path in DESIGN.paths]
    result = solve(town(), solver(submits(DESIGN.replace(paths=mislabelled, status="optimal", lower_bound=COST))))
    assert result.solution == DESIGN.replace(instance="town", status="feasible", cost=result.cost)


LIES = {
    "open ring": ("infeasible design", [submits(edited([(1, 6)]))]),
    "no submit": ("infeasible design", [lambda run: vars(run).update(solution=edited([(1, 6)]), cost=1.0)]),
    "low cost": ("false cost", [submits(DESIGN.replace(cost=COST / 2))]),
    "high bound": ("false bound", [bounds(COST * 1.001), submits(DESIGN)]),
    "design and proof": ("false proof", [submits(DESIGN), lambda run: run.submit_infeasible("none")]),
}


@pytest.mark.parametrize(("fault", "steps"), LIES.values(), ids=LIES)
def test_a_lie_is_rejected(fault, steps):
    with pytest.raises(RejectedAnswer, match='solver "SimpleNamespace"') as caught:
        solve(town(), solver(*steps))
    assert caught.value.fault == fault


def test_a_cost_set_without_submit_is_recomputed():
    result = solve(town(), solver(lambda run: vars(run).update(solution=DESIGN, cost=1.0, lower_bound=1.0)))
    assert (result.status, result.cost) == ("feasible", pytest.approx(COST))


def test_a_feasible_start_refutes_a_claim_of_infeasibility():
    assert solve(town(), plugins.Refuter()).status == "infeasible"
    with pytest.raises(RejectedAnswer):
        solve(town(), plugins.Refuter(), start=DESIGN)


def test_a_start_that_does_not_fit_is_handed_on_with_a_note_but_not_returned():
    start, seen = Solution(edges=DESIGN.edges - 1), []
    result = solve(town(), solver(lambda run: seen.append(run.options.start)), start=start)
    assert (result.status, result.solution, seen) == ("unknown", None, [start])
    assert "start is not feasible" in result.notes[0] and "off by one" in result.notes[1]


@pytest.mark.parametrize("method", ["prepare", "solve"])
@pytest.mark.parametrize(("error", "raised"), [(KeyError, SolverError), (SystemExit, SolverError), (InputError,) * 2])
def test_a_failure_reaches_the_caller(method, error, raised):
    def fail(*_):
        raise error("no luck")

    with pytest.raises(raised, match="no luck"):
        solve(town(), SimpleNamespace(**{"solve": print, method: fail}))


def test_the_time_limit_stops_a_solver_which_may_still_hand_in_its_design():
    result = solve(town(), solver(waits, submits(DESIGN)), time_limit=0.05)
    assert (result.status, result.interrupted, result.notes) == ("feasible", False, ()) and result.seconds >= 0.05


def test_a_solver_that_overruns_is_left_behind_with_its_design_kept(monkeypatch):
    monkeypatch.setattr("ringnet.solver.solving.GRACE", 0.05)
    release = threading.Event()
    result = solve(town(), solver(lambda _: release.wait()), time_limit=0.05, start=DESIGN)
    release.set()
    assert result.cost == pytest.approx(COST) and "did not stop" in result.notes[0]


def test_the_requested_gap_stops_a_solver():
    seen = []

    def looks(run):
        seen.append(run.stopped)

    solve(town(), solver(submits(DESIGN), bounds(0.8 * COST), looks, bounds(0.95 * COST), looks), gap=0.1)
    assert seen == [False, True]


def ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize("stop", [lambda: True, ctrl_c], ids=["returns True", "Ctrl-C"])
def test_the_callback_sees_progress_in_the_calling_thread_and_stops_the_run(stop):
    seen = []

    def progress(now):
        seen.append((now, threading.current_thread()))
        return now.stage == "polishing" and stop()

    steps = bounds(COST / 2), lambda run: run.announce("polishing", COST), waits, submits(DESIGN)
    result = solve(town(), solver(*steps), progress=progress)
    assert result.interrupted and result.cost == pytest.approx(COST)
    assert seen[-1][0].gap == pytest.approx(0.5) and seen[-1][1] is threading.current_thread()


def seen_after(monkeypatch, seconds, announcements, **options):
    """The progress that is reported when the announcements have been made and the clock shows `seconds`."""
    clock, seen, ready = [0.0], [], threading.Event()
    monkeypatch.setattr("ringnet.solver.protocol.time", SimpleNamespace(monotonic=lambda: clock[0]))

    def announces(run):
        for stage, keywords in announcements:
            run.announce(stage, **keywords)
        clock[0] = seconds
        ready.set()

    def progress(now):
        ready.wait(60)
        seen.append(now)
        return now.seconds == seconds

    solve(town(), solver(announces, waits), progress=progress, **options)
    return seen[-1]


@pytest.mark.parametrize(
    ("shares", "time_limit", "done", "left"),
    [
        ([None], None, None, None),
        ([0.0], None, 0.0, None),
        ([0.1, 0.25, None, math.nan], None, 0.25, 30),
        ([7], None, 1, 0),
        ([None], 50, 0.2, 40),
        ([0.1], 50, 0.2, 40),
        ([0.5], 50, 0.5, 10),
    ],
)
def test_the_share_done_is_the_solvers_or_the_clocks(monkeypatch, shares, time_limit, done, left):
    announcements = [(f"stage {number}", {"done": share}) for number, share in enumerate(shares)]
    now = seen_after(monkeypatch, 10, announcements, time_limit=time_limit)
    assert (now.done, now.seconds_left) == pytest.approx((done, left))


@pytest.mark.parametrize(("last_stage", "current"), [("search", 900), ("bound", None)])
def test_the_current_cost_may_rise_and_holds_for_its_stage(monkeypatch, last_stage, current):
    announcements = [("search", {"cost": 800, "current": 700}), ("search", {"current": 900}), (last_stage, {})]
    now = seen_after(monkeypatch, 1, announcements)
    assert (now.cost, now.current) == (800, current)


def test_a_failing_callback_stops_the_solver():
    ended = threading.Event()
    with pytest.raises(ZeroDivisionError):
        solve(town(), solver(waits, lambda _: ended.set()), progress=lambda _: 1 / 0)
    assert ended.wait(60)


def test_preparation_is_announced_and_not_charged(monkeypatch):
    clock, seen = [0.0], []
    monkeypatch.setattr("ringnet.solver.protocol.time", SimpleNamespace(monotonic=lambda: clock[0]))

    def prepare(instance, options, announce):
        announce("compiling")
        clock[0] += 100

    result = solve(town(), solver(submits(DESIGN), prepare=prepare), time_limit=5, progress=seen.append)
    assert (seen[0].stage, seen[0].preparing, seen[-1].preparing) == ("compiling", True, False)
    assert (result.status, result.seconds) == ("feasible", 0)


def test_stopping_during_preparation_returns_the_start():
    never = solver(lambda _: 1 / 0, prepare=lambda instance, options, announce: announce("compiling"))
    result = solve(town(), never, start=DESIGN, progress=lambda now: now.preparing)
    assert result.interrupted and result.cost == pytest.approx(COST)
