"""The bounds for large instances, and their part of a run's time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ringnet.solver.builtin.sideline import Sideline
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.bound.paths.ascent import Ascent, least_work, takes_on
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Step
from ringnet.solver.engine.search.regions import STEPS_PER_SECOND
from ringnet.solver.protocol import Run

TURN = 0.1  # seconds


@dataclass(frozen=True, kw_only=True)
class Allowance:
    """The bounds begin at `start` on the run's clock, and get `rate` seconds a second, `seconds` in all.

    The bound on the paths also ends after `work`, which counts like the search's steps and owes nothing to the clock.
    """

    start: float
    rate: float
    seconds: float = math.inf
    work: float = math.inf


class Bounding:
    """Raises the bound on the paths, and if `with_ring` that on the ring. `found` hears of each step that is better."""

    def __init__(
        self, network: Network, run: Run, allowance: Allowance, with_ring: bool, found: Callable[[Step], None]
    ) -> None:
        self._network, self._run, self._allowance, self._found = network, run, allowance, found
        affordable = least_work(network) <= min(allowance.work, allowance.seconds * STEPS_PER_SECOND)
        self._kinds: list[type[Ascent | HeldKarp]] = [HeldKarp] if with_ring and allowance.work else []
        self._kinds += [Ascent] if affordable and takes_on(network) else []
        self._sideline = Sideline(self._climb)

    def take_turn(self, longest: float = TURN) -> None:
        """Give the bounds some of the calling thread's time, if they are owed any."""
        allowance = self._allowance
        due = min(allowance.rate * (self._run.elapsed - allowance.start), allowance.seconds)
        if (owed := due - self._sideline.seconds) > 0:
            self._sideline.lend(min(max(owed, TURN / 10), longest))

    def finish(self, seconds_left: Callable[[], float]) -> None:
        """Give them all the time that they still want."""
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
        """The ring and the paths get time in proportion to their nodes."""
        ring = int(self._network.first[2])
        spent = {kind(self._network, proceed): 0.0 for kind in self._kinds}
        while spent := {bound: time for bound, time in spent.items() if self._goes_on(bound)}:
            bound, began = min(spent, key=spent.__getitem__), self._sideline.seconds
            before = bound.best
            bound.advance()
            if bound.best is not None and bound.best is not before:
                self._found(bound.best)
            proceed()
            nodes = ring if isinstance(bound, HeldKarp) else self._network.size - ring
            spent[bound] += (self._sideline.seconds - began) / nodes

    def _goes_on(self, bound: Ascent | HeldKarp) -> bool:
        return not bound.finished and (isinstance(bound, HeldKarp) or bound.work < self._allowance.work)
