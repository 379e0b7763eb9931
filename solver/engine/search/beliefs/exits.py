"""The links below the ring, as seen from their nodes."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import arcs
from ringnet.solver.engine.model.network import Network


class Exits(NamedTuple):
    """The ways by which a path can leave each node: first its uplinks, then its links within the layer."""

    starts: Array  # node v has the exits from starts[v] to starts[v + 1] - 1
    tail: Array  # by exit, the node that it leaves
    head: Array  # by exit, the node or hub that it leads to
    back: Array  # by exit, the same link's exit at its other end; for an uplink, the exit itself
    cost: Array  # by exit
    required: Array  # by exit, 1 if every design holds the link, else 0
    duties: Array  # by node, how many of its exits are required


def exits_of(network: Network) -> Exits:
    tail, head, cost = arcs(network.instance, network.order)
    kept = np.flatnonzero((network.layer[tail] > 1) & (network.layer[head] <= network.layer[tail]))
    kept = kept[np.lexsort((head[kept], tail[kept]))]
    tail, head, cost = tail[kept], head[kept], cost[kept]
    keys, opposite = tail * network.size + head, head * network.size + tail
    within = network.layer[tail] == network.layer[head]
    back = np.where(within, np.searchsorted(keys, opposite), np.arange(len(keys)))
    required_keys = network.required[:, 0] * network.size + network.required[:, 1]
    required = np.isin(np.minimum(keys, opposite), required_keys).astype(np.int64)
    duties = np.bincount(tail[required > 0], minlength=network.size)
    return Exits(np.searchsorted(tail, np.arange(network.size + 1)), tail, head, back, cost, required, duties)
