"""A batch from start to finish."""

import os
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from ringnet import InputError
from ringnet.files.reading.atomic import write_atomically
from ringnet.pipeline.batch.entrants import parse_entrants
from ringnet.pipeline.batch.inputs import read_cases
from ringnet.pipeline.batch.job import DEFAULT_TIME_LIMIT, BatchInstance, Job, Settings
from ringnet.pipeline.batch.markup import to_latex, to_markdown, to_text
from ringnet.pipeline.batch.rows import Row
from ringnet.pipeline.batch.summary import by_instance, by_solver, side_by_side

_SUMMARIES = ("summary.md", "summary.tex", "profile.png", "profile.pdf")


@dataclass(frozen=True)
class Batch:
    """A finished batch: a row per run, the summary as plain text, and how many runs were already in the folder."""

    rows: list[Row]
    summary: str
    resumed: int


def run_batch(
    instances: Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    *,
    solvers: Iterable[str] = (),
    externals: Iterable[str] = (),
    seeds: int = 1,
    time_limit: float = DEFAULT_TIME_LIMIT,
    grace: float | None = None,
    gap: float = 0.0,
    threads: int = 1,
    iterations: int | None = None,
    proof: bool = False,
    check_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    on_row: Callable[[Row, int, int], None] = lambda row, done, total: None,
    on_notice: Callable[[str], None] = lambda text: None,
) -> Batch:
    """Run every solver on every instance with seeds 0..`seeds`-1, except the runs that `output` already holds.

    The arguments are those of `ringnet bench`; `instances` are files or folders. `on_row` gets each new row with the
    number of runs done and their total. `on_notice` gets remarks for the user, possibly from another thread.
    """
    if os.name != "posix" or not hasattr(os, "killpg") or find_spec("fcntl") is None:
        raise InputError("a batch needs process groups and file locks: run it on Linux, macOS or WSL")
    from ringnet.pipeline.batch.cluster import cluster_pool
    from ringnet.pipeline.batch.ledger import Ledger
    from ringnet.pipeline.batch.pools import default_workers, local_pool
    from ringnet.pipeline.batch.store import exclusive

    _check_arguments(seeds, workers, scheduler)
    settings = Settings(
        time_limit=time_limit,
        grace=grace,
        gap=gap,
        threads=threads,
        iterations=iterations,
        proof=bool(proof),
        check_limit=check_limit,
    )
    entrants = parse_entrants(solvers, externals)
    notify = _once_each(on_notice)
    cases = read_cases(map(Path, instances), notify)
    jobs = [Job(case, entrant, seed, settings) for case in cases for entrant in entrants for seed in range(seeds)]
    folder = Path(output)
    if scheduler is None:
        place = local_pool(workers or default_workers(threads), entrants, notify)
    else:
        place = cluster_pool(scheduler, entrants, notify)

    with place as pool, exclusive(folder):
        for name in _SUMMARIES:
            (folder / name).unlink(missing_ok=True)
        ledger = Ledger(folder, jobs, retry_failed)
        resumed = len(jobs) - len(ledger.pending)
        if resumed:
            notify(f"{resumed} of {len(jobs)} runs are already done")
        due = 0.0
        try:
            for done, (job, answer) in enumerate(pool.answers(ledger.pending), resumed + 1):
                row = ledger.add(job, answer)
                if (now := time.monotonic()) >= due:
                    ledger.write_results()
                    due = now + 10 * (time.monotonic() - now)  # rewriting a long table takes a tenth of the time
                on_row(row, done, len(jobs))
        finally:
            ledger.write_results()
        rows, best = ledger.rows, {case.label: ledger.best(case) for case in cases}
        caption = _caption(settings, seeds)
        return Batch(rows, _write_summaries(folder, rows, cases, best, caption, settings.proof), resumed)


def _check_arguments(seeds: int, workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("give --workers for this machine or --scheduler for a cluster, not both")
    if scheduler is not None and not scheduler.strip():
        raise InputError("the scheduler's address is empty; it has the form tcp://HOST:PORT")
    for name, count in (("seeds", seeds), ("workers", workers)):
        if count is not None and count < 1:
            raise InputError(f"{name} must be at least 1, not {count}")


def _caption(settings: Settings, seeds: int) -> str:
    parts = [f"Time limit {settings.time_limit:g} s", f"threads per run: {settings.threads}", f"seeds: {seeds}"]
    if settings.gap:
        parts.append(f"target gap: {100 * settings.gap:g}%")
    if settings.iterations is not None:
        parts.append(f"iterations: {settings.iterations}")
    parts.append("only the checked columns rest on proofs" if settings.proof else "bounds are claimed, not checked")
    return "; ".join(parts) + "."


def _once_each(notify: Callable[[str], None]) -> Callable[[str], None]:
    said: set[str] = set()

    def say(text: str) -> None:
        if text not in said:
            said.add(text)
            notify(text)

    return say


def _write_summaries(
    folder: Path, rows: list[Row], cases: list[BatchInstance], best: dict[str, float | None], caption: str, proof: bool
) -> str:
    """Write the summary files, and return the summary for the terminal."""
    from ringnet.pipeline.batch.profiles import write_profiles

    markdown, latex, *pictures = (folder / name for name in _SUMMARIES)
    narrow, totals = by_instance(rows, proof), by_solver(rows, best, proof)
    wide = side_by_side(rows, {case.label: case.instance for case in cases}, best, proof)
    write_atomically(markdown, to_markdown([wide, totals], caption))
    write_atomically(latex, to_latex([narrow, totals], caption))
    write_profiles(rows, best, pictures)
    return to_text([narrow, totals])
