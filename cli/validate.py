"""`ringnet validate`"""

import json
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from typing import Annotated

import typer

from ringnet import InputError, Solution, read_instance, read_solution
from ringnet.cli import console
from ringnet.cli.console import ExitCode
from ringnet.cli.destinations import check_destination
from ringnet.validator import Verdict, validate
from ringnet.validator.certificate import certificate, digested, write_certificate

SHOWN_PER_CONDITION = 20


def command(
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    solutions: Annotated[
        list[str],
        typer.Argument(metavar="SOLUTION...", help="YAML, JSON, edge lists, or a MIP solver's name-value files."),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print each certificate as one line of JSON.")] = False,
    output: Annotated[
        Path | None, typer.Option("--certificate", metavar="FILE.json", help="Write one solution's certificate.")
    ] = None,
) -> None:
    """Check designs against conditions (i)-(v), and recompute their costs."""
    if output is not None:
        if len(solutions) > 1:
            raise InputError("--certificate takes one solution; --json prints the certificates of several")
        check_destination(output, Path(instance), Path(solutions[0]))
    problem = digested(read_instance, instance)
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
            verdict, content = certificate(problem, solution)
            if output is not None:
                write_certificate(content, output)
        else:
            verdict = validate(problem.content, solution.content)
        console.out(json.dumps(content) if as_json else _describe(file, solution.content, verdict))
        codes.append(ExitCode.REFUTED if verdict.violations else ExitCode.DONE)
    if len(solutions) > 1 and not as_json:
        console.out(f"{codes.count(ExitCode.DONE)} of {len(solutions)} solutions passed")
    raise typer.Exit(max(codes))


def _unreadable(file: str, error: InputError) -> dict[str, object]:
    """The JSON line of a file without a verdict, so that lines and solutions still match one to one."""
    return {"solution": file, "feasible": None, "cost": None, "violations": [], "error": str(error)}


def _describe(file: str, solution: Solution, verdict: Verdict) -> str:
    count = len(verdict.violations)
    if verdict.feasible:
        summary = f"feasible, cost {console.number(verdict.cost)}" + (", but its cost claim is false" if count else "")
    else:
        summary = f"not feasible, {count} violation{'s' * (count > 1)}"
    details: list[str] = []
    for _, violations in groupby(verdict.violations, attrgetter("condition")):
        details += map(str, islice(violations, SHOWN_PER_CONDITION))
    if hidden := count - len(details):
        details.append(f"and {hidden} more, which --json lists")
    claims = ["optimal"] if solution.status == "optimal" else []
    if solution.lower_bound is not None:
        claims.append(f"lower bound {console.number(solution.lower_bound)}")
    if claims:
        details.append(f"claimed, not checked: {', '.join(claims)}")
    details += [f"note: {note}" for note in verdict.notes]
    return "\n  ".join(map(console.one_line, [f"{file}: {summary}", *details]))
