"""A job that runs on borrowed time."""

import threading
import time
from collections.abc import Callable

OVERTIME = 0.2  # seconds that a lender waits for the job to pause; after that both run, so that no deadline is missed


class _ClosedError(Exception):
    """Unwinds the job."""


class Sideline:
    """The job has a thread of its own, but runs only while another thread waits for it. So it takes no further core.

    It is given a function to call every fraction of a second, in which it pauses. `seconds` is how long it has run.
    """

    def __init__(self, job: Callable[[Callable[[], None]], None]) -> None:
        self.seconds, self.over = 0.0, False
        self._thread = threading.Thread(target=self._perform, args=(job,), name="ringnet-sideline", daemon=True)
        self._change, self._lender = threading.Condition(), threading.Lock()
        self._until = self._since = 0.0
        self._paused = False
        self._error: Exception | None = None

    def lend(self, seconds: float) -> None:
        """Let the job run in place of the caller, unless another thread is doing so. Raises the job's error."""
        if self.over or not self._lender.acquire(blocking=False):
            return
        try:
            with self._change:
                self._until, self._paused = time.monotonic() + seconds, False
                if self._thread.ident is None:
                    self._thread.start()
                self._change.notify_all()
                self._change.wait_for(lambda: self._paused or self.over, seconds + OVERTIME)
        finally:
            self._lender.release()
        self._pass_on_error()

    def close(self) -> None:
        """End the job at its next pause."""
        with self._change:
            self.over = True
            self._change.notify_all()
        if self._thread.ident is not None:
            self._thread.join(OVERTIME)
        self._pass_on_error()

    def _pass_on_error(self) -> None:
        if self._error is not None:
            raise self._error

    def _perform(self, job: Callable[[Callable[[], None]], None]) -> None:
        self._since = time.monotonic()
        try:
            job(self._proceed)
        except _ClosedError:
            pass
        except Exception as error:
            self._error = error
        finally:
            with self._change:
                self.over = True
                self._change.notify_all()

    def _proceed(self) -> None:
        with self._change:
            self.seconds += time.monotonic() - self._since
            while not self.over and time.monotonic() >= self._until:
                self._paused = True
                self._change.notify_all()
                self._change.wait()
            if self.over:
                raise _ClosedError
            self._since = time.monotonic()
