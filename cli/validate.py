"""`ringnet validate`"""

import json
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from ringnet import InputError, read_instance, read_solution
from ringnet.cli import console
from ringnet.cli.console import ExitCode
from ringnet.cli.destinations import check_destination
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
            found = certificate(problem, digested(read_solution, file))
        except InputError as error:
            console.error(error)
            if as_json:
                _show_json({"solution": file, "feasible": None, "cost": None, "violations": [], "error": str(error)})
            codes.append(ExitCode.BAD_INPUT)
            continue
        (_show_json if as_json else _show_text)(found)
        if output is not None:
            write_certificate(found, output)
        codes.append(ExitCode.REFUTED if found["violations"] else ExitCode.DONE)
    if len(solutions) > 1 and not as_json:
        console.out(f"{codes.count(ExitCode.DONE)} of {len(solutions)} solutions passed")
    raise typer.Exit(max(codes))


def _show_json(found: dict[str, Any]) -> None:
    console.out(json.dumps(found))


def _show_text(found: dict[str, Any]) -> None:
    violations, cost = found["violations"], console.number(found["cost"])
    if not found["feasible"]:
        verdict = f"NOT FEASIBLE, {len(violations)} violation{'s' * (len(violations) > 1)}"
    elif violations:
        verdict = f"feasible, cost {cost}, but its COST CLAIM IS FALSE"
    else:
        verdict = f"feasible, cost {cost}, survives any single node or link failure"
    details = []
    counts: Counter[str] = Counter()
    for violation in violations:
        counts[violation["condition"]] += 1
        if counts[violation["condition"]] <= SHOWN_PER_CONDITION:
            details.append(f"({violation['condition']}) {violation['message']}")
    if hidden := len(violations) - len(details):
        details.append(f"and {hidden} more, which --json lists")
    status, bound = found["unchecked_claims"]["status"], found["unchecked_claims"]["lower_bound"]
    if claims := ["optimal"] * (status == "optimal") + [f"lower bound {console.number(bound)}"] * (bound is not None):
        details.append(f"claimed, not checked: {', '.join(claims)}")
    details += [f"note: {note}" for note in found["notes"]]
    console.out("\n  ".join(map(console.one_line, [f"{found['solution']}: {verdict}", *details])))
