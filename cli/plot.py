"""`ringnet plot`"""

from pathlib import Path
from typing import Annotated

import typer

from ringnet.cli import console, proof_options
from ringnet.cli.destinations import check_destination


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="An instance file.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .png, .svg, .pdf, .html or .geojson file; .csv for a table of links.",
        ),
    ],
    solution: Annotated[
        Path | None, typer.Argument(metavar="SOLUTION", help="A design to draw, feasible or not.")
    ] = None,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The heading; '' for none. Default: the instance's name.")
    ] = None,
    labels: Annotated[
        bool | None, typer.Option("--labels/--no-labels", help="Name the sites. Default: if there are few.")
    ] = None,
    proof: proof_options.Proof = None,
    check_limit: proof_options.CheckLimit = None,
) -> None:
    """Draw an instance or a design, with any violations marked."""
    from ringnet import read_instance, read_solution
    from ringnet.report.output import format_of, plot

    format_of(output)  # refuse a wrong name before reading large files
    check_destination(output, instance, solution, proof)
    design = None if solution is None else read_solution(solution)
    plot(read_instance(instance), design, output, title=title, labels=labels, proof=proof, check_limit=check_limit)
    console.out(f"wrote {console.one_line(output)}")
