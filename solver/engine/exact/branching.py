"""Splitting a fractional solution: on the number of paths, on two nodes sharing a path, or on an edge.

Edges alone would do, since whole edges make whole paths; among listed paths, shared paths alone. Candidates are ranked
by what they gained before, and the best are tried on the LP (strong branching).
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.master import Master
from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.exact.rows import MasterRow, count_row, edge_row, together_row
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.proof.units import BITS

COUNT, TOGETHER, EDGE = "count", "together", "edge"
FRACTIONAL = 1e-6  # ten times the LP's tolerance
PROBED = 16  # candidates; their LPs then take about as long as the rest of a node
PROBE_ITERATIONS = 100


class Split(NamedTuple):
    """A quantity to branch on: it is whole in every design, but not in the LP."""

    kind: str  # COUNT, TOGETHER or EDGE
    layer: int  # of the paths that it is about
    nodes: tuple[int, int]  # the two that share a path or an edge
    value: float  # in the LP

    def sides(self) -> tuple[MasterRow, MasterRow]:
        """The rows for rounding down and up."""
        if self.kind == TOGETHER:
            down, up = (together_row(self.layer, self.nodes, rewarding) for rewarding in (False, True))
        else:
            down = up = count_row(self.layer) if self.kind == COUNT else edge_row(self.layer, self.nodes)
        return replace(down, upper=float(math.floor(self.value))), replace(up, lower=float(math.ceil(self.value)))


History = dict[tuple[str, int, tuple[int, ...]], tuple[float, float]]  # the rise per unit, down and up


def candidates(point: Point, scales: Array, listed: bool) -> list[list[Split]]:
    """The fractional quantities by kind and layer, the most promising of each group first."""
    groups = []
    for layer, part in point.items():
        paths = float(part.values.sum())
        if abs(paths - round(paths)) > 0.01:
            groups.append([Split(COUNT, layer, (0, 0), paths)])
        lengths = scales[part.first : part.first + part.size]
        lengths = lengths[:, None] + lengths
        if listed:
            groups.append(list(_fractional(TOGETHER, layer, part.first, part.together, lengths * (part.edges + 0.1))))
        else:
            groups.append(list(_fractional(EDGE, layer, part.first, part.edges, lengths)))
        if layer + 1 in point:
            below, hanging = point[layer + 1], np.zeros_like(part.together)
            np.add.at(hanging, tuple(below.columns[:, :2].T - part.first), below.values)
            groups.append(list(_fractional(TOGETHER, layer, part.first, part.together, hanging + 0.1)))
    return [group for group in groups if group]


def _fractional(kind: str, layer: int, first: int, values: Array, importance: Array) -> Iterator[Split]:
    doubt = np.triu(np.minimum(values, 1 - values), 1)
    a, b = np.nonzero(doubt > FRACTIONAL)
    for at in np.argsort(-doubt[a, b] * np.sqrt(importance[a, b]), kind="stable")[:200].tolist():
        yield Split(kind, layer, (first + int(a[at]), first + int(b[at])), float(values[a[at], b[at]]))


def choose_split(
    master: Master, groups: list[list[Split]], history: History, ceiling: float, stopped: Callable[[], bool]
) -> Split:
    """Try some candidates: half of them by their history, the others new, from all the groups in turn."""
    known = [split for group in groups for split in group if split[:3] in history]
    known.sort(key=lambda split: -_merit(*np.multiply(history[split[:3]], _distances(split))))
    fresh = sorted(
        (rank, split) for group in groups for rank, split in enumerate(s for s in group if s[:3] not in history)
    )
    shortlist = [*known[: PROBED // 2], *(split for _, split in fresh), *known[PROBED // 2 :]][:PROBED]
    best, best_merit = shortlist[0], -1.0
    for split in shortlist if len(shortlist) > 1 else ():
        if stopped():
            break
        estimates = master.probe(split.sides(), ceiling, PROBE_ITERATIONS)
        rises = [max(0.0, estimate - master.value) / 2**BITS for estimate in estimates]
        below, above = _distances(split)
        history[split[:3]] = rises[0] / below, rises[1] / above
        if _merit(*rises) > best_merit:
            best, best_merit = split, _merit(*rises)
    return best


def _distances(split: Split) -> tuple[float, float]:
    return split.value % 1, 1 - split.value % 1


def _merit(down: float, up: float) -> float:
    return max(down, 1e-7) * max(up, 1e-7)
