"""Looking for better designs while the tree grows."""

import time
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.columns import are_elementary, to_walks
from ringnet.solver.engine.exact.master import Master
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.partitioning import best_partition

SHARE = 0.1  # of a thread's time, for each of the two heuristics
SHORTEST = 0.1  # seconds; neither achieves much in less


class Primal:
    """One thread's turns at the partitioning MIP over the LP's columns, and at `search`, which takes seconds."""

    def __init__(self, best: Incumbent, search: Callable[[float], None] | None, stopped: Callable[[], bool]) -> None:
        self._best, self._search, self._stopped = best, search, stopped
        self._began = time.monotonic()
        self._spent = [0.0, 0.0]

    def take_turn(self, master: Master) -> None:
        """Each turn is about as long as all before it, so that turns get rarer and better."""
        for which, spent in enumerate(self._spent):
            began = time.monotonic()
            owed = SHARE * (began - self._began) - spent
            if owed >= max(SHORTEST, 0.5 * spent):
                if which == 0:
                    self._partition(master, 2 * owed)
                elif self._search is not None:
                    self._search(owed)
                self._spent[which] += max(time.monotonic() - began, 0.2 * owed)

    def _partition(self, master: Master, seconds: float) -> None:
        network, columns = master.network, master.columns[np.argsort(master.column_duals(), kind="stable")]
        walks = to_walks(columns[are_elementary(columns)])
        if (design := best_partition(network, walks, self._best.design, seconds, self._stopped)) is not None:
            self._best.offer(design, design.cost(network))
