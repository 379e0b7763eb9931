"""The options, progress line and summary shared by `solve` and `run`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ringnet import read_solution
from ringnet.cli import console
from ringnet.cli.console import ExitCode
from ringnet.cli.interrupts import INTERRUPTS
from ringnet.cli.status_line import duration, status_line

if TYPE_CHECKING:
    from ringnet import Instance
    from ringnet.solver import Progress, Result


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


SolverName = Annotated[str, _option("--solver", "NAME", "auto (default), search, exact, flow, or a plugin.")]
Backend = Annotated[str | None, _option("--backend", "NAME", "For the flow solver: glpk, cbc, highs or scip.")]
TimeLimit = Annotated[float | None, _option("--time-limit", "S", "In seconds. Default: the solver stops by itself.")]
Gap = Annotated[float, _option("--gap", "G", "Stop within this fraction of the optimum; 0.01 is 1%. Default: 0.")]
Seed = Annotated[int, _option("--seed", "S", "For all random choices. Default: 0.")]
Threads = Annotated[int | None, _option("--threads", "T", "How many cores to use. Default: the solver chooses.")]
Iterations = Annotated[int | None, _option("--iterations", "N", "Stop the search after N iterations, repeatably.")]
Start = Annotated[Path | None, _option("--start", "SOLUTION", "A design to improve on, repaired if need be.")]
Keep = Annotated[Path | None, _option("--keep", "LINKS", "A solution or edge list whose links the design must hold.")]

_OUTCOMES = {
    "optimal": ("optimal", ExitCode.DONE),
    "feasible": ("feasible (not proved optimal)", ExitCode.DONE),
    "infeasible": ("infeasible (proved)", ExitCode.REFUTED),
    "unknown": ("unknown (no design found, and no proof that none exists)", ExitCode.NO_DESIGN),
}


@contextmanager
def solve_arguments(
    solver: str, backend: str | None, start: Path | None, breakable: str | None = None, **options: Any
) -> Iterator[dict[str, Any]]:
    """The keyword arguments of `solve`, which show its progress until the block ends.

    Once the solver has started, a signal only asks it to stop: an exception could strike between finding a design and
    saving it. Only during the stage `breakable` does one raise KeyboardInterrupt again, and SIGTERM skips that stage.
    """
    if backend is not None and solver in ("auto", "search", "exact"):
        console.note(f"--backend has no effect on the solver {solver}; it goes with --solver flow")
    options.update(solver=solver, backend=backend, start=None if start is None else read_solution(start))
    with status_line() as show:

        def progress(now: "Progress") -> bool:
            INTERRUPTS.saving = True
            if now.preparing:
                console.note(now.stage)
            elif now.stage == breakable and INTERRUPTS.terminated:
                raise KeyboardInterrupt
            else:
                INTERRUPTS.deferred = now.stage != breakable
                show(progress_line(now))
            return INTERRUPTS.received is not None

        yield options | {"progress": progress}


def progress_line(now: "Progress") -> str:
    """The time, how much of the run is done, the figures and the stage."""
    clock = f"{now.seconds:.1f} s"
    if now.done is not None and now.seconds_left is not None:
        clock += f" ({int(100 * now.done)}%, ~{duration(now.seconds_left)} left)"
    cost = console.number(now.cost)
    if now.current is not None and (current := console.number(now.current)) != cost:
        cost += f" (now {current})"
    return f"{clock}  cost {cost}  bound {console.number(now.lower_bound)}  gap {console.percent(now.gap)}  {now.stage}"


def show_result(instance: "Instance", result: "Result", proof: str | None = None) -> ExitCode:
    """Print the summary and the solver's notes, and return the exit code that they call for.

    `proof` says what became of the proof, if there is one.
    """
    status, exit_code = _OUTCOMES[result.status]
    size = f"{instance.num_nodes} nodes, {instance.num_layers} layers, {instance.num_edges} edges"
    show_field("instance", f"{instance.name} ({size})")
    show_field("solver", f"{result.solver}, {result.seconds:.2f} s{', interrupted' if result.interrupted else ''}")
    show_field("status", status)
    if result.status != "infeasible":
        show_field("cost", console.number(result.cost))
        show_field("lower bound", console.number(result.lower_bound))
        show_field("gap", console.percent(result.gap))
    for note in result.notes:
        if result.status == "infeasible":
            show_field("reason", note)
        else:
            console.note(note)
    if proof is not None:
        show_field("proof", proof)
    elif result.status == "infeasible" or result.lower_bound is not None:
        claim = "infeasibility" if result.status == "infeasible" else "the bound"
        show_field("proof", f"none: {claim} is claimed, not checked")
    return exit_code


def show_field(label: str, value: object) -> None:
    console.out(f"{label:<12} {console.one_line(value)}")
