"""Sweeps over a large design that has been cooled: district after district is cooled again, and kept if it gains.

A cooling of the whole leaves each area as it happened to freeze. Here each keeps the best of its tries.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.districts import Parts

HOT, COLD = 0.8, 0.05  # in local edge lengths
SMALLEST, LARGEST = 50, 150  # nodes in a district; each sweep draws a size
LENGTH = 1.5  # a district of n nodes gets this many times n * n steps
COVERED = 0.6  # the share of the nodes in one sweep; the rest would make ragged districts
LOWER = 0.2  # the chance that a sweep leaves one more layer as it is


def sweep_districts(network: Network, budget: Budget, best: Incumbent, rng: np.random.Generator) -> None:
    """Improve the design of `best` until the budget is spent."""
    steps_left = budget.steps

    def cool(members: Array, seed: int, steps: float) -> Design:
        annealer = Annealer(network, design, (seed,), members)
        annealer.hold_dear_links()
        before = annealer.value
        annealer.cool(budget.progress(steps, budget.seconds_left), HOT, COLD, False, None)
        budget.meter.advance(change=annealer.best_cost - before)
        return annealer.best()

    with ThreadPoolExecutor(budget.threads) as threads:
        while best.design is not None and steps_left > 0 and budget.seconds_left > 0:
            design, size = best.design.copy(), int(SMALLEST * (LARGEST / SMALLEST) ** rng.random())
            budget.meter.start_from(best.cost)
            parts = _parts(network, design, size, rng)
            districts, nodes_left = parts.districts(size, rng), COVERED * parts.sizes.sum()
            while nodes_left > 0 and steps_left > 0 and budget.seconds_left > 0:
                masks = list(islice(districts, budget.threads))
                nodes = sum(map(np.count_nonzero, masks))
                steps = min(LENGTH * size * nodes, steps_left)
                seeds = rng.integers(2**62, size=len(masks)).tolist()
                for cooled in list(threads.map(cool, masks, seeds, [steps / len(masks)] * len(masks))):
                    design.adopt(cooled)
                nodes_left, steps_left = nodes_left - nodes, steps_left - steps
            best.offer(design, design.cost(network))


def _parts(network: Network, design: Design, size: int, rng: np.random.Generator) -> Parts:
    """Mostly those of the highest layer of which a district holds more than one."""
    for layer in network.path_layers:
        parts = Parts(network, design, layer)
        if np.average(parts.sizes, weights=parts.sizes) < size and rng.random() > LOWER:
            break
    return parts
