"""The form of the ring's cuts."""

from typing import NamedTuple

from ringnet.solver.engine.kernels.jit import Array


class Cut(NamedTuple):
    """The edges inside the handle and those inside each tooth together carry at most `limit`.

    By node, `handle` is a mask, and `teeth` holds the number of its tooth, or 0.
    """

    handle: Array
    teeth: Array
    limit: int

    def coefficients(self, tails: Array, heads: Array) -> Array:
        tooth = self.teeth[tails]
        return (self.handle[tails] & self.handle[heads]).astype("i1") + ((tooth > 0) & (tooth == self.teeth[heads]))
