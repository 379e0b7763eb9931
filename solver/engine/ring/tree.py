"""The proof that a ring is shortest, or that there is none."""

from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.edges.branch_and_cut import BranchAndCut
from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import Goal
from ringnet.solver.engine.proof.record import Branch
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.subtours import subtours, subtours_of_all_sets
from ringnet.solver.engine.ring.tour import TINY

MOST_FOR_COMBS = 3000  # nodes; the search for combs takes quadratic memory


class RingTree(BranchAndCut):
    """With subtours and combs. It hands the rings that it finds to `offer`."""

    def __init__(
        self,
        network: Network,
        root: Branch,
        ring: Array | None,
        goal: Callable[[], Goal],
        offer: Callable[[Array], None],
    ) -> None:
        ring = np.zeros(0, dtype=np.int64) if ring is None else ring
        super().__init__(network, range(1, 2), root, (ring, np.roll(ring, 1)), goal)
        self._offer, self._random = offer, random_state(0)

    def _cuts(self, stalled: bool) -> list[Cut]:
        point = self._lp.size, self._lp.tails, self._lp.heads, self._lp.values
        if self._lp.size <= TINY:
            return list(subtours_of_all_sets(*point))
        with_combs = not stalled and self._lp.size <= MOST_FOR_COMBS
        return [*subtours(*point), *(combs(*point, self._random) if with_combs else ())]

    def _take_whole(self) -> None:
        self._offer(np.array(next(self._chains())))

    def _around(self, nodes: Array) -> Cut:
        return Cut(nodes, np.zeros(len(nodes), dtype=np.int64), int(nodes.sum()) - 1)
