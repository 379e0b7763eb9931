"""`ringnet solve`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from ringnet import InputError, read_instance, write_proof, write_solution
from ringnet.cli import solve_options as options
from ringnet.cli.destinations import check_destination
from ringnet.files.formats.solutions import read_kept_links


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The solution to write: .yaml, .json or .csv.")
    ] = None,
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a proof of the bound, or of infeasibility: .json or .json.gz."),
    ] = None,
    solver: options.SolverName = "auto",
    backend: options.Backend = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = 0.0,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    iterations: options.Iterations = None,
    start: options.Start = None,
    keep: options.Keep = None,
) -> None:
    """Find a design. Ctrl-C stops the solver and keeps the best one so far."""
    from ringnet.solver import solve

    if output is None and proof is None:
        raise InputError("give --output (-o) for the design, --proof for a proof, or both")
    if output is not None:
        check_destination(output, instance, keep)
    if proof is not None:
        check_destination(proof, instance, keep, start)
        if output is not None and os.path.realpath(output) == os.path.realpath(proof):
            raise InputError(f"{proof}: cannot hold both the design and the proof")
    problem = read_instance(instance)
    kept = None if keep is None else read_kept_links(keep, problem)
    with options.solve_arguments(
        solver, backend, start, time_limit=time_limit, gap=gap, seed=seed, threads=threads, iterations=iterations
    ) as arguments:
        result = solve(problem, keep=kept, proof=proof is not None, **arguments)
        written = []
        if output is not None and result.solution is not None:
            write_solution(result.solution, output)
            written.append(output)
        if proof is not None and result.proof is not None:
            write_proof(result.proof, proof)
            written.append(proof)
    flags = "--proof" if keep is None else "--keep and --proof"
    unchecked = f"claimed, not checked: `ringnet validate` with {flags} checks it"
    exit_code = options.show_result(problem, result, unchecked if proof in written else None)
    if kept is not None:
        options.show_field("kept", f"the links of {keep}; the result is about designs that hold them")
    for path in written:
        options.show_field("wrote", path)
    raise typer.Exit(exit_code)
