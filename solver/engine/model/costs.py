"""Edge costs inside kernels: from a matrix if the instance is small, else from its edge list or its coordinates."""

import math
from typing import Any, NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.metrics import EARTH_RADIUS_KM, GEO_RADIUS_KM, embedding
from ringnet.solver.engine.kernels.jit import Array, kernel_inline, kernel_inner

MATRIX_NODES = 1500  # 18 MB; a larger matrix falls out of the cache and is slower than computing

MATRIX, LISTED, EUCLIDEAN, ROUNDED, CEILING, ATT, MANHATTAN, MAXIMUM, HAVERSINE, GEO = range(10)
_KINDS = {
    "euclidean": EUCLIDEAN,
    "euc": ROUNDED,
    "ceil": CEILING,
    "att": ATT,
    "man": MANHATTAN,
    "max": MAXIMUM,
    "haversine": HAVERSINE,
    "geo": GEO,
}


class Costs(NamedTuple):
    """What a kernel needs to find the cost of any edge."""

    kind: int  # MATRIX, LISTED, or the metric
    table: Array  # the matrix; or rows of an edge's other end and its cost; or a point for each node
    starts: Array  # if LISTED, node v has the rows `starts[v]` to `starts[v + 1] - 1`


def make_costs(instance: Instance, order: Array) -> Costs:
    """Costs between nodes renumbered so that node i is the instance's `order[i]`."""
    count = len(order)
    unused = np.zeros(0, dtype=np.int64)
    if count <= MATRIX_NODES:
        return Costs(MATRIX, np.ascontiguousarray(instance.cost(order[:, None], order[None, :])), unused)
    if instance.edges is not None:
        tails, heads, values = arcs(instance, order)
        by_ends = np.lexsort((heads, tails))
        starts = np.searchsorted(tails[by_ends], np.arange(count + 1))
        return Costs(LISTED, np.column_stack([heads[by_ends], values[by_ends]]), starts)
    assert instance.metric is not None and instance.coords is not None
    points = np.zeros((count, 3))
    embedded = embedding(instance.metric, instance.coords[order])
    points[:, : embedded.shape[1]] = embedded
    return Costs(_KINDS[instance.metric.partition("_")[0]], points, unused)


def arcs(instance: Instance, order: Array) -> tuple[Array, Array, Array]:
    """Tails, heads and costs of every edge in both directions, renumbered."""
    edges, values = instance.all_edges()
    u, v = np.argsort(order)[edges].T
    return np.concatenate([u, v]), np.concatenate([v, u]), np.concatenate([values, values])


@kernel_inline
def cost(costs: Costs, u: int, v: int) -> float:
    """The cost between two different nodes of one layer or of neighbouring ones; infinite if there is no edge."""
    table = costs.table
    if costs.kind == MATRIX:
        return table[u, v]
    if EUCLIDEAN <= costs.kind <= ROUNDED:
        return euclidean(costs, u, v)
    if costs.kind == LISTED:
        return _listed(table, costs.starts[u], costs.starts[u + 1], v)
    return _measured(costs.kind, table[u, 0] - table[v, 0], table[u, 1] - table[v, 1], table[u, 2] - table[v, 2])


@kernel_inline
def euclidean(costs: Costs, u: Any, v: Any) -> float:
    """`cost` for the two commonest kinds, without a call or a branch. Unsigned indices need no check for wrapping."""
    table, i, j = costs.table, np.uint32(u), np.uint32(v)
    dx, dy, dz = table[i, 0] - table[j, 0], table[i, 1] - table[j, 1], table[i, 2] - table[j, 2]
    length = math.sqrt(dx * dx + dy * dy + dz * dz)
    return np.floor(length + 0.5) if costs.kind == ROUNDED else length


@kernel_inner
def _listed(table: Array, low: int, end: int, other: int) -> float:
    high = end
    while low < high:
        middle = (low + high) >> 1
        if table[middle, 0] < other:
            low = middle + 1
        else:
            high = middle
    return table[low, 1] if low < end and table[low, 0] == other else math.inf


@kernel_inner
def _measured(kind: int, dx: float, dy: float, dz: float) -> float:
    squared = dx * dx + dy * dy + dz * dz
    length = math.sqrt(squared)
    if kind == CEILING:
        return np.ceil(length)
    if kind == ATT:
        return np.ceil(math.sqrt(squared / 10.0))
    if kind == MANHATTAN:
        return np.floor(abs(dx) + abs(dy) + abs(dz) + 0.5)
    if kind == MAXIMUM:
        return np.floor(max(abs(dx), abs(dy), abs(dz)) + 0.5)
    angle = 2.0 * math.asin(min(1.0, length / 2.0))
    return EARTH_RADIUS_KM * angle if kind == HAVERSINE else np.floor(GEO_RADIUS_KM * angle + 1.0)
