"""A lower bound in linear time, from degrees alone.

In a design each node has two edges that are uplinks or lie in its layer, at most one of them an uplink, and a layer
of n nodes has at least 2 ceil(n / most) uplinks. The bound is the Lagrangian of these rows, so any prices give a
valid one. Keeping a node's price within half the cost of its unlisted edges spares looking at them.
"""

import math

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.record import Step, quantity
from ringnet.solver.engine.proof.units import BITS, Units

WIDTH = 12  # edges listed per node; the cheapest other one rarely limits a price
LISTED_EDGES = (
    3_000_000  # of the ring or of the paths; a checker lists fewer even if the instance is dense (docs/proofs.md)
)
SWEEPS = 40  # over all nodes; the bound has levelled off by then


def degree_step(network: Network, layers: range) -> Step:
    """No design pays less for the edges and uplinks of these layers than this step proves."""
    parts = [_LayerPrices(network, layer) for layer in layers]
    largest = max(part.largest for part in parts)
    units = Units(network, BITS - 2 - math.frexp(largest)[1], Bands())
    values, prices, premiums = zip(*(part.rounded(units) for part in parts), strict=True)
    rows = [(quantity("paths", layer=k), 2 * premium) for k, premium in zip(layers, premiums, strict=True) if premium]
    return Step("edges", units.scale, sum(values), np.concatenate(prices), lambda: rows)


class _LayerPrices:
    """A price for each node, and a premium for each uplink."""

    def __init__(self, network: Network, layer: int) -> None:
        nodes = network.nodes(layer)
        self._starts, self._others, self._costs, self._beyond = _listed_edges(network, nodes)
        self._uplinks = np.where(network.hubs.length[nodes] > 0, network.hubs.near["cost"][nodes, 0], np.inf)
        self._needed = 0 if layer == 1 else 2 * network.fewest_paths(layer)
        self._required = _required_edges(network, layer)
        self.prices, self.premium = np.zeros(len(nodes)), 0.0
        places = np.minimum([self._needed - 1, self._needed], len(nodes) - 1)
        for _ in range(SWEEPS):
            uplinks = self._uplinks - self.premium
            _raise_prices(self._starts, self._others, self._costs, uplinks, self._beyond / 2, self.prices)
            if self._needed:
                marginal = np.partition(self._uplinks - self.prices, places)[places]
                self.premium = max(0.0, float(marginal[np.isfinite(marginal)].sum() / 2))

    @property
    def largest(self) -> float:
        """The largest number that the step has to hold."""
        return max(float(np.abs(self.prices).max()), self.premium, float(self._required[2].max(initial=0.0)))

    def rounded(self, units: Units) -> tuple[int, Array, int]:
        """The bound, the prices and the premium, in whole units. A unit is left for ties among the nearest nodes."""
        prices = np.minimum(np.floor(np.ldexp(self.prices, units.scale)), np.floor(units.costs(self._beyond) / 2) - 1)
        premium = math.floor(math.ldexp(self.premium, units.scale))
        owners = np.repeat(np.arange(len(prices)), np.diff(self._starts))
        on_edges = units.costs(self._costs) - prices[owners] - prices[self._others]
        on_uplinks = units.costs(self._uplinks) - premium - prices
        tails, heads, costs = self._required
        on_required = np.maximum(units.costs(costs) - prices[tails] - prices[heads], 0.0)  # the negative are listed
        negative = on_edges[(on_edges < 0) & (owners < self._others)], on_uplinks[on_uplinks < 0]
        terms = np.concatenate([2 * prices, *negative, on_required])
        return premium * self._needed + sum(terms.astype(np.int64).tolist()), prices, premium


def _required_edges(network: Network, layer: int) -> tuple[Array, Array, Array]:
    """Ends and costs of those within the layer that a step may count: the checker finds them if it lists all edges."""
    instance, links = network.instance, network.required
    of_ring = math.comb(len(network.nodes(1)), 2)
    listed = not instance.is_dense or (of_ring if layer == 1 else instance.num_edges - of_ring) < LISTED_EDGES
    links = links[(network.layer[links] == layer).all(axis=1) & listed]
    tails, heads = links.T - network.first[layer]
    return tails, heads, network.cost(*links.T)


def _listed_edges(network: Network, nodes: Array) -> tuple[Array, Array, Array, Array]:
    """The edges that are among the cheapest at either end, grouped by node, and the least cost of any other."""
    near, count = network.neighbours.near[nodes], network.neighbours.length[nodes]
    beyond = np.where(count > WIDTH, near["cost"][:, WIDTH], network.neighbours.beyond[nodes])
    tails, ranks = np.nonzero(np.arange(WIDTH) < count[:, None])
    heads, costs = near["node"][tails, ranks] - nodes[0], near["cost"][tails, ranks]
    keys, at = np.unique(np.concatenate([tails * len(nodes) + heads, heads * len(nodes) + tails]), return_index=True)
    starts = np.searchsorted(keys, np.arange(len(nodes) + 1) * len(nodes))
    return starts, keys % len(nodes), costs[at % max(1, len(costs))], beyond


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
