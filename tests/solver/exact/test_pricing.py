"""Pricing against the enumeration of all paths, under random duals on random cuts and branching rows."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from paths import all_walks, coefficient

from ringnet import Instance
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.branching import COUNT, EDGE, TOGETHER, Split
from ringnet.solver.engine.exact.columns import to_columns, to_walks
from ringnet.solver.engine.exact.cuts.capacity import capacity_row
from ringnet.solver.engine.exact.cuts.links import link_row
from ringnet.solver.engine.exact.cuts.subset_rows import subset_row
from ringnet.solver.engine.exact.pricing import pricer as pricing
from ringnet.solver.engine.exact.pricing.pricer import Duals, Effort, Pricer
from ringnet.solver.engine.exact.rows import coefficients, pack
from ringnet.solver.engine.model.network import Network


def random_network(rng):
    layers = [k for k, size in enumerate([rng.choice([3, 5]), 5, 6, 5], 1) for _ in range(size)]
    density = rng.choice([0.7, 1, 1])
    pairs = combinations(range(len(layers)), 2)
    edges = [(u, v) for u, v in pairs if layers[v] - layers[u] <= 1 and rng.random() < density]
    bounds = {k: (low := rng.choice([1, 1, 2]), rng.randint(low, 3)) for k in (2, 3, 4)}
    costs = [rng.choice([0, rng.uniform(0, 10), rng.uniform(0, 10)]) for _ in edges]
    return Network(Instance(ids=range(len(layers)), layers=layers, bounds=bounds, edges=edges, edge_costs=costs))


def random_rows(rng, network):
    for layer in network.path_layers:
        nodes = network.nodes(layer).tolist()
        for _ in range(2):
            yield subset_row(layer, tuple(sorted(rng.sample(nodes, 3))))
            yield capacity_row(layer, tuple(sorted(rng.sample(nodes, 4))), int(network.most[layer]))
        for kind in (COUNT, EDGE, TOGETHER):
            yield rng.choice(Split(kind, layer, tuple(sorted(rng.sample(nodes, 2))), 0.5).sides())
        pairs = list(combinations(network.nodes(layer - 1).tolist(), 2))
        for _ in range(5 if layer > 2 else 0):
            yield link_row(layer, rng.choice(nodes), tuple(sorted(rng.sample(pairs, rng.randint(1, 4)))))


class Case:
    """A layer's pricer, and the reduced cost of every allowed path."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.network = network = random_network(rng)
        self.layer, self.rows, first = 2 + seed % 3, list(random_rows(rng, network)), network.first[2]
        highest = rng.choice([2, 6, 12])
        prizes = [rng.uniform(-2, highest) for _ in range(network.size - first)]
        of_rows = [rng.choice([0, rng.uniform(0, 8)]) * (1 if row.lower > 0 else -1) for row in self.rows]
        self.duals = Duals(pack(network, self.rows), np.array(prizes + of_rows), 2.0)
        self.allowed = Allowed.everything(network)
        for mask in (self.allowed.edges, self.allowed.pairs):
            for a, b in combinations(range(len(mask)), 2):
                mask[a, b] = mask[b, a] = rng.random() < 0.9
        active = [(row, dual) for row, dual in zip(self.rows, of_rows, strict=True) if dual]
        self.reduced = {
            walk: cost / 2
            - sum(prizes[v - first] for v in walk[1:-1])
            - sum(dual * coefficient(network, row, walk) for row, dual in active)
            for walk, cost in all_walks(network, self.layer)
            if self.allows(walk)
        }
        self.least = min([0.0, *self.reduced.values()])
        self.pricer = Pricer(network, self.layer, np.zeros(1, dtype=np.bool_))

    def allows(self, walk):
        first, edges, pairs = self.allowed
        hubs_allowed = walk[0] < first or pairs[walk[0] - first, walk[-1] - first]
        return hubs_allowed and all(edges[u - first, v - first] for u, v in pairwise(walk[1:-1]))


@pytest.mark.parametrize("seed", range(45))
def test_pricing_and_fixing_agree_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr(pricing, "WIDTH", 1 if seed % 2 else 32)
    monkeypatch.setattr(pricing, "DEGREE", 2)
    case = Case(seed)
    for effort in Effort:
        priced = case.pricer.price(case.duals, case.allowed, effort)
        assert priced.floor <= case.least + 1e-9
        assert priced.values.tolist() == pytest.approx([case.reduced[tuple(walk)] for walk in to_walks(priced.columns)])
    assert bool(len(priced.values)) == (case.least < -1e-6)
    if seed % 2 == 0:
        assert priced.floor == pytest.approx(case.least, abs=1e-6)

    limit = case.least + 3
    case.pricer.fix(case.duals, case.allowed, limit)
    cheapest = {}  # on the ring, a path needs only its cheapest hubs
    for walk, reduced in case.reduced.items():
        key = walk[1:-1] if case.layer == 2 else walk
        cheapest[key] = min(cheapest.get(key, (reduced, walk)), (reduced, walk))
    assert all(case.allows(walk) for reduced, walk in cheapest.values() if reduced < limit)


def test_fixing_forbids_something():
    case = Case(1)
    before = case.allowed.edges.sum()
    case.pricer.fix(case.duals, case.allowed, case.least + 0.1)
    assert case.allowed.edges.sum() < before


@pytest.mark.parametrize("seed", range(6))
def test_the_master_has_the_coefficients_of_the_definition(seed):
    case = Case(seed)
    walks = list(case.reduced)[::7]
    matrix = coefficients(case.network, case.duals.rows, to_columns(case.network, walks)).toarray()
    assert matrix.tolist() == [[coefficient(case.network, row, walk) for walk in walks] for row in case.rows]
