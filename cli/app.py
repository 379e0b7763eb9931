"""Gather the commands, and turn whatever ends one into a message and an exit code."""

import gc
import inspect
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from ringnet import RingnetError, __version__
from ringnet.cli import console
from ringnet.cli.console import ExitCode
from ringnet.cli.interrupts import INTERRUPTS, exit_code

COMMANDS = ("run", "generate", "solve", "validate", "plot", "bench", "record", "export", "solvers")
YOUNG_OBJECTS = 100_000  # between garbage collections; at Python's 700, importing a solver sets off hundreds


def run_command(arguments: Sequence[str] | None) -> NoReturn:
    """Run a command line and exit. None stands for the process's own, which is then ours to tune and to end."""
    if arguments is None:
        gc.freeze()  # what has been imported lives to the end, so no collection need go through it
        gc.set_threshold(YOUNG_OBJECTS)
    try:
        with INTERRUPTS.handled():
            code = _dispatch(sys.argv[1:] if arguments is None else list(arguments))
    except KeyboardInterrupt:
        code = ExitCode.INTERRUPTED
    if code == ExitCode.INTERRUPTED and INTERRUPTS.received is not None:
        code = exit_code(INTERRUPTS.received)
    if arguments is None:
        if any(thread.name.startswith("ringnet-") for thread in threading.enumerate()):
            # A solver has not stopped. A normal exit would wait for its thread pools, or crash its native code.
            os._exit(code)
        gc.freeze()  # the collections at exit would only free what the system is about to take back
    sys.exit(code)


def _dispatch(arguments: list[str]) -> int:
    """Run the command, and return its exit code."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: console.note(" ".join(str(message).split()))
        try:
            build_app(arguments[0] if arguments else None)(arguments, prog_name="ringnet")
        except SystemExit as ending:  # how Typer always ends
            if isinstance(ending.code, int):
                return ending.code
        except Exception as error:
            if INTERRUPTS.unwinding:
                return ExitCode.INTERRUPTED
            _explain(error)
    return ExitCode.BAD_INPUT  # Python's own exit code, 1, would read as "proved infeasible"


def _explain(error: Exception) -> None:
    if isinstance(error, RingnetError):
        console.error(error)
    elif isinstance(error, OSError):
        console.error(f"{error.filename}: {error.strerror}" if error.filename else error)
    elif isinstance(error, MemoryError):
        console.error("out of memory")
    else:
        console.error(f"unexpected {type(error).__name__}: {error} (set RINGNET_DEBUG=1 for the traceback)")
        if os.environ.get("RINGNET_DEBUG"):
            traceback.print_exc()


def build_app(wanted: str | None = None) -> typer.Typer:
    """The Typer application. If `wanted` names a command, no other is imported."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_ringnet)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        command = import_module(f"ringnet.cli.{name}").command
        summary = " ".join(inspect.cleandoc(command.__doc__ or "").partition("\n\n")[0].split())
        app.command(name, short_help=summary)(command)  # left to itself, Click cuts a summary off at the line's end
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        console.out(f"ringnet {__version__}")
        raise typer.Exit


def _ringnet(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Generate, solve and certify Multi Layer Hierarchical Ring Network Designs."""
