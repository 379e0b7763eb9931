"""The parts of the HTML page that need no script: verdict, conditions, cost by layer, proof and claims."""

from collections import Counter
from collections.abc import Sequence
from html import escape

import numpy as np

from ringnet import Solution
from ringnet.report.scene import Scene
from ringnet.report.wording import amount, counted, printable
from ringnet.validator import CONDITIONS, Verdict, explain_infeasibility
from ringnet.validator.check import COST_TOLERANCE
from ringnet.validator.optimality import backs_claims, proved_bound

Cell = tuple[object, str]  # its text and its CSS class

_BESIDE_FEASIBLE = {"cost": "the claimed cost is false", "proof": "the proof does not hold"}


def badge(verdict: Verdict | None) -> str:
    if verdict is None:
        return _tag("span", "No design", id="verdict")
    if not verdict.feasible or verdict.cost is None:
        text = "Infeasible design"
    else:
        faults = " and ".join(_BESIDE_FEASIBLE[violation.condition] for violation in verdict.violations)
        text = f"{'Proved optimal' if verdict.proved_optimal else 'Feasible'}, cost {amount(verdict.cost)}"
        text += f", but {faults}" * bool(faults)
    return _tag("span", text, "bad" if verdict.violations else "good", id="verdict")


def summary(scene: Scene) -> str:
    """What the validator found: the verdict on each condition, or why the instance can have no design."""
    if scene.verdict is None:
        reasons = [[(printable(reason, 1000), "text bad")] for reason in explain_infeasibility(scene.instance)]
        return _section("reasons", "Why no design exists", (), reasons) if reasons else ""
    counts = Counter(violation.condition for violation in scene.verdict.violations)
    rows: list[list[Cell]] = []
    for condition, outcome in scene.verdict.conditions.items():
        shown = {
            "passed": ("✓ passed", "number good"),
            "violated": (f"✗ {counted(counts[condition], 'violation')}", "number bad"),
            "unchecked": ("not judged", "number"),
        }
        rows.append([(f"({condition})", ""), (CONDITIONS[condition], "text"), shown[outcome]])
    notes = list(scene.verdict.notes)
    if "unchecked" in scene.verdict.conditions.values():
        notes.append(
            "A condition is not judged if another violation hides it, no cost is claimed, or a check ends early."
        )
    return _section("conditions", "Checked by the validator", (), rows, notes)


def figures(scene: Scene) -> str:
    if scene.solution is None or scene.verdict is None:
        return _proved(scene) + _layers(scene)
    bounds = _proved(scene) + _claims(scene.solution, scene.verdict)
    return _statuses(scene) + _costs(scene, scene.verdict) + bounds + _layers(scene)


def _layers(scene: Scene) -> str:
    paths = Counter(piece.layer for piece in scene.pieces if piece.shape == "path")
    rows = []
    for layer, size in enumerate(np.bincount(scene.instance.layers)[1:].tolist(), 1):
        bounds = "one ring" if layer == 1 else "{} to {}".format(*scene.instance.bounds[layer])
        found = "–" if layer == 1 or scene.solution is None else f"{paths[layer]:,}"
        rows.append(_numbers(layer, f"{size:,}", found, bounds))
    return _section("layers", "Layers", _numbers("Layer", "Sites", "Paths", "Edges allowed on a path"), rows)


def _statuses(scene: Scene) -> str:
    if not scene.has_statuses:
        return ""
    rows = [
        _numbers(status.capitalize(), f"{links:,}", "–" if length is None else amount(length), amount(cost))
        for status, (links, length, cost) in scene.totals.items()
    ]
    distance = "Distance (km)" if scene.positions.geographic else "Distance"
    return _section("statuses", "Required, listed and new links", _numbers("Status", "Links", distance, "Cost"), rows)


def _costs(scene: Scene, verdict: Verdict) -> str:
    table = np.zeros((scene.instance.num_layers, 2))
    costs = np.where(np.isfinite(scene.costs), scene.costs, 0.0)
    np.add.at(table, (scene.edge_layers - 1, scene.is_uplink.astype(int)), costs)
    rows = [
        _numbers(layer, amount(links), "–" if layer == 1 else amount(uplinks), amount(links + uplinks))
        for layer, (links, uplinks) in [*enumerate(table, 1), ("All", table.sum(axis=0))]
    ]
    notes = ["Edges that the instance lacks have no cost and are left out."] if verdict.cost is None else []
    return _section("costs", "Cost by layer", _numbers("Layer", "Within the layer", "Uplinks", "Total"), rows, notes)


def _proved(scene: Scene) -> str:
    proved, verdict = scene.proved, scene.verdict
    if proved is None or (verdict is not None and verdict.conditions["proof"] == "violated"):
        return ""
    rows: list[list[Cell]]
    if proved.rejected is not None and proved.unchecked:
        rows = [[(f"The proof is not checked: {printable(proved.rejected, 1000)}", "text")]]
    elif proved.rejected is not None:
        rows = [[(f"The proof does not hold: {printable(proved.rejected, 1000)}", "text bad")]]
    elif (bound := proved_bound(proved)) is None:
        rows = [[("No design exists.", "text")]]
    else:
        rows = [_numbers("Proved lower bound", amount(bound))]
        if verdict is not None and verdict.proved_gap is not None:
            gap = "none: the design is optimal" if verdict.proved_optimal else _percent(verdict.proved_gap, 0.0)
            rows.append(_numbers("Gap to the proved bound", gap))
    return _section("proved", "Checked against the proof", (), rows)


def _claims(solution: Solution, verdict: Verdict) -> str:
    """A status and bound that no proof confirms stand apart from what was checked."""
    bound, cost = solution.lower_bound, verdict.cost
    if backs_claims(verdict.proved_bound, verdict.proved_optimal, solution.status, bound):
        return ""
    if bound is None:
        gap = "none without a bound"
    elif not verdict.feasible or cost is None:
        gap = "none: the design is infeasible"
    elif bound - cost > COST_TOLERANCE * cost:
        gap = "none: the bound is false"
    else:
        gap = _percent(max(0.0, cost - bound) / cost if cost else 0.0, COST_TOLERANCE)
    rows = [
        _numbers("Claimed status", solution.status or "none"),
        _numbers("Claimed lower bound", "none" if bound is None else amount(bound)),
        _numbers("Gap to the claimed bound", gap),
    ]
    return _section("claims", "Claimed by the solver, not checked", (), rows)


def _percent(share: float, negligible: float) -> str:
    return "under 0.01%" if negligible < share < 1e-4 else f"{share:.2%}"


def _numbers(name: object, *values: str) -> list[Cell]:
    return [(name, ""), *((value, "number") for value in values)]


def _section(
    name: str, heading: str, head: Sequence[Cell], rows: Sequence[Sequence[Cell]], notes: Sequence[str] = ()
) -> str:
    lines = [f"<tr>{''.join(_tag('th', *cell) for cell in head)}</tr>"] if head else []
    lines += [f"<tr>{''.join(_tag('td', *cell) for cell in row)}</tr>" for row in rows]
    remarks = "".join(_tag("p", f"Note: {printable(note, 1000)}", "note") for note in notes)
    return "\n".join([f'<section id="{name}">{_tag("h2", heading)}<table>', *lines, f"</table>{remarks}</section>"])


def _tag(tag: str, text: object, style: str = "", id: str = "") -> str:
    attributes = "".join(f' {key}="{value}"' for key, value in (("id", id), ("class", style)) if value)
    return f"<{tag}{attributes}>{escape(str(text))}</{tag}>"
