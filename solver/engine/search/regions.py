"""The search on large instances: one long cooling, shared among threads by cutting the design into regions."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.records import LONG
from ringnet.solver.engine.search.sweeps import sweep_districts

MOST_EPOCHS = 24  # the regions are cut anew this often, so that no border stays,
EPOCH_STEPS = 20  # but after no fewer steps per node than this: cutting and loading cost about as much as half a step
STEPS_PER_SECOND = 150_000  # a rough figure for planning by the clock
HOT, COLD = 0.8, 0.02  # in local edge lengths. The fall is linear: below a fifth of an edge length, little moves
UPPER_SHARE = 2.0  # an upper layer on its own gets this many times its share of the nodes,
MOST_UPPER_SHARE = 0.3  # and all of them together at most so much of the budget
# Steps per node. With fewer than the first, the upper layers stay as they were found on their own: the last needs all
# the time. With fewer than the second, they run colder than the last, since they would not settle again.
THAWED, FULL_HEAT = 1000, 4000
SWEEPING, SWEPT_FROM = 0.6, 150  # districts get this share of what the budget has beyond so many steps per node
SWEPT_NODES = 20_000  # in a larger network, loading a district takes about as long as cooling it


def search_in_regions(network: Network, design: Design, budget: Budget, best: Incumbent) -> None:
    """Cool a feasible design: each upper layer on its own where any hubs will do below, and then all together."""
    rng = np.random.default_rng(budget.run.options.seed)
    members, heat = network.layer > 1, 1.0
    if budget.run.options.start is None and not network.sparse and not len(network.required):
        upper = members & (network.layer < network.last_layer)
        share = min(MOST_UPPER_SHARE, UPPER_SHARE * upper.sum() / members.sum())
        design = _from_the_top(network, design, _part(budget, share), rng)
        best.offer(design, design.cost(network))
        budget = replace(budget, steps=(1 - share) * budget.steps)
        heat = min(1.0, _steps_per_node(budget, members) / FULL_HEAT)
        members = members & ~upper if heat < THAWED / FULL_HEAT else members
    sweeping = _sweeping_share(network, budget)
    for cooled in _cool(network, design, members, _part(budget, 1 - sweeping), rng, heat):
        best.offer(cooled, cooled.cost(network))
    if sweeping:
        sweep_districts(network, replace(budget, steps=sweeping * budget.steps), best, rng)


def _sweeping_share(network: Network, budget: Budget) -> float:
    steps = _steps_per_node(budget, network.layer > 1)
    if network.size > SWEPT_NODES or network.longest > LONG or steps <= SWEPT_FROM:
        return 0.0
    return SWEEPING * (1 - SWEPT_FROM / steps)


def _part(budget: Budget, share: float) -> Budget:
    return replace(budget, steps=share * budget.steps, until=budget.run.elapsed + share * budget.seconds_left)


def _steps_per_node(budget: Budget, members: Array) -> float:
    return float(min(budget.steps, budget.seconds_left * STEPS_PER_SECOND * budget.threads) / members.sum())


def _from_the_top(network: Network, start: Design, budget: Budget, rng: np.random.Generator) -> Design:
    """A step that need not look at the layers below is many times quicker, and is not held back by them."""
    design, layers = start, network.path_layers[:-1]
    for done, layer in enumerate(layers):
        part = replace(_part(budget, 1 / (len(layers) - done)), steps=budget.steps / len(layers))
        for cooled in _cool(network, design, network.layer == layer, part, rng, 1.0):
            design = cooled
    annealer = Annealer(network, design, (0,))
    return start if annealer.faults else annealer.current()


def _cool(
    network: Network, design: Design, members: Array, budget: Budget, rng: np.random.Generator, upper_heat: float
) -> Iterator[Design]:
    """Cool whole layers of a design. Yields the best design of each epoch."""
    epochs = int(np.clip(_steps_per_node(budget, members) / EPOCH_STEPS, 2, MOST_EPOCHS))
    temperatures = np.linspace(HOT, COLD, epochs + 1)

    def cool(epoch: int, region: Array, seed: int, until: float) -> Annealer:
        annealer = Annealer(network, design, (seed,), region)
        annealer.temper_upper_layers(upper_heat)
        annealer.hold_dear_links()
        progress = budget.progress(budget.steps / epochs / budget.threads, until - budget.run.elapsed)
        value = annealer.value

        def metered(made: int) -> float:
            nonlocal value
            budget.meter.advance(change=annealer.value - value)
            value = annealer.value
            return progress(made)

        annealer.cool(metered, temperatures[epoch], temperatures[epoch + 1], True, None)
        return annealer

    budget.meter.start_from(design.cost(network))
    merging = 0.0  # seconds that it took to put the regions together
    with ThreadPoolExecutor(budget.threads) as threads:
        for epoch in range(epochs):
            if budget.seconds_left <= merging:
                break
            until = budget.run.elapsed + budget.seconds_left / (epochs - epoch) - merging
            regions = _regions(network, design, members, budget.threads, rng) if budget.threads > 1 else [members]
            jobs = [threads.submit(cool, epoch, region, int(rng.integers(2**62)), until) for region in regions]
            annealers = [job.result() for job in jobs]
            began, design, cheapest = budget.run.elapsed, design.copy(), design.copy()
            for annealer in annealers:
                if not annealer.faults:
                    annealer.current(into=design)
                if annealer.best_cost < math.inf:
                    cheapest.adopt(annealer.best())
            del jobs, annealers, annealer
            merging = 2 * (budget.run.elapsed - began)
            yield cheapest


def _regions(network: Network, design: Design, members: Array, count: int, rng: np.random.Generator) -> list[Array]:
    """Masks of about equal size. Each holds whole trees: a path of the members' first layer with all below it."""
    nodes = np.flatnonzero(members)
    tree = design.components(network, network.layer[nodes[0]])
    sizes = np.bincount(tree[nodes], minlength=network.size)
    trees = np.flatnonzero(sizes)
    place = np.bincount(tree[nodes], _sweep(network, rng)[nodes])[trees] / sizes[trees]
    order = trees[np.argsort(place, kind="stable")]
    region = np.zeros(network.size, dtype=np.int64)
    region[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) * count // (len(nodes) + 1)
    masks = ((region[tree] == number) & members for number in range(count))
    return [mask for mask in masks if mask.any()]


def _sweep(network: Network, rng: np.random.Generator) -> Array:
    """Each node's place in a random sweep over the network: along a direction, or outward from a node."""
    coords = network.instance.coords
    if coords is not None and not np.isnan(coords).any():
        return (coords * rng.normal(size=coords.shape[1])).sum(axis=1)[network.order]
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    near = np.hstack([network.neighbours.near["node"][:, :4], network.hubs.near["node"][:, :2]])
    links = np.array([np.repeat(np.arange(network.size), near.shape[1]), near.ravel()])
    links = links[:, links[1] > 0]
    graph = coo_array((np.ones(links.shape[1], dtype=bool), tuple(links)), shape=(network.size, network.size))
    reached = breadth_first_order(graph, rng.integers(network.size), False, False)
    place = np.full(network.size, float(network.size))
    place[reached] = np.arange(len(reached))
    return place
