"""What the solver asks of its child process, and what it gets back."""

from typing import Literal, NamedTuple

from ringnet import Instance
from ringnet.metrics import Floats

JOB_FILE = "job.pickle"
ANSWER_FILE = "answer.pickle"
LOG_FILE = "log.txt"
INCUMBENTS_FILE = "incumbents.txt"

Status = Literal["solved", "infeasible", "stopped"]


class BackendJob(NamedTuple):
    """One call of a back end."""

    instance: Instance  # whose model is built
    objective: Floats  # the scaled cost of each edge
    backend: str  # its name
    relaxed: bool  # whether to solve the LP relaxation only
    deadline: float  # on the clock of `time.monotonic`, which processes share
    gap: float  # at which to stop
    seed: int  # for the back end's random choices
    threads: int  # that the back end may use


class BackendAnswer(NamedTuple):
    """News from a back end, in the units of the job's objective."""

    status: Status  # `solved` means within the job's gap
    x: Floats | None = None  # the value of each edge; with `stopped` they may be anything, and need checking
    bound: float | None = None  # a lower bound
    reason: str | None = None  # why the model is infeasible, if that is known
