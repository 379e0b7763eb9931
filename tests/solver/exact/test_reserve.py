"""The reserve against reduced costs that are summed path by path."""

import random
from itertools import pairwise

import numpy as np
import pytest
from paths import all_walks, coefficient

from ringnet.generator import generate
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import to_columns, to_walks
from ringnet.solver.engine.exact.cuts.capacity import capacity_row
from ringnet.solver.engine.exact.cuts.rank1 import rank1_row
from ringnet.solver.engine.exact.master import Master, Snapshot
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.reserve import Reserve, Stock
from ringnet.solver.engine.exact.scope import Labelled
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.units import Units

UNIT = 2**12


@pytest.mark.parametrize("seed", range(10))
def test_it_gives_the_allowed_paths_of_negative_reduced_cost_as_rows_come_and_go(seed):
    rng = random.Random(seed)
    network = Network(generate(random=14, layers=[3, 5], max_edges=[2, 2], seed=seed))
    costs = {walk: cost for layer in (2, 3) for walk, cost in all_walks(network, layer)}
    stocks = {k: Stock(to_columns(network, [w for w in costs if network.layer[w[1]] == k]), 1.0, 1.0) for k in (2, 3)}
    master, nodes = Master(network), network.nodes(3).tolist()
    reserve = Reserve(master, [Layer(network, k, np.zeros(1, dtype=np.bool_)) for k in (2, 3)])
    triples = {tuple(sorted(rng.sample(nodes, 3))) for _ in range(5)}
    rows = [rank1_row(3, triple, (1, 1, 1), 2, triple) for triple in triples]
    rows += [capacity_row(3, tuple(nodes[at : at + 4]), network.rules[3]) for at in range(3)]
    banned = set(nodes[:2])
    scope, mean = (
        Labelled(Allowed.everything(network).without(tuple(nodes[:2]), as_hubs=False)),
        int(np.mean([*costs.values()])),
    )

    for turn in range(4):
        present = rng.sample(rows, 3)
        master.load(Snapshot(tuple(present), stocks[2].columns[:0]), Units(network, 12, Bands()))
        if turn == 0:
            reserve.load(stocks)
        prizes = [rng.randint(0, mean // 2) for _ in range(master.covers)]
        of_rows = [rng.randint(0, mean // 4) * (1 if row.lower > 0 else -1) for row in present]
        master.duals = master.as_duals(UNIT * np.array(prizes + of_rows, dtype=float))
        reduced = {
            walk: cost
            - sum(prizes[v - 3] for v in walk[1:-1])
            - sum(dual * coefficient(network, row, walk) for row, dual in zip(present, of_rows, strict=True))
            for walk, cost in costs.items()
            if not any({u, v} == banned for u, v in pairwise(walk))
        }
        found = [reduced[tuple(walk)] for walk in to_walks(reserve.price(scope))]
        assert found == sorted(value for value in reduced.values() if value < 0) != []
