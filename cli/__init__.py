"""The `ringnet` command. Importing this loads nothing else, so that `main` is the first to see a Ctrl-C."""

TYPE_CHECKING = False  # type checkers take it for true

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import NoReturn

__all__ = ["main"]


def main(arguments: "Sequence[str] | None" = None) -> "NoReturn":
    """Run a command line (by default the process's own) and exit."""
    try:
        from ringnet.cli import interrupts

        if arguments is None:
            interrupts.exit_at_once()
        from ringnet.cli.app import run_command
    except KeyboardInterrupt:
        raise SystemExit(130) from None  # ExitCode.INTERRUPTED, which may not be loaded yet
    run_command(arguments)
