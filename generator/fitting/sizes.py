"""Layer sizes for which a design exists when every pair can be built."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft, rfft

from ringnet.instance import Bounds, Ints
from ringnet.rules import PathRule


def possible_sizes(
    count: int, least: Sequence[int], limits: Sequence[int], bounds: Mapping[int, Bounds], wanted: Sequence[int]
) -> list[int] | None:
    """Sizes of layers 1..K that add up to `count`, each in turn as close to the `wanted` as can be; None if none do."""
    sizes = np.arange(count + 1)
    whole = [sizes >= 3, *((sizes > 0) & _can_split(PathRule.of(edges), sizes) for edges in bounds.values())]
    allowed = [fits & (low <= sizes) & (sizes <= high) for fits, low, high in zip(whole, least, limits, strict=True)]
    sums = [sizes == 0]  # entry j: the numbers of sites that the last j layers can hold together
    length = 1 << (2 * count).bit_length()
    for fits in allowed[:0:-1]:
        sums.append(irfft(rfft(sums[-1], length) * rfft(fits, length), length)[: count + 1] > 0.5)
    chosen: list[int] = []
    for fits, rest, target in zip(allowed, sums[::-1], wanted, strict=True):
        left = count - sum(chosen)
        options = np.flatnonzero(fits[: left + 1] & rest[left::-1])
        if not len(options):
            return None
        chosen.append(int(options[np.abs(options - target).argmin()]))
    return chosen


def _can_split(rule: PathRule, sizes: Ints) -> NDArray[np.bool_]:
    return np.array([rule.can_split(size) for size in sizes.tolist()])
