"""Steps over edges, which rest on each node having two edges that lie in its layer or are its uplink."""

from dataclasses import replace

import numpy as np

from ringnet.validator.proof.geometry import edges_below
from ringnet.validator.proof.problem import Edges, ProofCase
from ringnet.validator.proof.rules import Array, require
from ringnet.validator.proof.steps import ProofStep


def check_edge_step(step: ProofStep) -> tuple[int, ProofCase]:
    """Return the step's bound, and the case without the edges that would lift it by the slack or more."""
    problem, case = step.problem, step.case
    step.admit(("subtour", "comb", "paths", "band"))
    step.rule_out_overflow(4)
    premium = np.zeros(problem.size, dtype=np.int64)  # a path has two uplinks, which share its multiplier
    for row, multiplier in step.rows:
        if row.kind == "paths":
            premium[problem.first[row.layer] : problem.first[row.layer + 1]] += -(-multiplier // 2)
    edges = _near_edges(step, premium) if case.edges is None else case.edges
    uplink = problem.layer[edges.u] != problem.layer[edges.v]
    reduced = step.costs(edges) - step.nodes[edges.v] - np.where(uplink, premium[edges.v], step.nodes[edges.u])
    _charge_cuts(step, edges, reduced)
    forced = edges.among(case.forced) & ~uplink
    best_uplinks = np.zeros(problem.size, dtype=np.int64)
    np.minimum.at(best_uplinks, edges.v[uplink], reduced[uplink])
    taken = reduced[forced | ((reduced < 0) & ~uplink)]
    bound = step.value + 2 * sum(step.nodes.tolist()) + sum(taken.tolist()) + sum(best_uplinks.tolist())
    if step.slack:
        case = replace(case, edges=edges.where((reduced < step.slack) | forced | uplink))
    return bound, case


def _charge_cuts(step: ProofStep, edges: Edges, reduced: Array) -> None:
    """Subtract the multiplier of each subtour and comb row from the `reduced` costs of the edges in its sets."""
    for row, multiplier in step.rows:
        for nodes in row.sets:
            step.problem.check_time()
            inside = np.zeros(step.problem.size, dtype=bool)
            inside[nodes] = True
            reduced[inside[edges.u] & inside[edges.v]] -= multiplier


def _near_edges(step: ProofStep, premium: Array) -> Edges:
    """Find by geometry all the edges that can have a negative reduced cost.

    Subtour and comb rows must only add to a reduced cost, or an edge of any length could be one of them.
    """
    problem, parts = step.problem, []
    require(not step.slack and not step.bands, "too-dense", "so large a dense instance takes no slack and no band")
    charged = all(multiplier < 0 for row, multiplier in step.rows if row.sets)
    require(charged, "too-dense", "so large a dense instance takes no reward for the edges inside a set")
    for layer in step.layers:
        own = slice(problem.first[layer], problem.first[layer + 1])
        for other, limits in ((layer, 2 * step.nodes[own]), (layer - 1, step.nodes[own] + premium[own])):
            if other:
                with np.errstate(over="ignore", under="ignore"):  # a float has 53 bits, and must not fall short
                    costs = np.ldexp((limits + (limits >> 50)).astype(np.float64), -step.scale)
                parts.append(edges_below(problem, layer, other, np.where(limits > 0, np.maximum(costs, 1e-300), 0)))
    return Edges(*map(np.concatenate, zip(*parts, strict=True)))
