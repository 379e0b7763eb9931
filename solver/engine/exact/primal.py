"""Looking for better designs while the tree grows."""

import time
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.columns import are_elementary, to_walks
from ringnet.solver.engine.exact.master import Master
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.partitioning import best_partition

SHARE = 0.07  # of a thread's time, for each of the two heuristics
SHORTEST = 0.1  # seconds; neither achieves much in less


class Primal:
    """One thread's turns at two heuristics: the partitioning MIP over the LP's columns, and the search.

    `search` is given its seconds. A thread that has none only runs the MIP.
    """

    def __init__(self, best: Incumbent, search: Callable[[float], None] | None, stopped: Callable[[], bool]) -> None:
        self._best, self._search, self._stopped = best, search, stopped
        self._began = time.monotonic()
        self._partitioning = self._searching = 0.0  # the seconds that each has had

    def take_turn(self, master: Master) -> None:
        """Run the heuristics that are due."""
        self._partitioning += self._turn(lambda seconds: self._partition(master, 2 * seconds), self._partitioning)
        if self._search is not None:
            self._searching += self._turn(self._search, self._searching)

    def _turn(self, heuristic: Callable[[float], None], spent: float) -> float:
        """Run a heuristic if it is owed half as long as it has had, so that turns get rarer and better.

        Returns the seconds that it is charged.
        """
        began = time.monotonic()
        owed = SHARE * (began - self._began) - spent
        if owed < max(SHORTEST, 0.5 * spent):
            return 0.0
        heuristic(owed)
        return max(time.monotonic() - began, 0.2 * owed)

    def _partition(self, master: Master, seconds: float) -> None:
        network, columns = master.network, master.columns[np.argsort(master.column_duals(), kind="stable")]
        walks = to_walks(columns[are_elementary(columns)])
        if (design := best_partition(network, walks, self._best.design, seconds, self._stopped)) is not None:
            self._best.offer(design, design.cost(network))
