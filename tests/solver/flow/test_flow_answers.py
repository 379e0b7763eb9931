"""The model's optimum, bound and proofs against brute force, on every back end."""

import math
from importlib.util import find_spec

import numpy as np
import oracle
import pytest

from ringnet import InputError, read_instance, read_solution
from ringnet.solver import Options, RejectedAnswer, Run, solve
from ringnet.solver.flow import FlowSolver, backends, constraints, relaxation

SCIP = pytest.param("scip", marks=pytest.mark.skipif(not find_spec("pyscipopt"), reason="SCIP is an extra"))
BACKENDS = ["highs", "glpk", "cbc", SCIP]
SEEDS = [0, 1, 2, 4, 5, 10, 14, 18, 20, 24, 26, 27]  # of every kind, and quick on every back end


def flow(instance, backend=None, **options):
    """The solver alone, since `solve` would answer simple infeasible instances without it."""
    run = Run(instance, Options(backend=backend, **options))
    FlowSolver().solve(instance, run)
    return run


def assert_proves(run, optimum):
    if optimum is None:
        assert run.infeasible and run.solution is None
    else:
        assert run.infeasible is None
        assert (run.cost, run.lower_bound) == pytest.approx((optimum, optimum), rel=1e-7, abs=0)
        assert run.lower_bound <= optimum


def test_the_seeds_cover_every_awkward_kind():
    instances = [oracle.awkward_instance(seed) for seed in SEEDS]
    feasible = [instance for instance in instances if oracle.optimum(instance) is not None]
    assert len(feasible) < len(instances)
    assert {3, 4} <= {instance.num_layers for instance in feasible}
    assert {True, False} == {instance.is_dense for instance in feasible}
    assert any((instance.all_edges()[1] == 0).any() for instance in feasible)
    assert any(instance.metric is None for instance in feasible)  # costs drawn edge by edge
    assert any(bounds.min > 1 for instance in feasible for bounds in instance.bounds.values())


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_equals_brute_force(in_process, backend, seed):
    instance = oracle.awkward_instance(seed)
    assert_proves(flow(instance, backend), oracle.optimum(instance))


@pytest.mark.parametrize("backend", BACKENDS)
def test_equals_brute_force_with_required_edges(in_process, backend):
    changed = set()
    for seed in (2, 4, 14, 21, 22, 31, 41, 44):
        instance = oracle.instance_with_required(seed)
        assert_proves(flow(instance, backend), optimum := oracle.optimum(instance))
        if optimum != oracle.optimum(oracle.awkward_instance(seed)):
            changed.add("infeasible" if optimum is None else "dearer")
    assert changed == {"infeasible", "dearer"}


def test_the_relaxation_pays_for_required_edges(in_process, dense):
    instance = dense((4, 3, 4))
    design = oracle.optimal_design(oracle.with_required(instance.replace(coords=instance.coords[::-1]), 0))
    kept = instance.keeping(design)
    assert relaxation(instance) < relaxation(kept) == pytest.approx(oracle.optimum(kept))
    assert relaxation(kept) <= oracle.exact_optimum(kept)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(("price", "part"), [(0, 0), (1e9, 0), (1e12, 0), (1e9, 0.1), (1e20, 0), (1e20, 1e-9)])
def test_dear_links_that_cannot_be_avoided_hide_nothing(in_process, dense, backend, price, part):
    instance = dense((4, 2, 4), (1, 3))
    edges, costs = instance.all_edges()
    costs = costs // 100 * (1 + part) + price * (edges == 9).any(axis=1)
    instance = instance.replace(edges=edges, edge_costs=costs)
    run, optimum = flow(instance, backend), oracle.exact_optimum(instance)
    assert optimum * (1 - 1e-13) <= run.lower_bound <= optimum
    if price < 2**53:
        assert oracle.exact_cost(instance, run.solution) == pytest.approx(optimum, rel=0, abs=1e-4)
        assert part or run.lower_bound == run.cost
    else:
        assert run.lower_bound < run.cost  # a float cannot tell the designs apart


def test_whole_costs_beyond_the_tolerances_get_no_exact_bound(in_process, dense):
    instance = dense((4, 2, 4), (1, 3))
    edges, costs = instance.all_edges()
    run = flow(instance.replace(edges=edges, edge_costs=np.round(costs * 1e9)))
    assert run.cost * (1 - 1e-7) < run.lower_bound < run.cost
    assert run.stopped or "tolerances could hide" in run.notes[0]


COSTS = {
    "tiny": lambda costs, rng: costs * 1e-14,
    "huge": lambda costs, rng: costs * 1e40,
    "all zero": lambda costs, rng: costs * 0,
    "some prohibitive": lambda costs, rng: np.where(rng.random(len(costs)) < 0.3, 1e18, costs),
    "mostly prohibitive": lambda costs, rng: np.where(rng.random(len(costs)) < 0.7, costs * 1e12, costs),
    "every magnitude": lambda costs, rng: 10 ** rng.uniform(-30, 30, len(costs)),
    "nearly equal": lambda costs, rng: 1 + costs * 1e-8,
}


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("kind", COSTS)
def test_any_size_of_costs(in_process, dense, backend, kind):
    instance = dense((4, 2, 4), (1, 3))
    edges, costs = instance.all_edges()
    instance = instance.replace(edges=edges, edge_costs=COSTS[kind](costs, np.random.default_rng(1)))
    assert_proves(flow(instance, backend), oracle.optimum(instance))


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_gap_limit_is_not_taken_for_a_proof(request, backend):
    if backend != "glpk":  # its bound is only in the child's log
        request.getfixturevalue("in_process")
    instance = oracle.awkward_instance(46)
    run = flow(instance, backend, gap=0.6)
    assert run.lower_bound < oracle.optimum(instance) * (1 - 1e-6) < run.cost
    assert run.cost - run.lower_bound <= 0.6 * run.cost
    assert not run.notes


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_row_without_variables_is_not_lost(in_process, dense, backend):
    instance = dense((3, 2, 4))
    edges, _ = instance.all_edges()
    assert "node 9 " in flow(instance.replace(edges=edges[(edges != 8).all(axis=1)]), backend).infeasible


@pytest.mark.parametrize("sizes", [(1, 2, 2), (2, 2, 2), (3, 1, 2), (3, 2, 1)])
def test_layers_that_are_too_small(in_process, dense, sizes):
    assert_proves(flow(dense(sizes)), None)


def test_no_edges_and_vast_bounds(in_process, dense):
    instance = dense((3, 2, 3))
    assert_proves(flow(instance.replace(edges=[])), None)
    assert_proves(flow(instance.replace(bounds={2: (1, 10**30), 3: (2, 10**30)})), oracle.optimum(instance))
    assert_proves(flow(instance.replace(bounds={2: (1, 1), 3: (10**30, 10**30)})), None)


def test_the_printed_equation_9_does_not_enforce_dual_homing(in_process, dense, monkeypatch):
    instance = dense((3, 2, 2))
    edges, _ = instance.all_edges()
    at_one_hub = [[3, 5], [3, 6]]
    instance = instance.replace(edges=edges, edge_costs=[1 - (edge in at_one_hub) for edge in edges.tolist()])
    assert_proves(flow(instance), oracle.optimum(instance))
    corrected = constraints.dual_homing
    monkeypatch.setattr(constraints, "dual_homing", lambda layer: corrected(layer).select([]))
    with pytest.raises(RejectedAnswer, match="hub"):
        flow(instance)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_relaxation_is_a_bound_that_scales(in_process, dense, backend):
    instance = dense((3, 5, 6), (2, 2))
    value = relaxation(instance, backend=backend)
    assert 0.5 * oracle.optimum(instance) < value < 0.999 * oracle.optimum(instance)
    assert relaxation(instance.replace(coords=instance.coords * 1e-12)) == pytest.approx(value * 1e-12, abs=0, rel=1e-7)
    assert relaxation(dense((2, 2, 2)), backend=backend) == math.inf


def test_the_relaxation_as_a_solver_gives_a_bound_only(in_process, dense):
    instance = dense((3, 4, 5))
    result = solve(instance, "flow-lp")
    assert (result.status, result.solution) == ("unknown", None)
    assert result.lower_bound == pytest.approx(relaxation(instance))


def test_proves_the_30_node_reference_instance(in_process, data):
    stem = data / "reference" / "rand30-3-10-384-d-b4-6"
    result = solve(read_instance(f"{stem}.yaml"), "flow")
    assert result.status == "optimal"
    assert result.cost == pytest.approx(read_solution(f"{stem}.solution.yaml").cost, rel=1e-8)


def test_unknown_and_missing_back_ends(dense, monkeypatch):
    instance = dense((3, 2, 2))
    with pytest.raises(InputError, match=r'"cplex".*highs, glpk, cbc, scip'):
        solve(instance, "flow", backend="cplex")
    assert backends.backend_named("GLPK_MI").name == "glpk"
    monkeypatch.setattr(backends, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"ringnet\[scip\]"):
        solve(instance, "flow", backend="scip")
