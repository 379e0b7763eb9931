"""The search on large instances: one long cooling, shared among threads by cutting the design into regions."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer

EPOCHS = 24  # the regions are cut anew this often, so that no border stays
HOT, COLD = 2.0, 0.015


def search_in_regions(network: Network, design: Design, budget: Budget, best: Incumbent) -> None:
    """Cool a feasible design."""
    seed = budget.run.options.seed
    rng = np.random.default_rng(seed)
    temperatures = np.geomspace(HOT, COLD, EPOCHS + 1)

    def cool(epoch: int, region: int, members: Array | None, until: float) -> Annealer:
        annealer = Annealer(network, design, (seed, epoch + 1, region), members)
        progress = budget.progress(budget.steps / EPOCHS / budget.threads, until - budget.run.elapsed)
        annealer.cool(progress, temperatures[epoch], temperatures[epoch + 1], True, None)
        return annealer

    with ThreadPoolExecutor(budget.threads) as threads:
        for epoch in range(EPOCHS):
            if budget.seconds_left <= 0:
                break
            until = budget.run.elapsed + budget.seconds_left / (EPOCHS - epoch)
            regions = _regions(network, design, budget.threads, rng) if budget.threads > 1 else [None]
            jobs = [threads.submit(cool, epoch, region, members, until) for region, members in enumerate(regions)]
            annealers = [job.result() for job in jobs]
            design, cheapest = design.copy(), design.copy()
            for annealer in annealers:
                if not annealer.faults:
                    annealer.current(into=design)
                if annealer.best_cost < math.inf:
                    cheapest.adopt(annealer.best())
            best.offer(cheapest, cheapest.cost(network))


def _regions(network: Network, design: Design, count: int, rng: np.random.Generator) -> list[Array]:
    """Masks of about equal size. Each holds whole trees: a layer-2 path with all that hangs below it."""
    nodes = np.arange(network.first[2], network.size)
    tree = design.components(network, 2)
    trees = tree.max() + 1
    place = np.bincount(tree, _sweep(network, rng), trees) / np.bincount(tree)
    sizes = np.bincount(tree[nodes], minlength=trees)
    order = np.argsort(place, kind="stable")
    region = np.empty(trees, dtype=np.int64)
    region[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) * count // (len(nodes) + 1)
    masks = ((region[tree] == number) & (network.layer > 1) for number in range(count))
    return [mask for mask in masks if mask.any()]


def _sweep(network: Network, rng: np.random.Generator) -> Array:
    """Each node's place in a random sweep over the network: along a direction, or outward from a node."""
    coords = network.instance.coords
    if coords is not None and not np.isnan(coords).any():
        return coords[network.order] @ rng.normal(size=coords.shape[1])
    near = np.hstack([network.neighbours.near["node"][:, :4], network.hubs.near["node"][:, :2]])
    links = np.array([np.repeat(np.arange(network.size), near.shape[1]), near.ravel()])
    start = rng.integers(network.size)
    reached = breadth_first_order(_graph(links[:, links[1] > 0], network.size), start, False, False)
    place = np.full(network.size, float(network.size))
    place[reached] = np.arange(len(reached))
    return place


def _graph(links: Array, size: int) -> coo_array:
    return coo_array((np.ones(links.shape[1], dtype=bool), tuple(links)), shape=(size, size))
