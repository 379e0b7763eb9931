"""A lower bound that is at least the cost of the required links.

The bound from degrees cannot count a required uplink, since a step over edges lets each node take its cheapest one.
This step over paths pays every required link in full. Each node without one adds the least that passing it costs.
"""

import math

import numpy as np

from ringnet.solver.engine.bound.paths.ascent import ROOM, takes_on
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.record import Step, quantity
from ringnet.solver.engine.proof.units import Units

BITS = 35  # of the dearest multiplier times the nodes on a path; the checker admits 37 on any instance


def required_step(network: Network) -> Step | None:
    """The step for the paths, or None if they have no required link or are too large for a step over paths."""
    links = network.required[network.required[:, 1] >= network.first[2]]
    if not len(links) or not takes_on(network):
        return None
    costs = network.cost(*links.T)
    edges, uplinks = (
        np.where(lists.length > 0, lists.near["cost"][:, 0], np.inf) for lists in (network.neighbours, network.hubs)
    )
    passing = np.minimum(edges, edges / 2 + uplinks)  # half of two edges, or half of one and a whole uplink
    passing[links[network.layer[links[:, 0]] == network.layer[links[:, 1]], 0]] = 0.0
    passing[links[:, 1]] = 0.0
    passing = np.minimum(passing, costs.max())[network.first[2] :]
    scale = BITS - math.frexp((network.longest + 1) * costs.max())[1]
    units = Units(network, min(max(scale, -1000), 1000), Bands())
    prizes, discounts = np.maximum(units.costs(passing) - ROOM, 0.0), units.costs(costs).astype(np.int64).tolist()
    rows = [(quantity("edge", nodes=tuple(link)), paid) for link, paid in zip(links.tolist(), discounts, strict=True)]
    return Step("paths", units.scale, sum(discounts) + sum(map(int, prizes.tolist())), prizes, lambda: rows)
