"""Attempts at a design: pass messages in all layers, and reinforce them ever more until they agree on one."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.beliefs.exits import Exits, exits_of
from ringnet.solver.engine.search.beliefs.layer import LayerBeliefs
from ringnet.solver.engine.search.beliefs.work import Work

LIST_EVERY, CHOOSE_EVERY = 25, 5  # rounds
FIRST_ROUNDS, LATER_ROUNDS = 15, 2  # in which a layer gets used to its first list of paths, and to each later one
PRESS_FROM = 0.5  # the share of an attempt after which nodes on no path become urgent
NEARLY = 0.02  # with at most this share of the nodes left out, the reinforcement pauses: more would freeze them out
OVERTIME = 3  # an attempt that is nearly there may take so many times its rounds
NOISE = 0.1  # each link's weight is off by up to this share, which breaks ties and makes attempts differ


class Plan(NamedTuple):
    """How hard an attempt tries."""

    effort: int  # candidate paths for each node
    rounds: int  # of messages
    reinforcement: float  # its strength in the last round; it starts at 0
    echo: float  # see `LayerBeliefs.reinforce`
    thrift: float  # the dearest link's weight is the cheapest's times e to the minus this


# A graph with very few designs needs many candidates, or they miss those designs' paths. One with a few more edges
# has designs among its likeliest paths, and needs a slow reinforcement to reach one. Nothing tells them apart at first.
PLANS = (
    Plan(effort=40, rounds=300, reinforcement=0.45, echo=0.0, thrift=1.0),
    Plan(effort=200, rounds=400, reinforcement=0.1, echo=0.5, thrift=0.0),
    Plan(effort=50, rounds=800, reinforcement=0.35, echo=0.25, thrift=0.5),
    Plan(effort=800, rounds=400, reinforcement=0.05, echo=0.5, thrift=0.0),
    Plan(effort=40, rounds=2500, reinforcement=0.4, echo=0.0, thrift=0.0),
)


def attempts(network: Network, seed: int, work: Work) -> Iterator[Design]:
    """For each attempt on a sparse network, the paths that left fewest nodes out. It ends when the work is over."""
    exits, random = exits_of(network), np.random.default_rng(seed)
    dearness = np.searchsorted(np.sort(exits.cost), exits.cost) / max(len(exits.cost), 1)  # a rank, whatever the units
    for plan in cycle(PLANS):
        if work.over:
            return
        noise = random.uniform(1 - NOISE, 1 + NOISE, len(exits.tail))
        yield _attempt(network, exits, plan, noise * noise[exits.back] * np.exp(-plan.thrift * dearness), work)


def _attempt(network: Network, exits: Exits, plan: Plan, preference: Array, work: Work) -> Design:
    layers: list[LayerBeliefs] = []
    for number in network.path_layers:
        layers.append(LayerBeliefs(network, number, exits, layers[-1] if layers else None, plan.effort, work))
    left = fewest_left = network.size  # nodes on no path
    walks, progress = [], 0.0
    for done in range(OVERTIME * plan.rounds):
        if done % LIST_EVERY == 0:
            _list_paths(layers, LATER_ROUNDS if done else FIRST_ROUNDS, work)
        if work.over:
            break
        nearly = left <= NEARLY * network.size
        for layer in layers:
            layer.pass_messages(pressing=nearly or progress > PRESS_FROM)
            layer.consult_above()
            layer.reinforce(plan.reinforcement * progress, plan.echo, preference)
        if not nearly:
            progress += 1 / plan.rounds
        if (done + 1) % CHOOSE_EVERY == 0 and (left := sum(layer.choose() for layer in layers)) < fewest_left:
            fewest_left, walks = left, [walk for layer in layers for walk in layer.chosen_walks()]
        if not left or progress >= 1:
            break
    return Design.of_walks(network.size, walks)


def _list_paths(layers: list[LayerBeliefs], rounds: int, work: Work) -> None:
    """From the top down, since a layer's beliefs say which hubs the paths below may have."""
    for layer in layers:
        layer.list_paths()
        for _ in range(rounds):
            if work.over:
                return
            layer.pass_messages(pressing=False)
