"""Comb inequalities (Grötschel and Padberg 1979), found as blossoms in randomly shrunk graphs.

Take a handle H and an odd number t of disjoint teeth T, each with nodes in and out of H. A ring has at most
|H| + sum(|T| - 1) - (t + 1) / 2 edges inside H and inside the teeth. Two sets joined by a weight of 1 can be shrunk
into one that acts like a node, so an edge of the shrunk graph stands for a tooth of any size.
"""

from collections.abc import Iterator

import numpy as np

from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inner

VIOLATION = 0.02  # a comb that is broken by less moves the LP too little to pay for its row
TRIALS = 12  # shrinkings of one solution, from none at all to nearly all that are possible
MOST_CUTS = 40  # per round; more are mostly variants of these


def combs(size: int, tails: Array, heads: Array, values: Array, random: Array) -> Iterator[Cut]:
    support = np.flatnonzero(values > 1e-6)
    ends, weights = np.array([tails[support], heads[support]], dtype=np.int64), np.zeros((size, size))
    doubtful = np.bincount(ends.ravel(), minlength=size) > 2
    found: dict[tuple[int, int, bytes], Cut] = {}
    for trial in range(TRIALS):
        group, merged = np.arange(size), values[support]
        _shrink(ends, merged, weights, group, trial * trial * len(support) // 40, random)
        order = np.argsort(-np.minimum(merged, 1 - merged), kind="stable")
        shrunk, out = np.ascontiguousarray(group[ends[:, order]]), np.zeros((MOST_CUTS, 2, size), dtype=np.int64)
        excess = np.zeros(MOST_CUTS)
        for at in range(_blossoms(shrunk, merged[order], np.arange(size), out, excess)):
            cut = _comb(out[at, 0, group] > 0, out[at, 1, group])
            # Combs that differ only in where they cut a chain of whole edges are alike: keep the first.
            key = round(1e7 * excess[at]), int(cut.teeth.max()), (cut.handle & doubtful).tobytes()
            found.setdefault(key, cut)
    return (found[key] for key in sorted(found, reverse=True)[:MOST_CUTS])


def _comb(handle: Array, teeth: Array) -> Cut:
    handle, count = handle if 2 * handle.sum() <= len(handle) else ~handle, int(teeth.max())
    return Cut(handle, teeth, int(handle.sum() + (teeth > 0).sum()) - count - (count + 1) // 2)


@kernel
def _shrink(ends: Array, values: Array, weights: Array, group: Array, attempts: int, random: Array) -> None:
    """Merge groups at random. Afterwards one edge between two groups carries all their weight, and the others none."""
    for edge in range(len(values)):
        weights[ends[0, edge], ends[1, edge]] = weights[ends[1, edge], ends[0, edge]] = values[edge]
    for _ in range(attempts):
        edge = below(random, len(values))
        a, b = group[ends[0, edge]], group[ends[1, edge]]
        if weights[a, b] > 1 - 1e-6:
            weights[a, b] = weights[b, a] = 0.0
            for v in range(len(group)):
                group[v] = a if group[v] == b else group[v]
                weights[a, v] = weights[v, a] = weights[a, v] + weights[b, v]
                weights[b, v] = weights[v, b] = 0.0
    for edge in range(len(values)):
        a, b = group[ends[0, edge]], group[ends[1, edge]]
        values[edge] = weights[a, b]
        weights[a, b] = weights[b, a] = 0.0


@kernel
def _blossoms(ends: Array, values: Array, part: Array, out: Array, excess: Array) -> int:
    """Join the fractional edges in their order, and try each set that arises as a handle. Returns the count."""
    count = 0
    for edge in range(len(values)):
        a, b = part[ends[0, edge]], part[ends[1, edge]]
        if a != b and 1e-6 < values[edge] < 1 - 1e-6 and count < len(out):
            for v in range(len(part)):
                part[v] = a if part[v] == b else part[v]
                out[count, 0, v], out[count, 1, v] = part[v] == a, 0
            excess[count] = _choose_teeth(ends, values, out[count, 0], out[count, 1])
            count += excess[count] > VIOLATION
    return count


@kernel_inner
def _choose_teeth(ends: Array, values: Array, handle: Array, teeth: Array) -> float:
    """The heavy edges that leave the handle, made odd by the most doubtful one. Returns twice the violation."""
    doubt, most, switched, count = 0.0, -1.0, -1, 0
    for edge in range(len(values)):
        if handle[ends[0, edge]] != handle[ends[1, edge]] and values[edge] > 0:
            own = min(values[edge], 1 - values[edge])
            doubt, count = doubt + own, count + (values[edge] > 0.5)
            if own > most:
                most, switched = own, edge
    if count % 2:
        switched = -1
    else:
        doubt += 1 - 2 * most
    count = 0
    for edge in range(len(values)):
        a, b = ends[0, edge], ends[1, edge]
        if handle[a] != handle[b] and (values[edge] > 0.5) != (edge == switched):
            if teeth[a] or teeth[b]:
                return 0.0
            count += 1
            teeth[a] = teeth[b] = count
    return 1 - doubt if count >= 3 else 0.0
