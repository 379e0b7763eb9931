"""Run a job in a child process that can be killed, since no back end keeps its time limit or heeds Ctrl-C reliably."""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ringnet.solver.flow.backends import BACKENDS
from ringnet.solver.flow.job import ANSWER_FILE, JOB_FILE, LOG_FILE, BackendAnswer, BackendJob
from ringnet.solver.flow.monitor import Monitor
from ringnet.solver.protocol import SolverError

_COMMAND = (sys.executable, "-P", "-u", "-m", "ringnet.solver.flow.worker")
_POLL_SECONDS = 0.05
_HANDOVER_SECONDS = 0.8  # for a back end to answer SIGINT; well within the time that `solve` waits for a solver


def run_job(job: BackendJob, stopped: Callable[[], bool], report: Callable[[BackendAnswer], None]) -> BackendAnswer:
    """Return the final answer, and `report` designs and bounds on the way. The child is dead when this returns."""
    backend = BACKENDS[job.backend]
    with TemporaryDirectory(prefix="ringnet-flow-") as name:
        folder = Path(name)
        monitor = Monitor(job, folder)
        process = _start(job, folder)
        try:
            while process.poll() is None and not stopped() and time.monotonic() < job.deadline:
                _wait(process, _POLL_SECONDS)
                for news in monitor.news():
                    report(news)
            cut_short = process.poll() is None
            if cut_short and backend.answers_interrupt and os.name == "posix":
                process.send_signal(signal.SIGINT)
                _wait(process, _HANDOVER_SECONDS)
        finally:
            process.kill()
            process.communicate()
        doubtful = cut_short and backend.errs_when_stopped
        if not doubtful:
            for news in monitor.news():
                report(news)
        if process.returncode == 0:
            answer: BackendAnswer = pickle.loads((folder / ANSWER_FILE).read_bytes())
            return BackendAnswer("stopped", answer.x) if doubtful else answer
        if cut_short:
            return BackendAnswer("stopped")
        raise SolverError(f"the back end {backend.name} failed: {_cause(process.returncode, monitor.last_line)}")


def _start(job: BackendJob, folder: Path) -> "subprocess.Popen[bytes]":
    (folder / JOB_FILE).write_bytes(pickle.dumps(job))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    with (folder / LOG_FILE).open("wb") as log, _termination_blocked():
        # In a session of its own, the child does not get the terminal's Ctrl-C. It watches its standard input.
        return subprocess.Popen(
            [*_COMMAND, folder], stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment, start_new_session=True
        )


@contextmanager
def _termination_blocked() -> Iterator[None]:
    """A child that is started in this block never gets SIGTERM or SIGHUP.

    A scheduler sends those to every process of a job, and the back end must live until it is asked for its design.
    """
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _wait(process: "subprocess.Popen[bytes]", seconds: float) -> None:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)


def _cause(code: int, last_line: str) -> str:
    if code > 0:
        return last_line or f"exit code {code}"
    return f"its process got signal {-code}" + (", perhaps for lack of memory" if -code == signal.SIGKILL else "")
