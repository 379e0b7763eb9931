"""The lists of cheapest edges against all edges. Bounds rest on them, so no cheaper edge may be left out."""

import numpy as np
import pytest

from ringnet import Instance
from ringnet.solver.engine.model.network import Network


@pytest.mark.parametrize("metric", ["euclidean", "euc_2d", "geo", "att"])
@pytest.mark.parametrize("size", [14, 100, 450])
def test_lists_hold_the_cheapest_edges_where_sites_coincide_or_round_to_one_cost(metric, size):
    layers = np.repeat([1, 2, 3], [size, 6, size])
    for seed in range(8):
        rng = np.random.default_rng(seed)
        places = rng.random((size, 2)) * (0.02 if metric == "geo" else 2.0)
        chosen = np.where(rng.random(len(layers)) < 0.6, rng.integers(1 + seed**2, size=len(layers)) % size, -1)
        coords = places[np.where(chosen < 0, rng.integers(size, size=len(layers)), chosen)]
        shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: (1, 3), 3: (1, 3)}}
        network = Network(Instance(**shape, coords=coords, metric=metric))
        near, length, beyond = network.neighbours
        for nodes in map(network.nodes, (1, 2, 3)):
            listed, costs = near[nodes, : length[nodes[0]]], network.cost(nodes[:, None], nodes)
            assert (listed["cost"] == np.sort(costs, axis=1)[:, : listed.shape[1]]).all()
            assert (listed["cost"] == network.cost(nodes[:, None], listed["node"])).all()
            np.put_along_axis(costs, listed["node"] - nodes[0], np.inf, axis=1)
            assert (np.isinf(costs).sum(axis=1) == listed.shape[1] + 1).all()
            assert (costs >= beyond[nodes, None]).all()
