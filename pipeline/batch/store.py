"""A batch's output folder. Each finished run is one atomic file in runs/, from which all else can be rebuilt."""

import base64
import csv
import fcntl
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ringnet import InputError, Solution, __version__, write_solution
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.tables import spreadsheet_safe
from ringnet.pipeline.batch.file_names import file_names
from ringnet.pipeline.batch.job import PROOF_FIELDS, Answer, Job
from ringnet.pipeline.batch.markup import printable
from ringnet.pipeline.batch.rows import Row
from ringnet.validator import structure

FORMATS = ("ringnet-run/1", "ringnet-run/2")  # without and with `--proof`
RESULTS_FORMATS = ("ringnet-results/1", "ringnet-results/2")  # without and with the columns for proofs or records
COLUMNS = ("instance", "solver", "seed", "status", "cost", "lower_bound", "seconds", "verified", "gap", "note")
SETTING_COLUMNS = ("time_limit", "threads", "instance_sha256")
PROOF_COLUMNS = ("proof", "proved_bound", "proved_gap", "proved_optimal", "proved_infeasible")
RECORD_COLUMNS = ("best_known", "best_bound", "gap_to_best")


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Create the folder and keep other batches out. The system frees the lock however this process ends."""
    try:
        (folder / "runs").mkdir(parents=True, exist_ok=True)
        lock = (folder / "runs" / ".lock").open("a")
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as the output folder: {error.strerror}") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another batch is running in this folder") from None
        yield


def save_run(folder: Path, job: Job, answer: Answer) -> None:
    proof = job.settings.proof
    fields = {name: value for name, value in vars(answer).items() if proof or name not in PROOF_FIELDS}
    record = {"format": FORMATS[proof], "ringnet": __version__, "run": job.identity, "answer": fields}
    write_atomically(_record(folder, job), json.dumps(record) + "\n")


def load_run(folder: Path, job: Job) -> Answer | None:
    """The stored answer, or None if there is none or it is damaged."""
    return _read_record(_record(folder, job))


def earlier_runs(folder: Path, digest: str, but: Iterable[Job]) -> Iterator[Answer]:
    """The other stored answers for an instance: those of other solvers, seeds or settings."""
    for path in set((folder / "runs").glob(f"{digest[:12]}-*.json")) - {_record(folder, job) for job in but}:
        if answer := _read_record(path):
            yield answer


def run_names(folder: Path, jobs: Sequence[Job]) -> dict[str, Path]:
    """By job key, INSTANCE/SOLVER-SEED. No two are alike, nor is one like that of an earlier batch's run."""
    labels = {(job.case.label, job.entrant.label) for job in jobs}
    for path in set((folder / "runs").glob("*.json")) - {_record(folder, job) for job in jobs}:
        with suppress(OSError, ValueError, KeyError, TypeError):  # a damaged record
            run = json.loads(path.read_bytes())["run"]
            labels.add((str(run["instance"]), str(run["label"])))
    cases, entrants = file_names(case for case, _ in labels), file_names(entrant for _, entrant in labels)
    return {job.key: Path(cases[job.case.label], f"{entrants[job.entrant.label]}-{job.seed}") for job in jobs}


def write_run_files(folder: Path, name: Path, job: Job, answer: Answer | None, row: Row | None) -> None:
    """Bring a run's solution, proof and log up to date, or remove them if it has none."""
    solution, log = folder / "solutions" / f"{name}.solution.yaml", folder / "logs" / f"{name}.log"
    if answer and row and answer.edges is not None and row.verified:
        design = structure(job.case.instance, Solution(edges=answer.edges)).replace(
            instance=job.case.instance.name,
            status="optimal" if row.status == "optimal" else "feasible",
            cost=row.cost,
            lower_bound=None if row.failed else row.lower_bound,
        )
        solution.parent.mkdir(parents=True, exist_ok=True)
        write_solution(design, solution)
    else:
        solution.unlink(missing_ok=True)
    proof = folder / "proofs" / f"{name}.proof.json.gz"
    if answer and answer.proof:
        write_atomically(proof, base64.b64decode(answer.proof))
    else:
        proof.unlink(missing_ok=True)
    if answer and answer.log:
        log.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(log, answer.log)
    else:
        log.unlink(missing_ok=True)


def write_results(folder: Path, rows: Iterable[tuple[Job, Row]], proof: bool = False, records: bool = False) -> None:
    findings = PROOF_COLUMNS * proof + RECORD_COLUMNS * records
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow((*COLUMNS, *SETTING_COLUMNS, *findings, "format"))
    for job, row in rows:
        values = {name: getattr(row, name) for name in COLUMNS} | {"seconds": round(row.seconds, 3)}
        identity = job.identity
        values |= {name: identity[name] for name in SETTING_COLUMNS} | {name: getattr(row, name) for name in findings}
        writer.writerow(map(_cell, [*values.values(), RESULTS_FORMATS[bool(findings)]]))
    write_atomically(folder / "results.csv", text.getvalue())


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return spreadsheet_safe(printable(value)) if isinstance(value, str) else value


def _record(folder: Path, job: Job) -> Path:
    return folder / "runs" / f"{job.case.digest[:12]}-{job.key}.json"


def _read_record(path: Path) -> Answer | None:
    try:
        record = json.loads(path.read_bytes())
        answer = Answer(**record["answer"]) if record["format"] in FORMATS else None
        if answer is not None:
            answer.check()
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None
    return answer
