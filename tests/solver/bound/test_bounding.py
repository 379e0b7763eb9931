"""The bounds within a run: they rise beside the search, stop it, and end up in the proof."""

import threading
import time
from itertools import count

import pytest
from oracle import awkward_instance, exact_optimum, instance_with_required

from ringnet.generator import generate
from ringnet.solver import SolverError, solve
from ringnet.solver.builtin import stages
from ringnet.solver.builtin.sideline import Sideline
from ringnet.solver.engine.bound.paths.ascent import Ascent
from ringnet.solver.engine.exact.generation import Generation, Interrupted
from ringnet.validator import check_proof


def checked(instance, result):
    """The checker's bound, which must back the solver's."""
    proved = check_proof(instance, result.proof)
    assert proved.rejected is None
    assert proved.bound >= result.lower_bound
    return proved.bound


def simple_bound(instance):
    return solve(instance, "search", iterations=0).lower_bound


@pytest.mark.parametrize("make", [awkward_instance, instance_with_required])
def test_the_searchs_checked_bound_is_never_above_brute_force(make):
    raised = 0
    for instance in map(make, range(100, 125)):
        if (best := exact_optimum(instance)) is not None:
            result = solve(instance, "search", iterations=5000, proof=True)
            assert checked(instance, result) <= best, instance.name
            raised += result.lower_bound > simple_bound(instance)
    assert raised >= 3


@pytest.mark.parametrize(
    ("solver", "threads", "options"),
    [
        ("search", 1, {"random": 300, "layers": [5, 40], "max_edges": [7, 11]}),
        ("search", 2, {"random": 300, "layers": [4, 20, 70], "max_edges": [3, 4, 6], "sparse": True}),
        ("auto", 2, {"random": 2600, "layers": [15, 250], "max_edges": [7, 11]}),  # too many edges to list
    ],
)
def test_the_gap_is_far_below_that_of_the_simple_bound(solver, threads, options):
    instance = generate(**options)
    result = solve(instance, solver, iterations=400_000, threads=threads, proof=True)
    assert result.cost - checked(instance, result) < 0.7 * (result.cost - simple_bound(instance))


def test_a_run_stops_at_a_gap_that_the_simple_bound_cannot_show():
    instance = generate(random=700, layers=[8, 80], max_edges=[7, 11])
    result = solve(instance, time_limit=3000, gap=0.05)
    assert simple_bound(instance) < 0.95 * result.cost <= result.lower_bound
    assert not result.interrupted


def test_progress_shows_the_bound_and_a_stop_keeps_its_proof():
    instance = generate(random=1500, layers=[10, 150], max_edges=[7, 11])
    target = 1.02 * simple_bound(instance)
    result = solve(
        instance, "search", time_limit=3000, proof=True, progress=lambda now: (now.lower_bound or 0) > target
    )
    assert result.interrupted
    assert checked(instance, result) > target


@pytest.mark.parametrize("threads", [1, 2])
def test_iterations_fix_the_bound_and_the_bound_leaves_the_design_alone(threads, monkeypatch):
    instance = generate(random=300, layers=[5, 40], max_edges=[4, 6])
    first, again = (solve(instance, "search", iterations=100_000, threads=threads) for _ in range(2))
    monkeypatch.setattr(stages.Stages, "start_bounding", lambda *_: None)
    alone = solve(instance, "search", iterations=100_000, threads=threads)
    assert first.cost == again.cost == alone.cost
    assert first.lower_bound == again.lower_bound > alone.lower_bound


def test_exact_has_the_bound_when_its_root_gives_none(monkeypatch):
    def give_up(*_):
        raise Interrupted

    instance = generate(random=120, layers=[5, 20], max_edges=[7, 11])
    monkeypatch.setattr(Generation, "run", give_up)
    result = solve(instance, "exact", threads=1, proof=True)
    assert result.status == "feasible"
    assert checked(instance, result) >= solve(instance, "search", iterations=100_000).lower_bound
    assert result.gap < 0.03


def test_a_large_ring_gets_the_held_karp_bound():
    instance = generate(random=1110, layers=[1100, 5], max_edges=[2, 2])
    result = solve(instance, "search", iterations=2000, proof=True)
    assert simple_bound(instance) < 0.95 * result.cost < 0.975 * result.cost < checked(instance, result)


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError])
def test_a_failure_of_the_bound_is_told(error, monkeypatch):
    def fail(_):
        raise error

    instance = generate(random=100, layers=[5, 20], max_edges=[4, 6])
    solve(instance, "search", iterations=0)
    monkeypatch.setattr(Ascent, "advance", fail)
    if error is MemoryError:
        assert "not enough memory" in solve(instance, "search", iterations=50_000).notes[0]
    else:
        with pytest.raises(SolverError, match="ZeroDivisionError"):
            solve(instance, "search", iterations=50_000)


def test_a_sideline_runs_only_on_lent_time_and_ends_when_closed():
    counter, ended = count(), threading.Event()

    def job(proceed):
        try:
            for _ in counter:
                proceed()
        finally:
            ended.set()

    sideline = Sideline(job)
    while not sideline._paused:
        sideline.lend(0.01)
    before = next(counter)
    time.sleep(0.05)
    assert next(counter) == before + 1
    sideline.close()
    assert ended.wait(60)
