"""Capacity cuts.

A set S of one layer meets at least ceil(|S| / most) paths, so paths enter it at least so often. They enter it
once for each of its nodes, less once for each edge inside it.
"""

from collections.abc import Iterator

import numpy as np

from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.exact.rows import BY_ENTRIES, Row
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.proof.record import quantity

MOST_CUTS = 20  # per layer and round


def capacity_cuts(point: Point, violation: float) -> Iterator[Row]:
    for part in point.values():
        sets, excess = np.zeros((part.size, part.size), dtype=bool), np.zeros(part.size)
        _grow_sets(part.edges, part.most, sets, excess, np.zeros(part.size), np.zeros(part.size, dtype=np.int64))
        taken: list[Array] = []
        for seed in np.argsort(-excess, kind="stable")[: int((excess > violation).sum())]:
            if all(5 * (sets[seed] ^ other).sum() > sets[seed].sum() for other in taken):
                taken.append(sets[seed])
                yield capacity_row(part.layer, tuple((np.flatnonzero(sets[seed]) + part.first).tolist()), part.most)
                if len(taken) == MOST_CUTS:
                    break


def capacity_row(layer: int, nodes: tuple[int, ...], most: int) -> Row:
    return Row(
        quantity=quantity("capacity", nodes=nodes),
        layer=layer,
        style=BY_ENTRIES,
        nodes=nodes,
        lower=-(len(nodes) // -most),
    )


@kernel
def _grow_sets(edges: Array, most: int, sets: Array, excess: Array, attached: Array, order: Array) -> None:
    """From each node, add the most tightly attached one again and again, and keep the most violated set."""
    size = len(edges)
    for seed in range(size):
        attached[:] = 0.0
        v, inside, best, best_count = seed, 0.0, 0.0, 0
        for count in range(1, size + 1):
            inside += attached[v]
            order[count - 1], attached[v] = v, -np.inf
            amount = inside - count - count // -most
            if amount / (1 + 0.01 * count) > best:
                best, best_count, excess[seed] = amount / (1 + 0.01 * count), count, amount
            added, tightest = edges[v], 0.0
            for u in range(size):
                attached[u] += added[u]
                if attached[u] > tightest:
                    v, tightest = u, attached[u]
            if tightest == 0:
                break
        for v in order[:best_count]:
            sets[seed, v] = True
