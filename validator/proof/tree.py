"""A tree of cases: steps bound a case and narrow it, and a split divides it in two."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from ringnet.validator.proof.edge_steps import check_edge_step
from ringnet.validator.proof.problem import ListedPaths, Pair, Problem, ProofCase
from ringnet.validator.proof.rows import ProofRow
from ringnet.validator.proof.rules import MOST_WAITING_BYTES, Rejected, mapping, require, sequence, whole
from ringnet.validator.proof.steps import ProofStep

MOST_DEPTH = 10_000  # upper sides that may wait while a lower one is checked


def tree_bound(problem: Problem, rows: list[ProofRow], part: str, nodes: Any) -> Fraction:
    """Check the tree of the `ring` or the `paths`, and return a bound on what any design pays for that part.

    The tree's `nodes` come depth first, with the lower side of a split first.
    """
    layers = range(1, 2) if part == "ring" else range(2, problem.instance.num_layers + 1)
    edges = problem.edges_of(part)
    waiting, bounds = [(ProofCase(edges, problem.required), Fraction(0), 0)], []
    for number, node in enumerate(sequence(nodes, part)):
        try:
            require(waiting, "exhaustive", "no split leads to this node")
            case, bound, held = waiting.pop()  # `held` counts the bytes of the cases that still wait
            for entry in sequence(mapping(node, "a node").get("steps", []), "steps"):
                step = ProofStep(problem, rows, case, layers, mapping(entry, "a step"))
                value, case = _check_step(step, part)
                problem.check_time()  # so that no result of a halted kernel counts
                if step.slack:
                    bounds.append(max(bound, step.in_costs(value + step.slack)))
                bound = max(bound, step.in_costs(value))
            if "split" in node:
                problem.check_time()
                require(len(waiting) < MOST_DEPTH, "size", f"the tree is deeper than {MOST_DEPTH:,}")
                down, up = _sides(problem, rows, case, node["split"])
                with_up = held + up.nbytes()
                require(with_up <= MOST_WAITING_BYTES, "size", "the cases that wait their turn need too much memory")
                waiting += [(up, bound, held), (down, bound, with_up)]
            else:
                bounds.append(bound)
        except Rejected as rejected:
            raise rejected.at(f"{part} node {number}") from None
    require(not waiting, "exhaustive", f"the tree of the {part} ends while a side of a split has no node")
    return min(bounds)


def _check_step(step: ProofStep, part: str) -> tuple[int, ProofCase]:
    """Check a step of any kind. Return its bound, in units of its scale, and the case that it leaves."""
    if step.entry.get("over") == "edges":
        return check_edge_step(step)
    if step.entry.get("over") == "trees" and part == "ring":
        from ringnet.validator.proof.spanning_steps import check_spanning_step  # loads Numba

        return check_spanning_step(step)
    require(step.entry.get("over") == "paths" == part, "format", 'a step is over "edges", "trees" or "paths"')
    from ringnet.validator.proof.path_steps import check_path_step  # loads Numba

    return check_path_step(step)


def _sides(problem: Problem, rows: list[ProofRow], case: ProofCase, split: Any) -> list[ProofCase]:
    """Return the lower and the upper side of a split: the row is at most some number, or at least the next."""
    number = whole(sequence(split, "a split", 2)[0], "a split's row", 0, len(rows) - 1)
    row, at = rows[number], whole(split[1], "a split's value", 0, 2 * problem.size)
    divisible = row.kind in ("edge", "together", "paths", "band", "subtour")
    require(divisible, "split", f"a {row.kind} row cannot be split on")
    low, high = case.ranges.get(number, (row.low, row.high))
    down = replace(case, ranges={**case.ranges, number: (low, at if high is None else min(high, at))})
    up = replace(case, ranges={**case.ranges, number: (max(low or 0, at + 1), high)})
    if row.pairs and at == 0:
        down = replace(down, edges=down.edges and down.edges.where(~down.edges.among(row.pairs)))
        if row.kind == "edge":
            return [down, replace(up, forced=up.forced | {row.pairs[0]})]
        return [
            _keeping(problem, replace(down, apart=down.apart | {row.pairs[0]}), row, 2),
            _keeping(problem, up, row, 1),
        ]
    return [down, up]


def _keeping(problem: Problem, case: ProofCase, row: ProofRow, barred: int) -> ProofCase:
    """Drop the listed paths that hold exactly `barred` of a row's two nodes, or whose hubs are kept apart."""
    if case.listed is None:
        return case
    a, b = (node - problem.first[row.layer] for node in row.pairs[0])
    listed: dict[Pair, ListedPaths] = {}
    for pair, paths in case.listed.items():
        if problem.layer[pair[0]] + 1 == row.layer:
            kept = ((paths.nodes == a) | (paths.nodes == b)).sum(axis=1) != barred
            paths = ListedPaths(paths.nodes[kept], paths.cost[kept])
        if pair not in case.apart:
            listed[pair] = paths
    return replace(case, listed=listed)
