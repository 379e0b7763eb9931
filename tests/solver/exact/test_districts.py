"""Exact districts against brute force, and against the whole instance with all other paths required."""

import math
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from oracle import awkward_instance, instance_with_required, optimum

from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.solver.engine.exact import districts
from ringnet.solver.engine.exact.districts import ExactDistricts, solve_district
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import from_solution, to_solution
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.districts import Parts
from ringnet.solver.protocol import Options
from ringnet.validator import validate

SHAPES = {
    "dense": {"layers": [4, 20], "max_edges": [3, 5]},
    "deep": {"layers": [3, 9, 20], "max_edges": [2, 3, 4]},
    "sparse": {"layers": [4, 20], "min_edges": [1, 2], "max_edges": [3, 5], "sparse": True},
}


def first(instance):
    network = Network(instance)
    return network, *from_solution(network, solve(instance, "search", iterations=0).solution)


def cost_with(network, ring, design, members):
    better = design.copy()
    better.adopt(solve_district(network, design, members, 1, lambda: math.inf))
    assert (better.after[~members] == design.after[~members]).all()
    verdict = validate(network.instance, to_solution(network, ring, better))
    assert verdict.feasible, verdict.violations
    return verdict.cost


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("make", [awkward_instance, instance_with_required])
def test_a_district_of_everything_equals_brute_force(make, seed, monkeypatch):
    monkeypatch.setattr(districts, "HUBS", 24)
    instance = next(made for made in map(make, range(100 * seed, 100 * seed + 100)) if optimum(made) is not None)
    network, ring, design = first(instance)
    assert cost_with(network, ring, design, network.layer > 1) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("last", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_district_is_as_good_as_the_rest_of_the_design_allows(shape, last, monkeypatch):
    monkeypatch.setattr(districts, "HUBS", 24)
    instance = generate(random=70, assign="random", **SHAPES[shape])
    network, ring, design = first(instance)
    parts = Parts(network, design, network.last_layer if last else 2)
    members = next(parts.districts(25, np.random.default_rng(0)))
    rest = [link for walk in design.walks(network) if not members[walk[1]] for link in pairwise(walk)]
    best = solve(instance.replace(required=network.order[np.array(rest)]), "exact")
    cost = cost_with(network, ring, design, members)
    assert best.status == "optimal"
    assert cost <= validate(instance, to_solution(network, ring, design)).cost
    assert cost == best.cost if last else cost >= best.cost  # a tree cannot reach the paths of other trees


def test_a_district_with_nothing_below_layer_2_stays_as_it_is():
    network, ring, design = first(generate(random=40, layers=[3, 34], max_edges=[3, 3]))
    labels = design.components(network, 2)
    members = (network.layer == 2) & ~np.isin(labels, labels[network.layer == 3])
    assert (
        cost_with(network, ring, design, members) == validate(network.instance, to_solution(network, ring, design)).cost
    )


def test_turns_begin_once_the_search_has_stalled_and_take_their_share(monkeypatch):
    instance = generate(random=70, assign="random", **SHAPES["dense"])
    network, ring, design = first(instance)
    run = SimpleNamespace(elapsed=0.0, stopped=False, options=Options())
    best = Incumbent(lambda *_: None)
    best.offer(design, design.cost(network))

    def taking_a_second(*arguments):
        run.elapsed += 1
        return solve_district(*arguments)

    monkeypatch.setattr(districts, "solve_district", taking_a_second)
    turns = ExactDistricts(network, best, Budget(run, until=100))
    run.elapsed = districts.PATIENCE
    turns.take_turn()
    assert best.design is design
    run.elapsed += 3
    turns.take_turn()
    assert run.elapsed == districts.PATIENCE + 6
    assert validate(instance, to_solution(network, ring, best.design)).cost == solve(instance, "exact").cost
    assert best.cost < design.cost(network)


@pytest.mark.parametrize(("options", "used"), [({}, True), ({"iterations": 20_000}, False), ({"time_limit": 1}, False)])
def test_only_a_long_run_by_the_clock_has_them(options, used, monkeypatch):
    turns = []
    monkeypatch.setattr(ExactDistricts, "take_turn", lambda self: turns.append(self))
    instance = generate(random=70, assign="random", **SHAPES["dense"])
    solve(instance, "search", progress=lambda _: used and bool(turns), **{"time_limit": 20} | options)
    assert bool(turns) == used
