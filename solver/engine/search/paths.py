"""The search for the paths of all layers below the ring."""

from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.regions import search_in_regions
from ringnet.solver.engine.search.rounds import search_in_rounds

SMALL = 1200  # up to this many nodes, repeated coolings with recombination beat one long cooling


def default_steps(network: Network) -> int:
    """Where the search stops if it is given no limit."""
    return min(max(3000 * network.size, 200_000), 20_000_000)


def search_paths(network: Network, start: Design, budget: Budget, best: Incumbent) -> None:
    """Offer designs to `best` until the budget is spent. `start`, faults and all, serves until there is one."""
    if network.size <= SMALL:
        search_in_rounds(network, start, budget, best)
    elif best.design is not None:
        search_in_regions(network, best.design, budget, best)
