"""`ringnet record`"""

from pathlib import Path
from typing import Annotated

import typer

from ringnet import InputError, read_instance, read_solution
from ringnet.cli import console, proof_options
from ringnet.cli.console import ExitCode
from ringnet.validator import Record, find_record


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="An instance of the standard set.")],
    solution: Annotated[Path | None, typer.Argument(metavar="[SOLUTION]", help="A design to take in.")] = None,
    proof: Annotated[Path | None, typer.Option(metavar="FILE", help="A proof whose bound to take in.")] = None,
    by: Annotated[str, typer.Option(metavar="COMMAND", help="How they were obtained, for others to repeat.")] = "",
    check_limit: proof_options.CheckLimit = None,
    checkout: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The clone of ringnet to change. Default: the current folder.")
    ] = None,
) -> None:
    """Show a standard instance's record, or check a better design or proof and take it into the records."""
    problem = read_instance(instance)
    if solution is None and proof is None:
        if by or check_limit is not None or checkout is not None:
            raise InputError("give a SOLUTION to take into the records, a proof with --proof, or both")
        if (record := find_record(problem)) is None:
            raise InputError(f"{instance}: is not an instance of the standard set")
        _show(record, record)
        return

    from ringnet.pipeline.records import Refused, improve_record

    design = None if solution is None else read_solution(solution)
    try:
        _show(*improve_record(problem, design, by=by, proof=proof, check_limit=check_limit, checkout=checkout or "."))
    except Refused as refusal:
        console.out(console.one_line(f"refused: {refusal}"))
        raise typer.Exit(ExitCode.REFUTED) from None


def _show(old: Record, new: Record) -> None:
    gap = console.percent(1 - new.best_bound / new.best_known)
    console.out(f"{new.name}: {'solved' if new.optimal else f'open, gap {gap}'}")
    for label, before, now, by in (
        ("best known", old.best_known, new.best_known, new.design_by),
        ("best bound", old.best_bound, new.best_bound, new.bound_by),
    ):
        console.out(f"  {label} {now}" + f" (new; it was {before})" * (now != before))
        console.out(f"    by {by}")
