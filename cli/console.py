"""Results go to standard output and everything else to standard error, always as plain text."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TextIO

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class ExitCode(IntEnum):
    DONE = 0
    REFUTED = 1  # the instance is infeasible, or a solution or proof has a violation
    BAD_INPUT = 2
    NO_DESIGN = 3
    INTERRUPTED = 130  # by Ctrl-C; the other signals have their own codes


def printable(text: str) -> str:
    """Spell out control characters, so that a name in a file cannot steer the terminal."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(text: object) -> str:
    """Spell out line breaks, so that a name in a file cannot pass for a line of output."""
    return str(text).replace("\n", "\\n")


def out(text: str = "") -> None:
    """Print a result."""
    _write(sys.stdout, text)


def err(text: str) -> None:
    """Print progress or a remark."""
    _write(sys.stderr, text)


def note(text: object) -> None:
    err(f"note: {one_line(text)}")


def error(text: object) -> None:
    err(f"error: {text}")


def number(value: float | None) -> str:
    """A cost or bound, to ten significant digits and never cutting a whole number short."""
    if value is None:
        return "none"
    return f"{value:.0f}" if 1e10 <= abs(value) < 1e16 else f"{value:.10g}"


def percent(gap: float | None) -> str:
    if gap is None:
        return "unknown"
    return f"{gap:.4%}" if 1e-6 < gap < 1e-4 else f"{gap:.2%}"


@contextmanager
def unless_closed(stream: TextIO) -> Iterator[None]:
    """Go on without the stream if its reader is gone, as after `| head` or when the terminal is closed.

    The error would lose the design, or make Typer exit with 1, which here is a verdict.
    """
    try:
        yield
    except OSError as failure:
        hung_up = failure.errno == errno.EIO and stat.S_ISCHR(os.fstat(stream.fileno()).st_mode)
        if not (hung_up or isinstance(failure, BrokenPipeError)):
            raise
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _write(stream: TextIO, text: str) -> None:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    with unless_closed(stream):
        print(printable(text).encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
