"""Link cuts, which give condition (iv).

For a node v and a family F of hub pairs: the paths through v that hang on a pair of F weigh no more than the paths
of the layer above that hold a pair of F. In a design the left side is 0 or 1, and if it is 1 then the two hubs lie on
one path above.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ringnet.solver.engine.exact.point import LayerPoint, Point
from ringnet.solver.engine.exact.rows import MasterRow, Pair, pair_tables
from ringnet.solver.engine.kernels.jit import Array, kernel
from ringnet.solver.engine.proof.record import quantity

MOST_PAIRS = 8  # of those that a node uses, the families are drawn from this many
MOST_HUBS = 8  # in a family; its table has an entry per subset
MOST_LIFTED_HUBS = 10  # in a family with its twins; the checker takes no more
TWIN = 0.03  # a hub's twins are those whose edge to it costs at most this share of the edge of its pair
REPEATS = 3  # nodes that get a cut with the same family, per round


def link_cuts(point: Point, violation: float) -> Iterator[MasterRow]:
    for layer in list(point)[1:]:
        found = sorted(_violated(point[layer], point[layer - 1], violation), reverse=True)
        repeats: Counter[tuple[Pair, ...]] = Counter()
        for excess, v, family in found:
            repeats[family] += 1
            if repeats[family] <= REPEATS:
                yield link_row(layer, v, _with_twins(family, point[layer - 1], excess))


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


def _with_twins(family: tuple[Pair, ...], above: LayerPoint, excess: float) -> tuple[Pair, ...]:
    """Add the pairs in which a hub is replaced by a twin, the closest first, while half of the violation remains.

    Where hubs stand in tight clusters, the LP would otherwise answer each cut by moving on to the next hub.
    """
    nearness, costs = {}, above.costs
    for a, b in family:
        for kept, replaced in ((a - above.first, b - above.first), (b - above.first, a - above.first)):
            span = costs[kept, replaced]
            for twin in np.flatnonzero(costs[replaced] < TWIN * span).tolist() if span < np.inf else ():
                nearness[min(kept, twin) + above.first, max(kept, twin) + above.first] = costs[replaced, twin] / span
    if not nearness:
        return family

    def held(pairs: set[Pair]) -> float:
        a, b = np.array(list(pairs)).T - above.first
        return float((above.holds[a] & above.holds[b]).any(axis=0) @ above.values)

    lifted, most_held = set(family), held(set(family)) + excess / 2
    for pair in sorted(nearness, key=nearness.__getitem__):
        larger = lifted | {pair}
        if len(set(chain(*larger))) <= MOST_LIFTED_HUBS and held(larger) <= most_held:
            lifted = larger
    return tuple(sorted(lifted))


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
