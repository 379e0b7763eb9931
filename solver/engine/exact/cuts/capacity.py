"""Capacity cuts: paths enter a set of nodes at least as often as it takes paths to hold the set.

They enter it once for each of its nodes, less once for each edge inside it.
"""

from collections.abc import Iterator

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.exact.columns import NOBODY
from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.exact.rows import BY_ENTRIES, MasterRow
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline
from ringnet.solver.engine.model.rules import fewest_paths
from ringnet.solver.engine.proof.record import quantity

MOST_CUTS = 20  # per layer and round
LARGEST = 25  # paths that a set needs; larger sets are seldom violated
UNLIKE = 20  # two cuts of a round differ in a fifth of their nodes, or of so many
SWAPS = 8  # at one size; ties let them go on for ever


def capacity_cuts(point: Point, violation: float) -> Iterator[MasterRow]:
    for part in point.values():
        for nodes in violated_sets(part.edges, part.rule, violation):
            yield capacity_row(part.layer, tuple((np.flatnonzero(nodes) + part.first).tolist()), part.rule)


def violated_sets(edges: Array, rule: PathRule, violation: float) -> list[Array]:
    """As masks, unlike one another and the most violated first, given the weights of one layer's edges."""
    size = len(edges)
    sets, excess = np.zeros((size, size), dtype=bool), np.zeros(size)
    _grow_sets(edges, rule, sets, excess, np.zeros(size), np.zeros(size, dtype=bool))
    waiting = sets[np.argsort(-excess, kind="stable")[: int((excess > violation).sum())]]
    taken: list[Array] = []
    while len(waiting) and len(taken) < MOST_CUTS:
        taken.append(waiting[0])
        waiting = waiting[5 * (waiting ^ waiting[0]).sum(axis=1) > np.minimum(waiting.sum(axis=1), UNLIKE)]
    return taken


def capacity_row(layer: int, nodes: tuple[int, ...], rule: PathRule) -> MasterRow:
    return MasterRow(
        quantity=quantity("capacity", nodes=nodes),
        layer=layer,
        style=BY_ENTRIES,
        nodes=nodes,
        lower=rule.fewest_paths(len(nodes)),
    )


@kernel
def _grow_sets(edges: Array, rule: PathRule, sets: Array, excess: Array, attached: Array, inside: Array) -> None:
    """From each node, add the most tightly attached one again and again, and keep the most violated set.

    A set that has just come to need one more path is improved by swaps.
    """
    size = len(edges)
    for seed in range(size):
        attached[:], inside[:] = 0.0, False
        v, within, best = seed, 0.0, 0.0
        for count in range(1, min(size, LARGEST * rule.most + 1) + 1):
            within += _move(edges, attached, inside, v)
            paths = fewest_paths(rule, count)
            for _ in range(SWAPS if count > 1 and paths > fewest_paths(rule, count - 1) else 0):
                added = _tightest(attached, inside)
                if added == NOBODY:
                    break
                gain, dropped = _move(edges, attached, inside, added), added
                for u in range(size):
                    if inside[u] and attached[u] < attached[dropped] + 1e-9 and (u != seed or dropped == added):
                        dropped = u
                within += gain - _move(edges, attached, inside, dropped)
                if dropped == added:
                    break
            amount = within - (count - paths)
            if amount / (1 + 0.01 * count) > best:
                best, excess[seed] = amount / (1 + 0.01 * count), amount
                for u in range(size):
                    sets[seed, u] = inside[u]
            v = _tightest(attached, inside)
            if v == NOBODY:
                break


@kernel_inline
def _move(edges: Array, attached: Array, inside: Array, v: int) -> float:
    """Put v in the set or take it out. Returns the weight of its edges to the set."""
    inside[v] = not inside[v]
    sign, own = 1.0 if inside[v] else -1.0, edges[v]
    for u in range(len(own)):
        attached[u] += sign * own[u]
    return attached[v]


@kernel_inline
def _tightest(attached: Array, inside: Array) -> int:
    best, weight = NOBODY, 1e-9
    for u in range(len(attached)):
        if attached[u] > weight and not inside[u]:
            best, weight = u, attached[u]
    return best
