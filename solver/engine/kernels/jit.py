"""What the engine's kernels share: the decorators, two types and random numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringnet.compiling import kernel as kernel
from ringnet.compiling import kernel_allocating as kernel_allocating
from ringnet.compiling import kernel_inline as kernel_inline
from ringnet.compiling import kernel_inner as kernel_inner
from ringnet.compiling import or_interpreted as or_interpreted

Array = NDArray[Any]
Record = Any  # one element of a structured array; kernels read its fields as attributes


def random_state(*seed: int) -> Array:
    """The state for `uniform` and `below`."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@kernel_inline
def scramble(value: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel_inline
def uniform(state: Array) -> float:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(state[0]) >> np.uint64(11))) * 2.0**-53


@kernel_inline
def below(state: Array, limit: int) -> int:
    return int(uniform(state) * limit)
