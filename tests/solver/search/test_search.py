import tracemalloc

import numpy as np
import pytest
from oracle import awkward_instance, optimum

from ringnet import Instance, read_instance, read_solution
from ringnet.files.sources.sites import read_sites
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.solver.engine.kernels.jit import kernel
from ringnet.solver.engine.model.costs import cost
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.validator import validate


@kernel
def cost_in_a_kernel(costs, u, v):
    return cost(costs, u, v)


def edge_set(result):
    return {frozenset(edge) for edge in result.solution.edges.tolist()}


def part_of(instance, kept):
    ids = [instance.ids[at] for at in kept]
    shape = {"bounds": instance.bounds, "metric": instance.metric}
    return Instance(ids=ids, layers=instance.layers[kept], coords=instance.coords[kept], **shape)


@pytest.mark.parametrize("seed", range(200, 260))
def test_equals_brute_force_and_its_bound_holds(seed):
    instance = awkward_instance(seed)
    result, best = solve(instance, "search", iterations=20_000), optimum(instance)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.cost == pytest.approx(best, rel=1e-6)
        assert result.lower_bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("name", ["rand45-5-15-865-d-b4-6", "berlin52-5-15-1166-d-b4-6", "eil76-5-20-2595-d-b7-11"])
def test_reaches_reference_optima_by_default(data, name):
    result = solve(read_instance(data / "reference" / f"{name}.yaml"), "search")
    assert result.cost == pytest.approx(read_solution(data / "reference" / f"{name}.solution.yaml").cost, rel=1e-6)


def test_comes_close_to_a_best_known_routing_solution(data):
    result = solve(generate(data / "cvrp" / "X-n275-k28.vrp"), "search", iterations=600_000)
    assert 21245 <= result.cost <= 1.01 * 21245


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("nodes", [60, 400, 2000])
def test_same_seed_and_iterations_give_the_same_design(nodes, threads):
    instance = generate(random=nodes, layers=[5, nodes // 6], max_edges=[4, 6])
    first, again = (solve(instance, "search", iterations=60_000, seed=3, threads=threads) for _ in range(2))
    assert edge_set(first) == edge_set(again)
    assert first.cost < solve(instance, "search", iterations=0).cost


def test_seeds_differ():
    instance = generate(random=400, layers=[5, 60], max_edges=[4, 6])
    assert len({solve(instance, "search", iterations=5000, seed=seed).cost for seed in range(3)}) == 3


@pytest.mark.parametrize("solver", ["search", "exact", "auto"])
def test_never_worse_than_a_feasible_start(solver):
    instance = generate(random=150, layers=[6, 30], max_edges=[4, 6])
    start = solve(instance, "search", iterations=100_000)
    assert solve(instance, solver, start=start.solution, time_limit=0.05, seed=9).cost <= start.cost


@pytest.mark.parametrize("change", ["added", "removed"])
def test_repairs_a_start_after_sites_change(change):
    full = generate(random=500, layers=[8, 80], max_edges=[4, 6])
    gone = [full.layer_nodes(1)[0], *full.layer_nodes(2)[:2], *full.layer_nodes(3)[:6]]
    part = part_of(full, np.setdiff1d(np.arange(500), gone))
    before, after = (part, full) if change == "added" else (full, part)
    start = solve(before, "search", iterations=100_000)
    assert not validate(after, start.solution).feasible
    repaired = solve(after, "search", start=start.solution, iterations=0)
    assert len(edge_set(start) & edge_set(repaired)) > 0.8 * len(edge_set(start))
    assert repaired.cost < solve(after, "search", iterations=0).cost


@pytest.mark.parametrize("solver", ["search", "exact"])
def test_the_callback_stops_the_run_and_the_design_is_kept(solver):
    instance = generate(random=500, layers=[8, 80], max_edges=[7, 11])
    result = solve(instance, solver, time_limit=3000, progress=lambda now: now.cost is not None)
    assert (result.interrupted, result.status, result.notes) == (True, "feasible", ())
    assert 0 < result.lower_bound < result.cost


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("nodes", [300, 2000])
def test_sparse_with_four_layers_and_min_above_one(nodes, threads):
    shape = {"layers": [5, nodes // 12, nodes // 4], "min_edges": [1, 2, 3], "max_edges": [3, 4, 6]}
    instance = generate(random=nodes, sparse=True, **shape)
    first, better = (solve(instance, "search", iterations=steps, threads=threads) for steps in (0, 30_000))
    assert better.cost < first.cost


@pytest.mark.parametrize("metric", ["euclidean", "euc_2d", "ceil_2d", "att", "man_2d", "max_2d", "geo", "haversine"])
def test_costs_without_a_matrix_are_the_instances_own(metric):
    coords = np.random.default_rng(0).uniform(-80, 80, (1600, 2))
    shape = {"ids": range(1600), "layers": [1] * 5 + [2] * 95 + [3] * 1500, "bounds": {2: (1, 4), 3: (1, 6)}}
    network = Network(Instance(**shape, coords=coords, metric=metric))
    pairs = [(u, v) for v in range(100, 800) for u in (5 + v % 50, v + 700)]
    expected = network.cost(*np.array(pairs).T)
    assert [cost_in_a_kernel(network.costs, u, v) for u, v in pairs] == pytest.approx(expected)


def test_memory_is_linear_and_auto_gives_a_bound():
    instance = generate(random=20_000, layers=[20, 1500], max_edges=[7, 11])
    solve(generate(random=20, layers=[3, 6], max_edges=[4, 6]), "search", iterations=1)
    tracemalloc.start()
    result = solve(instance, iterations=20_000, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * instance.num_nodes
    assert 0.5 * result.cost < result.lower_bound < result.cost
    assert "too large" in result.notes[0]


def test_a_large_ring_is_good_and_said_to_be_unproved(data):
    coords = read_sites(data / "tsplib" / "pr2392.tsp").coords
    layers, bounds = [1] * 2392 + [2, 2, 3, 3], {2: (1, 1), 3: (1, 1)}
    coords = np.vstack([coords, coords[[0, 0, 0, 0]]])
    result = solve(Instance(ids=range(2396), layers=layers, bounds=bounds, coords=coords, metric="euc_2d"), "search")
    assert 378032 <= result.cost <= 1.015 * 378032
    assert (result.status, result.notes) == ("feasible", ("the ring of 2392 nodes is not proved shortest",))


def test_a_huge_instance_gets_the_same_bound_after_its_first_design(monkeypatch):
    instance = generate(random=300, layers=[5, 50], max_edges=[4, 6])
    usual = solve(instance, "search", iterations=0)
    monkeypatch.setattr("ringnet.solver.builtin.stages.HUGE", 299)
    assert solve(instance, "search", iterations=0).lower_bound == usual.lower_bound > 0.5 * usual.cost


def test_a_path_with_too_many_sites_is_a_fault_that_the_search_mends():
    network = Network(generate(random=40, layers=[4, 4], max_edges=[3, 5]))
    walks = [[0, *network.nodes(2), 1], [4, *network.nodes(3), 5]]
    annealer = Annealer(network, Design.of_walks(network.size, walks), (0,))
    assert annealer.faults == 32 - 6
    annealer.repair(50_000, lambda: False)
    assert not annealer.faults
    assert max(len(walk) - 2 for walk in annealer.current().walks(network)) <= 6
