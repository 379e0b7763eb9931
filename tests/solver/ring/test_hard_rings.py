"""Clustered sites, thin graphs and rings that do not exist."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from hard_rings import as_ring, clustered_ring, impossible_ring, shortest_ring, thin_ring

from ringnet.solver import solve
from ringnet.solver.builtin import stages
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Branch, document
from ringnet.solver.engine.ring.ring import Ring
from ringnet.solver.engine.ring.tour import RingSearch, ring_length
from ringnet.validator import check_proof


def unhurried():
    return 60.0


@pytest.mark.parametrize(
    ("options", "listed"),
    [
        ({"clusters": 8}, False),
        ({"clusters": 25}, True),
        ({"clusters": 12, "width": 0.0, "metric": "man_2d"}, False),
        ({"clusters": 15, "width": 1e-3, "metric": "haversine"}, False),
    ],
)
def test_a_clustered_ring_is_close_to_its_checked_bound_without_a_tree(options, listed):
    instance, swept = clustered_ring(300, 1, **options)
    if listed:
        edges, costs = instance.all_edges()
        instance = instance.replace(edges=edges, edge_costs=costs)
    network = Network(instance)
    ring = Ring(network, 0)
    ring.shorten(unhurried)
    ring.prove(unhurried, nodes=0)
    assert ring.length <= swept
    assert 0.98 * ring.length < ring.bound <= check_proof(instance, document(network, ring.root, Branch())).bound


@pytest.mark.parametrize("seed", range(20))
def test_the_checker_confirms_held_karp_on_missing_dear_and_required_links(seed):
    rng = random.Random(seed)
    size, dear = rng.randint(5, 11), rng.choice([1, 10**6, 10**12])
    links = [(v, v + 1) for v in range(size - 1)] + [(0, size - 1)]
    edges = [edge for edge in combinations(range(size), 2) if edge in links or rng.random() < 0.6]
    costs = {edge: rng.randint(0, 99) * rng.choice([1, 1, dear]) for edge in edges}
    instance = as_ring(size, costs).replace(required=rng.sample(links, rng.choice([0, 1, size - 1])))
    ascent, root = HeldKarp(network := Network(instance), lambda: None), Branch()
    for _ in range(3):
        ascent.advance()
    root.add(ascent.best)
    checked = check_proof(instance, document(network, root, Branch())).bound
    assert ascent.best.bound <= checked <= sum(costs[edge] for edge in links)


def test_a_descent_ends_although_the_kernels_costs_differ_in_their_last_digits():
    network = Network(clustered_ring(1600, 2, clusters=30, metric="haversine", width=1e-2)[0])
    search, looks = RingSearch(network, 0), iter(range(100, -100, -1))
    search.shorten(lambda: next(looks), kicks=1)
    assert next(looks) > 0


@pytest.mark.parametrize(("degree", "local"), [(2.6, False), (4, False), (3, True), (14, False)])
def test_the_search_alone_finds_a_ring_in_a_thin_graph(degree, local):
    instance, planted = thin_ring(600, 3, degree, local)
    network = Network(instance)
    search = RingSearch(network, 0)
    search.shorten(unhurried, kicks=1000)
    assert ring_length(network, search.order) < planted


@pytest.mark.parametrize("seed", range(30))
def test_the_search_alone_equals_dynamic_programming_and_keeps_required_links(seed):
    rng = random.Random(seed)
    size, density = rng.randint(4, 11), rng.choice([0.3, 0.6, 1])
    planted = rng.sample(range(size), size)
    links = [tuple(sorted((planted[at - 1], planted[at]))) for at in range(size)]
    costs = {
        edge: rng.randint(0, 99) for edge in combinations(range(size), 2) if edge in links or rng.random() < density
    }
    required = rng.sample(links, rng.choice([0, 1, 3, size]))
    network = Network(as_ring(size, costs).replace(required=required))
    search = RingSearch(network, seed)
    search.shorten(unhurried, kicks=300)
    rewarded = costs | {edge: costs[edge] - 10_000 for edge in required}
    assert ring_length(network, search.order) == shortest_ring(size, rewarded) + 10_000 * len(required)


@pytest.mark.parametrize(("solver", "spokes"), [("auto", 5), ("exact", 11), ("search", 11)])
def test_an_impossible_ring_is_refuted_before_the_paths_have_a_design(solver, spokes, monkeypatch):
    def first_design(network, start, seed, steps, stopped):
        stops.append(stopped())
        return original(network, start, seed, steps, stopped)

    instance, original, stops = impossible_ring(1600, 0, spokes)[0], stages.first_design, []
    monkeypatch.setattr(stages, "first_design", first_design)
    result = solve(instance, solver, threads=1, proof=True)
    assert result.status == "infeasible" and all(stops)
    assert check_proof(instance, result.proof).infeasible


def test_iterations_fix_the_ring():
    instance = thin_ring(150, 0)[0]
    first, again = (solve(instance, "search", iterations=100, time_limit=limit) for limit in (None, 1000))
    assert first.cost < math.inf and np.array_equal(first.solution.edges, again.solution.edges)


@pytest.mark.parametrize("solver", ["exact", "search"])
def test_a_time_limit_keeps_the_search_going_until_it_is_stopped(solver, monkeypatch):
    def shorten(search, seconds_left, kicks=None):
        calls.append(kicks)
        original(search, seconds_left, 1)

    instance, original, calls = clustered_ring(1010, 0, width=0.3)[0], RingSearch.shorten, []
    monkeypatch.setattr(RingSearch, "shorten", shorten)
    result = solve(instance, solver, time_limit=3000, threads=1, progress=lambda _: calls.count(math.inf) > 20)
    assert result.interrupted
