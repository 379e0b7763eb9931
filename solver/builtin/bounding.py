"""The Lagrangian bound on the paths, and its part of a run's time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ringnet.solver.builtin.sideline import Sideline
from ringnet.solver.engine.bound.paths.ascent import Ascent, least_work, takes_on
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Step
from ringnet.solver.engine.search.regions import STEPS_PER_SECOND
from ringnet.solver.protocol import Run

TURN = 0.1  # seconds


@dataclass(frozen=True, kw_only=True)
class Allowance:
    """The bound begins at `start` on the run's clock, and gets `rate` seconds a second, `seconds` in all.

    It also ends after `work`, which counts like the search's steps and owes nothing to the clock.
    """

    start: float
    rate: float
    seconds: float = math.inf
    work: float = math.inf


class Bounding:
    """Raises the bound on the paths on borrowed time. `found` hears of each step that is better."""

    def __init__(self, network: Network, run: Run, allowance: Allowance, found: Callable[[Step], None]) -> None:
        self._network, self._run, self._allowance, self._found = network, run, allowance, found
        self._sideline = Sideline(self._climb)

    def take_turn(self, longest: float = TURN) -> None:
        """Give the bound some of the calling thread's time, if it is owed any."""
        allowance = self._allowance
        due = min(allowance.rate * (self._run.elapsed - allowance.start), allowance.seconds)
        if (owed := due - self._sideline.seconds) > 0:
            self._sideline.lend(min(max(owed, TURN / 10), longest))

    def finish(self, seconds_left: Callable[[], float]) -> None:
        """Give it all the time that it still wants."""
        while not self._sideline.over and (seconds := seconds_left()) > 0:
            self._sideline.lend(min(seconds, TURN))

    def close(self) -> None:
        self._sideline.close()

    def _climb(self, proceed: Callable[[], None]) -> None:
        try:
            self._take_rounds(proceed)
        except MemoryError:
            self._run.notes.append("there was not enough memory to raise the lower bound further")

    def _take_rounds(self, proceed: Callable[[], None]) -> None:
        network, allowance = self._network, self._allowance
        if least_work(network) > min(allowance.work, allowance.seconds * STEPS_PER_SECOND) or not takes_on(network):
            return
        ascent = Ascent(network, proceed)
        while not ascent.finished and ascent.work < allowance.work:
            before = ascent.best
            ascent.advance()
            if ascent.best is not None and ascent.best is not before:
                self._found(ascent.best)
            proceed()
