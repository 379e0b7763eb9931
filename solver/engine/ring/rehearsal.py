"""Running the kernels that a ring needs on a small one, so that they are compiled before the clock starts."""

from functools import cache

import numpy as np

from ringnet import Instance
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.kernels.jit import random_state
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.ring import QUICK_ROOT
from ringnet.solver.engine.ring.subtours import subtours
from ringnet.solver.engine.ring.tour import TINY, RingSearch


def rehearse_ring(instance: Instance) -> None:
    """A tiny ring needs none of them."""
    size = len(instance.layer_nodes(1))
    if size <= TINY:
        return
    _search_and_cuts()
    if instance.edges is not None and (instance.layers[instance.edges] == 1).all(axis=1).sum() < size * (size - 1) // 2:
        _worms()
    if size > QUICK_ROOT:
        _held_karp()


def _small() -> Instance:
    layers, coords = [1] * 8 + [2, 2, 3, 3], np.random.default_rng(0).random((12, 2))
    return Instance(ids=range(12), layers=layers, bounds={2: (1, 1), 3: (1, 1)}, coords=coords, metric="euclidean")


@cache
def _search_and_cuts() -> None:
    RingSearch(Network(_small()), 0).shorten(lambda: 1.0, 1)
    triangle = 3, np.array([0, 1, 2]), np.array([1, 2, 0]), np.ones(3)
    list(subtours(*triangle))
    combs(*triangle, random_state(0))


@cache
def _worms() -> None:
    edges, costs = _small().all_edges()
    RingSearch(Network(_small().replace(edges=edges[1:], edge_costs=costs[1:])), 0).shorten(lambda: 1.0, 1)


@cache
def _held_karp() -> None:
    HeldKarp(Network(_small()), lambda: None).advance()
