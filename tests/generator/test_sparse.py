import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from naive import broken_conditions
from oracle import optimum

from ringnet import InputError, Solution
from ringnet.generator import generate
from ringnet.generator.build import build
from ringnet.generator.recipe import Recipe
from ringnet.generator.sparse import least_count
from ringnet.validator import validate


def pairs(edges):
    return {frozenset(edge) for edge in edges.tolist()}


def named(instance, edges):
    return [(instance.ids[u], instance.ids[v]) for u, v in edges]


def awkward_recipe(seed):
    """Three to five layers whose sizes are sums of allowed path sizes, with anything from the fewest edges to all."""
    rng = random.Random(seed)
    lows = [rng.randint(1, 3) for _ in range(rng.randint(2, 4))]
    highs = [low + rng.choice([0, 0, 1, 4, 50]) for low in lows]
    sizes = [rng.randint(3, 6)]
    for low, high in zip(lows, highs, strict=True):
        sizes.append(sum(rng.randint(low, min(high, 6)) + 1 for _ in range(rng.randint(1, 3))))
    shape = {"random": sum(sizes), "layers": tuple(sizes[:-1]), "min_edges": tuple(lows), "max_edges": tuple(highs)}
    shape.update(seed=seed, assign=rng.choice(["spread", "random", "first"]))
    dense = generate(**shape)
    least = least_count(sizes, dense.bounds)
    count = rng.choice([least, least, dense.num_edges, rng.randint(least, dense.num_edges)])
    return Recipe(**shape, sparse=True, edges=count), dense


def test_every_step_of_the_recipe_holds_on_awkward_parameters():
    for seed in range(150):
        recipe, dense = awkward_recipe(seed)
        instance, planted = build(recipe)
        graph = nx.Graph(instance.edges.tolist())
        assert graph.number_of_edges() == recipe.edges, recipe
        assert all(graph.has_edge(u, v) for u, v in combinations(instance.layer_nodes(1), 2)), recipe
        for layer in range(2, instance.num_layers + 1):
            assert nx.is_biconnected(graph.subgraph(instance.layer_nodes(layer).tolist())), recipe
        assert broken_conditions(instance, named(instance, planted))[0] == set(), recipe
        assert np.array_equal(instance.edge_costs, dense.cost(*instance.edges.T)), recipe


@pytest.mark.parametrize("seed", range(8))
def test_brute_force_finds_a_design_among_the_fewest_edges(seed):
    arguments = {"random": 14, "layers": [3, 5], "max_edges": [2, 2], "seed": seed}
    assert optimum(generate(**arguments, edges=22)) is not None
    with pytest.raises(InputError, match="at least 22"):
        generate(**arguments, edges=21)


@pytest.mark.parametrize("name", ["gr120", "brg180", "ali535", "a280"])
def test_the_planted_design_is_feasible_with_matrices_spheres_and_zero_distances(data, name):
    recipe = Recipe(source=data / f"tsplib/{name}.tsp", layers=(5, 25), max_edges=(4, 6), sparse=True)
    instance, planted = build(recipe)
    assert validate(instance, Solution(edges=named(instance, planted))).feasible


@pytest.fixture(scope="module")
def large():
    return build(Recipe(random=3000, layers=(12, 300), min_edges=(2, 3), max_edges=(7, 11), sparse=True))


def test_a_large_instance_holds_its_planted_design(large):
    instance, planted = large
    assert instance.name == f"rand3000-12-300-{66 + 4 * 2988}-s"
    assert validate(instance, Solution(edges=named(instance, planted))).feasible


def test_nothing_but_the_edge_set_depends_on_the_planted_design(large):
    instance, _ = large
    dense = generate(random=3000, layers=[12, 300], min_edges=[2, 3], max_edges=[7, 11])
    assert instance.edges.tolist() == sorted(sorted(edge) for edge in instance.edges.tolist())
    assert instance.replace(edges=None, edge_costs=None, name=dense.name, provenance=dense.provenance) == dense
    assert instance.provenance["parameters"].keys() - dense.provenance["parameters"].keys() == {"sparse", "edges"}


def test_planted_paths_do_not_follow_the_node_order(large):
    instance, planted = large
    gaps = np.abs(planted[:, 0] - planted[:, 1])
    assert gaps.mean() == pytest.approx(instance.num_nodes / 3, rel=0.1)  # as between two random positions


def test_most_planted_edges_are_as_short_as_the_others(large):
    instance, planted = large
    others = np.array([list(pair) for pair in pairs(instance.edges) - pairs(planted)])
    inner, decoys = (edges[(instance.layers[edges] == 3).all(axis=1)] for edges in (planted, others))
    assert np.mean(instance.cost(*inner.T) > np.quantile(instance.cost(*decoys.T), 0.99)) < 0.2


def test_each_node_is_linked_to_its_nearest_neighbour_and_hub():
    arguments = {"random": 200, "layers": [5, 30], "max_edges": [4, 6]}
    dense, listed = generate(**arguments), pairs(generate(**arguments, sparse=True).edges)
    for node in np.flatnonzero(dense.layers > 1):
        for layer in (dense.layers[node], dense.layers[node] - 1):
            costs = dense.cost(node, others := dense.layer_nodes(layer))
            assert any({node, other} in listed for other in others[costs == costs.min()])
