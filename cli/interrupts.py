"""Ctrl-C, SIGTERM and SIGHUP, which all ask a command to stop and to keep what it has.

A signal that is ignored, as under `nohup`, or that has a handler of the caller's, is left alone.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_ECHO_SECONDS = 1.0  # `timeout` signals the process and then its group; the second must not break the tidying up
_RETRY_SECONDS = 0.02  # for a finaliser to return


class Interrupts:
    """What has arrived during a command. A signal raises KeyboardInterrupt unless it is `deferred`."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.received: int | None = None  # the number of the last signal
        self.deferred = False  # if so, a signal only sets `received`
        self.saving = False  # whether the command has a solver's result to save, or soon will
        self._quiet_until = 0.0

    @property
    def unwinding(self) -> bool:
        """Whether an error is the signal's doing: an import that is cut short can fail with any exception."""
        return self.received is not None and not self.saving

    @property
    def terminated(self) -> bool:
        """Whether the signal came from something that will not ask twice."""
        return self.received not in (None, signal.SIGINT)

    @contextmanager
    def handled(self) -> Iterator[None]:
        """Handle the signals until the block ends."""
        self.reset()
        report = sys.unraisablehook

        def raise_again(lost: "sys.UnraisableHookArgs") -> None:
            """Python drops an exception that strikes in a finaliser or a callback from C."""
            if lost.exc_type is not KeyboardInterrupt or self.received is None:
                report(lost)
                return
            self.deferred, self._quiet_until = False, 0.0
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [self.received]).start()

        before = _install(self._handle)
        sys.unraisablehook = raise_again
        try:
            yield
        finally:
            sys.unraisablehook = report
            for number, handler in before.items():
                signal.signal(number, handler)

    def _handle(self, number: int, _: object) -> None:
        self.received = number
        if not self.deferred and time.monotonic() >= self._quiet_until:
            self.deferred, self._quiet_until = self.saving, time.monotonic() + _ECHO_SECONDS
            raise KeyboardInterrupt


INTERRUPTS = Interrupts()  # one for the process, as its signal handlers are


def exit_code(number: int) -> int:
    """The code that a shell gives a process which this signal has ended."""
    return 128 + number


def exit_at_once() -> None:
    """Let a signal end the process without a word, outside of `handled`: there is nothing to save then."""
    _install(_exit)


def _exit(number: int, _: object) -> None:
    os._exit(exit_code(number))


def _install(handler: Callable[[int, object], None]) -> "dict[int, signal._HANDLER]":
    """Set the handler of the signals that nobody else has claimed, and return their handlers so far."""
    if threading.current_thread() is not threading.main_thread():
        return {}
    unclaimed = (signal.SIG_DFL, signal.default_int_handler, _exit)
    return {number: signal.signal(number, handler) for number in _SIGNALS if signal.getsignal(number) in unclaimed}
