"""A design as someone states it. Nothing here is checked against an instance: that is the validator's job."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringnet.errors import InputError
from ringnet.ids import NodeId, node_id


@dataclass(frozen=True, init=False)
class Path:
    """A path with its uplinks: hubs[0] - nodes... - hubs[1]."""

    layer: int
    hubs: tuple[NodeId, NodeId]
    nodes: tuple[NodeId, ...]

    def __init__(self, layer: int, hubs: Iterable[NodeId], nodes: Iterable[NodeId]) -> None:
        self.__dict__.update(layer=int(layer), hubs=tuple(map(node_id, hubs)), nodes=tuple(map(node_id, nodes)))
        if len(self.hubs) != 2 or not self.nodes:
            raise InputError("a path needs two hubs and at least one node")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution:
    """An immutable set of edges, given as `ring` and `paths`, as `edges`, or as both if they agree.

    `edges` is always there, as an (m, 2) object array of ids with any repeats kept. `ring` and `paths` are None if
    the solution came as edges alone. `instance`, `status`, `cost` and `lower_bound` are unchecked claims.
    """

    edges: NDArray[np.object_]
    ring: tuple[NodeId, ...] | None
    paths: tuple[Path, ...] | None
    instance: str | None
    status: str | None
    cost: float | None
    lower_bound: float | None

    def __init__(
        self,
        *,
        ring: Iterable[NodeId] | None = None,
        paths: Iterable[Path] | None = None,
        edges: Iterable[Iterable[NodeId]] | None = None,
        instance: str | None = None,
        status: str | None = None,
        cost: float | None = None,
        lower_bound: float | None = None,
    ) -> None:
        fields = self.__dict__
        fields.update(instance=instance, status=status, ring=None, paths=None)
        fields.update(cost=_claim(cost, "cost"), lower_bound=_claim(lower_bound, "lower_bound"))
        if status not in (None, "optimal", "feasible"):
            raise InputError(f'status is "optimal" or "feasible", not "{status}"')
        pairs = None if edges is None else [_pair(edge) for edge in edges]
        if ring is not None or paths is not None:
            fields.update(ring=tuple(map(node_id, () if ring is None else ring)), paths=tuple(paths or ()))
            implied = list(_implied_edges(fields["ring"], fields["paths"]))
            if pairs is not None:
                _check_agreement(implied, pairs)
            pairs = implied
        if pairs is None:
            raise InputError("a solution needs ring and paths, or edges")
        fields["edges"] = np.fromiter(chain.from_iterable(pairs), dtype=object, count=2 * len(pairs)).reshape(-1, 2)
        self.edges.setflags(write=False)

    def replace(self, **changes: Any) -> "Solution":
        """A copy with some constructor arguments changed. New `edges` displace `ring` and `paths`, and vice versa."""
        arguments = self._arguments()
        if "edges" in changes:
            arguments.update(ring=None, paths=None)
        elif "ring" in changes or "paths" in changes:
            arguments.update(edges=None)
        return Solution(**(arguments | changes))

    def __eq__(self, other: object) -> bool:
        return self._arguments() == other._arguments() if isinstance(other, Solution) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._arguments().values()))

    def __repr__(self) -> str:
        return f"<Solution: {len(self.edges)} edges, claimed cost {self.cost}>"

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Solution.__init__(self, **state)

    def _arguments(self) -> dict[str, Any]:
        names = ("ring", "paths", "instance", "status", "cost", "lower_bound")
        edges = tuple(map(tuple, self.edges.tolist())) if self.ring is None else None
        return {name: getattr(self, name) for name in names} | {"edges": edges}


def _claim(value: float | None, what: str) -> float | None:
    if value is not None and not np.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value}")
    return None if value is None else float(value)


def _pair(edge: Iterable[NodeId]) -> tuple[NodeId, NodeId]:
    ends = tuple(edge)
    if len(ends) != 2:
        raise InputError(f"an edge has two ends, not {len(ends)}")
    return node_id(ends[0]), node_id(ends[1])


def _implied_edges(ring: tuple[NodeId, ...], paths: tuple[Path, ...]) -> Iterator[tuple[NodeId, NodeId]]:
    yield from pairwise(ring + ring[:1])
    for path in paths:
        yield from pairwise((path.hubs[0], *path.nodes, path.hubs[1]))


def _check_agreement(implied: list[tuple[NodeId, NodeId]], listed: list[tuple[NodeId, NodeId]]) -> None:
    surplus = Counter(map(frozenset, implied))
    surplus.subtract(map(frozenset, listed))
    for u, v in chain(implied, listed):
        if count := surplus[frozenset((u, v))]:
            having, lacking = ("ring and paths", "edges") if count > 0 else ("edges", "ring and paths")
            raise InputError(f"the two forms disagree: edge {u}-{v} stands more often in {having} than in {lacking}")
