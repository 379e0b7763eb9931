"""How a command follows the generator's search for layers."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_TICK = 0.2  # seconds between progress reports


class FitProgress:
    """Shows how a fit gets on. It only looks on: the seed alone fixes what is found."""

    def __init__(
        self, show: Callable[[str], object] = lambda _: None, notify: Callable[[str], object] = lambda _: None
    ) -> None:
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
        """Show a stage of a fit, and whether it has `found` a design."""
        self.show(f"fitting layers: {stage}, {'has a design' if found else 'no design yet'}")


_WATCH: ContextVar[FitProgress | None] = ContextVar("watch", default=None)


@contextmanager
def watching(watch: FitProgress) -> Iterator[None]:
    """Let `watch` follow whatever is generated in this block."""
    token = _WATCH.set(watch)
    try:
        yield
    finally:
        _WATCH.reset(token)


def current_watch() -> FitProgress:
    return _WATCH.get() or FitProgress()
