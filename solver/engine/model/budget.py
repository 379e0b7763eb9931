"""How long a search may take, and the best design that it has found."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from ringnet.optimality import exact_sum
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.meter import Meter
from ringnet.solver.engine.model.network import Network
from ringnet.solver.protocol import Run

ROUNDING = 1e-12  # more than the relative error of a design's cost


@dataclass(frozen=True)
class Budget:
    """How long a search may take, and whom it makes way for."""

    run: Run  # with the clock
    steps: float = math.inf  # the search ends after so many,
    until: float = math.inf  # or at this time; without one, the clock steers nothing
    threads: int = 1  # that share the steps
    enough: Callable[[], bool] = lambda: False  # ends the search early
    pause: Callable[[], None] = lambda: None  # each thread calls it between two batches of steps; it may take a while
    between_rounds: Callable[[], None] = lambda: (
        None
    )  # a search in rounds calls it; it may take time, and offer designs
    meter: Meter = field(default_factory=Meter)  # hears of all steps

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.run.stopped or self.enough() else self.until - self.run.elapsed

    def progress(self, steps: float, seconds: float) -> Callable[[int], float]:
        """The share done of a stretch that starts now and ends after so many steps or seconds."""
        began, counted = self.run.elapsed, 0

        def done(made: int) -> float:
            nonlocal counted
            self.meter.advance(made - counted)
            counted = made
            self.pause()
            if self.seconds_left <= 0 or steps <= 0 or seconds <= 0:
                return 1.0
            return max(made / steps, (self.run.elapsed - began) / seconds)

        return done


class Incumbent:
    """The best paths so far, shared among threads. `on_better` hears of each improvement.

    Given the `network`, costs too close for their floating-point sums to tell are compared exactly.
    """

    def __init__(self, on_better: Callable[[Design, float], None], network: Network | None = None) -> None:
        self._network = network
        self.design: Design | None = None
        self.cost = math.inf
        self._on_better = on_better
        self._lock = threading.Lock()

    def offer(self, design: Design, cost: float) -> bool:
        with self._lock:
            if cost >= self.cost * (1 - ROUNDING) and not self._narrowly_cheaper(design, cost):
                return False
            self.design, self.cost = design, cost
            self._on_better(design, cost)
            return True

    def _narrowly_cheaper(self, design: Design, cost: float) -> bool:
        if self._network is None or self.design is None or cost > self.cost * (1 + ROUNDING):
            return False
        return exact_sum(design.edge_costs(self._network)) < exact_sum(self.design.edge_costs(self._network))
