"""A node of the tree, and the nodes that take its place when it is split."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ringnet.solver.engine.exact.branching import Split
from ringnet.solver.engine.exact.columns import edges_of
from ringnet.solver.engine.exact.master import Duals, Master, Snapshot, with_branching_row
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.reserve import Stock
from ringnet.solver.engine.exact.rows import band_row
from ringnet.solver.engine.exact.scope import Scope
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.record import Branch


@dataclass
class TreeNode:
    """All that is needed to solve a node of the tree, in any thread."""

    branch: Branch  # its place in the proof, and its bound
    start: Snapshot  # the LP to begin with
    scope: Scope  # where new columns come from
    lasting: int  # so many of the first rows are never dropped
    bands: Bands = field(default_factory=Bands)  # what has been decided about very dear edges
    depth: int = 0  # 0 at the root
    fixed_at: float = math.inf  # the gap at the last reduced-cost fixing
    listed_at: float = math.inf  # the gap at the last attempt to list the paths
    duals: Duals | None = None  # the parent's
    stocks: dict[int, Stock] = field(default_factory=dict)  # the parent's reserve, by layer

    @property
    def nbytes(self) -> int:
        """Roughly."""
        columns = (self.start.columns, *(stock.columns for stock in self.stocks.values()))
        return sum(own.nbytes for own in columns) + self.scope.nbytes + 30_000

    def sides(self, split: Split, covers: int) -> list["TreeNode"]:
        rows = split.sides()
        branches = self.branch.divide(rows[0].quantity, int(rows[0].upper))
        child = replace(self, lasting=self.lasting + 1, depth=self.depth + 1)
        scopes: tuple[Scope, Scope] = self.scope.sides(split)
        return [
            replace(child, branch=branch, start=with_branching_row(self.start, row, covers), scope=scope)
            for branch, row, scope in zip(branches, rows, scopes, strict=True)
        ]

    def split_on_dear(self, master: Master, layers: list[Layer], needed: int, blurred: bool) -> list["TreeNode"]:
        """Split on a band if an edge of the solution dwarfs the rest, or on its dearest if the goal is out of focus."""
        if not blurred and master.network.instance.is_dense:
            return []
        costs, _ = _used_edges(master)
        dear = self.bands.dearest(costs) if blurred else self.bands.outlier(costs, master.units.in_costs(needed))
        return [] if dear is None else self.split_on_band(master, layers, dear)

    def doubtful_band(self, master: Master) -> float | None:
        """A cost in the band to split on, if the solution has a fractional number of edges between tight clusters."""
        return self.bands.most_doubtful(*_used_edges(master))

    def split_on_band(self, master: Master, layers: list[Layer], cost: float) -> list["TreeNode"]:
        """Split on the number of edges that cost about so much."""
        others = [row for row in master.rows if row.band is None]
        all_costs = np.concatenate([layer.finite_costs() for layer in layers])
        children = []
        for branch, bands in self.bands.split(self.branch, cost, all_costs, *_used_edges(master)):
            rows = (*(band_row(band, *limits) for band, limits in bands.ranges.items()), *others)
            start, lasting = Snapshot(rows, master.columns), self.lasting + len(rows) - len(master.rows)
            children.append(TreeNode(branch, start, self.scope, lasting, bands, self.depth + 1))
        return children


def _used_edges(master: Master) -> tuple[Array, Array]:
    """The costs and values of the edges in the LP's solution. There are none while it needs artificial columns."""
    values, artificial = master.values()
    used = (values > 1e-7) & (artificial <= 1e-7)
    number, tails, heads = edges_of(master.columns[used])
    return master.network.cost(tails, heads), values[used][number]
