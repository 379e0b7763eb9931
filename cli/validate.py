"""`ringnet validate`"""

import json
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from ringnet import InputError, Solution, read_solution
from ringnet.cli import console, proof_options
from ringnet.cli.console import ExitCode
from ringnet.cli.destinations import check_destination
from ringnet.validator import Proved, Verdict
from ringnet.validator.certificate import (
    beside_record,
    certificate,
    digested,
    proof_findings,
    read_basis,
    write_certificate,
)
from ringnet.validator.optimality import backs_claims

SHOWN_PER_CONDITION = 20

_BESIDE_FEASIBLE = {"cost": "its cost claim is false", "proof": "the proof does not hold"}


def command(
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    solutions: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SOLUTION...]", help="YAML, JSON, edge lists, or a MIP solver's name-value files."),
    ] = None,
    proof: proof_options.Proof = None,
    check_limit: proof_options.CheckLimit = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="LINKS", help="Require these links too, as `solve --keep` did.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print each certificate as one line of JSON.")] = False,
    output: Annotated[
        Path | None, typer.Option("--certificate", metavar="FILE.json", help="Write one solution's certificate.")
    ] = None,
) -> None:
    """Check designs against conditions (i)-(v), recompute their costs, and check a proof of how good they are."""
    solutions = solutions or []
    if not solutions and proof is None:
        raise InputError("give a SOLUTION to check, a proof with --proof, or both")
    if output is not None:
        if len(solutions) != 1:
            raise InputError("--certificate takes one solution; --json prints the findings on several, or on none")
        check_destination(output, Path(instance), Path(solutions[0]), proof, keep)
    basis = read_basis(instance, keep, proof, check_limit)
    if not solutions:
        assert basis.proved is not None
        findings = proof_findings(basis)
        console.out(json.dumps(findings) if as_json else _describe_proof(findings, basis.proved))
        raise typer.Exit(ExitCode.REFUTED if findings["violations"] else ExitCode.DONE)
    codes = []
    for file in solutions:
        try:
            solution = digested(read_solution, file)
        except InputError as error:
            console.error(error)
            if as_json:
                console.out(json.dumps(_unreadable(file, error)))
            codes.append(ExitCode.BAD_INPUT)
            continue
        if as_json or output is not None:
            verdict, content = certificate(basis, solution)
            if output is not None:
                write_certificate(content, output)
        else:
            verdict = basis.verdict(solution.content)
        standing = beside_record(basis, verdict)
        console.out(json.dumps(content) if as_json else _describe(file, solution.content, verdict, standing))
        codes.append(ExitCode.REFUTED if verdict.violations or "proof" in verdict.unchecked else ExitCode.DONE)
    if len(solutions) > 1 and not as_json:
        console.out(f"{codes.count(ExitCode.DONE)} of {len(solutions)} solutions passed")
    raise typer.Exit(max(codes))


def _unreadable(file: str, error: InputError) -> dict[str, object]:
    """The JSON line of a file without a verdict, so that lines and solutions still match one to one."""
    return {"solution": file, "feasible": None, "cost": None, "violations": [], "error": str(error)}


def _describe_proof(findings: dict[str, Any], proved: Proved) -> str:
    if proved.rejected is None:
        lines = [f"{findings['proof']}: holds; {proof_options.finding(findings['proved_bound'])}"]
    else:
        summary = "not checked" if proved.unchecked else "does not hold"
        lines = [f"{findings['proof']}: {summary}", f"(proof) {proved.rejected}"]
    return "\n  ".join(map(console.one_line, [*lines, *_record_lines(findings)]))


def _describe(file: str, solution: Solution, verdict: Verdict, standing: dict[str, Any]) -> str:
    count = len(verdict.violations)
    if verdict.feasible:
        faults = [_BESIDE_FEASIBLE[violation.condition] for violation in verdict.violations]
        faults += ["the proof is not checked"] * ("proof" in verdict.unchecked)
        summary = f"feasible, cost {console.number(verdict.cost)}" + f", but {' and '.join(faults)}" * bool(faults)
    else:
        summary = f"not feasible, {count} violation{'s' * (count > 1)}"
    details: list[str] = []
    for _, violations in groupby(verdict.violations, attrgetter("condition")):
        details += map(str, islice(violations, SHOWN_PER_CONDITION))
    if hidden := count - len(details):
        details.append(f"and {hidden} more, which --json lists")
    bound, optimal = verdict.proved_bound, verdict.proved_optimal
    if verdict.conditions.get("proof") == "passed":
        details.append(f"proof checked: {proof_options.finding(bound, verdict.proved_gap, optimal)}")
    claims = ["optimal"] if solution.status == "optimal" else []
    if solution.lower_bound is not None:
        claims.append(f"lower bound {console.number(solution.lower_bound)}")
    if claims and not backs_claims(bound, optimal, solution.status, solution.lower_bound):
        details.append(f"claimed, not checked: {', '.join(claims)}")
    details += _record_lines(standing)
    details += [f"note: {note}" for note in verdict.notes]
    return "\n  ".join(map(console.one_line, [f"{file}: {summary}", *details]))


def _record_lines(standing: dict[str, Any]) -> list[str]:
    if "standard_instance" not in standing:
        return []
    known, bound, gap = standing["best_known"], standing["best_bound"], standing["gap_to_best"]
    line = f"record of {standing['standard_instance']}: best known {known}, "
    line += "proved optimal" if bound == known else f"best bound {bound}"
    if gap is not None and gap >= 0:
        line += f"; this design is {console.percent(gap)} above it" if gap else "; this design equals it"
    lines = [line]
    if standing["beats_record"]:
        lines.append(f"this design beats the record by {console.percent(-gap)}; `ringnet record` takes it in")
    if standing["beats_bound"]:
        lines.append("this proof beats the best bound; `ringnet record` takes it in")
    return lines
