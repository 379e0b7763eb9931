"""Looking for better designs while the tree grows."""

import math
import time
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.columns import are_elementary, to_walks
from ringnet.solver.engine.exact.master import Master
from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.design import Design, Walk
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.partitioning import best_partition
from ringnet.solver.engine.search.first import first_design

SHARE = 0.07  # of a thread's time, for each of the three heuristics
SHORTEST = 0.1  # seconds; none achieves much in less
HOT, COLD = 0.4, 0.035  # in local edge lengths: hot enough to mend a rounded solution, and not to forget it
STEPS = 60  # per node, in one such cooling


class Primal:
    """One thread's turns at three heuristics.

    They are short coolings that start from the LP's solution, the partitioning MIP over the LP's columns and the paths
    of those coolings, and `search`, which takes seconds. Without `search` there are no coolings either.
    """

    def __init__(self, best: Incumbent, search: Callable[[float], None] | None, stopped: Callable[[], bool]) -> None:
        self._best, self._search, self._stopped = best, search, stopped
        self._began, self._rng = time.monotonic(), np.random.default_rng(0)
        self._spent = [0.0, 0.0, 0.0]
        self._walks: list[Walk] = []

    def take_turn(self, master: Master, point: Point) -> None:
        """Each turn is about as long as all before it, so that turns get rarer and better."""
        for which, spent in enumerate(self._spent):
            began = time.monotonic()
            owed = SHARE * (began - self._began) - spent
            if owed >= max(SHORTEST, 0.5 * spent if which else 0.0):
                if which == 1:
                    self._partition(master, 2 * owed)
                elif self._search is not None and which == 0:
                    self._mend(master.network, point, began + owed)
                elif self._search is not None:
                    self._search(owed)
                self._spent[which] += max(time.monotonic() - began, 0.2 * owed)

    def _mend(self, network: Network, point: Point, until: float) -> None:
        steps = STEPS * network.size
        while time.monotonic() < until and not self._stopped():
            seed = int(self._rng.integers(2**62))
            annealer = first_design(network, self._drawn(network, point), seed, steps, self._stopped)
            annealer.cool(lambda made: 1.0 if self._stopped() else made / steps, HOT, COLD, False, None)
            if annealer.best_cost < math.inf:
                design = annealer.best()
                self._best.offer(design, design.cost(network))
                self._walks += design.walks(network)

    def _drawn(self, network: Network, point: Point) -> Design:
        """Disjoint paths of the solution, the heavier ones likelier. Some nodes are left over, and hubs may not fit."""
        chosen, taken = [], set[int]()
        for part in point.values():
            for walk in to_walks(part.columns[np.argsort(-part.values * self._rng.uniform(0.5, 1, len(part.values)))]):
                if len(set(walk)) == len(walk) and taken.isdisjoint(walk[1:-1]):
                    chosen.append(walk)
                    taken.update(walk[1:-1])
        return Design.of_walks(network.size, chosen)

    def _partition(self, master: Master, seconds: float) -> None:
        network, columns = master.network, master.columns[np.argsort(master.column_duals(), kind="stable")]
        walks, self._walks = [*to_walks(columns[are_elementary(columns)]), *self._walks], []
        if (design := best_partition(network, walks, self._best.design, seconds, self._stopped)) is not None:
            self._best.offer(design, design.cost(network))
