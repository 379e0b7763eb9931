"""A k-d tree that finds, among all the edges of a node, the few whose cost plus what lies beyond them is low.

What lies beyond is an *offer*: a value and a label, packed into one integer. Offers come in twos, the least and the
least with another label, and each cell holds the two best of its nodes. Costs here are never above the true ones.
"""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_inline, kernel_inner
from ringnet.metrics import EARTH_RADIUS_KM, GEO_RADIUS_KM, minkowski_order
from ringnet.validator.proof.geometry import points
from ringnet.validator.proof.rules import Array, require
from ringnet.validator.proof.steps import Step

BITS = 24
LABEL = (1 << BITS) - 1
LARGE = 2**37  # caps costs and values, and bounds the multipliers of a path: three such fit beside a label
NONE = LARGE << BITS | LABEL


class Cells(NamedTuple):
    """Cell 1 has all n nodes. A cell c < n divides into 2c and 2c + 1; cell n + i is the node `nodes[i]`.

    A distance in the norm `order` is a chord if there is a `radius`. Times `factor` it is a cost, which is rounded
    down after adding `offset`, if that is not 0.
    """

    boxes: Array
    nodes: Array
    order: float
    radius: float
    factor: float
    offset: float
    unit: float


class Side(NamedTuple):
    """A layer's cells, with two `offers` by cell and place. `marks` is by node. Searches end once `halt` is set."""

    cells: Cells
    offers: Array
    marks: Array
    halt: Array


def make_side(step: Step, layer: int, places: int) -> Side:
    metric = str(step.problem.instance.metric)
    require(step.problem.size < LABEL and abs(step.scale) <= 1000, "too-dense", "the size or the scale is too large")
    radius = {"haversine": EARTH_RADIUS_KM, "geo": GEO_RADIUS_KM}.get(metric, 0.0)
    offset = {"euclidean": 0.0, "haversine": 0.0, "geo": 1.0, "ceil_2d": 1 - 1e-9, "att": 1 - 1e-9}.get(metric, 0.5)
    factor = 0.1**0.5 if metric == "att" else 1.0
    boxes, nodes = _divide(points(step.problem, layer))
    cells = Cells(boxes, nodes, minkowski_order(metric), radius, factor, offset, 2.0**step.scale)
    return Side(cells, np.full((len(boxes), places, 2), NONE), np.full(len(nodes), -1), step.problem.expired)


def _divide(places: Array) -> tuple[Array, Array]:
    """The nodes stand in a row, above the leaves from left to right. Each cell sorts its own along its widest axis."""
    size, depth = len(places), (len(places) - 1).bit_length()
    leaves = np.append(np.arange(1 << depth, 2 * size), np.arange(size, 1 << depth))
    nodes, boxes = np.arange(size), np.zeros((2 * size, 2, places.shape[1]))
    for above in range(depth, 0, -1):
        cells = np.where(leaves >> depth, leaves, 2 * leaves) >> above
        starts, inside = np.flatnonzero(np.diff(cells, prepend=0)), places[nodes]
        boxes[cells[starts]] = np.stack([np.minimum.reduceat(inside, starts), np.maximum.reduceat(inside, starts)], 1)
        widest = (boxes[cells, 1] - boxes[cells, 0]).argmax(axis=1)
        nodes = nodes[np.lexsort((inside[np.arange(size), widest], cells))]
    boxes[leaves] = places[nodes, None]
    return boxes, nodes[np.argsort(leaves)]


@kernel_inline
def least_cost(cells: Cells, cell: int, point: Array) -> int:
    """No edge from the point into the cell has a lower scaled cost. The margins far exceed all rounding errors."""
    total = 0.0
    for axis in range(len(point)):
        gap = max(cells.boxes[cell, 0, axis] - point[axis], point[axis] - cells.boxes[cell, 1, axis], 0.0)
        total = total + gap * gap if cells.order == 2 else total + gap if cells.order == 1 else max(total, gap)
    cost = max(0.0, (np.sqrt(total) if cells.order == 2 else total) * cells.factor * (1 - 1e-9) - 1e-150)
    if cells.radius:  # geo takes an arc cosine, which near 1 has half the digits
        cost = 2 * cells.radius * np.arcsin(max(0.0, cost - (1e-7 if cells.offset else 1e-14)) / 2)
    return int(min((np.floor(cost + cells.offset) if cells.offset else cost) * cells.unit, LARGE))


@kernel_inline
def merged(own: tuple[int, int], other: Array | tuple[int, int], cost: int) -> tuple[int, int]:
    """The best two of two offers and two others, to whose values a cost is added."""
    first, second = other[0] + (cost << BITS), other[1] + (cost << BITS)
    return min(own[0], first), min(own[1], second, max(own[0], first) if (own[0] ^ first) & LABEL else NONE)


@kernel
def gather(offers: Array, place: int) -> None:
    """Fill in the offers of the cells from those of their nodes."""
    for cell in range(len(offers) // 2 - 1, 0, -1):
        left = offers[2 * cell, place, 0], offers[2 * cell, place, 1]
        offers[cell, place, 0], offers[cell, place, 1] = merged(left, offers[2 * cell + 1, place], 0)


@kernel_inner
def improved(side: Side, place: int, point: Array, best: tuple[int, int], mark: int) -> tuple[int, int]:
    """The best two of some offers and those of all nodes without the `mark`, each with the cost of its edge."""
    cell, size = 1, len(side.marks)
    while cell and not side.halt[0]:
        better = merged(best, side.offers[cell, place], least_cost(side.cells, cell, point))
        if cell >= size and side.marks[side.cells.nodes[cell - size]] != mark:
            best = better
        cell = 2 * cell if cell < size and better != best else following(cell)
    return best


@kernel_inline
def following(cell: int) -> int:
    """The cell that comes after all those inside this one, depth first, or 0."""
    while cell & 1:
        cell >>= 1
    return cell + 1 if cell else 0
