"""The data that travels to a run and back. Neither direction names a file."""

import base64
import hashlib
import json
import math
import re
import signal
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ringnet import InputError, Instance, Solution
from ringnet.pipeline.batch.entrants import Entrant
from ringnet.pipeline.proving import own_check_limit
from ringnet.solver import Options
from ringnet.validator import Proved, Record

DEFAULT_TIME_LIMIT = 60.0
PROOF_FIELDS = ("proof", "proved_bound", "proved_infeasible", "proof_rejected", "proof_unchecked")  # of an answer

_FRACTION = re.compile(r"[0-9]+(/[1-9][0-9]*)?")

Report = Callable[[str, str], None]  # a worker to its supervisor: ("phase", name) or ("notice", text)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What all runs of a batch share. A run is killed `grace` seconds after its time limit."""

    time_limit: float = DEFAULT_TIME_LIMIT
    grace: float | None = None
    gap: float = 0.0
    threads: int = 1
    iterations: int | None = None
    proof: bool = False
    check_limit: float | None = None

    def __post_init__(self) -> None:
        self.options(seed=0, backend=None)  # refuses what `solve` would refuse
        own_check_limit(self.check_limit, 0.0)
        if self.grace is not None and not 0 <= self.grace < math.inf:
            raise InputError(f"the grace period must be 0 or more seconds, not {self.grace}")

    @property
    def hard_limit(self) -> float:
        return self.time_limit + (max(5.0, 0.1 * self.time_limit) if self.grace is None else self.grace)

    def options(self, seed: int, backend: str | None) -> Options:
        shared = {name: value for name, value in asdict(self).items() if name not in ("grace", "check_limit")}
        return Options(seed=seed, backend=backend, **shared)


@dataclass(frozen=True)
class BatchInstance:
    """An instance with its name in the results, the SHA-256 of its file, and the cost of a design found beside it.

    It has a `record` if it is of the standard set.
    """

    label: str
    digest: str
    instance: Instance
    known_cost: float | None = None
    record: Record | None = None


@dataclass(frozen=True)
class Job:
    case: BatchInstance
    entrant: Entrant
    seed: int
    settings: Settings

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that makes this run the one it is. Stored runs are found by it, so its form must not change."""
        return {
            "instance": self.case.label,
            "instance_sha256": self.case.digest,
            **asdict(self.entrant),
            "seed": self.seed,
            "time_limit": float(self.settings.time_limit),
            "hard_limit": float(self.settings.hard_limit),
            "gap": float(self.settings.gap),
            "threads": self.settings.threads,
            "iterations": self.settings.iterations,
            **({"proof": True} if self.settings.proof else {}),
        }

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.identity, sort_keys=True).encode()).hexdigest()[:24]


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What a run reports, as JSON-compatible data. `status`, `cost`, `lower_bound` and `edges` are unchecked.

    `proof` is a gzipped proof file in Base64. The checker's finding on it is in one of the three fields that follow:
    an exact fraction, that there is no design, or why the proof is rejected. `proof_unchecked` blames a limit.
    """

    status: str
    seconds: float = 0.0
    cost: float | None = None
    lower_bound: float | None = None
    edges: list[list[int | str]] | None = None
    note: str = ""
    log: str = ""
    proof: str | None = None
    proved_bound: str | None = None
    proved_infeasible: bool = False
    proof_rejected: str | None = None
    proof_unchecked: bool = False

    @property
    def proved(self) -> Proved | None:
        bound = None if self.proved_bound is None else Fraction(self.proved_bound)
        proved = Proved(bound, self.proved_infeasible, self.proof_rejected, self.proof_unchecked)
        return None if proved == Proved() else proved

    def having(self, proved: Proved) -> "Answer":
        bound = None if proved.bound is None else str(proved.bound)
        return replace(
            self,
            proved_bound=bound,
            proved_infeasible=proved.infeasible,
            proof_rejected=proved.rejected,
            proof_unchecked=proved.unchecked,
        )

    def check(self) -> None:
        """Raise ValueError or TypeError unless each field has its declared form."""
        texts = all(isinstance(text, str) for text in (self.status, self.note, self.log, self.proof_rejected or ""))
        if not texts or not all(map(math.isfinite, (self.seconds, self.cost or 0, self.lower_bound or 0))):
            raise ValueError("malformed answer")
        if not isinstance(self.proved_infeasible, bool) or not _FRACTION.fullmatch(self.proved_bound or "0"):
            raise ValueError("malformed finding")
        base64.b64decode(self.proof or "", validate=True)
        Solution(edges=self.edges or ())


def describe_exit(code: int) -> str:
    """Put a subprocess's return code into words."""
    return f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
