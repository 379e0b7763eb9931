"""The bound that duals give once every layer is priced, and its step in the proof."""

from typing import Any

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.master import Duals, Master
from ringnet.solver.engine.exact.pricing.layers import WATCHED
from ringnet.solver.engine.exact.pricing.pricer import Priced
from ringnet.solver.engine.exact.rows import count_row
from ringnet.solver.engine.proof.record import Quantity, Step
from ringnet.solver.engine.proof.units import CAP

EXACT = 2.0**53  # whole doubles add up exactly below this
CHECKABLE = 2.0**57  # within the checker's rule on overflow, and below its cap on costs


class Bound:
    """The Lagrangian bound: the duals' value, plus for each layer its most paths times its floor.

    `value` is None if there is none. Where duals are so large that sums may have been rounded, `error` covers that.
    """

    def __init__(self, master: Master, duals: Duals, priced: dict[int, Priced]) -> None:
        self.duals, self._covers, network = duals, master.covers, master.network
        self.sets = {layer: own.sets for layer, own in priced.items() if own.sets is not None}
        self.value: int | None = None
        sizes, terms = np.abs(duals.values), network.longest + 2
        weight = CAP + sizes[: master.covers].max() + sizes[master.covers :].sum()
        self.error = 0 if 2 * terms * weight < EXACT else int(terms * weight * (terms + len(duals.rows)) * 2.0**-49)
        lowest = sum(own.floor for own in priced.values()) - len(priced) * self.error
        if terms * (weight - lowest) < CHECKABLE:
            self.floors = {layer: int(own.floor) - self.error for layer, own in priced.items()}
            self.value = master.dual_value(duals) + sum(_most_paths(master, k) * low for k, low in self.floors.items())

    def limit(self, layer: int, slack: int) -> float:
        """The reduced cost, as the pricing sees it, that corresponds to a step's slack."""
        return float(slack + self.floors[layer] + 2 * self.error)

    def step(self, slack: int = 0, listing: bool = False) -> Step:
        """It holds on to no more than it needs, since every leaf keeps one."""
        assert self.value is not None
        units, floors, sets, covers = self.duals.units, self.floors, self.sets, self._covers
        rows, values, first = self.duals.rows, self.duals.values, units.network.first

        def multipliers() -> list[tuple[Quantity, int]]:
            own = [(row.quantity, int(dual)) for row, dual in zip(rows, values[covers:].tolist(), strict=True) if dual]
            return [*own, *units.shifts, *((count_row(layer).quantity, floor) for layer, floor in floors.items())]

        def hints() -> dict[str, Any]:
            lists = ((int(first[layer]), near) for layer, own in sets.items() for near in own[:, 1:].tolist())
            memory = [[start + v for v in near if v != NOBODY] for start, near in lists]
            return ({"memory": memory, "watched": WATCHED} if sets else {}) | ({"list": True} if listing else {})

        return Step("paths", units.scale, self.value + units.constant, values[:covers], multipliers, hints, slack)


def _most_paths(master: Master, layer: int) -> int:
    branched = (row.upper for row in master.rows if row.layer == layer and row.quantity.kind == "paths")
    return int(min([master.network.most_paths(layer), *branched]))
