"""Offers: the cheapest ways to reach a hub, kept so that a path's two hubs can be told apart.

An offer is one integer, a cost above a hub's number. They come in twos: the cheapest, and that of another hub.
"""

from ringnet.solver.engine.kernels.jit import kernel_inline

HUB_BITS = 24
HUB_MASK = (1 << HUB_BITS) - 1
DEAREST = 1 << 36  # caps costs and offers, and the prizes of one path, so that no sum leaves the 39 bits of a cost
NONE_FIRST = DEAREST << HUB_BITS | HUB_MASK - 1
NONE_SECOND = DEAREST << HUB_BITS | HUB_MASK


@kernel_inline
def merged(first: int, second: int, other_first: int, other_second: int) -> tuple[int, int]:
    loser = max(first, other_first) if (first ^ other_first) & HUB_MASK else NONE_SECOND
    return min(first, other_first), min(second, other_second, loser)


@kernel_inline
def joined(first: int, second: int, other_first: int, other_second: int) -> int:
    """The least cost of one offer from each side, with different hubs."""
    if (first ^ other_first) & HUB_MASK:
        return (first >> HUB_BITS) + (other_first >> HUB_BITS)
    return min((first >> HUB_BITS) + (other_second >> HUB_BITS), (second >> HUB_BITS) + (other_first >> HUB_BITS))
