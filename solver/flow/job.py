"""What the solver asks of its child process, and what it gets back."""

from typing import Literal, NamedTuple

from ringnet import Instance
from ringnet.metrics import Floats

JOB_FILE = "job.pickle"
ANSWER_FILE = "answer.pickle"
LOG_FILE = "log.txt"
INCUMBENTS_FILE = "incumbents.txt"

Status = Literal["solved", "infeasible", "stopped"]


class Job(NamedTuple):
    """One call of a back end. `deadline` is on the clock of `time.monotonic`, which processes share."""

    instance: Instance
    objective: Floats
    backend: str
    relaxed: bool
    deadline: float
    gap: float
    seed: int
    threads: int


class Answer(NamedTuple):
    """News from a back end, in the units of the job's objective.

    `solved` means within the job's gap. With `stopped`, the edge values `x` may be anything and need checking.
    """

    status: Status
    x: Floats | None = None
    bound: float | None = None
    reason: str | None = None
