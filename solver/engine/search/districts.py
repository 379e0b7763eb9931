"""Districts: small parts of a design that can be solved again while the rest stays as it is."""

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network

LINKS = 12  # two paths are the closer, the more of each node's this many cheapest edges run between them


def draw_districts(network: Network, design: Design, size: int, count: int, rng: np.random.Generator) -> list[Array]:
    """Up to `count` disjoint masks of about `size` nodes: of whole trees, or else of paths of the last layer."""
    layer, label = 2, design.components(network, 2)
    if 3 * np.bincount(label).max() > 2 * size or rng.random() < 0.25:
        layer, label = network.last_layer, design.components(network, network.last_layer)
    first = network.first[layer]
    part = np.unique(label[first:], return_inverse=True)[1]
    sizes = np.bincount(part)
    tails, ranks = np.nonzero(np.arange(LINKS) < network.neighbours.length[first:, None])
    links = np.zeros((len(sizes), len(sizes)))
    np.add.at(links, (part[tails], part[network.neighbours.near["node"][first + tails, ranks] - first]), 1.0)
    links += links.T
    free = np.ones(len(sizes), dtype=bool)
    masks: list[Array] = []
    while len(masks) < count and free.any():
        chosen = _grow(links, sizes, free, size, rng)
        free &= ~chosen
        masks.append(np.concatenate([np.zeros(first, dtype=bool), chosen[part]]))
    return masks


def _grow(links: Array, sizes: Array, free: Array, size: int, rng: np.random.Generator) -> Array:
    """From a random part on, add the one that is most tightly linked to those chosen, give or take some noise."""
    chosen, pull, noise = np.zeros_like(free), 1e-3 * rng.random(len(sizes)), 1 + rng.random(len(sizes))
    while sizes[chosen].sum() < size and (free & ~chosen).any():
        added = np.argmax(np.where(free & ~chosen, pull * noise, -1.0))
        chosen[added] = True
        pull += links[added] / sizes
    return chosen
