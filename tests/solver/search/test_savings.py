from itertools import combinations, pairwise

import numpy as np
import pytest

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver.engine.model.design import ABSENT
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.savings import SHAPE, savings_design


def paths_of(network, layer):
    return [walk[1:-1] for walk in savings_design(network).walks(network) if network.layer[walk[1]] == layer]


def links(paths):
    return {frozenset(pair) for path in paths for pair in pairwise(path)}


def by_the_textbook(network, layer):
    nodes, cost = network.nodes(layer).tolist(), network.cost
    uplink = {v: cost(v, network.nodes(layer - 1)).min() for v in nodes}
    pairs = [(u, v) for u, v in combinations(nodes, 2) if cost(u, v) <= uplink[u] + uplink[v]]
    paths = [[v] for v in nodes]
    for u, v in sorted(pairs, key=lambda pair: SHAPE * cost(*pair) - uplink[pair[0]] - uplink[pair[1]]):
        first, second = (next(path for path in paths if node in path) for node in (u, v))
        at_ends = u in (first[0], first[-1]) and v in (second[0], second[-1])
        if at_ends and first is not second and len(first) + len(second) <= network.rules[layer].most:
            paths = [path for path in paths if path is not first and path is not second]
            paths.append((first if first[-1] == u else first[::-1]) + (second if second[0] == v else second[::-1]))
    return paths


@pytest.mark.parametrize("seed", range(10))
def test_equals_the_textbook_method_where_all_nodes_are_neighbours(seed):
    network = Network(generate(random=25, layers=[3, 11], max_edges=[3, 4], seed=seed))
    for layer in (2, 3):
        assert links(paths_of(network, layer)) == links(by_the_textbook(network, layer))


@pytest.mark.parametrize("distribution", ["uniform", "clustered"])
@pytest.mark.parametrize(("least", "most"), [(1, 1), (1, 11), (4, 6), (20, 60)])
def test_paths_are_disjoint_within_their_bounds_and_linked_both_ways(least, most, distribution):
    shape = {"layers": [3, 40], "min_edges": [1, least], "max_edges": [7, most]}
    network = Network(generate(random=843, distribution=distribution, **shape))
    design, paths = savings_design(network), paths_of(network, 3)
    assert paths
    assert all(least < len(path) <= most + 1 for path in paths)
    placed = [v for v in network.nodes(3) if design.before[v] != ABSENT]
    assert sorted(v for path in paths for v in path) == placed
    assert all(design.before[v] == u for path in paths for u, v in pairwise(path))


def test_far_from_the_hubs_no_path_is_wasted():
    rng = np.random.default_rng(0)
    coords = np.vstack([rng.random((5, 2)), 100 + rng.random((400, 2))])
    shape = {"layers": [1] * 3 + [2] * 2 + [3] * 400, "bounds": {2: (1, 1), 3: (1, 39)}}
    network = Network(Instance(ids=range(405), coords=coords, metric="euclidean", **shape))
    assert [len(path) for path in paths_of(network, 3)] == [40] * 10
