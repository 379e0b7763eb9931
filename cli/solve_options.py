"""The options, progress line and summary shared by `solve` and `run`."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import current_thread, main_thread
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ringnet import read_solution
from ringnet.cli import console
from ringnet.cli.console import ExitCode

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
    """The keyword arguments of `solve`. Progress is shown, and Ctrl-C cannot lose a design, until the block ends.

    Only during the stage `breakable` does Ctrl-C raise KeyboardInterrupt again.
    """
    if backend is not None and solver in ("auto", "search", "exact"):
        console.note(f"--backend has no effect on the solver {solver}; it goes with --solver flow")
    options.update(solver=solver, backend=backend, start=None if start is None else read_solution(start))
    with _status_line() as show, _CtrlC() as ctrl_c:

        def progress(now: "Progress") -> bool:
            if now.preparing:
                console.note(now.stage)
            else:
                ctrl_c.deferred = now.stage != breakable
                figures = f"cost {console.number(now.cost)}  bound {console.number(now.lower_bound)}"
                show(f"{now.seconds:.1f} s  {figures}  gap {console.percent(now.gap)}  {now.stage}")
            return ctrl_c.pressed

        yield options | {"progress": progress}


class _CtrlC:
    """Once `deferred`, Ctrl-C only sets `pressed`: an exception could strike between finding a design and saving it."""

    deferred = False
    pressed = False

    def __enter__(self) -> "_CtrlC":
        self._ours = current_thread() is main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._ours:
            signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        if self._ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _handle(self, *_: object) -> None:
        self.pressed = True
        if not self.deferred:
            self.deferred = True
            raise KeyboardInterrupt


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


@contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    """A line on standard error that is rewritten in place and erased at the end. Off a terminal, nothing."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False) as live:

        def show(line: str) -> None:
            text = Text(console.printable(console.one_line(line)), no_wrap=True, overflow="ellipsis")
            live.update(text, refresh=True)

        yield show
