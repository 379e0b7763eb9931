"""All edges of a layer, near or not, in a form that lets a search skip most of them."""

from typing import NamedTuple

import numpy as np

from ringnet.metrics import EARTH_RADIUS_KM, GEO_RADIUS_KM, minkowski_order
from ringnet.solver.engine.bound.offers import DEAREST, NONE_FIRST, NONE_SECOND, merged
from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_inline
from ringnet.solver.engine.model.costs import arcs
from ringnet.solver.engine.model.network import Network

LEAF = 8  # nodes at most

# By metric: whether distances are chords of the unit sphere, their factor, what is added before rounding down, and
# what is taken off a distance first. Others round to the nearest whole number.
RULES = {
    "euclidean": (False, 1.0, 0.0, 2e-150),
    "haversine": (True, EARTH_RADIUS_KM, 0.0, 2e-14),
    "geo": (True, GEO_RADIUS_KM, 1.0, 2e-7),
    "ceil_2d": (False, 1.0, 1 - 2e-9, 0.0),
    "att": (False, 0.1**0.5, 1 - 2e-9, 0.0),
}
NEAREST = (False, 1.0, 0.5, 0.0)


class Cells(NamedTuple):
    """A k-d tree whose cell c has the halves 2c and 2c + 1 and the box `boxes[c]`; the root is cell 1.

    The second half of the cells are leaves. Leaf number i holds `members[starts[i]:starts[i + 1]]`, and a few nodes are
    in two leaves. If the edges are `listed` there are no cells: node i has edges to these members, at `costs`.
    """

    listed: bool
    scale: float
    points: Array
    boxes: Array
    starts: Array
    members: Array
    costs: Array
    norm: float
    spherical: bool
    factor: float
    rounding: float
    margin: float


def make_cells(network: Network, layer: int, scale: float) -> Cells:
    nodes = network.nodes(layer)
    if not network.instance.is_dense:
        tails, heads, costs = arcs(network.instance, network.order)
        inside = np.flatnonzero((network.layer[tails] == layer) & (network.layer[heads] == layer))
        inside = inside[np.argsort(tails[inside], kind="stable")]
        starts, members = np.searchsorted(tails[inside], np.append(nodes, nodes[-1] + 1)), heads[inside] - nodes[0]
        return Cells(True, scale, np.zeros((0, 3)), np.zeros((0, 2, 3)), starts, members, costs[inside], 2.0, *NEAREST)
    assert network.instance.metric is not None
    embedded, points = network.points(nodes), np.zeros((len(nodes), 3))
    points[:, : embedded.shape[1]] = embedded
    depth = ((len(nodes) - 1) // LEAF).bit_length()
    size = -(-len(nodes) >> depth)
    members, boxes = (
        np.linspace(0, len(nodes) - 1, size << depth).round().astype(np.int64),
        np.zeros((2 << depth, 2, 3)),
    )
    for level in range(depth + 1):
        members, box = members.reshape(1 << level, -1), boxes[1 << level : 2 << level]
        inside = np.take(embedded.T, members, axis=1)
        box[:, 0, : len(inside)], box[:, 1, : len(inside)] = inside.min(axis=2).T, inside.max(axis=2).T
        along = inside[(box[:, 1] - box[:, 0]).argmax(axis=1), np.arange(len(box))]
        members = np.take_along_axis(members, np.argpartition(along, members.shape[1] // 2, axis=1), axis=1)
    starts, metric = np.arange((1 << depth) + 1) * size, network.instance.metric
    rule = minkowski_order(metric), *RULES.get(metric, NEAREST)
    return Cells(False, scale, points, boxes, starts, members.ravel(), np.zeros(0), *rule)


@kernel_inline
def cost_to_member(cells: Cells, v: int, at: int) -> int:
    """At most the scaled cost of the edge from v to `members[at]`."""
    if cells.listed:
        return int(min(cells.costs[at] * cells.scale, DEAREST))
    points, u = cells.points, cells.members[at]
    return _cost(cells, points[u, 0] - points[v, 0], points[u, 1] - points[v, 1], points[u, 2] - points[v, 2])


@kernel_inline
def cost_to_cell(cells: Cells, v: int, cell: int) -> int:
    points, boxes = cells.points, cells.boxes
    dx = max(boxes[cell, 0, 0] - points[v, 0], points[v, 0] - boxes[cell, 1, 0], 0.0)
    dy = max(boxes[cell, 0, 1] - points[v, 1], points[v, 1] - boxes[cell, 1, 1], 0.0)
    dz = max(boxes[cell, 0, 2] - points[v, 2], points[v, 2] - boxes[cell, 1, 2], 0.0)
    return _cost(cells, dx, dy, dz)


@kernel_inline
def _cost(cells: Cells, dx: float, dy: float, dz: float) -> int:
    """A little below the true cost, whose last digits may differ, and below the checker's own estimate of it."""
    if cells.norm == 2:
        length = np.sqrt(dx * dx + dy * dy + dz * dz)
    else:
        length = abs(dx) + abs(dy) + abs(dz) if cells.norm == 1 else max(abs(dx), abs(dy), abs(dz))
    length = max(length * (1 - 2e-9) - cells.margin, 0.0)
    length = cells.factor * (2 * np.arcsin(length / 2) if cells.spherical else length)
    return int(min((np.floor(length + cells.rounding) if cells.rounding else length) * cells.scale, DEAREST))


@kernel
def gather(cells: Cells, offers: Array, least: Array) -> None:
    """Fill `least` with the two best of the offers of each cell's nodes."""
    leaves = len(cells.boxes) // 2
    for cell in range(2 * leaves - 1, 0, -1):
        first, second = NONE_FIRST, NONE_SECOND
        if cell >= leaves:
            for u in cells.members[cells.starts[cell - leaves] : cells.starts[cell - leaves + 1]]:
                first, second = merged(first, second, offers[u, 0], offers[u, 1])
        else:
            for half in range(2 * cell, 2 * cell + 2):
                first, second = merged(first, second, least[half, 0], least[half, 1])
        least[cell, 0], least[cell, 1] = first, second


def scaled(costs: Array, scale: float) -> Array:
    return np.floor(np.minimum(costs, DEAREST / scale) * scale).astype(np.int64)
