"""Where runs take place: on this machine, or on the workers of a Dask cluster."""

import os
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from ringnet import InputError
from ringnet.pipeline.batch.entrants import Entrant, find_missing
from ringnet.pipeline.batch.job import Answer, Job
from ringnet.pipeline.batch.supervisor import execute
from ringnet.pipeline.batch.turns import forget


class WorkerPool(NamedTuple):
    """`capacity` is how many jobs to have under way, and `collect` gives the answer of a finished one."""

    submit: Callable[[Job], "Future[Answer]"]
    capacity: Callable[[], int]
    collect: Callable[["Future[Answer]"], Answer] = Future.result

    def answers(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Answer]]:
        """Yield each job with its answer as it finishes. New jobs start only once the caller has taken those."""
        waiting = iter(jobs)
        running: dict[Future[Answer], Job] = {}
        while True:
            for job in islice(waiting, max(0, self.capacity() - len(running))):
                running[self.submit(job)] = job
            if not running:
                return
            for future in wait(running, timeout=5, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), self.collect(future)


def default_workers(threads: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores // threads)


@contextmanager
def local_pool(workers: int, entrants: Sequence[Entrant], notify: Callable[[str], None]) -> Iterator[WorkerPool]:
    """One thread per worker, each of which only supervises a process. Leaving kills the runs still under way."""
    if missing := find_missing(entrants):
        raise InputError(missing)
    batch, stop = secrets.token_hex(8), threading.Event()
    threads = ThreadPoolExecutor(workers)
    try:
        yield WorkerPool(lambda job: threads.submit(execute, job, batch, stop.is_set, notify), lambda: workers)
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)
        forget(batch)
