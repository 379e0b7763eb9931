"""The heuristics where a few links are far dearer than the rest."""

import random

import numpy as np
import pytest
from oracle import awkward_instance, optimum

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver.engine.model.magnitudes import TAMED_FROM, TAMED_TO, tame
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.tour import RingSearch


def repriced(instance, costs):
    return instance.replace(edges=instance.all_edges()[0], edge_costs=costs)


def ordinary_part(instance, design):
    """The number of dear links, and the cost of the rest."""
    costs = instance.cost(*np.vectorize(instance.index.get)(design.edges).T)
    return (costs >= 1e9).sum(), costs[costs < 1e9].sum()


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_of_magnitudes_ends_near_the_optimum(searched, seed):
    instance, rng = awkward_instance(seed), random.Random(seed)
    unit, dear = rng.choice([1e-9, 1, 1e6]), rng.choice([[1e9], [1e12, 1e20], [1e100], [1e9, 1e20, 1e100]])
    share = rng.choice([0.05, 0.3, 0.7])
    costs = [rng.choice(dear) if rng.random() < share else unit * cost for cost in instance.all_edges()[1]]
    instance = repriced(instance, costs)
    found = searched(instance, 20_000)
    best = optimum(instance)
    assert found is None if best is None else found.cost == pytest.approx(best, rel=1e-3, abs=0)


@pytest.mark.parametrize("dear", [1e9, 1e100])
def test_avoidable_dear_links_leave_the_scales_and_the_rest_alone(searched, dear):
    plain = generate(random=150, layers=[8, 30], max_edges=[4, 6])
    edges, costs = plain.all_edges()
    good = searched(plain, 60_000)
    used = {frozenset(map(plain.index.get, edge)) for edge in good.edges.tolist()}
    spare = np.array([frozenset(edge) not in used for edge in edges.tolist()])
    instance = repriced(plain, np.where(spare & (costs > np.quantile(costs, 0.15)), dear, costs))
    assert Network(instance).scales.max() <= 2 * Network(plain).scales.max()
    assert searched(instance, 60_000).cost <= 1.01 * good.cost


def test_forced_dear_links_leave_the_rest_alone(searched):
    plain = generate(random=150, layers=[8, 30], max_edges=[4, 6])
    edges, costs = plain.all_edges()
    at_one_site = (edges == plain.layer_nodes(3)[0]).any(axis=1)
    instance = repriced(plain, np.where(at_one_site, 1e11, costs))
    count, rest = ordinary_part(instance, searched(instance, 60_000))
    assert count == 2
    assert rest <= 1.01 * searched(repriced(plain, np.where(at_one_site, 0, costs)), 60_000).cost


@pytest.mark.parametrize("dear", [1e9, 1e20])
def test_the_ring_is_shortened_round_a_site_with_dear_links_only(dear):
    """The sites lie on a circle, whose order is the best one for all but the dear site."""
    size = 60
    angles = np.random.default_rng(0).permutation(size) * 2 * np.pi / size
    coords = np.column_stack([np.cos(angles), np.sin(angles)])[[*range(size), 0, 0, 0, 0]]
    shape = {"ids": range(size + 4), "layers": [1] * size + [2, 2, 3, 3], "bounds": {2: (1, 1), 3: (1, 1)}}
    plain = Instance(**shape, coords=coords, metric="euclidean")
    edges, costs = plain.all_edges()
    network = Network(repriced(plain, np.where((edges == 7).any(axis=1), dear, costs)))
    ring = RingSearch(network, 0, np.arange(size))
    ring.shorten(lambda: 1.0)
    lengths = np.sort(network.cost(ring.order, np.roll(ring.order, 1)))
    assert lengths[:-2].sum() == pytest.approx((size - 2) * 2 * np.sin(np.pi / size))


def test_taming_keeps_the_order_and_the_usual_costs():
    costs = np.array([0, 1e-9, 3, 3 * TAMED_FROM, 1e9, 1e20, 2e20, 1e100])
    tamed = tame(costs, 3.0)
    assert (np.diff(tamed) > 0).all()
    assert tamed == pytest.approx([*costs[:4], *tamed[4:7], 3 * TAMED_TO])
