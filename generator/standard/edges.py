"""The edges of a sparse standard instance: all of layer 1, a planted design, and near pairs."""

from itertools import accumulate, combinations, pairwise

import numpy as np

from ringnet.generator.standard.dice import Dice
from ringnet.generator.standard.plans import Plan
from ringnet.generator.standard.sites import nearest
from ringnet.instance import Ints
from ringnet.rules import PathRule

NEIGHBOURS = 6  # in a node's own layer
HUBS = 3

Pairs = list[tuple[int, int]]


def sparse_edges(plan: Plan, points: Ints, dice: Dice) -> Pairs:
    """Sorted, so that their order does not show the planted design."""
    members = _members(plan)
    pairs = [*combinations(range(plan.sizes[0]), 2), *planted_design(plan, points, dice)]
    for hubs, nodes in pairwise(members):
        for node in nodes.tolist():
            near = nearest(points, points[node], nodes, NEIGHBOURS + 1)[1:], nearest(points, points[node], hubs, HUBS)
            pairs += [(node, other) for other in np.concatenate(near).tolist()]
    return sorted({(min(pair), max(pair)) for pair in pairs})


def planted_design(plan: Plan, points: Ints, dice: Dice) -> Pairs:
    """A nearest-neighbour walk through each layer. Below the ring it is cut into paths, which take near hubs."""
    members = _members(plan)
    ring = _walk(points, members[0], dice)
    pairs, above = list(pairwise([*ring, ring[0]])), [ring]
    for (hubs, nodes), low, high in zip(pairwise(members), plan.min_edges, plan.max_edges, strict=True):
        walk, path_of = _walk(points, nodes, dice), {hub: path for path in above for hub in path}
        stops = accumulate(_path_sizes(len(nodes), PathRule.of((low, high)), dice), initial=0)
        above = [walk[start:stop] for start, stop in pairwise(stops)]
        for path in above:
            first = int(nearest(points, points[path[0]], hubs, 1)[0])
            others = np.array([hub for hub in path_of[first] if hub != first], dtype=np.int64)
            pairs += pairwise([first, *path, int(nearest(points, points[path[-1]], others, 1)[0])])
    return pairs


def _members(plan: Plan) -> list[Ints]:
    return [np.arange(start, stop, dtype=np.int64) for start, stop in pairwise(accumulate(plan.sizes, initial=0))]


def _walk(points: Ints, nodes: Ints, dice: Dice) -> list[int]:
    walk = [int(nodes[dice.below(len(nodes))])]
    while len(nodes := nodes[nodes != walk[-1]]):
        walk.append(int(nearest(points, points[walk[-1]], nodes, 1)[0]))
    return walk


def _path_sizes(total: int, rule: PathRule, dice: Dice) -> list[int]:
    """Random node counts within the bounds, for a quarter more paths than the fewest possible."""
    fewest = rule.fewest_paths(total)
    sizes = [rule.least] * min(fewest + fewest // 4, rule.most_paths(total))
    left = total - sum(sizes)
    while left:
        if rule.room(sizes[path := dice.below(len(sizes))]) > 0:
            sizes[path] += 1
            left -= 1
    return sizes
