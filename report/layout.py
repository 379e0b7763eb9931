"""Positions for sites that have none, in time and memory close to linear in the number of links.

The method is pivot MDS (Brandes and Pich, 2007) on shortest-path distances. Small graphs use every node as a pivot
and are then refined by stress majorisation.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ringnet.instance import Ints
from ringnet.metrics import Floats

_ALL_PAIRS_NODES = 400
_PIVOT_WORK = 5_000_000  # nodes and links scanned, over all pivots
_FAITHFUL = 0.6  # the least correlation of drawn lengths with costs for a layout to count as a map
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def lay_out(num_nodes: int, edges: Ints, costs: Floats, design: Ints | None = None) -> Floats:
    """Place nodes so that distances follow costs. If costs fit no plane, untangle the `design` edges instead."""
    points = _embed(num_nodes, edges, costs)
    if design is not None and len(design) >= num_nodes - 1 and not _is_map(points, edges, costs):
        points = _embed(num_nodes, design, np.ones(len(design)))
    return _separated(points)


def fill_in(known: Floats, layout: Floats) -> Floats:
    """Replace the NaN rows of `known`: fit `layout` to the other rows, then correct it by their nearby errors."""
    placed = ~np.isnan(known[:, 0])
    fixed, drawn = known[placed], layout[placed]
    fitted = layout - drawn.mean(axis=0)
    if np.ptp(fixed, axis=0).any():
        left, singular, right = np.linalg.svd(fitted[placed].T @ (fixed - fixed.mean(axis=0)))
        fitted = fitted @ left @ right * (singular.sum() / np.square(fitted[placed]).sum())
    fitted += fixed.mean(axis=0)
    distance, nearest = KDTree(drawn).query(layout[~placed], k=list(range(1, min(4, len(drawn)) + 1)))
    pull = 1 / np.maximum(distance, 1e-9) ** 2
    errors = (fixed - fitted[placed])[nearest]
    points = known.copy()
    points[~placed] = fitted[~placed] + (pull[..., None] * errors).sum(axis=1) / pull.sum(axis=1, keepdims=True)
    return points


def _is_map(points: Floats, edges: Ints, costs: Floats) -> bool:
    drawn = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    return bool(len(edges) and np.ptp(costs) and np.ptp(drawn) and np.corrcoef(costs, drawn)[0, 1] >= _FAITHFUL)


def _embed(num_nodes: int, edges: Ints, costs: Floats) -> Floats:
    typical = np.median(costs[costs > 0]) if costs.any() else 1.0
    lengths = np.clip(costs / typical, 0.02, 1e6)
    graph = csr_array((np.tile(lengths, 2), (edges.T.ravel(), edges[:, ::-1].T.ravel())), shape=(num_nodes, num_nodes))
    if num_nodes <= _ALL_PAIRS_NODES:
        distance = dijkstra(graph)
    else:
        distance = _far_apart(graph, int(np.clip(_PIVOT_WORK // (num_nodes + len(edges)), 8, 50)))
    reached = np.isfinite(distance)
    distance[~reached] = distance[reached].max() or 1.0
    points = _classical_scaling(distance)
    return _majorise(_separated(points), distance) if num_nodes <= _ALL_PAIRS_NODES else points


def _far_apart(graph: csr_array, count: int) -> Floats:
    """The distances to all nodes from `count` pivots, each the farthest from those before it."""
    rows = []
    nearest = np.where(np.diff(graph.indptr) > 0, np.inf, 0.0)
    for _ in range(count):
        rows.append(dijkstra(graph, indices=nearest.argmax()))
        nearest = np.minimum(nearest, rows[-1])
    return np.array(rows)


def _classical_scaling(distance: Floats) -> Floats:
    centred = np.square(distance / distance.max())
    centred -= centred.mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    return centred.T @ vectors[:, [-1, -2]] / np.maximum(values[[-1, -2]], 1e-12) ** 0.25


def _majorise(points: Floats, distance: Floats) -> Floats:
    weight = np.divide(1.0, np.square(distance), out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    for _ in range(100):
        push = weight * distance / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    return points


def _separated(points: Floats) -> Floats:
    """Scale to the unit square, and fan out the points that fall on one spot."""
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    step = 0.08 / np.sqrt(len(points))
    cell = np.round(points / step) @ [1.0, np.ceil(1 / step) + 1]
    order = np.argsort(cell, kind="stable")
    rank = np.empty(len(points))
    rank[order] = np.arange(len(points)) - np.searchsorted(cell[order], cell[order])
    angle = rank * _GOLDEN_ANGLE
    return points + (2 * step * np.sqrt(rank))[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
