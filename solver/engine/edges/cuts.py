"""The form of the cuts over edges."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.record import Quantity, quantity


class Cut(NamedTuple):
    """The edges inside the handle and those inside each tooth together carry at most `limit`.

    By node, from the network's node `first` on, `handle` is a mask, and `teeth` holds the number of its tooth, or 0.
    """

    handle: Array
    teeth: Array
    limit: int
    first: int = 0

    @property
    def quantity(self) -> Quantity:
        handle = tuple((np.flatnonzero(self.handle) + self.first).tolist())
        teeth = tuple(tuple(np.flatnonzero(self.teeth == tooth).tolist()) for tooth in range(1, self.teeth.max() + 1))
        return quantity("comb", handle=handle, teeth=teeth) if teeth else quantity("subtour", nodes=handle)

    def coefficients(self, tails: Array, heads: Array) -> Array:
        tooth, inside = self.teeth[tails], self.handle[tails] & self.handle[heads] & (tails != heads)
        return inside.astype("i1") + ((tooth > 0) & (tooth == self.teeth[heads]))
