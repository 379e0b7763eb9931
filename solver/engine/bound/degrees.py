"""A lower bound in linear time, from degrees alone.

In a design each node has two edges that are uplinks or lie in its layer, at most one of them an uplink, and a layer
of n nodes has at least 2 ceil(n / most) uplinks. The bound is the Lagrangian of these rows, so any prices give a
valid one. Keeping a node's price within half the cost of its unlisted edges spares looking at them.
"""

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.network import Network

WIDTH = 12
SWEEPS = 40


def cheap_bound(network: Network, layer: int) -> float:
    """No design pays less for this layer's edges and uplinks."""
    nodes = network.nodes(layer)
    starts, others, costs, ceiling = _listed_edges(network, nodes)
    uplinks = np.where(network.hubs.length[nodes] > 0, network.hubs.near["cost"][nodes, 0], np.inf)
    needed = 0 if layer == 1 else min(len(nodes), 2 * -(-len(nodes) // int(network.most[layer])))
    prices, premium = np.zeros(len(nodes)), 0.0
    for _ in range(SWEEPS):
        _raise_prices(starts, others, costs, uplinks - premium, ceiling, prices)
        if needed:
            places = [needed - 1, min(needed, len(nodes) - 1)]
            marginal = np.partition(uplinks - prices, places)[places]
            premium = max(0.0, float(marginal[np.isfinite(marginal)].sum() / 2))
    owners = np.repeat(np.arange(len(nodes)), np.diff(starts))
    on_edges = np.minimum(0.0, costs - prices[owners] - prices[others]).sum() / 2
    on_uplinks = np.minimum(0.0, uplinks - premium - prices).sum()
    rounding = 1e-9 * (2 * np.abs(prices).sum() + premium * needed)
    return max(0.0, float(2 * prices.sum() + premium * needed + on_edges + on_uplinks - rounding))


def _listed_edges(network: Network, nodes: Array) -> tuple[Array, Array, Array, Array]:
    """The edges that are among the cheapest at either end, grouped by node, and half the cost of any other."""
    near, count = network.neighbours.near[nodes], network.neighbours.length[nodes]
    ceiling = np.where(count > WIDTH, near["cost"][:, WIDTH], network.neighbours.beyond[nodes]) / 2
    tails, ranks = np.nonzero(np.arange(WIDTH) < count[:, None])
    heads, costs = near["node"][tails, ranks] - nodes[0], near["cost"][tails, ranks]
    keys, at = np.unique(np.concatenate([tails * len(nodes) + heads, heads * len(nodes) + tails]), return_index=True)
    starts = np.searchsorted(keys, np.arange(len(nodes) + 1) * len(nodes))
    return starts, keys % len(nodes), costs[at % max(1, len(costs))], ceiling


@kernel
def _raise_prices(starts: Array, others: Array, costs: Array, uplinks: Array, ceiling: Array, prices: Array) -> None:
    """Set each price midway between the second and third cheapest option, where the bound is highest."""
    for v in range(len(prices)):
        first, second, third = uplinks[v], np.inf, np.inf
        for at in range(starts[v], starts[v + 1]):
            value = costs[at] - prices[others[at]]
            third = min(third, max(second, value))
            second = min(second, max(first, value))
            first = min(first, value)
        if second < np.inf:
            prices[v] = min(ceiling[v], 0.5 * (second + third) if third < np.inf else second)
