import random
import re
from itertools import combinations

import pytest
from oracle import awkward_instance, dear_instance, instance_with_required
from truth import faults

from ringnet import Instance, read_instance, read_solution
from ringnet.generator import generate
from ringnet.optimality import is_optimal
from ringnet.solver import solve
from ringnet.solver.engine.exact.generation import Interrupted
from ringnet.solver.engine.exact.node_solver import NodeSolver
from ringnet.solver.engine.exact.separation import Separation
from ringnet.validator import check_proof


def reference(data, name):
    stem = data / "reference" / name
    return read_instance(f"{stem}.yaml"), read_solution(f"{stem}.solution.yaml").cost


def scaled(instance, factor):
    edges, costs = instance.all_edges()
    shape = {"ids": instance.ids, "layers": instance.layers, "bounds": instance.bounds}
    return Instance(**shape, edges=edges, edge_costs=costs * factor)


@pytest.mark.parametrize("seed", range(70))
@pytest.mark.parametrize("make", [awkward_instance, instance_with_required, dear_instance])
def test_equals_brute_force_and_proves_it(make, seed):
    """Without search steps, the tree has to find the optimum itself."""
    instance = make(seed)
    result = solve(instance, "exact", threads=1 + seed % 2, iterations=0 if seed % 3 else None, proof=True)
    assert not faults(instance, result)


def test_the_files_with_dear_links_are_proved_at_their_optima(data):
    table = re.findall(r"\| `(\S+\.json)`(.*?)\| ([\d,.]+) \|", (data / "dear-links" / "README.md").read_text())
    assert table
    for name, options, best in table:
        instance = read_instance(data / "dear-links" / name)
        result = solve(instance, "exact", iterations=0 if "--iterations 0" in options else None, proof=True)
        assert (result.status, result.cost) == ("optimal", pytest.approx(float(best.replace(",", "")), abs=0.05))
        assert is_optimal(instance, result.solution, check_proof(instance, result.proof).bound)


@pytest.mark.parametrize("seed", range(2))
def test_equals_flow_beyond_brute_force(seed):
    instance = generate(random=22, layers=[3, 8], max_edges=[2, 4], assign="random", edges=66, seed=seed)
    exact, flow = solve(instance, "exact", iterations=0), solve(instance, "flow", backend="highs")
    assert (exact.status, flow.status) == ("optimal", "optimal")
    assert exact.cost == pytest.approx(flow.cost, rel=1e-6)


@pytest.mark.parametrize(
    "name", ["rand35-3-10-529-d-b4-4", "att48-4-10-992-d-b4-6", "berlin52-5-15-1166-d-b4-6", "pr76-5-20-2595-d-b7-11"]
)
def test_finds_and_proves_reference_optima_without_the_search(data, name):
    instance, best = reference(data, name)
    result = solve(instance, "exact", iterations=0, proof=True)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(best, rel=1e-6) == float(check_proof(instance, result.proof).bound)


@pytest.mark.parametrize("factor", [1e-3, 1e6])
@pytest.mark.parametrize("metric", ["euclidean", "euc_2d"])
def test_scaled_costs_give_the_scaled_optimum(factor, metric):
    instance = generate(random=40, layers=[6, 12], max_edges=[3, 5], assign="random", metric=metric)
    result = solve(scaled(instance, factor), "exact", iterations=0)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(factor * solve(instance, "exact").cost, rel=1e-6)


def test_every_bound_on_the_way_is_valid(data):
    instance, best = reference(data, "kroB100-5-20-4575-d-b4-6")
    seen = []
    for limit in (0.01, 0.2, 1.5):
        result = solve(instance, "exact", time_limit=limit, iterations=0, progress=seen.append, proof=True)
        assert result.lower_bound <= check_proof(instance, result.proof).bound <= best * (1 + 1e-9)
        assert result.cost >= best * (1 - 1e-9) >= result.lower_bound * (1 - 1e-6) > 0
    assert all((now.lower_bound or 0) <= best * (1 + 1e-9) for now in seen)


def test_stops_at_the_requested_gap():
    instance = generate(random=250, layers=[8, 50], max_edges=[4, 6], assign="random")
    result = solve(instance, "exact", gap=0.05)
    assert result.status == "feasible"
    assert 0 < result.gap <= 0.05


def test_proves_infeasibility_that_no_count_reveals():
    """Layer 2 must split into pairs, and each hub pair that layer 3 could use would share a node with another."""
    layers = [1] * 3 + [2] * 4 + [3] * 4
    edges = [(u, v) for u, v in combinations(range(7), 2)] + [(7, 8), (9, 10), (7, 3), (8, 4), (9, 3), (10, 5)]
    shape = {"ids": range(11), "layers": layers, "edges": edges, "edge_costs": [1] * len(edges)}
    result = solve(Instance(**shape, bounds={2: (1, 1), 3: (1, 1)}), "exact")
    assert result.status == "infeasible"
    assert "exhaustive" in result.notes[0]
    assert solve(Instance(**shape, bounds={2: (1, 3), 3: (1, 1)}), "exact").status == "optimal"


def test_a_middle_layer_of_64_nodes():
    result = solve(generate(random=100, layers=[8, 64], max_edges=[4, 3]), "exact", time_limit=120)
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(3))
def test_non_metric_optimum_does_not_depend_on_the_start_or_the_numbering(seed):
    rng = random.Random(seed)
    layers = [1] * 4 + [2] * 10 + [3] * 14
    edges = [(u, v) for u, v in combinations(range(28), 2) if layers[v] - layers[u] <= 1]
    shape = {"ids": range(28), "bounds": {2: (1, 3), 3: (2, 4)}, "edge_costs": [rng.randint(0, 99) for _ in edges]}
    forward = solve(Instance(**shape, layers=layers, edges=edges), "exact")
    mirrored = Instance(**shape, layers=layers[::-1], edges=[(27 - u, 27 - v) for u, v in edges])
    backward = solve(mirrored, "exact", iterations=0)
    assert (forward.status, backward.status, forward.cost) == ("optimal", "optimal", backward.cost)


def test_a_routing_instance_is_proved_at_its_published_optimum(data):
    """Both hubs are alike there, so that labels bound their own other half."""
    file = data / "xml100" / "XML100_1111_01.vrp"
    instance, published = generate(file), float(file.with_suffix(".sol").read_text().split("Cost")[1])
    result = solve(instance, "exact", proof=True)
    assert result.cost == check_proof(instance, result.proof).bound == published


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_that_is_broken_off_proves_its_bound(threads):
    instance = generate(random=150, layers=[6, 30], max_edges=[7, 11], assign="random")

    def enough(now):
        return now.gap is not None and now.stage.startswith("exact") and now.gap < 0.03

    result = solve(instance, "exact", threads=threads, iterations=20_000, progress=enough, proof=True)
    assert result.interrupted
    assert 0.97 * result.cost <= result.lower_bound <= check_proof(instance, result.proof).bound <= result.cost


def test_nodes_that_are_given_up_keep_their_bounds(monkeypatch):
    """The LP solver fails below the root."""
    instance = generate(random=60, layers=[4, 16], max_edges=[3, 4], assign="random")
    best, solve_node = solve(instance, "exact").cost, NodeSolver.solve

    def failing(self, node):
        if node.depth:
            raise Interrupted
        return solve_node(self, node)

    monkeypatch.setattr(NodeSolver, "solve", failing)
    monkeypatch.setattr(Separation, "cuts", lambda *_, **__: [])
    result = solve(instance, "exact", proof=True)
    assert result.status == "feasible"
    assert any("2 tree nodes were given up" in note for note in result.notes)
    assert 0.9 * best < result.lower_bound <= check_proof(instance, result.proof).bound < best
