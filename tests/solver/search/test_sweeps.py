import numpy as np
import pytest

from ringnet.generator import generate
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design, to_solution
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.districts import Parts
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.sweeps import sweep_districts
from ringnet.solver.protocol import Options, Run
from ringnet.validator import validate

SHAPES = {
    "dense": {"layers": [3, 60], "max_edges": [4, 6]},
    "deep": {"layers": [3, 12, 40, 120], "max_edges": [7, 5, 4, 6]},
    "sparse": {"layers": [3, 30, 100], "min_edges": [1, 2, 3], "max_edges": [3, 4, 6], "sparse": True},
}


def begun(instance):
    network = Network(instance)
    annealer = first_design(network, Design.empty(network.size), 0, 1e6, lambda: False)
    assert not annealer.faults
    return network, annealer.current()


def swept(instance, threads):
    """The validator's cost of the first design and of each better one."""
    (network, start), costs = begun(instance), []

    def check(design, _):
        verdict = validate(instance, to_solution(network, np.arange(3), design))
        assert verdict.feasible, verdict.violations
        costs.append(verdict.cost)

    best = Incumbent(check)
    best.offer(start, start.cost(network))
    budget = Budget(Run(instance, Options()), 150_000, threads=threads)
    sweep_districts(network, budget, best, np.random.default_rng(0))
    return costs


@pytest.mark.parametrize("layer", [2, 3, 4])
def test_districts_share_out_whole_paths_with_all_below_them(layer):
    network, design = begun(generate(random=400, **SHAPES["sparse"]))
    masks = np.array(list(Parts(network, design, layer).districts(50, np.random.default_rng(0))))
    assert len(masks) > 1
    assert (masks.sum(axis=0) == (network.layer >= layer)).all()
    for walk in design.walks(network):
        inside = [node for node in walk if network.layer[node] >= layer]
        assert len(set(masks.argmax(axis=0)[inside])) <= 1


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_sweeps_give_ever_cheaper_feasible_designs_and_repeat(shape, threads):
    instance = generate(random=400, **SHAPES[shape])
    costs = swept(instance, threads)
    assert len(costs) > 2
    assert costs == sorted(costs, reverse=True) == swept(instance, threads)


def test_a_large_design_with_steps_to_spare_is_swept(searched, monkeypatch):
    instance = generate(random=1300, layers=[6, 200], max_edges=[4, 6])
    whole = searched(instance, 400_000)
    monkeypatch.setattr("ringnet.solver.engine.search.regions.sweep_districts", lambda *_: None)
    assert whole.cost < searched(instance, 400_000).cost
