from itertools import combinations

import numpy as np
import pytest

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.solver.engine.kernels.jit import kernel
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.design import Design, from_solution, to_solution
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.exchange import exchange
from ringnet.validator import validate


@kernel
def attempt(search, v, allowance):
    exchange(by_reference(search), v, allowance)


def descended(network, walks):
    annealer = Annealer(network, Design.of_walks(network.size, [[0, 3, 4, 1], *walks]), (0,))
    for v in np.tile(network.nodes(3), 100).tolist():
        attempt(annealer._search, v, -1e-9)
    return [walk for walk in annealer.current().walks(network) if walk[1] > 4]


def below_two_hubs(points, least, most):
    """The nodes 0 to 2 are the ring, 3 and 4 the hubs, and the points follow in their order."""
    coords = np.vstack([[[0, -9], [1, -9], [0, -8], [-1, 0], [-1, 1]], points])
    shape = {"layers": [1, 1, 1, 2, 2] + [3] * len(points), "bounds": {2: (1, 1), 3: (least, most)}}
    return Network(Instance(ids=range(len(coords)), coords=coords, metric="euclidean", **shape))


@pytest.mark.parametrize("kind", ["dense", "sparse", "required", "long", "min"])
def test_a_move_keeps_the_design_feasible_and_adds_less_than_is_allowed(kind):
    bounds = {"max_edges": [3, 40 if kind == "long" else 5], "min_edges": [1, 4 if kind == "min" else 1]}
    instance = generate(random=120, layers=[4, 16], sparse=kind == "sparse", **bounds)
    start = solve(instance, "search", iterations=0).solution
    instance = instance.keeping(start.edges[::4]) if kind == "required" else instance
    network, rng = Network(instance), np.random.default_rng(0)
    ring, design = from_solution(network, start)
    annealer, moves = Annealer(network, design, (0,)), 0
    cost = validate(instance, to_solution(network, ring, annealer.current())).cost
    of_the_ring = cost - annealer.value
    for v in rng.choice(network.nodes(3), 600).tolist():
        allowance, value = rng.exponential(network.scales[v]), annealer.value
        attempt(annealer._search, v, allowance)
        if annealer.value != value:
            verdict = validate(instance, to_solution(network, ring, annealer.current()))
            assert verdict.feasible, verdict.violations
            assert verdict.cost < cost + allowance + 1e-6
            assert verdict.cost == pytest.approx(of_the_ring + annealer.value)
            cost, moves = verdict.cost, moves + 1
    assert moves > 20


@pytest.mark.parametrize("seed", range(5))
def test_descent_leaves_no_stretch_that_is_better_reversed(seed):
    network = below_two_hubs(10 * np.random.default_rng(seed).random((11, 2)), 10, 10)
    [walk], cost = descended(network, [[3, *range(5, 16), 4]]), network.cost
    for i, j in combinations(range(1, len(walk) - 2), 2):
        a, b, c, d = walk[i], walk[i + 1], walk[j], walk[j + 1]
        assert j == i + 1 or cost(a, b) + cost(c, d) <= cost(a, c) + cost(b, d) + 1e-6


def test_two_full_paths_trade_their_far_stretches():
    rows = [[x, y] for y in (20, -20) for x in (0, 1, 2, 3, 4, 5)]
    upper, lower = list(range(5, 11)), list(range(11, 17))
    mixed = [[3, *upper[:1], *lower[1:4], *upper[4:], 4], [3, *lower[:1], *upper[1:4], *lower[4:], 4]]
    assert sorted(sorted(walk[1:-1]) for walk in descended(below_two_hubs(rows, 5, 5), mixed)) == [upper, lower]
