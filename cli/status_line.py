"""Progress on standard error: one line that is rewritten on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from ringnet.cli import console

if TYPE_CHECKING:
    from rich.live import Live

LOG_PAUSE = 10.0  # seconds before a log's first line, and at least between two
LOG_PAUSE_SHARE = 0.05  # of the time so far, so that a day's run writes some 140 lines

Show = Callable[[str], None]


@contextmanager
def status_line() -> Iterator[Show]:
    """Yield a function that shows the latest state. On a terminal, the line is erased at the end."""
    if not sys.stderr.isatty():
        yield _log_lines()
        return
    with closing(_TerminalLine()) as line:
        yield line.show


class _TerminalLine:
    """A line that is rewritten in place. Rich is loaded only when there is something to show."""

    def __init__(self) -> None:
        self._terminal = sys.stderr
        self._live: Live | None = None

    def show(self, line: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        with console.unless_closed(self._terminal):
            if self._live is None:
                self._live = Live(
                    console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
                )
                self._live.start()
            text = Text(console.printable(console.one_line(line)), no_wrap=True, overflow="ellipsis")
            self._live.update(text, refresh=True)

    def close(self) -> None:
        if self._live is not None:
            with console.unless_closed(self._terminal):
                self._live.stop()


def _log_lines() -> Show:
    """The pauses count from the first call, since a wait for the compiler may come before it."""
    began: float | None = None
    due = LOG_PAUSE

    def show(line: str) -> None:
        nonlocal began, due
        if began is None:
            began = time.monotonic()
        if (elapsed := time.monotonic() - began) >= due:
            due = elapsed + max(LOG_PAUSE, LOG_PAUSE_SHARE * elapsed)
            console.err(f"progress: {console.one_line(line)}")

    return show


def duration(seconds: float) -> str:
    """An estimate of a time, rounded as a person would say it."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
