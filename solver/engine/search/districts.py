"""Districts: small parts of a design that can be solved again while the rest stays as it is."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network

LINKS = 12  # two paths are the closer, the more of each node's this many cheapest edges run between them


class Parts:
    """A design's paths of one layer, each with all that hangs below it. Districts are made of these."""

    def __init__(self, network: Network, design: Design, layer: int) -> None:
        self._first = first = network.first[layer]
        self._part = np.unique(design.components(network, layer)[first:], return_inverse=True)[1]
        self.sizes = np.bincount(self._part)
        self._free = np.ones(len(self.sizes), dtype=bool)
        tails, ranks = np.nonzero(np.arange(LINKS) < network.neighbours.length[first:, None])
        tails, heads = self._part[tails], self._part[network.neighbours.near["node"][first + tails, ranks] - first]
        self._tails, self._heads = tails[tails != heads], heads[tails != heads]

    def districts(self, size: int, rng: np.random.Generator) -> Iterator[Array]:
        """Disjoint masks of about `size` nodes, until no part is left."""
        while self._free.any():
            chosen = self._grow(size, rng)
            self._free &= ~chosen
            yield np.concatenate([np.zeros(self._first, dtype=bool), chosen[self._part]])

    def _grow(self, size: int, rng: np.random.Generator) -> Array:
        """From a random part on, add the one that is most tightly linked to those chosen, give or take some noise."""
        sizes, free, tails, heads = self.sizes, self._free, self._tails, self._heads
        chosen, pull, noise = np.zeros_like(free), 1e-3 * rng.random(len(sizes)), 1 + rng.random(len(sizes))
        while sizes[chosen].sum() < size and (free & ~chosen).any():
            added = np.argmax(np.where(free & ~chosen, pull * noise, -1.0))
            chosen[added] = True
            pull += np.bincount(np.append(heads[tails == added], tails[heads == added]), minlength=len(sizes)) / sizes
        return chosen


def draw_districts(network: Network, design: Design, size: int, count: int, rng: np.random.Generator) -> list[Array]:
    """Up to `count` disjoint masks of about `size` nodes: of whole trees, or else of paths of the last layer."""
    parts = Parts(network, design, 2)
    if 3 * parts.sizes.max() > 2 * size or rng.random() < 0.25:
        parts = Parts(network, design, network.last_layer)
    return list(islice(parts.districts(size, rng), count))
