"""Instances on which a bound is easily left far too low: tied costs, crowds, tight clusters, required links."""

import math

import numpy as np
import pytest
from hard_paths import clustered_towns, many_required, one_place, tied_costs
from oracle import exact_optimum, instance_with_required
from truth import faults

from ringnet import Instance, read_instance
from ringnet.solver import solve
from ringnet.solver.engine.exact.columns import to_columns
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.point import make_point
from ringnet.solver.engine.model.network import Network
from ringnet.validator import check_proof, validate
from ringnet.validator.proof import problem


def test_tied_costs_are_proved_at_the_optimum_of_brute_force():
    instances = [tied_costs(12, seed) for seed in range(40)]
    assert {0, 1, 2} <= set(map(exact_optimum, instances))
    for instance in instances:
        assert faults(instance, solve(instance, "exact", threads=1, time_limit=20, proof=True)) == []


@pytest.mark.parametrize("size", [60, 900])
def test_sites_on_one_point_list_different_neighbours(size):
    network = Network(one_place(size, seed=0))
    nodes = network.nodes(3)
    listed = network.neighbours.near[nodes, :8]
    assert np.bincount(listed["node"].ravel()).max() <= 8 + 3
    assert (listed["cost"] == network.cost(nodes[:, None], listed["node"])).all()
    assert all(len({node, *near}) == 9 for node, near in zip(nodes, listed["node"].tolist(), strict=True))


@pytest.mark.parametrize("seed", range(2))
def test_sites_on_one_point_get_a_close_bound(seed):
    instance = one_place(150, seed)
    result = solve(instance, "search", iterations=60_000, gap=0.02, proof=True)
    assert validate(instance, result.solution, proof=result.proof).proved_gap < 0.03


def test_tight_clusters_are_proved_at_the_optimum_of_brute_force():
    splits = set()
    for seed in range(40):
        instance = clustered_towns(3, seed, clusters=5, below=(4, 6)).replace(bounds={2: (1, 2), 3: (1, 3)})
        result = solve(instance, "exact", threads=1, time_limit=20, proof=True)
        assert faults(instance, result) == [], seed
        splits |= {result.proof["rows"][node["split"][0]]["kind"] for node in result.proof["paths"] if "split" in node}
    assert "band" in splits


def test_a_link_cut_takes_in_the_twins_of_its_hubs():
    """Hub 3 stands alone, 4 to 6 form a cluster, and 7 lies apart. No path above holds 3 with any other."""
    coords = [[0, 0], [1, 0], [2, 0], [0, 500], [1000, 0], [1001, 0], [1000, 1], [0, -900], [500, 0], [501, 0]]
    shape = {"ids": range(10), "layers": [1] * 3 + [2] * 5 + [3] * 2, "bounds": {2: (1, 3), 3: (1, 3)}}
    network = Network(Instance(**shape, coords=coords, metric="euclidean"))
    point = make_point(network, to_columns(network, [[0, 4, 5, 6, 7, 1], [3, 8, 9, 4]]), np.ones(2))
    assert {row.pairs for row in link_cuts(point, 0.1)} == {((3, 4), (3, 5), (3, 6))}


@pytest.mark.parametrize("seed", [2, 8])
def test_tight_clusters_below_a_large_ring_get_a_close_checked_bound(seed, monkeypatch):
    """The whole instance counts as too large to list, though neither part is."""
    monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 20_000)
    instance = clustered_towns(200, seed)
    result = solve(instance, threads=1, gap=0.03, time_limit=60, proof=True)
    assert validate(instance, result.solution, proof=result.proof).proved_gap <= 0.03


@pytest.mark.parametrize("by_geometry", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_simple_bound_is_the_proofs_and_pays_the_required_links(seed, by_geometry, monkeypatch):
    instance = many_required(80, seed)
    result = solve(instance, "search", iterations=0, proof=True)
    if by_geometry:
        monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 20)
    assert result.lower_bound == check_proof(instance, result.proof).bound
    assert instance.cost(*instance.required.T).sum() <= result.lower_bound <= result.cost


def test_the_simple_bound_with_required_links_is_never_above_the_optimum():
    for seed in range(60):
        instance = instance_with_required(seed)
        optimum, result = exact_optimum(instance), solve(instance, "search", iterations=0, proof=True)
        if optimum is not None:
            paid = math.fsum(instance.cost(*instance.required.T))
            assert paid * (1 - 1e-6) <= result.lower_bound <= check_proof(instance, result.proof).bound <= optimum, seed


def test_the_files_of_these_kinds_reach_their_figures(data):
    tied, required = (read_instance(data / "hard-cases" / f"{name}.json") for name in ("tied-costs", "required-300"))
    assert solve(tied, time_limit=20).lower_bound == 1
    result = solve(required, "search", iterations=20_000, seed=7, proof=True)
    assert result.lower_bound == check_proof(required, result.proof).bound >= 956_915
