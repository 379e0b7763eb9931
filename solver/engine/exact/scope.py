"""Where a tree node's columns come from: from labelling on what is allowed, or from a list."""

from dataclasses import dataclass, replace

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.bounds import Bound
from ringnet.solver.engine.exact.branching import COUNT, EDGE, Split
from ringnet.solver.engine.exact.columns import FIRST
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing.fixing import narrow
from ringnet.solver.engine.exact.pricing.harvest import NEGATIVE
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.listing import PathList, list_paths, reduced_costs
from ringnet.solver.engine.exact.pricing.pricer import ENOUGH, Effort, Priced, price
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.units import Units


@dataclass(frozen=True)
class Labelled:
    """Finds columns by labelling."""

    allowed: Allowed  # the paths to look among

    @property
    def nbytes(self) -> int:
        return self.allowed.nbytes

    def price(self, layer: Layer, duals: Duals, effort: Effort) -> Priced:
        return price(layer, duals, self.allowed, effort)

    def admits(self, columns: Array) -> Array:
        return self.allowed.admits(columns)

    def narrowed(self, layers: list[Layer], bound: Bound, slack: int) -> "Labelled":
        """Without what occurs only in paths that lift the bound by the slack."""
        allowed = self.allowed
        for layer in layers:
            allowed = narrow(layer, bound.duals, allowed, bound.sets[layer.number], bound.limit(layer.number, slack))
        return Labelled(allowed)

    def listed(self, layers: list[Layer], bound: Bound, slack: int, labels: int) -> "Enumerated | None":
        """The paths that lift the bound by less than the slack, if so many labels for each layer find them all."""
        lists = {}
        for layer in reversed(layers):
            limit = bound.limit(layer.number, slack)
            if (own := list_paths(layer, bound.duals, self.allowed, bound.sets[layer.number], limit, labels)) is None:
                return None
            lists[layer.number] = own
        return Enumerated(lists, bound.duals.units)

    def sides(self, split: Split) -> tuple["Labelled", "Labelled"]:
        if split.kind == COUNT:
            return self, self
        down = Labelled(self.allowed.without(split.nodes, as_hubs=split.kind != EDGE))
        if split.kind == EDGE:
            return down, Labelled(replace(self.allowed, forced=self.allowed.forced | {split.nodes}))
        return down, self


@dataclass(frozen=True)
class Enumerated:
    """Finds columns by going through a list of all that are left."""

    lists: dict[int, PathList]  # by layer
    units: Units  # of their costs

    @property
    def size(self) -> int:
        return sum(len(listed.members) for listed in self.lists.values())

    @property
    def nbytes(self) -> int:
        return 4 * self.size

    def price(
        self, layer: Layer, duals: Duals, effort: Effort, limit: float = NEGATIVE, most: int = 10 * ENOUGH
    ) -> Priced:
        listed = self.lists[layer.number]
        values = reduced_costs(layer, listed, duals)
        best = np.flatnonzero(values < limit)
        best = best[np.argpartition(values[best], most)[:most]] if len(best) > most else best
        best = best[np.argsort(values[best], kind="stable")]
        return Priced(listed.columns[listed.members[best]], values[best], values.min(initial=0.0))

    def admits(self, columns: Array) -> Array:
        """The LP's columns came from the list, and its rows rule out those that a split has taken off it."""
        return np.ones(len(columns), dtype=bool)

    def narrowed(self, layers: list[Layer], bound: Bound, slack: int) -> "Enumerated":
        lists = {}
        for layer in layers:
            listed = self.lists[layer.number]
            lists[layer.number] = listed.where(
                reduced_costs(layer, listed, bound.duals) < bound.limit(layer.number, slack)
            )
        return Enumerated(lists, self.units)

    def sides(self, split: Split) -> tuple["Enumerated", "Enumerated"]:
        if split.kind == COUNT:
            return self, self
        own, (a, b) = self.lists[split.layer], split.nodes
        nodes = own.columns[own.members, FIRST:]
        held = ((nodes == a) | (nodes == b)).sum(axis=1)
        down = {split.layer: own.where(held != 2)}
        if (below := self.lists.get(split.layer + 1)) is not None:
            down[split.layer + 1] = below.where((below.columns[below.members, :2] != (a, b)).any(axis=1))
        return Enumerated(self.lists | down, self.units), Enumerated(
            self.lists | {split.layer: own.where(held != 1)}, self.units
        )


Scope = Labelled | Enumerated
