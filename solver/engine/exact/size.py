"""Which instances the exact solver takes on."""

import numpy as np

from ringnet import Instance

MOST_NODES = 1500  # below the ring
MOST_STATES = 30_000_000  # hubs times nodes times path length, of any layer: the size of its completion bounds


def fits(instance: Instance, most_nodes: int = MOST_NODES) -> bool:
    sizes = np.bincount(instance.layers).tolist()
    states = (max(64, sizes[k - 1]) * sizes[k] * min(high + 1, sizes[k]) for k, (_, high) in instance.bounds.items())
    return sum(sizes[2:]) <= most_nodes and max(states) <= MOST_STATES
