"""What `solve` tells its caller, during a run and after it."""

from dataclasses import dataclass, field
from typing import Any

from ringnet import Solution


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    if cost is None or lower_bound is None:
        return None
    return max(0.0, cost - lower_bound) / cost if cost > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A snapshot of a run."""

    seconds: float  # since the clock started
    stage: str  # what the solver is doing
    cost: float | None = None  # of the best design so far
    lower_bound: float | None = None  # the best so far
    preparing: bool = False  # if so, the clock has not started and `stage` is a notice for the user
    done: float | None = None  # the share of the run that is over, from 0 to 1; a proof may end the run sooner
    current: float | None = None  # the cost of the design being worked on, which may be above `cost`

    @property
    def seconds_left(self) -> float | None:
        """An estimate that assumes the pace so far."""
        return self.seconds * (1 - self.done) / self.done if self.done else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The end of a run. `status` is `optimal`, `feasible`, `infeasible` (proved) or `unknown` (no design found).

    `solution` has passed the validator and `cost` is the validator's. `notes` says what else there is to know, such
    as why an instance is infeasible. `seconds` leaves compilation out. `interrupted` means Ctrl-C or the callback.
    `proof` is the solver's, unchecked, if one was asked for and it has one.
    """

    status: str
    solver: str
    seconds: float
    solution: Solution | None = None
    cost: float | None = None
    lower_bound: float | None = None
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    proof: dict[str, Any] | None = field(default=None, repr=False, compare=False)

    @property
    def gap(self) -> float | None:
        """(cost - lower_bound) / cost, if both are known."""
        return relative_gap(self.cost, self.lower_bound)
