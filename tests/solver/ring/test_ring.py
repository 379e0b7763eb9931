import random
from itertools import combinations, permutations

import numpy as np
import pytest
from hard_rings import as_ring, shortest_ring

from ringnet.files.sources.sites import read_sites
from ringnet.metrics import distances
from ringnet.solver import solve
from ringnet.solver.engine.kernels.jit import random_state
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.ring import Ring
from ringnet.solver.engine.ring.subtours import subtours
from ringnet.validator import check_proof


@pytest.mark.parametrize("seed", range(40))
def test_branch_and_cut_alone_equals_dynamic_programming(seed):
    rng = random.Random(seed)
    size, density = rng.randint(4, 11), rng.choice([0.4, 0.6, 1])
    draw = rng.choice([lambda: rng.randint(0, 3), lambda: rng.uniform(0, 100)])
    costs = {edge: draw() for edge in combinations(range(size), 2) if edge == (0, 1) or rng.random() < density}
    ring, shortest = Ring(Network(as_ring(size, costs)), 0), shortest_ring(size, costs)
    ring.prove(lambda: 60.0)
    assert ring.settled
    assert ring.length == pytest.approx(shortest)
    assert ring.bound <= shortest * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_the_ring_is_exactly_shortest_when_most_links_are_very_dear(seed):
    rng = random.Random(seed)
    costs = {edge: rng.randint(1, 200) + 10**12 * (rng.random() < 0.7) for edge in combinations(range(11), 2)}
    result = solve(as_ring(11, costs), "exact", proof=True)
    assert (result.status, result.cost) == ("optimal", shortest_ring(11, costs))
    assert check_proof(as_ring(11, costs), result.proof).bound == result.cost


def test_the_petersen_graph_has_no_ring():
    edges = [edge for v in range(5) for edge in ((v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5))]
    for solver in ("exact", "search"):
        result = solve(as_ring(10, dict.fromkeys(edges, 1)), solver)
        assert (result.status, result.notes[0]) == ("infeasible", "no ring passes through all the nodes of layer 1")


def test_cuts_are_broken_by_their_point_and_by_no_ring():
    size, rng = 9, random.Random(0)
    tails, heads = np.triu_indices(size, 1)
    number = np.zeros((size, size), dtype=int)
    number[tails, heads] = number[heads, tails] = np.arange(len(tails))
    rings = np.array([(0, *order) for order in permutations(range(1, size)) if order[0] < order[-1]])
    ring_edges = number[rings, np.roll(rings, 1, axis=1)]
    # Two triangles of halves joined by three whole paths, mixed with rings or with three triangles.
    prism = {(0, 1): 0.5, (1, 2): 0.5, (0, 2): 0.5, (3, 4): 0.5, (4, 5): 0.5, (3, 5): 0.5}
    prism |= dict.fromkeys([(0, 6), (6, 3), (1, 7), (7, 8), (8, 4), (2, 5)], 1.0)
    triangles = [number[a + step, a + (step + 1) % 3] for a in (0, 3, 6) for step in range(3)]
    sizes_of_teeth, subtour_count = set(), 0
    for trial in range(30):
        values, share = np.zeros(len(tails)), rng.choice([0, 0.05, 0.9])
        values[[number[edge] for edge in prism]] = (1 - share) * np.array(list(prism.values()))
        values[rng.choice(ring_edges) if trial % 2 else triangles] += share
        for cut in [*subtours(size, tails, heads, values), *combs(size, tails, heads, values, random_state(trial))]:
            row = cut.coefficients(tails, heads)
            assert row @ values > cut.limit >= row[ring_edges].sum(axis=1).max()
            sizes_of_teeth.update(np.bincount(cut.teeth)[1:].tolist())
            subtour_count += not cut.teeth.any()
    assert subtour_count and {2, 3} <= sizes_of_teeth


@pytest.mark.parametrize(("name", "length"), [("gr48", 5046), ("st70", 675), ("gr96", 55209), ("ch150", 6528)])
def test_published_optima(data, name, length):
    sites = read_sites(data / "tsplib" / f"{name}.tsp")
    u, v = np.triu_indices(len(sites.ids), 1)
    values = distances(sites.metric, sites.coords, u, v) if sites.matrix is None else sites.matrix[u, v]
    costs = dict(zip(zip(u.tolist(), v.tolist(), strict=True), values.tolist(), strict=True))
    result = solve(as_ring(len(sites.ids), costs), "exact")
    assert (result.status, result.cost) == ("optimal", length)
