"""Random sites at whole coordinates in a square."""

import numpy as np
from numpy.random import RandomState

from ringnet.files.sources.sites import Sites
from ringnet.metrics import Floats

SIDE = 10_000


def _uniform(count: int, rng: RandomState) -> Floats:
    return rng.uniform(0, SIDE, (count, 2))


def _clustered(count: int, rng: RandomState) -> Floats:
    """Normal scatter round about sqrt(count) / 2 centres, reflected at the sides of the square."""
    centres = _uniform(max(3, round(count**0.5 / 2)), rng)
    scatter = rng.normal(0, SIDE / (8 * len(centres) ** 0.5), (count, 2))
    points = centres[rng.permutation(count) % len(centres)] + scatter
    return SIDE - np.abs(SIDE - points % (2 * SIDE))


DISTRIBUTIONS = {"uniform": ("rand", _uniform), "clustered": ("clust", _clustered)}


def random_sites(count: int, distribution: str, rng: RandomState) -> Sites:
    """Sites 1..count, named like `rand30`."""
    prefix, draw = DISTRIBUTIONS[distribution]
    ids = tuple(range(1, count + 1))
    return Sites(name=f"{prefix}{count}", ids=ids, coords=np.rint(draw(count, rng)), metric="euclidean")
