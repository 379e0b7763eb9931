"""A family of constraints as one sparse matrix."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ringnet.instance import Ints
from ringnet.metrics import Floats

Sense = Literal["=", "<=", ">="]
Term = tuple[ArrayLike, ArrayLike, float]  # rows and columns, which broadcast, and their coefficient


class Rows(NamedTuple):
    """`matrix @ variables  sense  rhs`. Row r is the one for the nodes at the positions `subscripts[r]`."""

    name: str
    subscripts: Ints
    matrix: sparse.csr_array
    sense: Sense
    rhs: Floats

    def select(self, chosen: ArrayLike) -> "Rows":
        at = np.flatnonzero(chosen)
        return self._replace(subscripts=self.subscripts[at], matrix=self.matrix[at], rhs=self.rhs[at])

    def without_trivial(self) -> "Rows":
        """Drop the rows that have no variable and hold all the same. Any empty row that is left cannot hold."""
        holds_at_zero = {"=": self.rhs == 0, "<=": self.rhs >= 0, ">=": self.rhs <= 0}[self.sense]
        trivial = (np.diff(self.matrix.indptr) == 0) & holds_at_zero
        return self.select(~trivial) if trivial.any() else self


def rows(name: str, for_all: tuple[Ints, ...], terms: list[Term], sense: Sense, rhs: ArrayLike) -> Rows:
    """One row for each element, in row-major order, of the node arrays `for_all` broadcast together."""
    subscripts = np.stack([nodes.ravel() for nodes in np.broadcast_arrays(*for_all)], axis=1)
    entries = [np.broadcast_arrays(np.asarray(r, np.int32), np.asarray(c, np.int32), float(v)) for r, c, v in terms]
    row, column, value = (np.concatenate([array.ravel() for array in part]) for part in zip(*entries, strict=True))
    matrix = sparse.csr_array((value, (row, column)), shape=(len(subscripts), column.max(initial=0) + 1))
    return Rows(name, subscripts, matrix, sense, np.full(len(subscripts), rhs, dtype=np.float64))
