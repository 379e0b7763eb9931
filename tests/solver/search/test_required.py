from itertools import permutations

import numpy as np
import pytest
from oracle import instance_with_required, optimum

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver import solve


@pytest.mark.parametrize("seed", range(40))
def test_equals_brute_force(searched, seed):
    instance = instance_with_required(seed)
    found = searched(instance, 20_000)
    assert (found and found.cost) == pytest.approx(optimum(instance))


@pytest.mark.parametrize(("nodes", "share", "sparse"), [(400, 0.5, False), (400, 0.8, True), (2000, 0.9, False)])
def test_completes_a_design_of_which_a_part_is_required(searched, nodes, share, sparse):
    instance = generate(random=nodes, layers=[20, nodes // 6], min_edges=[2, 2], max_edges=[4, 6], sparse=sparse)
    old = solve(instance, "search", iterations=30_000)
    edges = np.array([[instance.index[end] for end in edge] for edge in old.solution.edges])
    required = edges[np.random.default_rng(0).random(len(edges)) < share]
    assert searched(instance.replace(required=required), 60_000, threads=2).cost <= 1.005 * old.cost


def test_new_sites_find_each_other_among_many_kept_ones(searched):
    old = generate(random=2000, layers=[6, 200], max_edges=[7, 11])
    design = solve(old, "search", iterations=0)
    added = np.random.default_rng(1).uniform(old.coords.min(), old.coords.max(), (5, 2))
    grown = Instance(
        ids=[*old.ids, *"abcde"],
        layers=[*old.layers, *[3] * 5],
        bounds=old.bounds,
        coords=np.vstack([old.coords, added]),
        metric=old.metric,
        required=[[old.index[end] for end in edge] for edge in design.solution.edges],
    )
    apart = grown.cost(np.arange(2000, 2005)[:, None], np.arange(2000, 2005))

    def price(path):
        first, last = (grown.cost(2000 + end, grown.layer_nodes(2)) for end in (path[0], path[-1]))
        hubs = [[grown.index[node] for node in upper.nodes] for upper in design.solution.paths if upper.layer == 2]
        places = [np.searchsorted(grown.layer_nodes(2), nodes) for nodes in hubs]
        uplinks = min(first[g] + last[h] for nodes in places for g, h in permutations(nodes, 2))
        return uplinks + apart[path[:-1], path[1:]].sum()

    extra = min(min(price(order), price(order[:2]) + price(order[2:])) for order in permutations(range(5)))
    assert searched(grown, 20_000).cost == pytest.approx(design.cost + extra)
