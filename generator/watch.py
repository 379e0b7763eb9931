"""How a command follows the generator's search for layers: its progress, and how long it may look in vain."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_TICK = 0.2  # seconds between progress reports


class OutOfTime(Exception):
    """The time limit has passed, and nothing was found."""


class Watch:
    """The clock may end a search that has found nothing. It never changes what is found, so a seed fixes the result."""

    def __init__(
        self,
        time_limit: float = math.inf,
        show: Callable[[str], object] = lambda _: None,
        notify: Callable[[str], object] = lambda _: None,
    ) -> None:
        self.time_limit = time_limit
        self._show, self._notify = show, notify
        self._seconds = self._shown_at = 0.0
        self._ticked: float | None = None  # when; None while the clock stands

    def compiling(self, notice: str) -> None:
        """Explain a wait, and stop the clock until the next tick."""
        self._notify(notice)
        self._ticked = None

    def show(self, text: str) -> None:
        """Advance the clock, and show the text if that is due."""
        now = time.monotonic()
        if self._ticked is not None:
            self._seconds += now - self._ticked
        self._ticked = now
        if self._seconds >= self._shown_at + _TICK:
            self._shown_at = self._seconds
            self._show(f"{self._seconds:.1f} s  {text}")

    def tick(self, stage: str, found: bool) -> None:
        """Show a stage of a fit. Raises OutOfTime unless a design is `found` or there is time left."""
        self.show(f"fitting layers: {stage}, {'has a design' if found else 'no design yet'}")
        if not found and self._seconds > self.time_limit:
            raise OutOfTime


_WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(watch: Watch) -> Iterator[None]:
    """Let `watch` follow whatever is generated in this block."""
    token = _WATCH.set(watch)
    try:
        yield
    finally:
        _WATCH.reset(token)


def current_watch() -> Watch:
    return _WATCH.get() or Watch()
