"""What a solver is given and how it answers."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from ringnet import InputError, Instance, RingnetError, Solution
from ringnet.optimality import TOLERANCE, exact_cost, float_below, is_optimal
from ringnet.solver.result import Progress
from ringnet.validator import validate

Proof = Mapping[str, Any]


class SolverError(RingnetError):
    """A solver could not be loaded, failed, or gave an answer that does not hold."""


class RejectedAnswer(SolverError):
    """A solver's answer was refuted. `fault` is `infeasible design`, `false cost`, `false bound` or `false proof`."""

    def __init__(self, message: str, fault: str = "infeasible design") -> None:
        super().__init__(message)
        self.fault = fault


@dataclass(frozen=True, kw_only=True)
class Options:
    """The caller's settings, as documented in `solve`. A solver ignores those that mean nothing to it."""

    time_limit: float | None = None
    gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    iterations: int | None = None
    start: Solution | None = None
    backend: str | None = None
    proof: bool = False

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"the time limit must be a positive number of seconds, not {self.time_limit}")
        if not 0 <= self.gap < 1:
            raise InputError(f"the gap is a fraction from 0 to below 1 (0.01 is 1%), not {self.gap}")
        for name, value, least in (
            ("seed", self.seed, 0),
            ("threads", self.threads, 1),
            ("iterations", self.iterations, 0),
        ):
            if value is not None and value < least:
                raise InputError(f"{name} must be at least {least}, not {value}")


class Run:
    """A solver's link to its caller: the options, the clock, and the best design and bound so far. Thread-safe."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self.options = options
        self.solution: Solution | None = None
        self.cost: float | None = None
        self.lower_bound: float | None = None
        self.infeasible: str | None = None
        self.notes: list[str] = []
        self.stage = ""
        self._instance = instance
        self._bound: Fraction | float = 0.0  # as it was submitted
        self._proof: Proof | Callable[[], Proof] | None = None
        self._judged: tuple[Solution | None, Fraction | float, bool] = None, 0.0, False
        self._announced = math.inf
        self._done: float | None = None
        self._current: float | None = None
        self._started = time.monotonic()
        self._stop = threading.Event()
        self._lock = threading.RLock()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a limit, and 0 once the run has been stopped."""
        if self._stop.is_set():
            return 0.0
        return math.inf if self.options.time_limit is None else max(0.0, self.options.time_limit - self.elapsed)

    @property
    def stopped(self) -> bool:
        """Whether to return now: the time is up, the caller asked, or the requested gap is reached."""
        return self.remaining == 0 or self.infeasible is not None or self._within(self.options.gap)

    def stop(self) -> None:
        self._stop.set()

    def submit(self, solution: Solution) -> None:
        """Have a design validated, and keep it if it is the cheapest so far. A bad one raises RejectedAnswer."""
        with self._lock:
            verdict = validate(self._instance, solution)
            if verdict.violations:
                fault = "false cost" if verdict.feasible else "infeasible design"
                raise RejectedAnswer(f"{fault}: {verdict.violations[0].message}", fault)
            assert verdict.cost is not None
            if (
                self.solution is None
                or self.cost is None
                or verdict.cost < self.cost
                or (
                    verdict.cost == self.cost
                    and exact_cost(self._instance, solution) < exact_cost(self._instance, self.solution)
                )
            ):
                self.solution, self.cost = solution, verdict.cost

    def submit_bound(self, lower_bound: float | Fraction) -> None:
        """State that no feasible design costs less than this."""
        with self._lock:
            exact = lower_bound if isinstance(lower_bound, Fraction) else float(lower_bound)
            if math.isfinite(exact):
                self._bound = max(self._bound, exact)
                self.lower_bound = max(float_below(self._bound), self.lower_bound or 0.0)

    def submit_proof(self, proof: Proof | Callable[[], Proof]) -> None:
        """Hand in the plain data of a proof file that backs the bound or the infeasibility, in place of any before.

        A function is called once the run is over, and only if `options.proof` says that one is wanted.
        """
        self._proof = proof

    def submit_infeasible(self, reason: str) -> None:
        """State that no feasible design exists."""
        self.infeasible = reason

    def announce(
        self, stage: str, cost: float = math.inf, *, done: float | None = None, current: float | None = None
    ) -> None:
        """Tell the progress display what is going on.

        Args:
            cost: That of a feasible design which is not yet submitted.
            done: The share of the whole run that is over, from 0 to 1. It holds until the next is given.
            current: The cost of the design being worked on, which may be above the best so far. It holds until the
                next is given or the stage changes.
        """
        if current is not None or stage != self.stage:
            self._current = float(current) if current is not None and math.isfinite(current) else None
        if done is not None and not math.isnan(done):
            self._done = min(max(float(done), 0.0), 1.0)
        self.stage = stage
        self._announced = min(self._announced, cost)

    def _progress(self) -> Progress:
        seconds, done = self.elapsed, self._done
        if self.options.time_limit is not None:  # the run ends with the time or the work, whichever is first
            done = max(done or 0.0, min(seconds / self.options.time_limit, 1.0))
        cost = min(self._announced, math.inf if self.cost is None else self.cost)
        return Progress(
            seconds=seconds,
            stage=self.stage,
            cost=cost if math.isfinite(cost) else None,
            lower_bound=self.lower_bound,
            done=done,
            current=self._current,
        )

    def _within(self, gap: float) -> bool:
        if self.cost is None or self.lower_bound is None:
            return False
        return (gap > 0 and self.cost - self.lower_bound <= gap * self.cost) or self._is_optimal()

    def _is_optimal(self) -> bool:
        solution, cost, bound = self.solution, self.cost, self.lower_bound
        if solution is None or cost is None or bound is None or cost - bound > 2 * TOLERANCE * cost:
            return False
        claimed, judged = max(self._bound, bound), self._judged
        if solution is not judged[0] or claimed != judged[1]:
            self._judged = judged = solution, claimed, is_optimal(self._instance, solution, claimed)
        return judged[2]


class Solver(Protocol):
    """A plugin: a class without constructor arguments, named in the entry-point group `ringnet.solvers`.

    The first line of its docstring describes it. It may also have `prepare(instance, options, announce)`, which is
    called before the clock starts, for imports and compilation; `announce` takes a line of text for the user.
    """

    def solve(self, instance: Instance, run: Run) -> None:
        """Submit designs, bounds or a proof of infeasibility to `run`, and return soon after `run.stopped`."""
