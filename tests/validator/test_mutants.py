"""The validator, the naive checker and the oracle against each other."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import oracle
import pytest
from naive import broken_conditions, edge_prices
from town import DESIGN, town

from ringnet import Instance, Solution
from ringnet.validator import validate
from ringnet.validator.layered import components


def mutated(rng, instance, edges):
    """One random change. Swaps and exchanges keep degrees, so they make the subtle faults and new feasible designs."""
    edges = list(edges)
    (a, b), (c, d) = rng.sample(edges, 2)
    layer = dict(zip(instance.ids, instance.layers, strict=True))
    peer = rng.choice([node for node in instance.ids if layer[node] == layer.get(a, 1)])
    match rng.choice(["drop", "add", "move", "move", "swap", "swap", "exchange", "exchange", "relocate", "junk"]):
        case "drop":
            edges.remove((a, b))
        case "add":
            edges.append((peer, b))
        case "move":
            edges[edges.index((a, b))] = (b, peer)
        case "swap":
            edges = [tuple({a: peer, peer: a}.get(end, end) for end in edge) for edge in edges]
        case "exchange":
            alike = [(u, v) for u, v in edges if (layer.get(u), layer.get(v)) == (layer.get(a), layer.get(b))]
            c, d = rng.choice(alike)
            edges[edges.index((c, d))] = (c, b)
            edges[edges.index((a, b))] = (a, d)
        case "relocate":  # take a node from between its two neighbours and put it into an edge of its layer
            touching = [edge for edge in edges if peer in edge]
            others = [end for edge in touching for end in edge if end != peer]
            hosts = [(u, v) for u, v in edges if layer.get(u) == layer.get(v) == layer[peer] and peer not in (u, v)]
            if len(others) == 2 and hosts:
                c, d = rng.choice(hosts)
                edges = [edge for edge in edges if edge not in (*touching, (c, d))]
                edges += [tuple(others), (c, peer), (peer, d)]
        case "junk":
            edges.append(rng.choice([(b, a), (a, a), (a, "nowhere"), (a, d)]))
    return edges


def test_validator_and_naive_checker_agree_on_thousands_of_mutants():
    rng = random.Random(0)
    designs = [(instance, oracle.optimal_design(instance)) for instance in map(oracle.awkward_instance, range(30))]
    designs = [pair for pair in designs if pair[1]]
    designs += [(town(), DESIGN), (town(bounds={2: (1, 3), 3: (2, 3)}), DESIGN)] * 10
    designs += [(town(required=[(0, 1), (6, 11), (12, 13)]), DESIGN)] * 5
    seen = Counter()
    for instance, design in designs:
        edges = base = list(map(tuple, design.edges.tolist()))
        for _ in range(80):
            edges = mutated(rng, instance, edges if rng.random() < 0.4 else base)
            expected, cost = broken_conditions(instance, edges)
            verdict = validate(instance, Solution(edges=edges))
            assert {fault.condition for fault in verdict.violations} == expected, (instance, edges)
            assert verdict.feasible == (not expected)
            assert verdict.cost == (None if cost is None else pytest.approx(cost))
            seen[" ".join(sorted(expected))] += 1
            if verdict.feasible:
                assert nx.is_biconnected(nx.Graph(edges))
                assert design.cost is None or verdict.cost >= design.cost - 1e-9
                base = edges
    assert seen.total() > 3000
    assert min(seen[alone] for alone in ("", "i", "ii", "iii", "iv", "v", "edges", "required")) >= 5, seen


@pytest.mark.parametrize("seed", range(12))
def test_the_oracle_equals_the_best_of_all_edge_subsets(seed):
    rng = random.Random(seed)
    layers = [1, 1, 1, 2, 2, 2, 3, 3]
    uplinks = [(u, v) for u, v in combinations(range(8), 2) if layers[v] - layers[u] == 1]
    ring, optional = [(0, 1), (1, 2), (0, 2)], [(3, 4), (4, 5), (3, 5), (6, 7), *rng.sample(uplinks, 8)]
    costs = [rng.randint(0, 9) for _ in ring + optional]
    instance = Instance(
        ids=range(8), layers=layers, bounds={2: (1, 2), 3: (1, 1)}, edges=ring + optional, edge_costs=costs
    )
    if seed >= 6:
        instance = instance.replace(required=rng.sample(optional, 2))
    subsets = [[*ring, *chosen] for chosen in combinations(optional, 7)]  # a design has an edge a node, and one a path
    price = edge_prices(instance)
    feasible = [edges for edges in subsets if validate(instance, Solution(edges=edges)).feasible]
    best = min((sum(price[frozenset(edge)] for edge in edges) for edges in feasible), default=None)
    assert oracle.optimum(instance) == best


def test_the_oracle_does_not_round():
    dear = [1e20, 1e20, 1e20, 1e-9, 2e-9, 1e-9, 3e-9, 0, 0, 0]
    edges = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 4), (3, 4), (3, 5), (4, 6), (5, 6)]
    shape = {"ids": range(7), "layers": [1, 1, 1, 2, 2, 3, 3], "bounds": {2: (1, 1), 3: (1, 1)}}
    instance = Instance(**shape, edges=edges, edge_costs=dear)
    assert oracle.exact_optimum(instance) == sum(map(Fraction, dear)) - Fraction(2e-9)
    assert oracle.exact_optimum(instance.replace(required=[(1, 3)])) == sum(map(Fraction, dear)) - Fraction(1e-9)


def test_components_equal_those_of_networkx():
    for seed in range(30):
        graph = nx.gnm_random_graph(200, 8 * seed, seed=seed)
        label = components(200, np.array(graph.edges, dtype=np.int64).reshape(-1, 2))
        assert all(set(label[list(nodes)]) == {min(nodes)} for nodes in nx.connected_components(graph))
