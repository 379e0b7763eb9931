"""`ringnet bench`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ringnet.cli import console
from ringnet.cli.proof_options import OwnCheckLimit
from ringnet.cli.solve_options import Gap, Iterations

if TYPE_CHECKING:
    from ringnet.pipeline.batch import Row


def command(
    instances: Annotated[list[Path], typer.Argument(metavar="INSTANCE", help="Instance files, or folders of them.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder to write, or to resume.")],
    solver: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[:BACKEND]", help="An installed solver, such as exact or flow:cbc. Repeatable."),
    ] = None,
    external: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL=COMMAND", help='A program: "mine=./mine {instance} {solution}". Repeatable.'),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Run with seeds 0..N-1.")] = 1,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds per run.")] = 60.0,
    grace: Annotated[
        float | None,
        typer.Option(metavar="S", help="Kill a run this long after its limit. Default: 10% of it, at least 5."),
    ] = None,
    gap: Gap = 0.0,
    threads: Annotated[int, typer.Option(metavar="T", help="Threads per run.")] = 1,
    iterations: Iterations = None,
    proof: Annotated[bool, typer.Option("--proof", help="Ask each run for a proof, check it and keep it.")] = False,
    check_limit: OwnCheckLimit = None,
    workers: Annotated[
        int | None, typer.Option(metavar="W", help="Runs at a time on this machine. Default: cores / threads.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Repeat the stored runs that crashed, hung or were refuted.")
    ] = False,
) -> None:
    """Run solvers on a set of instances and tabulate the verified results.

    The same command resumes a batch that was stopped.
    """
    from ringnet.pipeline.batch import run_batch

    try:
        batch = run_batch(
            instances,
            output,
            solvers=solver or (),
            externals=external or (),
            seeds=seeds,
            time_limit=time_limit,
            grace=grace,
            gap=gap,
            threads=threads,
            iterations=iterations,
            proof=proof,
            check_limit=check_limit,
            workers=workers,
            scheduler=scheduler,
            retry_failed=retry_failed,
            on_row=lambda row, done, total: console.err(f"[{done}/{total}] {_describe(row)}"),
            on_notice=console.note,
        )
    except KeyboardInterrupt:
        console.note("interrupted; the same command resumes the batch")
        raise typer.Exit(console.ExitCode.INTERRUPTED) from None
    console.out(batch.summary)
    if not proof:
        console.out("bounds are claimed, not checked; --proof checks them")
    failed = [row for row in batch.rows if row.failed]
    if failed:
        console.out(f"{len(failed)} of {len(batch.rows)} runs failed:")
        for row in failed:
            console.out(f"  {_describe(row)}")
    if beating := [row for row in batch.rows if (row.gap_to_best or 0) < 0]:
        console.out("these designs beat the record, and `ringnet record` takes them in:")
        for row in beating:
            console.out(f"  {_describe(row)}")
    console.out(f"wrote {output / 'results.csv'}, with the solutions, summaries and profile beside it")


def _describe(row: "Row") -> str:
    cost = f", cost {console.number(row.cost)}" if row.verified else ""
    why = f" ({row.note})" if row.failed and row.note else ""
    checked = ", proof checked" * (row.proof == "checked")
    return console.one_line(
        f"{row.instance}, {row.solver}, seed {row.seed}: {row.status}{cost}{checked}, {row.seconds:.2f} s{why}"
    )
