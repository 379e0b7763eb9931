"""Subtour inequalities, found through components and minimum cuts."""

from collections.abc import Iterator

import numpy as np

from ringnet.solver.engine.edges.cuts import Cut
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_allocating

VIOLATION = 1e-3  # of a minimum cut; far above the LP's tolerance


def subtours(size: int, tails: Array, heads: Array, values: Array) -> Iterator[Cut]:
    """A proper subset S holds at most |S| - 1 edges. Finds a broken one whenever there is any."""
    count, part = _components(size, tails, heads, values > 1e-6)
    if count > 1:
        yield from (_subtour(part == number) for number in range(count))
        return
    # Shrinking a chain of whole edges to one of them keeps a minimum cut (Padberg and Rinaldi 1990).
    whole = values > 1 - 1e-7
    degree = np.bincount(np.concatenate([tails[whole], heads[whole]]), minlength=size)
    count, part = _components(size, tails, heads, whole & (degree[tails] == 2) & (degree[heads] == 2))
    weights = np.zeros((count, count))
    np.add.at(weights, (part[tails], part[heads]), values)
    yield from (_subtour(side[part]) for side in _light_cuts(weights + weights.T, 2 - VIOLATION))


def subtours_of_all_sets(size: int, tails: Array, heads: Array, values: Array) -> Iterator[Cut]:
    """The broken ones of a tiny ring, which takes no kernel."""
    sides = (np.arange(1, 1 << size - 1)[:, None] >> np.arange(size) & 1).astype(bool)
    return map(_subtour, sides[(sides[:, tails] != sides[:, heads]) @ values < 2 - VIOLATION])


def _components(size: int, tails: Array, heads: Array, kept: Array) -> tuple[int, Array]:
    part = np.arange(size)
    _merge(part, tails[kept], heads[kept])
    distinct, part = np.unique(part, return_inverse=True)
    return len(distinct), part


@kernel
def _merge(part: Array, tails: Array, heads: Array) -> None:
    """Give the two ends of each edge one label. Quadratic, like the minimum cut that follows."""
    for edge in range(len(tails)):
        old, new = part[tails[edge]], part[heads[edge]]
        for v in range(len(part) if old != new else 0):
            part[v] = new if part[v] == old else part[v]


def _subtour(side: Array) -> Cut:
    handle = side if 2 * side.sum() <= len(side) else ~side
    return Cut(handle, np.zeros(len(side), dtype=np.int64), int(handle.sum()) - 1)


@kernel_allocating
def _light_cuts(weights: Array, limit: float) -> Array:
    """The cuts lighter than `limit` among those of Stoer and Wagner's phases, which include a minimum one."""
    size = len(weights)
    group, alive = np.arange(size), np.arange(size)
    found, count = np.zeros((size, size), dtype=np.bool_), 0
    attached = np.zeros(size)
    for left in range(size, 1, -1):
        attached[:] = 0.0
        for at in range(1, left):
            tightest = at
            for other in range(at, left):
                attached[alive[other]] += weights[alive[at - 1], alive[other]]
                if attached[alive[other]] > attached[alive[tightest]]:
                    tightest = other
            alive[at], alive[tightest] = alive[tightest], alive[at]
        last, previous = alive[left - 1], alive[left - 2]
        for v in range(size):
            found[count, v] = group[v] == last
            group[v] = previous if group[v] == last else group[v]
            weights[previous, v] += weights[last, v]
            weights[v, previous] = weights[previous, v]
        count += attached[last] < limit
    return found[:count]
