"""The points of a standard instance, and their layers."""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from ringnet.generator.standard.dice import Dice
from ringnet.generator.standard.plans import Plan
from ringnet.instance import Ints

SIDE = 10_000


def draw_points(plan: Plan, dice: Dice) -> Ints:
    """Distinct points of the square, in random order. In a `mixed` instance, half of them lie in clusters."""
    size = sum(plan.sizes)
    clustered = {"uniform": 0, "mixed": size // 2, "clustered": size}[plan.points]
    centres = [(dice.below(SIDE), dice.below(SIDE)) for _ in range(3 + dice.below(isqrt(size) // 2 + 1))]
    reach = SIDE // isqrt(20 * len(centres))
    points: dict[tuple[int, int], None] = {}
    while len(points) < size:
        if len(points) < clustered:
            x, y = (at + _scatter(reach, dice) for at in centres[dice.below(len(centres))])
        else:
            x, y = dice.below(SIDE), dice.below(SIDE)
        if 0 <= x < SIDE and 0 <= y < SIDE:
            points[x, y] = None
    return np.array(list(points), dtype=np.int64)[dice.order(size)]


def _scatter(reach: int, dice: Dice) -> int:
    """Bell-shaped about 0, with a standard deviation of 0.58 times the reach."""
    return dice.below(reach) + dice.below(reach) - dice.below(reach) - dice.below(reach)


def layer_by_layer(plan: Plan, points: Ints) -> Ints:
    """The points, reordered so that layer 1 comes first, then layer 2, and so on."""
    if plan.assign == "random":
        return points
    layers = []
    for size in plan.sizes[:-1]:
        chosen = [_central(points, cell) for cell in _cells(points, np.arange(len(points)), size)]
        layers.append(points[sorted(chosen)])
        points = np.delete(points, chosen, axis=0)
    return np.concatenate([*layers, points])


def _cells(points: Ints, nodes: Ints, count: int) -> Iterator[Ints]:
    """Cells of equal population, from cutting across the longer side again and again."""
    if count == 1:
        yield nodes
        return
    width, height = points[nodes].max(axis=0) - points[nodes].min(axis=0)
    nodes = nodes[np.lexsort((nodes, points[nodes, int(height > width)]))]
    cut = len(nodes) * (count // 2) // count
    yield from _cells(points, nodes[:cut], count // 2)
    yield from _cells(points, nodes[cut:], count - count // 2)


def _central(points: Ints, cell: Ints) -> int:
    middle = points[cell].sum(axis=0) // len(cell)
    return int(nearest(points, middle, cell, 1)[0])


def nearest(points: Ints, place: Ints, among: Ints, count: int) -> Ints:
    """Up to `count` of the nodes `among`, the nearest to a place first."""
    across, up = points[:, 0][among] - place[0], points[:, 1][among] - place[1]
    keys = (across * across + up * up) * len(points) + among  # no two are equal
    return np.sort(np.partition(keys, count)[:count] if count < len(keys) else keys) % len(points)
