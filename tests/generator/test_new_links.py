"""`--new-links`: what the instance offers, at which cost, and that it has a design."""

import random
import warnings
from itertools import combinations

import numpy as np
import pytest
from oracle import optimum

from ringnet import InputError, Solution
from ringnet.generator import generate
from ringnet.generator.build import build
from ringnet.generator.recipe import Recipe
from ringnet.solver import solve
from ringnet.validator import validate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def files(save):
    """Sites numbered from 0, and links as (from, to, cost, available, required)."""

    def files(points, layers, links):
        sites = "".join(f"{at},{x},{y},{layers[at]}\n" for at, (x, y) in enumerate(points))
        rows = "".join(",".join(map(str, link)) + "\n" for link in links)
        return {
            "source": save("sites.csv", f"id,x,y,layer\n{sites}"),
            "links": save("links.csv", f"from,to,cost,available,required\n{rows}"),
        }

    return files


def scattered(count, seed=0):
    return np.random.RandomState(seed).randint(0, 1000, (count, 2))


def pairs_of(edges):
    return {tuple(sorted(pair)) for pair in edges.tolist()}


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_all_pairs(files, seed):
    rng, points, layers = random.Random(seed), scattered(12, seed), [1] * 4 + [2] * 4 + [3] * 4
    possible = [(u, v) for u, v in combinations(range(12), 2) if layers[v] - layers[u] <= 1]
    drawn = rng.sample(possible, 16)
    listed, barred = {pair: rng.randint(0, 900) for pair in drawn[:12]}, drawn[12:]
    rows = [(*pair, cost, "yes", "yes" if pair == drawn[0] else "no") for pair, cost in listed.items()]
    instance = generate(**files(points, layers, rows + [(*pair, 1, "no", "no") for pair in barred]), new_links=2.5)

    edges = [pair for pair in possible if pair not in barred]
    costs = [listed.get((u, v), 2.5 * np.hypot(*(points[u] - points[v]))) for u, v in edges]
    assert pairs_of(instance.new) == pairs_of(instance.edges) - set(listed)
    assert pairs_of(instance.required) == {drawn[0]} and not pairs_of(instance.edges) & set(barred)
    assert optimum(instance) == pytest.approx(optimum(instance.replace(edges=edges, edge_costs=costs, new=None)))


def test_far_clusters_with_barred_and_required_links_get_a_design(files):
    """The near pairs are of no use: no cluster is near another, and the nearest hubs are barred."""
    points = scattered(72) + 100_000 * (np.arange(72) % 4)[:, None]
    layers = [1] * 8 + [2] * 24 + [3] * 40
    rows = [(hub, site, 1, "no", "no") for hub in range(8, 32) for site in range(32, 72) if hub % 4 == site % 4]
    rows += [(32, 33, 5, "yes", "yes"), (33, 34, 5, "yes", "yes"), (8, 35, 5, "yes", "yes")]
    instance = generate(**files(points, layers, rows), new_links=3)
    result = solve(instance, "exact", threads=1, progress=lambda now: now.cost is not None)
    assert validate(instance, result.solution).feasible


@pytest.mark.parametrize("count", [200, 2000])
def test_the_size_is_linear(files, count):
    layers = [1] * (count // 10) + [2] * (count // 10 * 3) + [3] * (count // 10 * 6)
    instance = generate(**files(scattered(count), layers, [(0, 1, 5, "yes", "no")]), new_links=3)
    assert 6 * count < instance.num_edges < 13 * count


@pytest.mark.parametrize("points", [scattered(14), np.zeros((14, 2), dtype=int)], ids=["apart", "at one place"])
def test_a_star_gets_a_design_with_fitted_layers(files, points):
    rows = [(0, site, "", "yes", "yes" if site < 3 else "no") for site in range(1, 14)] + [(1, 2, "", "no", "no")]
    paths = files(points, [""] * 14, rows)
    instance, design = build(Recipe(**paths, assign="fit", layers=(4, 25), new_links=3))
    assert validate(instance, Solution(edges=design.tolist())).feasible
    assert (1, 2) not in pairs_of(instance.edges) and len(instance.required) == 2


LAYERS = [1, 1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize("factor", [0, -1, float("nan"), float("inf"), 1e300, True, "3"])
def test_bad_factors_are_refused(files, factor):
    with pytest.raises(InputError, match="--new-links takes a factor above 0"):
        generate(**files(scattered(7), LAYERS, [(0, 1, 5, "yes", "no")]), new_links=factor)


def test_it_needs_links_and_coordinates(files, save):
    with pytest.raises(InputError, match="--new-links adds to a list of links"):
        generate(random=20, layers=[3, 5], new_links=3)
    paths = files([*scattered(6), ("", "")], LAYERS, [(0, 1, 5, "yes", "no")])
    with pytest.raises(InputError, match="site 6 has no coordinates, which --new-links needs"):
        generate(**paths, new_links=3)
    save("sites.csv", "id,layer\n" + "".join(f"{at},{layer}\n" for at, layer in enumerate(LAYERS)))
    with pytest.raises(InputError, match="the sites have no coordinates, which --new-links needs"):
        generate(**paths, new_links=3)


@pytest.mark.parametrize(
    ("rate", "factor", "warned"), [(1.3, 3, False), (500, 3, True), (500, 1500, False), (0.01, 3, True)]
)
def test_prices_in_another_unit_are_remarked(files, rate, factor, warned):
    rows = [(at, at + 1, 100 * rate, "yes", "no") for at in range(6)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        generate(**files([(100 * at, 0) for at in range(7)], LAYERS, rows), new_links=factor)
    advice = [str(note.message) for note in caught if "another unit" in str(note.message)]
    assert [text.endswith(f"--new-links {3 * rate:g}") for text in advice] == [True] * warned


def test_a_required_link_that_skips_a_layer_is_refused(files):
    with pytest.raises(InputError, match="the required link 0 - 6 joins layers 1 and 3, so it skips a layer"):
        generate(**files(scattered(7), LAYERS, [(0, 6, 5, "yes", "yes")]))
