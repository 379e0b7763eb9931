import math
from itertools import pairwise, permutations

import pytest
from oracle import optimum

from ringnet import InputError, Path, Solution
from ringnet.generator import generate
from ringnet.validator import validate

POINTS = [(0, 40), (35, 80), (50, 50), (90, 10), (75, 95), (10, 5), (99, 60)]
DEPOT = 2


def distance(a, b):
    return math.floor(math.dist(POINTS[a], POINTS[b]) + 0.5)


def vrp_text(capacity, demand=1, explicit=False):
    nodes = range(len(POINTS))
    lines = ["NAME: tiny", "TYPE: CVRP", f"DIMENSION: {len(POINTS)}", f"CAPACITY: {capacity}"]
    if explicit:
        lines += ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += [" ".join(str(distance(a, b)) for b in nodes) for a in nodes]
    else:
        lines += ["EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
        lines += [f"{at + 1} {x} {y}" for at, (x, y) in enumerate(POINTS)]
    lines += ["DEMAND_SECTION", *(f"{at + 1} {0 if at == DEPOT else demand}" for at in nodes)]
    return "\n".join([*lines, "DEPOT_SECTION", str(DEPOT + 1), "-1", "EOF"])


def cheapest_routes(customers, capacity):
    """The CVRP optimum over routes of at least two customers."""
    if not customers:
        return 0
    routes = (route for size in range(2, capacity + 1) for route in permutations(customers, size))
    costs = (
        sum(distance(a, b) for a, b in pairwise([DEPOT, *route, DEPOT]))
        + cheapest_routes(customers - set(route), capacity)
        for route in routes
        if min(customers) in route
    )
    return min(costs, default=math.inf)


@pytest.mark.parametrize("explicit", [False, True])
@pytest.mark.parametrize("capacity", [2, 3, 4, 6])
def test_the_optimum_is_that_of_the_routing_problem(save, capacity, explicit):
    instance = generate(save("tiny.vrp", vrp_text(capacity, explicit=explicit)))
    assert optimum(instance) == cheapest_routes(set(range(len(POINTS))) - {DEPOT}, capacity)


def test_each_best_known_solution_is_a_design_of_its_published_cost(data):
    files = sorted((data / "cvrp").glob("*.vrp"))
    assert len(files) == 16
    for file in files:
        *routes, (_, cost) = (line.split() for line in file.with_suffix(".sol").read_text().strip().splitlines())
        paths = [Path(3, ["depot4", "depot5"], [int(stop) + 1 for stop in route[2:]]) for route in routes]
        paths.append(Path(2, ["depot1", "depot2"], ["depot4", "depot5"]))
        verdict = validate(generate(file), Solution(ring=["depot1", "depot2", "depot3"], paths=paths))
        assert (verdict.feasible, verdict.cost) == (True, int(cost)), file.name


@pytest.mark.parametrize(
    ("text", "arguments", "reason"),
    [
        (vrp_text(1), {}, "CAPACITY is 1"),
        (vrp_text(4, demand=2), {}, "demand 2"),
        (vrp_text(4), {"layers": [3, 2]}, "leave out --layers"),
        (vrp_text(4), {"max_edges": [1, 2]}, "leave out --max-edges"),
    ],
)
def test_what_the_reduction_cannot_express_is_refused(save, text, arguments, reason):
    with pytest.raises(InputError, match=reason):
        generate(save("tiny.vrp", text), **arguments)
