"""Which instances the exact solver takes on."""

import math

import numpy as np

from ringnet import Instance
from ringnet.rules import PathRule
from ringnet.solver.engine.bound.degrees import LISTED_EDGES

MOST_NODES = 1500  # below the ring
MOST_STATES = 30_000_000  # hubs times nodes times path length, of any layer: the size of its completion bounds


def fits(instance: Instance, most_nodes: int = MOST_NODES) -> bool:
    """Whether the instance is small enough for the tables of branch-cut-and-price, and for the check of its proof."""
    sizes = np.bincount(instance.layers).tolist()
    rules = {k: PathRule.of(bounds, sizes[k]) for k, bounds in instance.bounds.items()}
    states = (max(64, sizes[k - 1]) * sizes[k] * rule.most for k, rule in rules.items())
    checkable = not instance.is_dense or instance.num_edges - math.comb(sizes[1], 2) < LISTED_EDGES
    return checkable and sum(sizes[2:]) <= most_nodes and max(states) <= MOST_STATES
