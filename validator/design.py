"""A solution's edges, looked up in the instance."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import repeat

import numpy as np

from ringnet import Instance, Solution
from ringnet.instance import Ints
from ringnet.validator.layered import LayeredGraph, where
from ringnet.validator.verdict import Violation

UNKNOWN = -1


class Design(LayeredGraph):
    """The distinct edges of a solution between known nodes.

    An edge that a sparse instance lacks is a fault of its own but stays in the graph, so that one wrong edge is
    not reported again as a broken path.
    """

    def __init__(self, instance: Instance, solution: Solution) -> None:
        self.listed = solution.edges
        positions = map(instance.index.get, self.listed.ravel().tolist(), repeat(UNKNOWN))
        self.positions = np.fromiter(positions, dtype=np.int64, count=self.listed.size).reshape(-1, 2)
        low, high = np.minimum(*self.positions.T), np.maximum(*self.positions.T)
        self.is_known = low != UNKNOWN
        keys, self.times_listed = np.unique((low * instance.num_nodes + high)[self.is_known], return_counts=True)
        self.distinct = np.column_stack(np.divmod(keys, instance.num_nodes))
        self.costs = instance.cost(*self.distinct.T)
        super().__init__(instance, self.distinct[self.distinct[:, 0] != self.distinct[:, 1]])

        self.is_branched = self.tally(self.piece[self.degree > 2]) > 0
        self.piece_edges = self.tally(self.piece[self.within[:, 0]])
        self.has_cycle = (self.piece_size > 0) & (self.piece_edges >= self.piece_size)
        self.is_left_out = (self.layer > 1) & (self.degree == 0) & (self.uplink_count == 0)
        self.is_path = (
            (self.layer > 1) & (self.piece_size > 0) & ~(self.is_branched | self.has_cycle | self.is_left_out)
        )
        self._names: dict[int, str] = {}

    @property
    def cost(self) -> float | None:
        """The sum over the distinct edges, whatever their order, or None if one has no cost."""
        total = math.fsum(self.costs.tolist())
        return total if math.isfinite(total) and self.is_known.all() else None

    @cached_property
    def homed(self) -> tuple[Ints, Ints, Ints]:
        """The paths with exactly one uplink for each of their two ends, and the two hubs of each."""
        nodes, hubs = self.uplinks.T
        at_end = self.is_path[self.piece[nodes]] & (self.uplink_count[nodes] == 2 - self.degree[nodes])
        pieces, hubs = self.piece[nodes[at_end]], hubs[at_end]
        order = np.argsort(pieces, kind="stable")
        order = order[self.tally(pieces)[pieces[order]] == 2]
        return pieces[order[::2]], hubs[order[::2]], hubs[order[1::2]]

    def walk(self, piece: int) -> list[int]:
        """The nodes of a piece: in order along it, unless it branches."""
        members = self.members[piece]
        if self.is_branched[piece]:
            return members
        neighbours = self.neighbours
        nodes = [next((node for node in members if len(neighbours[node]) < 2), piece)]
        previous = UNKNOWN
        for _ in range(len(members) - 1):
            ahead = neighbours[nodes[-1]]
            following = ahead[0] if ahead[0] != previous else ahead[1]
            previous = nodes[-1]
            nodes.append(following)
        return nodes

    def piece_name(self, piece: int) -> str:
        if piece not in self._names:
            self._names[piece] = self.name(self.walk(piece), ", " if self.is_branched[piece] else "-")
        return self._names[piece]

    def path_name(self, piece: int) -> str:
        return f"layer-{self.layer[piece]} path {self.piece_name(piece)}"


def check_edges(design: Design) -> Iterator[Violation]:
    """Every edge joins known nodes, exists in the instance and is listed once."""
    for row in where(~design.is_known):
        u, v = design.listed[row]
        unknown = dict.fromkeys(design.listed[row][design.positions[row] == UNKNOWN])
        names = " or ".join(map(str, unknown))
        yield Violation("edges", f"edge {u}-{v}: the instance has no node {names}", (u, v))
    for row in where(np.isinf(design.costs)):
        u, v = design.ids(design.distinct[row])
        upper, lower = sorted(design.layer[design.distinct[row]])
        if u == v:
            reason = "joins a node to itself"
        elif lower - upper > 1:
            reason = f"joins layers {upper} and {lower}, which are not neighbours"
        else:
            reason = "is not among the instance's edges"
        yield Violation("edges", f"edge {u}-{v} {reason}", (u, v))
    for row in where(design.times_listed > 1):
        u, v = design.ids(design.distinct[row])
        yield Violation("edges", f"edge {u}-{v} is listed {design.times_listed[row]} times", (u, v))


def check_required(design: Design) -> Iterator[Violation]:
    """Every edge that the instance requires is in the design."""
    required, place = design.instance.required, np.array([design.count, 1])
    for row in where(~np.isin(required @ place, design.distinct @ place)):
        u, v = design.ids(required[row])
        yield Violation("required", f"required edge {u}-{v} is missing from the design", (u, v))
