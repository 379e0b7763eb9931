"""A first order of the ring by the greedy rule: take the cheapest edge that joins the ends of two pieces."""

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import chains
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.segments import NONE
from ringnet.solver.engine.ring.nearest import Nearest

WIDTH = 5  # edges that each end offers in a round


def greedy_order(network: Network, nearest: Nearest) -> Array:
    """The pieces start as the required segments. Those that no edge joins follow each other over missing edges."""
    size = len(network.nodes(1))
    beside = [[mate for mate in mates if mate != NONE] for mates in network.segments.mates[:size].tolist()]
    far_end, joined = network.segments.far_end[:size].tolist(), True
    while joined:
        ends, joined = np.flatnonzero(np.array(far_end) != NONE), False
        others, costs = nearest.among(ends, WIDTH)
        offers = np.argsort(costs, axis=None, kind="stable")[: np.isfinite(costs).sum()]
        for u, v in zip(ends[offers // WIDTH].tolist(), others.ravel()[offers].tolist(), strict=True):
            a, b = far_end[u], far_end[v]
            if a not in (NONE, v) and b != NONE:
                far_end[u] = far_end[v] = NONE
                far_end[a], far_end[b], joined = b, a, True
                beside[u].append(v)
                beside[v].append(u)
    return np.array([node for chain in chains(beside) for node in chain])
