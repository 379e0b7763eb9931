"""`ringnet solve`"""

from pathlib import Path
from typing import Annotated

import typer

from ringnet import read_instance, write_solution
from ringnet.cli import solve_options as options
from ringnet.cli.destinations import check_destination


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The solution to write: .yaml, .json or .csv.")
    ],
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

    check_destination(output, instance, keep)
    problem = read_instance(instance)
    kept = options.kept_links(problem, keep)
    with options.solve_arguments(
        solver, backend, start, time_limit=time_limit, gap=gap, seed=seed, threads=threads, iterations=iterations
    ) as arguments:
        result = solve(problem, keep=kept, **arguments)
        if result.solution is not None:
            write_solution(result.solution, output)
    exit_code = options.show_result(problem, result)
    if kept is not None:
        options.show_field("kept", f"the links of {keep}; the result is about designs that hold them")
    if result.solution is not None:
        options.show_field("wrote", output)
    raise typer.Exit(exit_code)
