"""An example plugin: build each layer from nearest neighbours, many times over, and keep the cheapest design."""

import math

import numpy as np

from ringnet import Instance, Path, Solution
from ringnet.solver import Run

RESTARTS = 200

Chain = list[int]  # node positions


class GreedySolver:
    """Nearest-neighbour paths with random restarts (example plugin)."""

    def solve(self, instance: Instance, run: Run) -> None:
        rng = np.random.default_rng(run.options.seed)
        best = math.inf
        for _ in range(run.options.iterations or RESTARTS):
            if run.stopped:
                return
            cost, solution = build(instance, rng)
            if solution is not None and cost < best:
                best = cost
                run.submit(solution)


def build(instance: Instance, rng: np.random.Generator) -> tuple[float, Solution | None]:
    """One design and its cost. The cost is infinite if the attempt needs an edge that the instance lacks."""
    ids, top = instance.ids, instance.layer_nodes(1)
    if len(top) < 3:
        return math.inf, None
    (ring,) = above = grow(instance, top, [len(top)], rng)
    cost = length(instance, [*ring, ring[0]])
    paths = []
    for layer, bounds in instance.bounds.items():
        nodes = instance.layer_nodes(layer)
        count = math.ceil(len(nodes) / (bounds.max + 1))  # as few paths as possible, of even size
        sizes = [len(part) for part in np.array_split(nodes, count)]
        if min(sizes) < bounds.min + 1:
            return math.inf, None
        chains = grow(instance, nodes, sizes, rng)
        for chain in chains:
            uplinks, first, last = cheapest_hubs(instance, chain, above)
            cost += uplinks + length(instance, chain)
            paths.append(Path(layer, hubs=(ids[first], ids[last]), nodes=[ids[node] for node in chain]))
        above = chains
    return cost, Solution(ring=[ids[node] for node in ring], paths=paths)


def grow(instance: Instance, nodes: np.ndarray, sizes: list[int], rng: np.random.Generator) -> list[Chain]:
    """Split the nodes into chains. Each starts at a random node and goes on to the nearest that is still free."""
    free = rng.permutation(nodes).tolist()
    chains = []
    for size in sizes:
        chain = [free.pop()]
        while len(chain) < size:
            chain.append(free.pop(int(instance.cost(chain[-1], free).argmin())))
        chains.append(chain)
    return chains


def cheapest_hubs(instance: Instance, chain: Chain, above: list[Chain]) -> tuple[float, int, int]:
    """The cost of both uplinks, and their hubs: two different nodes of one chain in the layer above."""
    choices = []
    for hubs in above:
        costs = instance.cost(chain[0], hubs)[:, None] + instance.cost(chain[-1], hubs)[None, :]
        np.fill_diagonal(costs, np.inf)
        first, last = np.unravel_index(costs.argmin(), costs.shape)
        choices.append((costs[first, last], hubs[first], hubs[last]))
    return min(choices)


def length(instance: Instance, walk: Chain) -> float:
    return float(instance.cost(walk[:-1], walk[1:]).sum())
