import numpy as np
import pytest
from scipy.spatial.distance import cdist

from ringnet.generator import generate

BOUNDS = {"max_edges": [4, 6]}


def site_file(save, points):
    return save("points.csv", "id,x,y\n" + "".join(f"{at},{x},{y}\n" for at, (x, y) in enumerate(points)))


def reach(instance, layer):
    """The mean distance from a node to the nearest one of a layer."""
    return cdist(instance.coords, instance.coords[instance.layers == layer]).min(axis=1).mean()


def test_first_follows_the_source_s_order():
    instance = generate(random=12, layers=[3, 4], assign="first", **BOUNDS)
    assert instance.layers.tolist() == [1] * 3 + [2] * 4 + [3] * 5


def test_random_gives_every_node_a_chance():
    instances = (generate(random=12, layers=[3, 4], assign="random", seed=seed, **BOUNDS) for seed in range(200))
    shares = np.mean([instance.layers == 1 for instance in instances], axis=0)
    assert shares == pytest.approx(np.full(12, 0.25), abs=0.1)


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_spread_picks_the_middle_of_each_town(save, matrix_file, as_matrix, seed):
    towns = np.array([[0, 0], [1000, 100], [150, 900], [1100, 1200]])
    streets = np.array([[x, y] for x in (-20, 0, 20) for y in (-20, 0, 20)])
    points = np.random.default_rng(seed).permutation((towns[:, None] + streets).reshape(-1, 2))
    source = matrix_file(np.rint(cdist(points, points)).astype(int)) if as_matrix else site_file(save, points)
    instance = generate(source, layers=[4, 8], seed=seed, **BOUNDS)
    assert sorted(points[instance.layers == 1].tolist()) == sorted(towns.tolist())
    assert np.bincount(cdist(points[instance.layers == 2], towns).argmin(axis=1)).tolist() == [2] * 4


@pytest.mark.parametrize("distribution", ["uniform", "clustered"])
def test_spread_hubs_are_nearer_to_the_nodes_than_random_ones(distribution):
    arguments = {"random": 1500, "layers": [10, 100], "distribution": distribution, **BOUNDS}
    spread, random = generate(**arguments), generate(**arguments, assign="random")
    assert reach(spread, 1) < 0.9 * reach(random, 1)
    assert reach(spread, 2) < 0.9 * reach(random, 2)


@pytest.mark.parametrize("points", [[(5, 5)] * 20, [(at % 2, 0) for at in range(20)], [(at, 0) for at in range(20)]])
def test_spread_fills_the_layers_from_coincident_or_collinear_sites(save, points):
    instance = generate(site_file(save, points), layers=[5, 13], sparse=True, **BOUNDS)
    assert np.bincount(instance.layers).tolist() == [0, 5, 13, 2]


def test_spread_places_6000_hubs_among_85900_nodes(data):
    instance = generate(data / "tsplib/pla85900.tsp", layers=[60, 6000], max_edges=[7, 11])
    assert np.bincount(instance.layers).tolist() == [0, 60, 6000, 79_840]
    assert instance.is_dense
