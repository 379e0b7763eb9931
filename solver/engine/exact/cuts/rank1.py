"""Rank-1 cuts: at most one path holds two of any three nodes (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

The rows and the pricing also take other weights and divisors, but cuts on four or five nodes made proofs no quicker.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.point import LayerPoint
from ringnet.solver.engine.exact.rows import BY_MEMORY, BY_SET, MasterRow
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.proof.record import quantity

ROOM = 20_000  # violated triples looked at
PER_NODE = 6  # cuts of one round that a node may be in


class Support(NamedTuple):
    """A layer's fractional columns, with nodes numbered within the layer."""

    visits: Array  # by node and column, how often the path is there
    nodes: Array  # by column, its nodes in order, padded with NOBODY
    values: Array  # by column, its value in the LP


def rank1_cuts(
    part: LayerPoint, violation: float, count: int, known: Sequence[MasterRow] | None = None
) -> Iterator[MasterRow]:
    """Up to `count` violated cuts, the most promising first.

    Given the `known` rows, they have limited memory: the least that keeps their violation, and that of a known row on
    the same nodes.
    """
    doubtful = part.values < 1 - 1e-6
    nodes = part.columns[doubtful, FIRST:]
    support = Support(
        part.visits[:, doubtful].copy(), np.where(nodes < 0, NOBODY, nodes - part.first), part.values[doubtful]
    )
    memories = {row.nodes: row.memory for row in known or () if row.style == BY_MEMORY}
    for members in islice(_spread_out(_triples(part, support, violation)), count):
        triple, memory = tuple(v + part.first for v in members), None
        if known is not None:
            is_member, kept = np.zeros((2, part.size), dtype=np.bool_)
            is_member[members] = True
            _least_memory(support.nodes, is_member, kept)
            memory = tuple(sorted({*(np.flatnonzero(kept) + part.first).tolist(), *triple, *memories.get(triple, ())}))
        yield rank1_row(part.layer, triple, (1, 1, 1), 2, memory)


def rank1_row(
    layer: int, nodes: tuple[int, ...], weights: tuple[int, ...], divisor: int, memory: tuple[int, ...] | None = None
) -> MasterRow:
    return MasterRow(
        quantity=quantity("rank1", nodes=nodes, weights=weights, divisor=divisor, memory=memory or ()),
        layer=layer,
        style=BY_SET if memory is None else BY_MEMORY,
        nodes=nodes,
        weights=weights,
        table=tuple(total // divisor for total in range(sum(weights) + 1)),
        divisor=divisor,
        memory=memory or (),
        upper=sum(weights) // divisor,
    )


def _triples(part: LayerPoint, support: Support, violation: float) -> list[list[int]]:
    """The most violated first. Among equals, nodes that follow each other need the least memory."""
    triples, excess = np.zeros((ROOM, 3), dtype=np.int64), np.zeros(ROOM)
    count = _violated_triples(part.together, support, violation, triples, excess)
    a, b, c = triples[:count].T
    merit = excess[:count] + 0.02 * (part.edges[a, b] + part.edges[a, c] + part.edges[b, c])
    return triples[np.argsort(-merit)[:2000]].tolist()


def _spread_out(triples: list[list[int]]) -> Iterator[list[int]]:
    """Skip the triples with a node that enough earlier ones have."""
    uses: Counter[int] = Counter()
    for triple in triples:
        if all(uses[v] < PER_NODE for v in triple):
            uses.update(triple)
            yield triple


@kernel
def _violated_triples(together: Array, support: Support, violation: float, out: Array, excess: Array) -> int:
    count, size, visits = 0, len(together), support.visits
    for a in range(size):
        for b in range(a + 1, size):
            if not 1e-6 < together[a, b] < 1 - 1e-6:  # a violated triple has three fractional pairs
                continue
            for c in range(b + 1, size):
                amount = together[a, b] + together[a, c] + together[b, c] - 1
                if amount <= violation or together[a, c] == 0 or together[b, c] == 0:
                    continue
                amount = -1.0
                for column in range(len(support.values)):
                    amount += support.values[column] * (
                        (visits[a, column] + visits[b, column] + visits[c, column]) >> 1
                    )
                if amount > violation and count < len(out):
                    out[count, 0], out[count, 1], out[count, 2], excess[count] = a, b, c, amount
                    count += 1
    return count


@kernel
def _least_memory(columns: Array, is_member: Array, kept: Array) -> None:
    """Mark the nodes that each column passes from one visit to the triple to the next, which the cut pairs with it."""
    for column in columns:
        begin, at = NOBODY, 0
        while column[at] != NOBODY:
            if is_member[column[at]] and begin == NOBODY:
                begin = at
            elif is_member[column[at]]:
                for v in column[begin:at]:
                    kept[v] = True
                begin = NOBODY
            at += 1
