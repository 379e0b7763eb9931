"""Seeded random streams, one per purpose, so that a sparse instance shares points and layers with its dense twin."""

import hashlib

import numpy as np
from numpy.random import RandomState


def stream(seed: int, purpose: str) -> RandomState:
    """A `RandomState`: NumPy keeps its output fixed between releases, and does not promise that for `Generator`."""
    digest = hashlib.sha256(f"{seed}/{purpose}".encode()).digest()
    return RandomState(np.frombuffer(digest, dtype="<u4"))
