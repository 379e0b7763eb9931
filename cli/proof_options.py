"""The options and words for proofs that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from ringnet.cli import console

Proof = Annotated[Path | None, typer.Option("--proof", metavar="FILE", help="A proof to check against the instance.")]
CheckLimit = Annotated[
    float | None,
    typer.Option("--check-limit", metavar="S", help="Seconds after which to leave a proof unchecked. Default: 300."),
]
OwnCheckLimit = Annotated[
    float | None,
    typer.Option(
        "--check-limit", metavar="S", help="Seconds to check a proof. Default: 10 times the solver's, at least 300."
    ),
]


def finding(bound: float | None, gap: float | None = None, optimal: bool = False) -> str:
    """What a proof that holds shows. Without a bound, that is that there is no design."""
    if bound is None:
        return "no design exists"
    if gap is None:
        return f"no design costs less than {console.number(bound)}"
    if optimal:
        return f"optimal, lower bound {console.number(bound)}"
    return f"lower bound {console.number(bound)}, gap {'under 0.0001%' if gap <= 1e-6 else console.percent(gap)}"
