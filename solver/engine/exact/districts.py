"""A large neighbourhood for the search: districts of a design, each solved exactly (Schauer and Raidl 2016)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ringnet import Instance
from ringnet.solver.engine.exact.tree import Tree
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.search.districts import draw_districts

PATIENCE = 4.0  # seconds at least without a gain, and as long as the last one took to come: then the search has stalled
SHARE = 0.5  # of the time from then on
SIZE, LONGEST = 150, 6.0  # nodes of the first district, and seconds for each
GROWTH = 1.2  # of the size after a district that was solved; after any other it shrinks as much
HUBS = 4  # the nearest ones of each node on top of a district come with it


class ExactDistricts:
    """Turns between the rounds of a search. As long as its coolings gain, they gain faster, and keep all the time."""

    def __init__(self, network: Network, best: Incumbent, budget: Budget) -> None:
        self._network, self._best, self._budget = network, best, budget
        self._rng, self._size = np.random.default_rng(budget.run.options.seed), float(SIZE)
        self._began = self._gained_at = budget.run.elapsed
        self._cost, self._spent = best.cost, 0.0

    def take_turn(self) -> None:
        if self._best.cost < self._cost:
            self._gained_at, self._spent = self._budget.run.elapsed, 0.0
        while self._owed > 0 and self._budget.seconds_left > 0 and self._best.design is not None:
            self._improve(self._best.design.copy())
        self._cost = self._best.cost

    @property
    def _owed(self) -> float:
        stalled_at = self._gained_at + max(PATIENCE, self._gained_at - self._began)
        return SHARE * (self._budget.run.elapsed - stalled_at) - self._spent

    def _improve(self, design: Design) -> None:
        network, budget, began = self._network, self._budget, self._budget.run.elapsed

        def seconds_left() -> float:
            return min(budget.seconds_left, began + LONGEST - budget.run.elapsed)

        (members,) = draw_districts(network, design, int(self._size), 1, self._rng)
        design.adopt(solve_district(network, design, members, budget.threads, seconds_left))
        self._best.offer(design, design.cost(network))
        self._size = min(network.size, self._size * GROWTH if seconds_left() > 0 else max(20, self._size / GROWTH))
        self._spent += budget.run.elapsed - began


def solve_district(
    network: Network, design: Design, members: Array, threads: int, seconds_left: Callable[[], float]
) -> Design:
    """The members' best paths that the time allows. Members are whole paths of one layer with all that hangs below.

    They become an instance of their own, in which the paths above them are required links.
    """
    walks = list(design.walks(network))
    kept = _with_paths_above(network, members, walks)
    if network.layer[kept].max() < 3:  # an instance has three layers
        return Design.empty(network.size)
    walks = [walk for walk in walks if kept[walk[1]]]
    nodes, place = np.flatnonzero(kept), np.cumsum(kept) - 1
    frozen = np.array([link for walk in walks if not members[walk[1]] for link in pairwise(walk)], dtype=np.int64)
    required = np.vstack([frozen.reshape(-1, 2), network.required[members[network.required[:, 1]]]])
    part = Network(_instance(network, nodes, place[required]))
    inward, outward = np.argsort(part.order)[place], nodes[part.order]
    best = Incumbent(lambda _design, _cost: None, part)
    start = Design.of_walks(part.size, (inward[walk].tolist() for walk in walks))
    best.offer(start, start.cost(part))
    Tree(part, best, Branch()).grow(threads, seconds_left, lambda: None, lambda _seconds, _stopped: None)
    found = (outward[walk].tolist() for walk in (best.design or start).walks(part))
    return Design.of_walks(network.size, (walk for walk in found if members[walk[1]]))


def _with_paths_above(network: Network, members: Array, walks: list[list[int]]) -> Array:
    """The members, the paths of their present and nearest hubs, all that those hang on, and enough for a ring."""
    kept = members.copy()
    top = np.flatnonzero(members & (network.layer == network.layer[members].min()))
    kept[network.hubs.near["node"][top, :HUBS][np.arange(HUBS) < network.hubs.length[top, None]]] = True
    kept[:3] = True
    for walk in reversed(walks):
        if kept[walk[1:-1]].any():
            kept[walk] = True
    return kept


def _instance(network: Network, nodes: Array, required: Array) -> Instance:
    whole, chosen = network.instance, network.order[nodes]
    layers, edges, costs = whole.layers[chosen], whole.edges, whole.edge_costs
    if edges is not None and costs is not None:
        place = np.full(whole.num_nodes, -1)
        place[chosen] = np.arange(len(chosen))
        inside = (place[edges] >= 0).all(axis=1)
        edges, costs = place[edges[inside]], costs[inside]
    return Instance(
        ids=range(len(nodes)),
        layers=layers,
        bounds={layer: bounds for layer, bounds in whole.bounds.items() if layer <= layers.max()},
        coords=None if whole.coords is None else whole.coords[chosen],
        metric=whole.metric,
        edges=edges,
        edge_costs=costs,
        required=required,
    )
