"""Thin graphs, on which the repair finds no design and belief propagation does."""

from itertools import count, pairwise

import networkx as nx
import numpy as np
import pytest
from thin_graphs import thin_graph

from ringnet.solver import solve
from ringnet.solver.engine.model.design import Design, to_solution
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.beliefs.attempt import attempts
from ringnet.solver.engine.search.beliefs.candidates import HubPairs, Lister
from ringnet.solver.engine.search.beliefs.exits import exits_of
from ringnet.solver.engine.search.beliefs.work import Work
from ringnet.solver.engine.search.first import first_design
from ringnet.validator import validate

KINDS = {
    "three layers": {"size": 1000},
    "four layers": {"size": 1000, "bounds": ((1, 3), (1, 4), (1, 6))},
    "min above 1": {"size": 1000, "bounds": ((2, 5), (3, 7))},
    "required links": {"size": 1000, "required": 0.1},
    "denser": {"size": 600, "extra": 3},
}


def never():
    return False


def first(network, seed=0, steps=2e6, stopped=never):
    return first_design(network, Design.empty(network.size), seed, steps, stopped)


def is_valid(network, design):
    """Whether the validator accepts the paths, beneath any ring through the 8 nodes of layer 1."""
    ring = nx.Graph(edge for edge in np.argsort(network.order)[network.instance.edges].tolist() if max(edge) < 8)
    order = next(cycle for cycle in nx.simple_cycles(ring) if len(cycle) == 8)
    return validate(network.instance, to_solution(network, order, design)).feasible


@pytest.mark.parametrize("kind", KINDS)
def test_a_thin_graph_gets_a_design_that_the_repair_misses(kind):
    network = Network(thin_graph(seed=1, **KINDS[kind])[0])
    alone = Annealer(network, Design.empty(network.size), (0, 0))
    alone.repair(30 * network.size, never)
    assert alone.faults
    assert is_valid(network, first(network).current())


def test_the_search_improves_the_design_and_bounds_it():
    instance, planted = thin_graph(1300, seed=2)
    start, end = (solve(instance, "search", iterations=steps, threads=1) for steps in (0, 30_000))
    assert 0 < end.lower_bound <= end.cost < min(start.cost, planted)


def test_a_seed_gives_one_design():
    network = Network(thin_graph(600, seed=3)[0])
    one, again = (next(attempts(network, 5, Work(np.inf, never))) for _ in range(2))
    assert list(one.walks(network)) == list(again.walks(network)) != []


def without_a_design():
    """The last node has lost its links."""
    instance = thin_graph(150, seed=0)[0]
    kept = instance.edges.max(axis=1) < 149
    return Network(instance.replace(edges=instance.edges[kept], edge_costs=instance.edge_costs[kept]))


def test_without_a_design_the_steps_end_the_hunt():
    assert first(without_a_design(), steps=30_000).faults


@pytest.mark.parametrize("calls", [0, 1, 10, 100, 1000, 3000])
def test_a_stop_ends_the_attempts_wherever_it_comes(calls):
    asked = count()
    made = list(attempts(without_a_design(), 0, Work(np.inf, lambda: next(asked) >= calls)))
    assert len(made) <= 1
    assert next(asked) < calls + 10


@pytest.mark.parametrize("seed", range(4))
def test_with_room_for_all_the_list_holds_every_valid_path_once(seed):
    network = Network(thin_graph(60, seed, 1.5, ((1, 3), (2, 4)), layers=[4, 12], required=0.1)[0])
    graph = nx.Graph(np.argsort(network.order)[network.instance.edges].tolist())
    pairs = [(h, g) for h in range(4, 16) for g in range(h + 1, 16) if (h + g) % 3]
    expected = []
    for h, g in pairs:
        for walk in nx.all_simple_paths(graph.subgraph([h, g, *range(16, 60)]), h, g, cutoff=6):
            links = {frozenset(link) for link in pairwise(walk)}
            if len(walk) >= 5 and all({u, v} in links for u, v in network.required.tolist() if {u, v} & {*walk[1:-1]}):
                expected.append(walk)

    exits = exits_of(network)
    hubs = HubPairs(np.array([h * 60 + g for h, g in pairs]), np.ones(len(pairs)))
    found = Lister(network, 3, exits, 5000, Work(np.inf, never)).likeliest(np.ones(len(exits.tail)), hubs)
    assert sorted(found.walks(exits)) == sorted(expected) != []
