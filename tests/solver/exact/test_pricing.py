"""Pricing against the enumeration of all paths, under random duals on random cuts and branching rows."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from paths import all_walks, coefficient, walk_cost

from ringnet import Instance
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.branching import COUNT, EDGE, TOGETHER, Split
from ringnet.solver.engine.exact.columns import to_columns, to_walks
from ringnet.solver.engine.exact.cuts.capacity import capacity_row
from ringnet.solver.engine.exact.cuts.links import link_row
from ringnet.solver.engine.exact.cuts.rank1 import PATTERNS, rank1_row
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing import pricer
from ringnet.solver.engine.exact.pricing.fixing import narrow
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.listing import list_paths
from ringnet.solver.engine.exact.pricing.pricer import Effort, price
from ringnet.solver.engine.exact.rows import coefficients, pack
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.units import Units

UNIT = 2**12  # all costs and duals here are whole multiples of it, so none is within the pricing's tolerance of zero


def random_network(rng):
    layers = [k for k, size in enumerate([rng.choice([3, 5]), 5, 6, 5], 1) for _ in range(size)]
    density = rng.choice([0.7, 1, 1])
    pairs = combinations(range(len(layers)), 2)
    edges = [(u, v) for u, v in pairs if layers[v] - layers[u] <= 1 and rng.random() < density]
    bounds = {k: (low := rng.choice([1, 1, 2]), rng.randint(low, 3)) for k in (2, 3, 4)}
    costs = [rng.choice([0, rng.randint(0, 100), rng.randint(0, 100)]) for _ in edges]
    return Network(Instance(ids=range(len(layers)), layers=layers, bounds=bounds, edges=edges, edge_costs=costs))


def random_rows(rng, network):
    for layer in network.path_layers:
        nodes, last = network.nodes(layer).tolist(), layer == network.last_layer
        for pattern in ([2, 1, 1, 1], [2, 1, 1, 1], rng.choice(PATTERNS.tolist())):
            divisor, *weights = filter(None, pattern)
            members = tuple(sorted(rng.sample(nodes, len(weights))))
            memory = tuple(sorted({*members, rng.choice(nodes)})) if last else None
            yield rank1_row(layer, members, tuple(weights), divisor, memory)
            yield capacity_row(layer, tuple(sorted(rng.sample(nodes, 4))), network.rules[layer])
        for kind in (COUNT, EDGE) if last else (COUNT, EDGE, TOGETHER):
            yield rng.choice(Split(kind, layer, tuple(sorted(rng.sample(nodes, 2))), 0.5).sides())
        pairs = list(combinations(network.nodes(layer - 1).tolist(), 2))
        for _ in range(5 if layer > 2 else 0):
            yield link_row(layer, rng.choice(nodes), tuple(sorted(rng.sample(pairs, rng.randint(1, 4)))))


class Case:
    """A layer under some duals, and the reduced cost of every allowed path. Each node remembers all the others."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.network = network = random_network(rng)
        self.number, self.rows, first = 2 + seed % 3, list(random_rows(rng, network)), network.first[2]
        highest = rng.choice([20, 60, 120])
        prizes = [rng.randint(-20, highest) for _ in range(network.size - first)]
        of_rows = [rng.choice([0, rng.randint(0, 80)]) * (1 if row.lower > 0 else -1) for row in self.rows]
        values, units = UNIT * np.array(prizes + of_rows, dtype=float), Units(network, 12, Bands())
        self.duals = Duals(self.rows, pack(network, self.rows), values, units)
        everything = Allowed.everything(network)
        self.allowed = replace(everything, remembers=np.ones_like(everything.remembers))
        for mask in (self.allowed.edges, self.allowed.pairs):
            for a, b in combinations(range(len(mask)), 2):
                mask[a, b] = mask[b, a] = rng.random() < 0.9
        self.active = [(row, dual) for row, dual in zip(self.rows, of_rows, strict=True) if dual]
        self.reduced = {
            walk: UNIT * (cost - sum(prizes[v - first] for v in walk[1:-1]))
            - UNIT * sum(dual * coefficient(network, row, walk) for row, dual in self.active)
            for walk, cost in all_walks(network, self.number)
            if allows(self.allowed, walk)
        }
        self.least = min([0.0, *self.reduced.values()])
        self.layer = Layer(network, self.number, np.zeros(1, dtype=np.bool_))
        self.sets = price(self.layer, self.duals, self.allowed, Effort.FULL).sets

    def below(self, limit, forgetting=True):
        """On the ring, a path needs only its cheapest hubs."""
        cheapest, cuts = {}, [(row, dual) for row, dual in self.active if row.memory and not forgetting]
        for walk, reduced in self.reduced.items():
            for row, dual in cuts if reduced < limit else ():
                forgotten = coefficient(self.network, row.for_sets(), walk) - coefficient(self.network, row, walk)
                reduced -= UNIT * dual * forgotten
            key = walk[1:-1] if self.number == 2 else walk
            cheapest[key] = min(cheapest.get(key, (reduced, walk)), (reduced, walk))
        return [walk for reduced, walk in cheapest.values() if reduced < limit]

    def cheapest_of_each_kind(self, walks):
        costs = {}
        for walk in walks:
            kind = frozenset(walk[1:-1] if self.number == 2 else walk)
            costs[kind] = min(costs.get(kind, np.inf), walk_cost(self.network, walk))
        return costs


def allows(allowed, walk):
    first = allowed.first
    hubs_allowed = walk[0] < first or allowed.pairs[walk[0] - first, walk[-1] - first]
    return hubs_allowed and all(allowed.edges[u - first, v - first] for u, v in pairwise(walk[1:-1]))


@pytest.mark.parametrize("seed", range(45))
def test_pricing_fixing_and_listing_agree_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr(pricer, "DEGREE", 2)
    if seed % 2:
        monkeypatch.setattr(pricer, "WIDTHS", dict.fromkeys((False, True), (1, 1)))
    case = Case(seed)
    for effort in Effort:
        priced = price(case.layer, case.duals, case.allowed, effort)
        assert priced.floor <= case.least
        assert priced.values.tolist() == [case.reduced[tuple(walk)] for walk in to_walks(priced.columns)]
        assert effort in (Effort.FEW_EDGES, Effort.FEW_LABELS) or bool(len(priced.values)) == (case.least < 0)
    assert seed % 2 or priced.floor >= case.least - UNIT / 2

    limit = case.least + 30 * UNIT
    narrowed = narrow(case.layer, case.duals, case.allowed, case.sets, limit)
    assert all(allows(narrowed, walk) for walk in case.below(limit))
    listed = list_paths(case.layer, case.duals, case.allowed, case.sets, limit, 20_000)
    wanted = case.below(limit, forgetting=False)
    assert case.cheapest_of_each_kind(to_walks(listed.columns)) == case.cheapest_of_each_kind(wanted)


def test_fixing_forbids_something():
    case = Case(1)
    assert (
        narrow(case.layer, case.duals, case.allowed, case.sets, case.least + 1).edges.sum() < case.allowed.edges.sum()
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_master_has_the_coefficients_of_the_definition(seed):
    case = Case(seed)
    walks = list(case.reduced)[::7]
    if case.number == case.network.last_layer:  # ng-paths
        walks += [(*walk[:-1], walk[1], walk[-1]) for walk in walks if len(walk) - 2 < case.layer.rule.most]
    matrix = coefficients(case.network, case.duals.arrays, to_columns(case.network, walks))
    dense = np.zeros((len(case.rows), len(walks)))
    dense[matrix.rows, matrix.columns] = matrix.values
    assert dense.tolist() == [[coefficient(case.network, row, walk) for walk in walks] for row in case.rows]
