"""How far a search has got, for the progress display."""

import math
import threading
from collections.abc import Callable


class Meter:
    """Adds up the steps of all threads, and follows the cost of the design that they work on.

    `report` is given both whenever one changes. The cost is NaN until `start_from` has given one.
    """

    def __init__(self, report: Callable[[int, float], None] = lambda _steps, _cost: None) -> None:
        self._report, self._lock = report, threading.Lock()
        self._steps, self._cost = 0, math.nan

    def start_from(self, cost: float) -> None:
        with self._lock:
            self._cost = cost

    def advance(self, steps: int = 0, change: float = 0.0) -> None:
        """Count more steps, or a change in the cost."""
        with self._lock:
            self._steps, self._cost = self._steps + steps, self._cost + change
            self._report(self._steps, self._cost)
