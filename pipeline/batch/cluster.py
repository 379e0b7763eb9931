"""A pool on a Dask cluster. A Dask worker supervises the same process as a local run would."""

import logging
import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from ringnet import InputError, RingnetError, __version__
from ringnet.pipeline.batch.entrants import Entrant, find_missing
from ringnet.pipeline.batch.job import Answer, Job
from ringnet.pipeline.batch.pools import WorkerPool
from ringnet.pipeline.batch.supervisor import execute
from ringnet.pipeline.batch.turns import forget


@contextmanager
def cluster_pool(address: str, entrants: Sequence[Entrant], notify: Callable[[str], None]) -> Iterator[WorkerPool]:
    """Connect to a scheduler. It hands the jobs of a worker that dies to another."""
    lost = f"lost the Dask scheduler at {address}; the same command resumes the batch"
    batch = secrets.token_hex(8)

    def capacity() -> int:
        threads = sum(client.nthreads().values())
        if not threads:
            notify(f"waiting for a worker to join {address}")
        return 2 * threads + 1

    def collect(future: "Future[Answer]") -> Answer:
        try:
            return future.result()
        except CancelledError:
            raise RingnetError(lost) from None
        except Exception as error:
            if client.status != "running":
                raise RingnetError(lost) from None
            return Answer(status="error", note=f"the cluster could not carry the run out: {error}")

    def reachable(call: Callable[..., Any]) -> Callable[..., Any]:
        def guarded(*arguments: Any) -> Any:
            try:
                return call(*arguments)
            except Exception as error:
                if isinstance(error, OSError) or client.status != "running":
                    raise RingnetError(lost) from None
                raise

        return guarded

    with _no_tracebacks(), _connect(address) as client:
        _check_workers(client, entrants)
        executor = client.get_executor(pure=False)
        try:
            yield WorkerPool(
                reachable(lambda job: executor.submit(ringnet_run, job, batch)), reachable(capacity), collect
            )
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.run(forget, batch, on_error="ignore")


def ringnet_run(job: Job, batch: str) -> Answer:
    """The Dask task. Dask cannot interrupt a task, so this one looks whether its client still wants it."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    try:
        return execute(job, batch, lambda: task.state == "cancelled")
    except CancelledError:
        forget(batch)
        return Answer(status="error", note="cancelled by the cluster")


@contextmanager
def _no_tracebacks() -> Iterator[None]:
    """Dask's client logs a traceback when it loses its scheduler, which the batch reports in one line."""

    def plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(plain)
    try:
        yield
    finally:
        logger.removeFilter(plain)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: install the cluster extra, pip install ".[cluster]"') from None
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _check_workers(client: Any, entrants: Sequence[Entrant]) -> None:
    try:
        reports = client.run(_unfit, list(entrants), __version__, on_error="return")
    except OSError as error:
        raise InputError(f"cannot reach the Dask workers: {error}") from None
    for worker, problem in reports.items():
        if problem is not None and not isinstance(problem, OSError):  # one that has just died is no obstacle
            raise InputError(f"Dask worker {worker}: {problem}")


def _unfit(entrants: Sequence[Entrant], version: str) -> str | None:
    return find_missing(entrants) if version == __version__ else f"it has ringnet {__version__}, not {version}"
