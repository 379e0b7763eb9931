"""Finding the link rows that a fractional solution violates."""

import numpy as np

from ringnet.solver.engine.bound.paths.links import PAIRS, pair_key
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline, kernel_inner

NEGLIGIBLE = 1e-3  # of a column's value
SPOKE = np.dtype([("hub", np.int64), ("usage", np.float64), ("taken", np.bool_)])


def violated_links(columns: Array, values: Array, nodes: Array, violation: float) -> Array:
    """For each of some consecutive nodes, a row that is violated by more than `violation`, if one is easily found."""
    columns, values = columns[values > NEGLIGIBLE], values[values > NEGLIGIBLE]
    owners, places = np.nonzero(columns[:, 2:] >= 0)
    held = columns[owners, places + 2]
    order = np.argsort(held, kind="stable")
    starts = np.searchsorted(held[order], np.arange(nodes[-1] + 2))
    links = np.zeros((len(nodes), 1 + PAIRS), dtype=np.int64)
    links[:, 0] = nodes
    scratch = np.zeros(np.diff(starts).max(), dtype=SPOKE), np.zeros(len(columns), dtype=np.bool_), links[0].copy()
    _best_stars((columns, values, starts, owners[order]), violation, links, scratch)
    links[:, 1:] = -np.sort(-links[:, 1:], axis=1)
    return links[links[:, 1] > 0]


Point = tuple[Array, Array, Array, Array]  # columns, values, and the columns through v: owners[starts[v]:starts[v + 1]]


@kernel
def _best_stars(point: Point, violation: float, links: Array, scratch: tuple[Array, Array, Array]) -> None:
    """Try each hub of a node's columns as the centre. Hubs that are not listed have numbers of the node's own layer."""
    columns, _, starts, owners = point
    spokes, counted, star = scratch
    for link in links:
        best, own = violation, owners[starts[link[0]] : starts[link[0] + 1]]
        for number in range(2 * len(own)):
            centre, fresh = columns[own[number // 2], number % 2], True
            for earlier in range(number):
                fresh &= columns[own[earlier // 2], earlier % 2] != centre
            if fresh and centre < links[0, 0]:
                count = _gather(point, own, centre, links[0, 0], spokes)
                excess = _grow(point, centre, spokes[:count], counted, star)
                if excess > best:
                    best = excess
                    for at in range(1, len(star)):
                        link[at] = star[at]


@kernel_inner
def _gather(point: Point, own: Array, centre: int, end: int, spokes: Array) -> int:
    """List the hubs below `end` that some columns pair with the centre, with the weight of those columns."""
    columns, values, count = point[0], point[1], 0
    for column in own:
        a, b, at = columns[column, 0], columns[column, 1], 0
        if centre in (a, b) and max(a, b) < end:
            while at < count and spokes[at].hub != a + b - centre:
                at += 1
            if at == count:
                spokes[at].hub, spokes[at].usage, spokes[at].taken, count = a + b - centre, 0.0, False, count + 1
            spokes[at].usage += values[column]
    return count


@kernel_inner
def _grow(point: Point, centre: int, spokes: Array, counted: Array, star: Array) -> float:
    """Add the pair that is used most for what it adds to the right side, again and again, and keep the best star."""
    columns, values, starts, owners = point
    above, excess, best, size = owners[starts[centre] : starts[centre + 1]], 0.0, 0.0, 0
    for count in range(1, 1 + min(PAIRS, len(spokes))):
        chosen, least, added = 0, np.inf, 0.0
        for at in range(len(spokes)):
            held = 0.0
            for column in above:
                held += values[column] if not counted[column] and _holds(columns[column], spokes[at].hub) else 0.0
            if not spokes[at].taken and (held + NEGLIGIBLE) / spokes[at].usage < least:
                chosen, least, added = at, (held + NEGLIGIBLE) / spokes[at].usage, held
        spoke = spokes[chosen]
        spoke.taken, star[count], excess = True, pair_key(centre, spoke.hub), excess + spoke.usage - added
        for column in above:
            counted[column] |= _holds(columns[column], spoke.hub)
        if excess > best + 10 * NEGLIGIBLE:
            best, size = excess, count
    for column in above:
        counted[column] = False
    for at in range(size + 1, len(star)):
        star[at] = 0
    return best


@kernel_inline
def _holds(column: Array, v: int) -> bool:
    found = False
    for u in column[2:]:
        found |= u == v
    return found
