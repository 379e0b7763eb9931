"""Rank-1 cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008; Pecin, Pessoa, Poggi, Uchoa and Santos 2017).

Give a few nodes weights. Paths are disjoint, so the weights that they hold, each divided and rounded down, add up to at
most the total, divided and rounded down. The simplest: at most one path holds two of any three nodes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY
from ringnet.solver.engine.exact.point import LayerPoint
from ringnet.solver.engine.exact.rows import BY_MEMORY, BY_SET, MasterRow
from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inline, kernel_inner, random_state
from ringnet.solver.engine.proof.record import quantity

ROOM = 20_000  # violated triples looked at
PER_NODE = 6  # cuts of one round that a node may be in
# The divisor and the weights of every undominated cut with four or five nodes (Pecin and others, as above).
PATTERNS = np.array(
    [
        (3, 2, 1, 1, 1, 0),
        (3, 1, 1, 1, 1, 1),
        (2, 1, 1, 1, 1, 1),
        (4, 2, 2, 1, 1, 1),
        (4, 3, 1, 1, 1, 1),
        (5, 3, 2, 2, 1, 1),
        (3, 2, 2, 2, 1, 1),
        (4, 3, 3, 2, 2, 1),
    ]
)


class Support(NamedTuple):
    """A layer's fractional columns, with nodes numbered within the layer."""

    visits: Array  # by node and column, how often the path is there
    nodes: Array  # by column, its nodes in order, padded with NOBODY
    values: Array  # by column, its value in the LP


def rank1_cuts(
    part: LayerPoint, violation: float, count: int, larger: bool, known: Sequence[MasterRow] | None = None
) -> Iterator[MasterRow]:
    """Up to `count` cuts, with three nodes and if `larger` with up to five.

    Given the `known` rows, they have limited memory: the least that keeps their violation, and that of a known twin.
    """
    doubtful = part.values < 1 - 1e-6
    nodes = part.columns[doubtful, FIRST:]
    support = Support(
        part.visits[:, doubtful].copy(), np.where(nodes < 0, NOBODY, nodes - part.first), part.values[doubtful]
    )
    twins = {(row.nodes, row.weights, row.divisor): row.memory for row in known or () if row.style == BY_MEMORY}
    found = _triples(part, support, violation) + (_larger(support, violation) if larger else [])
    uses: Counter[int] = Counter()
    seen = set()
    for _, divisor, members, weights in sorted(found, reverse=True):
        members, weights = zip(*sorted(zip(members, weights, strict=True)), strict=True)
        if members in seen or any(uses[v] >= PER_NODE for v in members):
            continue
        seen.add(members)
        uses.update(members)
        key, memory = (tuple(v + part.first for v in members), weights, divisor), None
        if known is not None:
            by_node, kept = np.zeros(part.size, dtype=np.int64), np.zeros(part.size, dtype=np.bool_)
            by_node[list(members)] = weights
            _least_memory(support.nodes, by_node, divisor, kept)
            memory = tuple(sorted({*(np.flatnonzero(kept) + part.first).tolist(), *key[0], *twins.get(key, ())}))
        yield rank1_row(part.layer, *key, memory)
        if len(seen) == count:
            return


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


Found = list[tuple[float, int, tuple[int, ...], tuple[int, ...]]]  # merit, divisor, nodes, weights


def _triples(part: LayerPoint, support: Support, violation: float) -> Found:
    """Among equals, nodes that follow each other need the least memory."""
    triples, excess = np.zeros((ROOM, 3), dtype=np.int64), np.zeros(ROOM)
    count = _violated_triples(part.together, support, violation, triples, excess)
    a, b, c = triples[:count].T
    merit = excess[:count] + 0.02 * (part.edges[a, b] + part.edges[a, c] + part.edges[b, c])
    return [(merit[at], 2, tuple(triples[at].tolist()), (1, 1, 1)) for at in np.argsort(-merit)[:2000].tolist()]


def _larger(support: Support, violation: float) -> Found:
    seeds = np.flatnonzero(support.visits.any(axis=1))
    members, excess = np.zeros((len(PATTERNS), len(seeds), 5), dtype=np.int64), np.zeros((len(PATTERNS), len(seeds)))
    work = np.zeros(len(support.values), dtype=np.int64), np.zeros(len(support.visits))
    _search_patterns(support, PATTERNS, seeds, work, random_state(len(support.values)), members, excess)
    found: Found = []
    for kind, seed in np.argwhere(excess > violation).tolist():
        divisor, *weights = PATTERNS[kind][PATTERNS[kind] > 0].tolist()
        merit = 0.8 * excess[kind, seed] / (sum(weights) // divisor) ** 0.5
        found.append((merit, divisor, tuple(members[kind, seed, : len(weights)].tolist()), tuple(weights)))
    return found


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
def _search_patterns(
    support: Support, patterns: Array, seeds: Array, work: tuple[Array, Array], random: Array, out: Array, excess: Array
) -> None:
    """From each seed, fill a pattern greedily, and then put the best node in each place in turn, twice."""
    sums = work[0]
    for kind in range(len(patterns)):
        divisor, weights = patterns[kind, 0], patterns[kind, 1:]
        size, total = 4 + (weights[4] > 0), weights[0] + weights[1] + weights[2] + weights[3] + weights[4]
        for seed in range(len(seeds)):
            members = out[kind, seed]
            members[:], sums[:] = NOBODY, 0
            for turn in range(3 * size):
                place = turn % size
                _add_node(support, sums, members[place], -weights[place])
                members[place] = NOBODY
                members[place] = (
                    _best_node(support, work, members, weights[place], divisor, random) if turn else seeds[seed]
                )
                if members[place] == NOBODY:
                    break
                _add_node(support, sums, members[place], weights[place])
            else:
                excess[kind, seed] = -(total // divisor)
                for column in range(len(sums)):
                    excess[kind, seed] += support.values[column] * (sums[column] // divisor if sums[column] else 0)


@kernel_inline
def _add_node(support: Support, sums: Array, v: int, weight: int) -> None:
    for column in range(0 if v == NOBODY else len(sums)):
        sums[column] += weight * support.visits[v, column]


@kernel_inner
def _best_node(
    support: Support, work: tuple[Array, Array], members: Array, weight: int, divisor: int, random: Array
) -> int:
    """The node that lifts the most columns past a multiple of the divisor, and otherwise joins some, but not all."""
    sums, gains = work
    gains[:] = 0.0
    for column in range(len(sums)):
        if sums[column]:
            rest = sums[column] % divisor
            gain = support.values[column] * (1.0 if rest + weight >= divisor else 0.1 if rest else -0.1)
            for v in support.nodes[column]:
                if v == NOBODY:
                    break
                gains[v] += gain
    for v in members:
        if v != NOBODY:
            gains[v] = 0.0
    best, most = NOBODY, 0.0
    for v in range(len(gains)):
        if 0 < gains[v] < 1 - 1e-6 and gains[v] > 0.7 * most:
            gain = gains[v] * (1 + 0.003 * below(random, 100))
            if gain > most:
                best, most = v, gain
    return best


@kernel
def _least_memory(columns: Array, weights: Array, divisor: int, kept: Array) -> None:
    """Mark the nodes that each column passes between the visits that add up to a multiple of the divisor."""
    for column in columns:
        total = begin = at = 0
        while column[at] != NOBODY:
            begin = at if total == 0 else begin
            total += weights[column[at]]
            if total >= divisor:
                for v in column[begin:at]:
                    kept[v] = True
                total, begin = total - divisor, at
            at += 1
