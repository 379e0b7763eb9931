"""Which cuts to add to a node's LP, and when to stop."""

from itertools import islice

from ringnet.solver.engine.exact.cuts.capacity import capacity_cuts
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.cuts.rank1 import rank1_cuts
from ringnet.solver.engine.exact.master import Master
from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.exact.rows import MasterRow

STRAIN = 150_000  # labels in one pricing, beyond which a rank-1 cut costs more time than it saves in the tree
AT_ROOT, BELOW_ROOT = (2, 0.04), (1, 0.1)  # cutting ends once so many rounds have each closed this share of the gap
SLOW = 0.25  # of the gap; after a round that closed less, the next family of cuts joins in
LINKS = 150  # cuts in one round,
RANK1, FEWEST_RANK1 = 50, 12  # and for each layer: 50 at once can triple the labels,
BURDEN = 20_000  # so beyond this many labels the cuts are fewer in proportion


class Separation:
    """The rounds of one node."""

    def __init__(self, master: Master, depth: int) -> None:
        self._master, self._depth = master, depth
        self._values: list[float] = []
        self._larger = self._slow = False

    def has_stalled(self, needed: int) -> bool:
        """Note the LP's value at the end of a round, and say whether the last rounds have gained too little."""
        master, values = self._master, self._values
        values.append(master.value)
        room = max(1.0, min(needed - values[-1], 0.02 * values[-1]))
        rounds, share = BELOW_ROOT if self._depth else AT_ROOT
        self._slow = len(values) > 1 and values[-1] - values[-2] < SLOW * room
        return len(values) > rounds and values[-1] - values[-1 - rounds] <= rounds * share * room

    def cuts(self, point: Point, labels: dict[int, int], listed: bool, plain: bool) -> list[MasterRow]:
        """The next cuts; if `plain`, without rank-1 cuts.

        Rank-1 cuts slow the labelling down, so at the root they wait until the other families run dry, and those of
        more than three nodes until the others do.
        """
        master, slow = self._master, self._slow
        cuts = [*islice(link_cuts(point, 0.02), LINKS), *capacity_cuts(point, 0.05)]
        if not plain and (self._depth or listed or len(cuts) < 3 or slow):
            self._larger |= listed or self._depth > 0 or (slow and any(row.divisor for row in master.rows))
            for layer, part in point.items():
                known = master.rows if layer == master.network.last_layer and not listed else None
                if labels[layer] < STRAIN:
                    count = max(FEWEST_RANK1, RANK1 * BURDEN // max(BURDEN, labels[layer]))
                    cuts += rank1_cuts(part, 0.05, count, self._larger, known)
        return [row.for_sets() for row in cuts] if listed else cuts
