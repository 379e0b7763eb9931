import math

import pytest

from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design, to_solution
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.tour import RingSearch, ring_length
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.paths import search_paths
from ringnet.solver.protocol import Options, Run
from ringnet.validator import validate


@pytest.fixture
def searched():
    return by_heuristics


def by_heuristics(instance, steps, threads=1):
    """The design that the heuristics alone reach, with its cost, or None. Each one that they offer is validated."""
    network, found = Network(instance), [None]
    ring = RingSearch(network, 0)
    ring.shorten(lambda: 1.0)
    if ring_length(network, ring.order) == math.inf:
        return None

    def check(design, _):
        solution = to_solution(network, ring.order, design)
        verdict = validate(instance, solution)
        assert verdict.feasible, verdict.violations
        found.append(solution.replace(cost=verdict.cost))

    best = Incumbent(check)
    first = first_design(network, Design.empty(network.size), 0, 20_000 + 100 * network.size, lambda: False)
    if not first.faults:
        assert best.offer(first.current(), first.current().cost(network))
    search_paths(network, first.current(), Budget(Run(instance, Options()), steps, threads=threads), best)
    return found[-1]
