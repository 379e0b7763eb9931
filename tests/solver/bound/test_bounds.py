"""The bounds for large instances: never above the optimum, close to it, and proved."""

import math
from fractions import Fraction

import numpy as np
import pytest
from oracle import awkward_instance, exact_optimum, instance_with_required

from ringnet import Instance
from ringnet.generator import generate
from ringnet.metrics import METRICS
from ringnet.solver import solve
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.bound.paths import pricer
from ringnet.solver.engine.bound.paths.ascent import Ascent, takes_on
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Branch, document
from ringnet.validator.proof import problem
from ringnet.validator.proof.check import check_proof


def climb(kind, network, rounds):
    """The steps that a bound goes through."""
    bound, steps = kind(network, lambda: None), []
    while not bound.finished and bound.rounds < rounds:
        bound.advance()
        if bound.best is not None and bound.best not in steps:
            steps.append(bound.best)
    return steps


def proof_of(network, *steps):
    ring, paths = Branch(), Branch()
    for step in steps:
        (ring if step.over == "trees" else paths).add(step)
    return document(network, ring, paths)


def checked(network, *steps):
    proved = check_proof(network.instance, proof_of(network, *steps))
    assert proved.rejected is None
    bound = math.inf if proved.infeasible else proved.bound
    assert bound >= sum(max(step.bound, 0) for step in steps)
    return bound


def scattered(metric, seed, sizes=(12, 24, 90), bounds=((1, 5), (2, 6)), whole=False):
    """Clusters of very different widths, with some nodes in one place."""
    rng = np.random.default_rng(seed)
    count, axes = sum(sizes), METRICS[metric].dimensions
    centres, widths = rng.uniform(-50, 50, (5, axes)), np.array([0.0, 0.3, 3.0, 10.0, 10.0])
    which = rng.choice(5, count, p=[0.04, 0.16, 0.2, 0.3, 0.3])
    coords = np.round(centres[which] + widths[which, None] * rng.uniform(-3, 3, (count, axes)), 1)
    coords *= 1 if metric in ("geo", "haversine") else 10 if whole else 5
    layers = np.repeat(np.arange(len(sizes)) + 1, sizes)
    return Instance(ids=range(count), layers=layers, bounds=dict(enumerate(bounds, 2)), coords=coords, metric=metric)


@pytest.fixture
def unlisted(monkeypatch):
    """The checker treats every dense instance as too large to list."""
    monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 0)


@pytest.mark.parametrize("make", [awkward_instance, instance_with_required])
def test_no_bound_is_above_brute_force(make):
    shares = []
    for seed in range(30):
        network = Network(make(seed))
        best = exact_optimum(network.instance)
        if takes_on(network):
            bound = checked(network, *climb(Ascent, network, 24)[-1:], *climb(HeldKarp, network, 2)[-1:])
            assert best is None or bound <= best, seed
            shares += [bound / best] if best else []
    assert np.median(shares) > 0.6


@pytest.mark.parametrize(
    "options",
    [
        {"layers": [4, 12], "max_edges": [4, 6], "assign": "random"},
        {"layers": [4, 10, 16], "max_edges": [3, 3, 4]},
        {"layers": [4, 12], "max_edges": [5, 20], "sparse": True},
    ],
)
def test_the_bound_is_a_little_below_what_exact_proves(options):
    instance = generate(random=55, seed=1, **options)
    result, network = solve(instance, solver="exact", threads=1), Network(instance)
    assert result.status == "optimal"
    bound = checked(network, climb(Ascent, network, 45)[-1], climb(HeldKarp, network, 10)[-1])
    assert 0.96 * result.cost <= bound <= result.cost


@pytest.mark.parametrize("metric", METRICS)
def test_geometry_and_the_full_list_of_edges_agree(metric, monkeypatch):
    network = Network(scattered(metric, seed=len(metric)))
    paths, ring = climb(Ascent, network, 21), climb(HeldKarp, network, 3)[-1]
    in_full = [checked(network, step) for step in (paths[0], paths[-1], ring)]
    monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 0)
    assert [checked(network, step) for step in (paths[0], paths[-1])] == in_full[:2]
    assert checked(network, ring) <= in_full[2]


@pytest.mark.parametrize("metric", ["euclidean", "man_3d", "geo", "att"])
def test_the_sieve_misses_no_negative_path(metric, monkeypatch):
    """With a few prizes raised, the verdict is that of the checker that lists all edges."""
    network, rng, verdicts = Network(scattered(metric, seed=3)), np.random.default_rng(0), []
    step = climb(Ascent, network, 18)[-1]
    for _ in range(12):
        proof = proof_of(network, step)
        prizes = proof["paths"][0]["steps"][0]["nodes"]
        prizes[:] = [prize - 2**13 for prize in prizes]
        for v in rng.choice(len(prizes), 2):
            prizes[v] += int(2 ** rng.uniform(14, 17))
        monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 10**9)
        verdicts.append(check_proof(network.instance, proof).rejected is None)
        monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 0)
        assert (check_proof(network.instance, proof).rejected is None) == verdicts[-1]
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize(("prize", "holds"), [(1000, True), (1002, False)])
def test_a_path_of_far_edges_alone_is_priced(prize, holds, unlisted):
    """Two clusters of 12 nodes lie 2000 apart, each on a hub. Only one node of each has a prize."""
    coords = [(0, 0), (2000, 0), (0, 9000)] + [(2000 * (v % 2), 0) for v in range(24)] + [(0, 0)] * 2
    layers = [1] * 3 + [2] * 24 + [3] * 2
    instance = Instance(ids=range(29), layers=layers, bounds={2: (1, 3), 3: (1, 1)}, coords=coords, metric="euc_2d")
    step = {"over": "paths", "scale": 0, "nodes": [0] * 22 + [prize, prize, 0, 0]}
    proof = {
        "format": "ringnet-proof/1",
        "nodes": list(range(29)),
        "rows": [],
        "ring": [{}],
        "paths": [{"steps": [step]}],
    }
    assert (check_proof(instance, proof).rejected is None) == holds


def test_required_links_count_in_a_dense_instance(unlisted):
    free = scattered("euclidean", seed=5)
    tied = free.replace(required=[(0, 7), (2, 20), (15, 30), (14, 50), (60, 100)])
    networks = Network(free), Network(tied)
    low, high = (checked(own, climb(Ascent, own, 30)[-1], climb(HeldKarp, own, 5)[-1]) for own in networks)
    assert 1.03 * low < high <= solve(tied, solver="search", iterations=30_000).cost


def test_a_table_without_memories_gives_the_same_bound(monkeypatch):
    network = Network(generate(random=300, layers=[5, 40], max_edges=[7, 11]))
    full = climb(Ascent, network, 12)[-1]
    monkeypatch.setattr(pricer, "FULL_TABLE", 0)
    assert checked(network, climb(Ascent, network, 12)[-1]) == pytest.approx(full.bound, rel=0.01)


@pytest.mark.parametrize("listed", [True, False])
def test_a_step_over_trees_has_the_value_of_its_definition(listed, monkeypatch):
    from scipy.sparse.csgraph import minimum_spanning_tree

    monkeypatch.setattr(problem, "MOST_LISTED_EDGES", 10**9 * listed)
    for seed in range(5):
        instance, ring = scattered("euc_2d", seed, sizes=(70, 2, 2), bounds=((1, 1), (1, 1)), whole=True), np.arange(70)
        prizes = np.random.default_rng(seed).integers(-9, 9, 70)
        reduced = instance.cost(ring[:, None], ring) - prizes[:, None] - prizes
        tree = minimum_spanning_tree(np.triu(reduced + 100, 1)).sum() - 69 * 100
        step = {"over": "trees", "scale": 0, "nodes": prizes.tolist(), "special": seed}
        proof = {
            "format": "ringnet-proof/1",
            "nodes": list(range(74)),
            "rows": [],
            "ring": [{"steps": [step]}],
            "paths": [{}],
        }
        second = np.sort(np.delete(reduced[seed], seed))[1]
        assert check_proof(instance, proof).bound == Fraction(tree + second + 2 * prizes.sum())


def test_held_karp_is_close_to_the_shortest_ring(unlisted):
    """A grid of 12 by 12 with sides of 10 has a ring of 1440, and no shorter one."""
    coords = [(10 * (v % 12), 10 * (v // 12)) for v in range(148)]
    layers, bounds = [1] * 144 + [2, 2, 3, 3], {2: (1, 1), 3: (1, 1)}
    network = Network(Instance(ids=range(148), layers=layers, bounds=bounds, coords=coords, metric="euc_2d"))
    assert checked(network, climb(HeldKarp, network, 30)[-1]) == 1440
