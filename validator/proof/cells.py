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
from ringnet.validator.proof.steps import ProofStep

BITS = 24  # of an offer that hold its label; its value stands above them
LABEL = (1 << BITS) - 1  # the mask of those bits
LARGE = 2**37  # caps costs and values, and bounds the multipliers of a path: three such fit beside a label
NONE = LARGE << BITS | LABEL  # the offer that is worse than any other


class CellTree(NamedTuple):
    """A k-d tree over the n nodes of a layer, and how a distance in it becomes a scaled cost.

    Cell 1 has all nodes. A cell c < n divides into 2c and 2c + 1, and the cells from n on have one node each.
    """

    boxes: Array  # by cell, the lowest and the highest corner of the box round its nodes
    nodes: Array  # cell n + i has the node `nodes[i]`
    order: float  # the norm in which distances are measured: 1, 2 or infinity
    radius: float  # that of the earth if distances are chords of the unit sphere, else 0
    factor: float  # the cost of a unit of distance
    offset: float  # what the metric adds to a cost before it rounds down; 0 if it does not round
    unit: float  # 2^scale


class CellOffers(NamedTuple):
    """A layer's cells with their best offers."""

    cells: CellTree  # the tree over the layer
    offers: Array  # by cell and place on a path, the least offer and the least with another label
    marks: Array  # by node, a number by which `improved` can be told to pass it over
    halt: Array  # one flag, which is set when the time limit has run out; searches then end


def make_offers(step: ProofStep, layer: int, places: int) -> CellOffers:
    """Build the cells of a layer, with room for offers at so many places, and none made yet."""
    metric = str(step.problem.instance.metric)
    require(step.problem.size < LABEL and abs(step.scale) <= 1000, "too-dense", "the size or the scale is too large")
    radius = {"haversine": EARTH_RADIUS_KM, "geo": GEO_RADIUS_KM}.get(metric, 0.0)
    offset = {"euclidean": 0.0, "haversine": 0.0, "geo": 1.0, "ceil_2d": 1 - 1e-9, "att": 1 - 1e-9}.get(metric, 0.5)
    factor = 0.1**0.5 if metric == "att" else 1.0
    boxes, nodes = _divide(points(step.problem, layer))
    cells = CellTree(boxes, nodes, minkowski_order(metric), radius, factor, offset, 2.0**step.scale)
    return CellOffers(cells, np.full((len(boxes), places, 2), NONE), np.full(len(nodes), -1), step.problem.expired)


def _divide(places: Array) -> tuple[Array, Array]:
    """Build a k-d tree over some points, and return its `boxes` and `nodes`.

    The nodes stand in a row, above the leaves from left to right. Each cell sorts its own along its widest axis.
    """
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
def least_cost(cells: CellTree, cell: int, point: Array) -> int:
    """Return a lower bound on the scaled cost of any edge from the point into the cell, with a wide margin."""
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
    """Return the best two among two offers and two others, after adding a cost to the values of the others."""
    first, second = other[0] + (cost << BITS), other[1] + (cost << BITS)
    return min(own[0], first), min(own[1], second, max(own[0], first) if (own[0] ^ first) & LABEL else NONE)


@kernel
def gather(offers: Array, place: int) -> None:
    """Fill in the offers of the cells from those of their nodes."""
    for cell in range(len(offers) // 2 - 1, 0, -1):
        left = offers[2 * cell, place, 0], offers[2 * cell, place, 1]
        offers[cell, place, 0], offers[cell, place, 1] = merged(left, offers[2 * cell + 1, place], 0)


@kernel_inner
def improved(side: CellOffers, place: int, point: Array, best: tuple[int, int], mark: int) -> tuple[int, int]:
    """Return the best two among `best` and the offers of all nodes without the `mark`, plus their edges' costs."""
    cell, size = 1, len(side.marks)
    while cell and not side.halt[0]:
        better = merged(best, side.offers[cell, place], least_cost(side.cells, cell, point))
        if cell >= size and side.marks[side.cells.nodes[cell - size]] != mark:
            best = better
        cell = 2 * cell if cell < size and better != best else following(cell)
    return best


@kernel_inline
def following(cell: int) -> int:
    """Return the cell that comes after all those inside this one, depth first, or 0 if there is none."""
    while cell & 1:
        cell >>= 1
    return cell + 1 if cell else 0
