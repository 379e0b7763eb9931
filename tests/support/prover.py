"""Trees with what `exact` seldom needs on a small instance: every kind of split, row and step.

Each step has the duals of the LP over all columns, so that the bounds are tight and a small forgery can tell.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

SCALE = 16
DEEPEST = 4
OVER_EDGES = 0.2  # of the nodes in a tree of the paths


def grown_tree(rng, case, rows, optimum, plain=False):
    """A tree for the part of a root case, whose optimum is known. It adds the rows that it needs to `rows`.

    A `plain` one holds for a checker that lists no edges: it has no slack, no band and no split on a `subtour`, and
    counts on no edge's removal.
    """
    model, layers = case.model, sorted({case.model.layer[v] for v in case.nodes})
    new = [model.random_row(rng, kind, k) for k in layers for kind in model.kinds(k) for _ in range(4)]
    new += [model.random_row(rng, "link", k) for k in layers if k > 2 for _ in range(12)]
    numbers = []
    for row in (row for row in new if not plain or row["kind"] != "band"):
        if row not in rows:
            rows.append(row)
        numbers.append(rows.index(row))
    return _subtree(rng, case, rows, sorted(set(numbers)), optimum, 0, plain)


def _subtree(rng, case, rows, numbers, optimum, depth, plain):
    is_ring = case.nodes[0] == 0
    over_edges = is_ring or (depth < DEEPEST and rng.random() < OVER_EDGES)
    listing = not (over_edges or plain or case.listed) and rng.random() < 0.3
    if over_edges:
        kinds, divisible = {"subtour", "comb", "band"}, {"edge", "band", *["subtour"] * (not plain)}
    else:
        kinds, divisible = {"paths", "capacity", "rank1", "together", "link"}, {"edge", "together", "paths", "band"}
        kinds |= set() if case.listed else {"edge"} if listing else {"edge", "band"}
    priced = case.of_edges() if over_edges and not is_ring else case
    usable, whole = ([n for n in numbers if rows[n]["kind"] in own] for own in (kinds, divisible))
    step, value, solution = _dual_step(priced, rows, usable, optimum, over_edges)
    levels = {number: priced.quantities(rows[number]) @ solution for number in whole}
    steps, slack = [step], max(0, math.ceil((optimum - value) * 2**SCALE)) + 2 ** rng.randint(8, 20)
    if is_ring:
        own = [[n, case.ranges[n][0] or -1] for n in case.ranges if rows[n]["kind"] == "edge"]
        over_trees = {"over": "trees", "scale": SCALE, "nodes": step["nodes"][:], "rows": own}
        steps.insert(0, over_trees | {"special": rng.choice(case.nodes)})
    elif not over_edges:
        step |= {"elementary": True, "watched": rng.randint(0, 3), "memory": random_memory(rng, case)}
        if rng.random() < 0.3:
            step["ends"] = [rng.choice([0, 0, 1]) for _ in case.nodes]
        case.settle(rows, step)
    if listing or (not plain and rng.random() < 0.4):
        step |= {"slack": slack, "list": True} if listing else {"slack": slack}
        case = case.listing(rows, step) if listing or (case.listed and not over_edges) else case
    if depth == DEEPEST or not case.columns or (value > optimum - 1e-6 and rng.random() < 0.2 + 0.4 * depth):
        return [{"steps": steps}]
    number = rng.choice([n for n in whole if 0.01 < levels[n] % 1 < 0.99] or whole)
    at = 0 if rows[number]["kind"] in ("edge", "together") else max(0, math.floor(levels[number]))
    sides = (replace(side, columns=case.columns) if plain else side for side in case.sides(rows, number, at))
    below = (_subtree(rng, side, rows, numbers, optimum, depth + 1, plain) for side in sides)
    return [{"steps": steps, "split": [number, at]}, *(node for side in below for node in side)]


def random_memory(rng, case):
    layers = (case.model.members[case.model.layer[v]] for v in case.nodes)
    return [rng.sample(own, rng.randint(0, len(own))) for own in layers]


def _dual_step(case, rows, numbers, optimum, over_edges):
    """The step, the LP's value and its solution. Bounded multipliers stand for those of an infeasible LP."""
    count = len(case.nodes)
    lines = [[v in column.nodes for column in case.columns] for v in case.nodes]
    lines += [case.quantities(rows[number]) for number in numbers]
    limits = [(1 + over_edges, 1 + over_edges)] * count + [case.limits(rows, number) for number in numbers]
    if over_edges:  # an edge once, and one of a node's uplinks
        for nodes in dict.fromkeys(column.nodes for column in case.columns):
            lines.append([column.nodes == nodes for column in case.columns])
            limits.append((int(nodes in case.forced), 1))
    matrix = np.array(lines, dtype=float).T
    gains = [low or 0 for low, _ in limits] + [-(high or 0) for _, high in limits]
    bounds = [(0, 0 if limit[end] is None else 2 * optimum + 1) for end in (0, 1) for limit in limits]
    solved = linprog(-np.array(gains), np.hstack([matrix, -matrix]), case.costs(SCALE) / 2**SCALE, bounds=bounds)
    multipliers = np.round(np.subtract(*np.split(solved.x, 2)) * 2**SCALE).astype(int).tolist()
    step = {"over": "edges" if over_edges else "paths", "scale": SCALE, "nodes": multipliers[:count]}
    step["rows"] = [[number, own] for number, own in zip(numbers, multipliers[count:], strict=False) if own]
    return step, -solved.fun, -solved.ineqlin.marginals
