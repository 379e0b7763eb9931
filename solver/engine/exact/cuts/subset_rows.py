"""Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

Paths are disjoint, so at most one of them holds two or more of any three nodes.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ringnet.solver.engine.exact.point import Point
from ringnet.solver.engine.exact.rows import Row
from ringnet.solver.engine.kernels.jit import Array, kernel

ROOM = 20_000  # violated triples looked at, per layer
MOST_CUTS = 40  # per layer and round,
PER_NODE = 4  # with no node in more of them than this


def subset_row_cuts(point: Point, violation: float) -> Iterator[Row]:
    for part in point.values():
        triples, excess = np.zeros((ROOM, 3), dtype=np.int64), np.zeros(ROOM)
        count = _violated_triples(part.together, part.holds, part.values, violation, triples, excess)
        a, b, c = triples[:count].T
        closeness = part.edges[a, b] + part.edges[a, c] + part.edges[b, c]
        uses: Counter[int] = Counter()
        for triple in (triples[np.argsort(-excess[:count] - 0.02 * closeness)[:2000]] + part.first).tolist():
            if all(uses[v] < PER_NODE for v in triple):
                uses.update(triple)
                yield subset_row(part.layer, tuple(triple))
                if uses.total() == 3 * MOST_CUTS:
                    break


def subset_row(layer: int, triple: tuple[int, ...]) -> Row:
    return Row(layer=layer, nodes=triple, table=(0, 0, 1, 1), upper=1.0)


@kernel
def _violated_triples(together: Array, holds: Array, values: Array, violation: float, out: Array, excess: Array) -> int:
    count, size = 0, len(together)
    for a in range(size):
        for b in range(a + 1, size):
            if not 1e-6 < together[a, b] < 1 - 1e-6:  # a violated triple has three fractional pairs
                continue
            for c in range(b + 1, size):
                amount = together[a, b] + together[a, c] + together[b, c] - 1
                if amount <= violation or together[a, c] == 0 or together[b, c] == 0:
                    continue
                for column in range(len(values)):
                    amount -= 2 * values[column] * (holds[a, column] & holds[b, column] & holds[c, column])
                if amount > violation and count < len(out):
                    out[count, 0], out[count, 1], out[count, 2], excess[count] = a, b, c, amount
                    count += 1
    return count
