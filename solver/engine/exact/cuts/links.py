"""Link cuts, which give condition (iv).

For a node v and a family F of hub pairs: the paths through v that hang on a pair of F weigh no more than the paths
of the layer above that hold a pair of F. In a design the left side is 0 or 1, and if it is 1 then the two hubs lie on
one path above.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ringnet.solver.engine.exact.point import LayerPoint, Point
from ringnet.solver.engine.exact.rows import MasterRow, Pair, pair_tables
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.proof.record import quantity

MOST_PAIRS = 8  # of those that a node uses, the families are drawn from this many
MOST_HUBS = 8  # in a family; its table has an entry per subset
REPEATS = 3  # nodes that get a cut with the same family, per round


def link_cuts(point: Point, violation: float) -> Iterator[MasterRow]:
    for layer in list(point)[1:]:
        found = sorted(_violated(point[layer], point[layer - 1], violation), reverse=True)
        repeats: Counter[tuple[Pair, ...]] = Counter()
        for _, v, family in found:
            repeats[family] += 1
            if repeats[family] <= REPEATS:
                yield link_row(layer, v, family)


def link_row(layer: int, v: int, family: tuple[Pair, ...]) -> MasterRow:
    """The cut for a node of `layer`."""
    hubs = sorted({hub for pair in family for hub in pair})
    table, shares, pending = pair_tables(tuple((hubs.index(a), hubs.index(b)) for a, b in family), -1)
    weights = tuple(1 << at for at in range(len(hubs)))
    return MasterRow(
        quantity=quantity("link", node=v, pairs=family),
        layer=layer - 1,
        nodes=tuple(hubs),
        weights=weights,
        table=table,
        shares=shares,
        pending=pending,
        through=v,
        pairs=family,
        upper=0.0,
    )


def _violated(below: LayerPoint, above: LayerPoint, violation: float) -> Iterator[tuple[float, int, tuple[Pair, ...]]]:
    keys, pair_of = np.unique(below.columns[:, 0].astype(np.int64) << 32 | below.columns[:, 1], return_inverse=True)
    pairs = np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
    usage = np.zeros((len(pairs), below.size))
    np.add.at(usage, pair_of, below.visits.T * below.values[:, None])
    holders = above.holds[pairs[:, 0] - above.first] & above.holds[pairs[:, 1] - above.first]
    held = holders @ above.values
    pressure = np.where((usage > 0) & (held[:, None] < 1 - violation), usage / (held[:, None] + 1e-9), 0.0).T
    tried = np.argsort(-pressure, axis=1, kind="stable")[:, :MOST_PAIRS]
    counts = np.minimum((pressure > 0).sum(axis=1), MOST_PAIRS)
    excess, families = np.zeros(below.size), np.zeros(below.size, dtype=np.int64)
    _best_families(usage, holders, above.values, tried.copy(), counts, np.zeros(1 << MOST_PAIRS), (excess, families))
    for v in np.flatnonzero(excess > violation).tolist():
        chosen = sorted(pair for at, pair in enumerate(tried[v].tolist()) if families[v] >> at & 1)
        if len(np.unique(pairs[chosen])) <= MOST_HUBS:
            yield float(excess[v]), v + below.first, tuple((a, b) for a, b in pairs[chosen].tolist())


@kernel
def _best_families(
    usage: Array, holders: Array, values: Array, tried: Array, counts: Array, within: Array, out: tuple[Array, Array]
) -> None:
    """For each node the most violated subset of its tried pairs; among equals, a small one."""
    excess, families = out
    for v in range(len(tried)):
        everything = (1 << counts[v]) - 1
        within[: everything + 1] = 0.0  # the weight of the paths above that hold no pairs but those of a subset
        for column in range(len(values)):
            subset = 0
            for at in range(counts[v]):
                subset |= holders[tried[v, at], column] << at
            within[subset] += values[column]
        for at in range(counts[v]):
            for subset in range(everything + 1):
                if subset >> at & 1:
                    within[subset] += within[subset ^ 1 << at]
        best = 0.0
        for subset in range(1, everything + 1):
            amount, size = within[everything ^ subset] - within[everything], 0
            for at in range(counts[v]):
                if subset >> at & 1:
                    amount, size = amount + usage[tried[v, at], v], size + 1
            if amount / (1 + 0.1 * size) > best:
                best, excess[v], families[v] = amount / (1 + 0.1 * size), amount, subset
