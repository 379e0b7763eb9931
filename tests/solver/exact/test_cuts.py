"""Each family's cuts are broken by the point that they came from, and by no feasible design."""

import random
from functools import cache

import numpy as np
import pytest
from paths import all_walks, coefficient, layer_designs

from ringnet.generator import generate
from ringnet.solver.engine.exact.columns import to_columns
from ringnet.solver.engine.exact.cuts.capacity import capacity_cuts
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.cuts.rank1 import rank1_cuts
from ringnet.solver.engine.exact.point import make_point
from ringnet.solver.engine.model.network import Network


@cache
def small(middle, last):
    """A network, its walks, and a 0-1 row over the walks for each design. Ring hubs occur in no cut, so are fixed."""
    network = Network(generate(random=3 + middle + last, layers=[3, middle], max_edges=[2, 2]))
    walks = [walk for layer in (2, 3) for walk, _ in all_walks(network, layer) if layer == 3 or walk[-1] == 1]
    number = {walk: at for at, walk in enumerate(walks)}
    designs = [
        [number[walk] for walk in (*upper, *lower)]
        for upper in layer_designs(network, 2, [(0, 1)])
        if all(walk[1] < walk[-2] for walk in upper)
        for lower in layer_designs(network, 3, [walk[1:-1] for walk in upper])
    ]
    return network, walks, np.array(designs)


def rank1_cuts_of_all_sizes(point, violation):
    return [row for k, part in point.items() for row in rank1_cuts(part, violation, 8, True, () if k == 3 else None)]


@pytest.mark.parametrize("family", [link_cuts, capacity_cuts, rank1_cuts_of_all_sizes])
@pytest.mark.parametrize("sizes", [(5, 4), (4, 5)])
def test_cuts_hold_for_all_designs(family, sizes):
    network, walks, designs = small(*sizes)
    rng, seen = random.Random(0), {}
    for _ in range(60):
        chosen = [walk for k in (2, 3) for walk in rng.sample([w for w in walks if network.layer[w[1]] == k], 5)]
        values = np.array([rng.uniform(0.1, 0.5) for _ in chosen])
        for row in family(make_point(network, to_columns(network, chosen), values), 1e-3):
            total = values @ [coefficient(network, row, walk) for walk in chosen]
            if family is capacity_cuts:  # as if paths of one node made up for what the point leaves uncovered
                total += len(row.nodes) - values @ [len(set(row.nodes) & set(walk[1:-1])) for walk in chosen]
            assert not row.lower <= total <= row.upper
            if row.quantity not in seen and len(seen) < 40:
                seen[row.quantity] = row
                sums = np.array([coefficient(network, row, walk) for walk in walks])[designs].sum(axis=1)
                assert row.lower <= sums.min() <= sums.max() <= row.upper
    assert len(seen) >= 5
    assert family is not link_cuts or any(len(row.pairs) > 1 for row in seen.values())
    assert family is not rank1_cuts_of_all_sizes or any(len(row.nodes) > 3 for row in seen.values())
