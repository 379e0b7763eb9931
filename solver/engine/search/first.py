"""A first feasible design: savings, or greedy insertion around whatever was given, then repair.

Where the repair fails, as on thin graphs, belief propagation takes turns with it.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from ringnet.solver.engine.model.design import ABSENT, NO_HUB, Design, Walk, holding_required
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.beliefs.work import WORK_PER_STEP, Work
from ringnet.solver.engine.search.savings import savings_design

POLISH = 0.02  # the temperature of a step per node after savings, which knows nothing of condition (iv)
IN_EARNEST = 200  # steps per node; a caller who gives fewer wants a quick repair, and no belief propagation
LEAST_HUNT = 1000  # steps per node that any other gets, which is enough for two attempts
SPELL = 20  # steps per node between two looks at how the repair is doing
CLOSE = 0.04  # faults per node; a repair that is down to these after a spell mostly succeeds, and thin graphs have more
PATIENCE = 5  # spells without a gain, after which even such a repair lets the belief propagation have a turn
SHARE_IF_CLOSE, SHARE_IF_FAR = 2.0, 0.1  # the repair's turn, as a multiple of the work of the attempt before it
MENDING = 2  # steps per node for fitting in the nodes that an attempt left out


def first_design(network: Network, start: Design, seed: int, steps: float, stopped: Callable[[], bool]) -> Annealer:
    """An annealer that holds a feasible design, unless links are missing or required and `steps` steps found none."""
    if len(start.lacking(network)):
        start = Design.of_walks(network.size, holding_required(network, list(start.walks(network))))
    restricted = network.sparse or (network.required >= network.first[2]).any()
    from_nothing = not restricted and (start.before == ABSENT).all()
    if from_nothing:
        start = savings_design(network.tamed)
    annealer = Annealer(network, start, (seed, 0))
    if network.sparse and network.segments.consistent and steps >= IN_EARNEST * network.size:
        return _repair_or_believe(network, annealer, seed, max(steps, LEAST_HUNT * network.size), stopped)
    if restricted:
        annealer.repair(steps, stopped)
        return annealer
    annealer.repair(1000 + 5 * network.size, stopped)
    if annealer.faults:
        walks = list(annealer.current().walks(network))
        even = chain.from_iterable(_fitting(network, layer, walks) for layer in network.path_layers)
        annealer = Annealer(network, Design.of_walks(network.size, even), (seed, 0))
    if from_nothing:
        annealer.cool(lambda made: 1.0 if stopped() else made / network.size, POLISH, POLISH, True, None)
    return annealer


def _repair_or_believe(
    network: Network, annealer: Annealer, seed: int, steps: float, stopped: Callable[[], bool]
) -> Annealer:
    """Let the repair and the belief propagation take turns, for about `steps` steps' worth of work in all."""
    _repair_while_promising(network, annealer, steps, stopped)
    if not annealer.faults:
        return annealer
    from ringnet.solver.engine.search.beliefs.attempt import attempts  # imports SciPy, which takes a while

    share = SHARE_IF_CLOSE if annealer.faults <= CLOSE * network.size else SHARE_IF_FAR
    head_start = annealer.steps
    work = Work((steps - head_start) * WORK_PER_STEP / (1 + share), stopped)
    for design in attempts(network, seed, work):
        believer = Annealer(network, design, (seed, 0))
        believer.repair(MENDING * network.size, stopped)
        if not believer.faults:
            return believer
        work.done += believer.steps * WORK_PER_STEP
        annealer.repair(head_start + share * work.done / WORK_PER_STEP - annealer.steps, stopped)
        if not annealer.faults:
            break
    return annealer


def _repair_while_promising(network: Network, annealer: Annealer, steps: float, stopped: Callable[[], bool]) -> None:
    fewest, idle_spells = annealer.faults, 0
    while annealer.faults and idle_spells < PATIENCE and annealer.steps < steps and not stopped():
        annealer.repair(5000 + SPELL * network.size, stopped)
        if annealer.faults > CLOSE * network.size:
            return
        fewest, idle_spells = min(fewest, annealer.faults), 0 if annealer.faults < fewest else idle_spells + 1


def _fitting(network: Network, layer: int, walks: list[list[int]]) -> Iterator[Walk]:
    """A layer's paths without hubs; strung together and cut evenly if one is too short. Enough on a dense graph."""
    paths = [walk[1:-1] for walk in walks if network.layer[walk[1]] == layer]
    if not all(network.rules[layer].fits(len(path)) for path in paths):
        nodes = np.concatenate(paths)
        paths = [part.tolist() for part in np.array_split(nodes, network.fewest_paths(layer))]
    return ([NO_HUB, *path, NO_HUB] for path in paths)
