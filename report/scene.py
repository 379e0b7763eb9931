"""An instance and a validated solution as arrays of node positions: what every output format draws from."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringnet import Instance, Solution
from ringnet.instance import Ints
from ringnet.metrics import Floats, distances
from ringnet.report.positions import Positions, locate
from ringnet.validator import Proved, Verdict
from ringnet.validator.check import judge
from ringnet.validator.design import Design

MAX_CANDIDATES = 200_000

STATUSES = ("required", "listed", "new")
REQUIRED, LISTED, NEW = range(3)


class Total(NamedTuple):
    """The sums over a design's links of one status. `length` is None if that of a link is unknown."""

    links: int
    length: float | None
    cost: float


class Piece(NamedTuple):
    """A connected part of one layer: the `ring`, a `path`, or in a faulty design a `cycle` or `branched`."""

    layer: int
    shape: str
    nodes: list[int]
    hubs: list[int]


class Fault(NamedTuple):
    """A violation, with those of its nodes that exist and the design's edges among them."""

    condition: str
    message: str
    nodes: list[int]
    edges: list[int]


@dataclass(frozen=True, eq=False)
class Scene:
    """`edges` holds each drawable edge of the solution once, the end in the upper layer first."""

    instance: Instance
    solution: Solution | None
    design: Design
    verdict: Verdict | None
    edges: Ints
    positions: Positions
    proved: Proved | None = None

    @cached_property
    def costs(self) -> Floats:
        """Infinite for an edge that the instance lacks."""
        return self.instance.cost(self.edges[:, 0], self.edges[:, 1])

    @cached_property
    def lengths(self) -> Floats:
        """The distance between each edge's sites by the instance's metric, or NaN."""
        if self.instance.metric is None or self.instance.coords is None:
            return np.full(len(self.edges), np.nan)
        return distances(self.instance.metric, self.instance.coords, *self.edges.T)

    @property
    def has_statuses(self) -> bool:
        """Whether the instance tells its edges apart."""
        return bool(len(self.instance.required) or len(self.instance.new))

    @cached_property
    def statuses(self) -> Ints:
        return link_statuses(self.instance, self.edges)

    @cached_property
    def totals(self) -> dict[str, Total]:
        """By status. Edges that the instance lacks add no cost."""
        totals = {}
        for status, name in enumerate(STATUSES):
            chosen = self.statuses == status
            length, costs = math.fsum(self.lengths[chosen].tolist()), self.costs[chosen & np.isfinite(self.costs)]
            totals[name] = Total(int(chosen.sum()), None if math.isnan(length) else length, math.fsum(costs.tolist()))
        return totals

    @cached_property
    def kinds(self) -> list[str]:
        return np.where(self.is_uplink, "uplink", np.where(self.edge_layers == 1, "ring", "path")).tolist()

    @cached_property
    def edge_layers(self) -> Ints:
        """An uplink belongs to the layer of the path that it serves."""
        return self.instance.layers[self.edges[:, 1]]

    @cached_property
    def is_uplink(self) -> NDArray[np.bool_]:
        return self.instance.layers[self.edges[:, 0]] != self.edge_layers

    @cached_property
    def piece_of(self) -> Ints:
        """Each node's place in `pieces`, or -1 if it has no link in its layer or upwards."""
        numbers = np.full(self.instance.num_nodes, -1)
        numbers[self._first_nodes] = np.arange(len(self._first_nodes))
        return numbers[self.design.piece]

    @cached_property
    def pieces(self) -> list[Piece]:
        design, pieces = self.design, []
        for first in self._first_nodes.tolist():
            layer, nodes = int(design.layer[first]), design.walk(first)
            closed = "ring" if layer == 1 else "cycle"
            shape = "branched" if design.is_branched[first] else closed if design.has_cycle[first] else "path"
            pieces.append(Piece(layer, shape, nodes, [hub for node in nodes for hub in design.hubs[node]]))
        return pieces

    @cached_property
    def _first_nodes(self) -> Ints:
        first = np.unique(self.design.piece[self.edges[:, 1]])
        return first[np.argsort(self.instance.layers[first], kind="stable")]

    @cached_property
    def faults(self) -> list[Fault]:
        if self.verdict is None or not self.verdict.violations:
            return []
        index = self.instance.index
        ending_at: dict[int, dict[int, int]] = defaultdict(dict)
        for edge, (u, v) in enumerate(self.edges.tolist()):
            ending_at[v][u] = edge
        faults = []
        for violation in self.verdict.violations:
            nodes = {index[node] for node in violation.nodes if node in index}
            edges = [ending_at[v][u] for v in nodes for u in ending_at[v].keys() & nodes]
            faults.append(Fault(violation.condition, str(violation), sorted(nodes), sorted(edges)))
        return faults

    @property
    def candidates(self) -> Ints:
        """The links that an instance lists, unless they are too many to tell apart."""
        listed = self.instance.edges
        return listed if listed is not None and len(listed) <= MAX_CANDIDATES else self.edges[:0]

    @cached_property
    def highlighted(self) -> dict[str, Ints]:
        """The edges that get a band: the design's required and new ones or, without a design, the required ones."""
        if self.solution is None:
            edges = {"required": self.instance.required}
        else:
            edges = {STATUSES[status]: self.edges[self.statuses == status] for status in (REQUIRED, NEW)}
            if self.instance.is_dense:  # all the others are new
                del edges["new"]
        return {status: pairs for status, pairs in edges.items() if len(pairs) and self.has_statuses}


def link_statuses(instance: Instance, edges: Ints) -> Ints:
    """Each edge's place in STATUSES. A dense instance lists no links, so there all but the required ones are new."""
    unlisted = instance.is_dense | instance.is_new(*edges.T) | np.isinf(instance.cost(*edges.T))
    return np.where(instance.is_required(*edges.T), REQUIRED, np.where(unlisted, NEW, LISTED))


def compose(instance: Instance, solution: Solution | None, proved: Proved | None = None) -> Scene:
    design = Design(instance, Solution(edges=[]) if solution is None else solution)
    edges = design.edges.copy()
    upside_down = instance.layers[edges[:, 0]] > instance.layers[edges[:, 1]]
    edges[upside_down] = edges[upside_down, ::-1]
    verdict = None if solution is None else judge(design, solution, proved)
    return Scene(instance, solution, design, verdict, edges, locate(instance, edges), proved)
