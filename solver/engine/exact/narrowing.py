"""Setting aside what cannot beat the best design: by fixing edges and hubs, or by listing the paths that are left."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.exact.bounds import Bound
from ringnet.solver.engine.exact.generation import Generation
from ringnet.solver.engine.exact.master import Master, Snapshot
from ringnet.solver.engine.exact.node import TreeNode
from ringnet.solver.engine.exact.pricing.pricer import Effort
from ringnet.solver.engine.exact.rows import BY_EDGE
from ringnet.solver.engine.exact.scope import Enumerated, Labelled
from ringnet.solver.engine.proof.goals import Goal

FIXABLE = 3  # mean costs of a node; with a wider gap, reduced-cost fixing removes little
REFIX = 0.6  # reduced-cost fixing, which the checker has to repeat, runs again when the gap has shrunk to this share
RELIST = 0.75  # and so does an attempt to list the paths
SHORT_LIST, LONGEST_LIST = 30_000, 500_000  # paths
PAYING = 12  # so many listed paths for each node take about as long as one pricing
LABELS_PER_PATH, FEWEST_LABELS, MOST_LABELS = 6, 400_000, 1_600_000  # for listing one layer


class Narrowing:
    """Acts on the bound that `generation` has just found."""

    def __init__(self, master: Master, generation: Generation, goal: Callable[[], Goal]) -> None:
        self._master, self._generation, self._goal = master, generation, goal

    def apply(self, node: TreeNode, stalled: bool) -> bool:
        """Returns whether the paths were listed. The node then has a new LP to start from."""
        goal, bound, units = self._goal(), self._generation.bound, self._master.units
        if not goal.known or bound is None or bound.value is None:
            return False
        slack = units.sufficient(goal) - bound.value
        if slack <= 0:
            return False
        gap = units.in_costs(slack)
        exact = not node.bands.ranges and not bound.error and units.resolve(goal)
        if exact and gap < RELIST * node.listed_at and (listed := self._listed(node, bound, slack, stalled)):
            node.branch.add(bound.step(slack, listing=True))
            self._take_up(node, listed)
            node.fixed_at = gap
            return True
        if gap < REFIX * node.fixed_at and slack * self._master.covers < FIXABLE * units.sufficient(goal):
            narrowed = node.scope.narrowed(self._generation.layers, bound, slack)
            self._generation.check_time()
            node.scope, node.fixed_at = narrowed, gap
            node.branch.add(bound.step(slack))
        return False

    def _listed(self, node: TreeNode, bound: Bound, slack: int, stalled: bool) -> Enumerated | None:
        """While cuts still gain, a list may take as long as the node's pricing so far: the next would be shorter."""
        generation = self._generation
        worth = math.inf if stalled else max(SHORT_LIST, PAYING * generation.pricings * self._master.covers)
        expected = generation.reserve.expected(slack)
        if not isinstance(node.scope, Labelled) or expected > min(worth, LONGEST_LIST):
            return None
        node.listed_at = self._master.units.in_costs(slack)
        labels = int(np.clip(LABELS_PER_PATH * expected, FEWEST_LABELS, MOST_LABELS))
        return node.scope.listed(generation.layers, bound, slack, labels)

    def _take_up(self, node: TreeNode, listed: Enumerated) -> None:
        """The new LP has the listed paths of least reduced cost, and the rows that still mean something."""
        master, generation, values = self._master, self._generation, self._master.duals.values
        kept = [at for at, row in enumerate(master.rows) if row.style != BY_EDGE]
        kept = [at for at in kept if at < node.lasting or values[master.covers + at]]
        rows = tuple(master.rows[at].for_sets() for at in kept)
        master.load(Snapshot(rows, master.columns[:0]), listed.units)
        duals = master.as_duals(np.append(values[: master.covers], values[master.covers :][kept]))
        share = generation.kept_columns / master.covers
        best = (listed.price(k, duals, Effort.FULL, math.inf, int(share * k.size)) for k in generation.layers)
        node.start = Snapshot(rows, np.concatenate([own.columns for own in best]))
        generation.reserve.restock(generation.layers, listed, duals, {}, math.inf)
        node.scope, node.stocks, node.lasting = listed, generation.reserve.stocks, sum(at < node.lasting for at in kept)
