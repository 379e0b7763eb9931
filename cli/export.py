"""`ringnet export`."""

from pathlib import Path
from typing import Annotated

import typer

from ringnet.cli import console
from ringnet.cli.destinations import check_destination


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write: .lp, .mps or .graphml.")
    ],
) -> None:
    """Write the flow model as LP or MPS, or the graph as GraphML.

    `ringnet validate` reads the name-value solution file that a MIP solver writes for the model.
    """
    from ringnet import read_instance
    from ringnet.solver.flow import export

    check_destination(output, instance)
    export(read_instance(instance), output)
    console.out(f"wrote {console.one_line(output)}")
