"""Run one job in a process group of its own, under a hard limit, and leave nothing of it behind."""

import json
import math
import os
import pickle
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ringnet.pipeline.batch.job import Answer, Job, describe_exit
from ringnet.pipeline.batch.turns import meeting_place
from ringnet.pipeline.proving import own_check_limit

PREPARE_LIMIT = 900.0  # seconds for imports and compilation, and again for handing the answer back
LOG_LIMIT = 64 * 1024  # bytes kept from the end of a run's output

_POLL = 0.05
_SHUTDOWN_SECONDS = 1.0  # between the signals that a scheduler sends to each process of a job
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def execute(job: Job, batch: str, cancelled: Callable[[], bool], notify: Callable[[str], None] | None = None) -> Answer:
    """Carry out `job`. Runs on one machine with the same `batch` token take turns to compile."""
    with tempfile.TemporaryDirectory(prefix="ringnet-run-", ignore_cleanup_errors=True) as scratch:
        Path(scratch, "job").write_bytes(pickle.dumps((job, meeting_place(batch))))
        watch = _Watch(job, notify)
        with _started(scratch, job.settings.threads) as (worker, events):
            overran = watch.follow(worker, events, cancelled)
        if -worker.returncode in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
            time.sleep(_SHUTDOWN_SECONDS)  # if the batch is ended too, this was no crash, and is repeated on resuming
            if cancelled():
                raise CancelledError
        log = watch.log.decode(errors="replace")
        if Path(scratch, "answer").exists():
            return replace(Answer(**json.loads(Path(scratch, "answer").read_bytes())), log=log)
    if overran:
        return Answer(status="timeout", seconds=watch.seconds, note=watch.overrun, log=log)
    note = f"the process ended with {describe_exit(worker.returncode)} and no answer"
    return Answer(status="crash", seconds=watch.seconds, note=note, log=log)


@contextmanager
def _started(scratch: str, threads: int) -> Iterator[tuple["subprocess.Popen[bytes]", int]]:
    """Yield the worker process and the pipe on which it reports. On the way out, kill its whole group."""
    script = Path(__file__).with_name("guard.py")
    with subprocess.Popen(
        [sys.executable, "-I", "-S", script, scratch],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    ) as guard:
        reader, writer = os.pipe()
        with (
            open(reader, "rb"),
            open(writer, "wb"),
            subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", "ringnet.pipeline.batch.worker", scratch, str(writer)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=[writer],
                process_group=guard.pid,
                env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads)) | {"TMPDIR": scratch},
            ) as worker,
        ):
            try:
                yield worker, reader
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(guard.pid, signal.SIGKILL)
                worker.kill()  # in case it has left the group


class _Watch:
    """Follows a worker through its phases, each with a deadline of its own, and keeps the end of its output."""

    def __init__(self, job: Job, notify: Callable[[str], None] | None) -> None:
        self.log = bytearray()
        self.seconds = 0.0
        checking = PREPARE_LIMIT + own_check_limit(job.settings.check_limit, job.settings.hard_limit)
        self._limits = {"waiting": math.inf, "solving": job.settings.hard_limit, "checking": checking}
        self._notify = notify
        self._unread = b""
        self._enter("preparing")

    @property
    def overrun(self) -> str:
        return f"killed after {self._limit:g} s of {self._phase}"

    def follow(self, worker: "subprocess.Popen[bytes]", events: int, cancelled: Callable[[], bool]) -> bool:
        """Wait for the worker to end. Return True if its deadline came first."""
        assert worker.stdout is not None
        with selectors.DefaultSelector() as selector:
            selector.register(worker.stdout, selectors.EVENT_READ, self._keep)
            selector.register(events, selectors.EVENT_READ, self._obey)
            while not cancelled():
                ended = worker.poll() is not None
                for key, _ in selector.select(0 if ended else _POLL):
                    if chunk := os.read(key.fd, 1 << 20):
                        key.data(chunk)
                    else:
                        selector.unregister(key.fileobj)
                spent = time.monotonic() - self._since
                if self._phase == "solving":
                    self.seconds = spent
                if ended or spent > self._limit:
                    return not ended
        raise CancelledError

    def _enter(self, phase: str) -> None:
        self._phase, self._since, self._limit = phase, time.monotonic(), self._limits.get(phase, PREPARE_LIMIT)

    def _keep(self, chunk: bytes) -> None:
        self.log += chunk
        del self.log[:-LOG_LIMIT]

    def _obey(self, chunk: bytes) -> None:
        *lines, self._unread = (self._unread + chunk).split(b"\n")
        for kind, text in map(json.loads, lines):
            if kind == "phase":
                self._enter(text)
            elif self._notify is not None:
                self._notify(text)
