"""The rows of a batch so far, kept in step with its folder and checked against each other."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ringnet import Solution
from ringnet.pipeline.batch import store
from ringnet.pipeline.batch.job import Answer, BatchInstance, Job
from ringnet.pipeline.batch.rows import Row, cross_check, feasible_cost, judge


class Ledger:
    """Takes up the runs stored in `folder`, validating each again, and lists the others in `pending`."""

    def __init__(self, folder: Path, jobs: Sequence[Job], retry_failed: bool) -> None:
        self._folder, self._jobs = folder, jobs
        self._names = store.run_names(folder, jobs)
        self._rows: dict[str, Row] = {}  # by job key
        self._best: dict[str, float] = {}  # by instance digest
        self._peers: defaultdict[str, list[Job]] = defaultdict(list)
        for job in jobs:
            self._peers[job.case.digest].append(job)
            self._learn(job.case, job.case.known_cost)
            self._learn(job.case, job.case.record.best_known if job.case.record else None)
            if answer := store.load_run(folder, job):
                self._enter(job, answer)
        for digest, peers in self._peers.items():
            case = peers[0].case
            for answer in store.earlier_runs(folder, digest, but=peers):
                self._learn(case, feasible_cost(case.instance, Solution(edges=answer.edges or ())))
        for job in jobs:
            row = self._row(job)
            if row and (row.status == "error" or (retry_failed and row.failed)):
                del self._rows[job.key]
            self._publish(job)
        self.pending = [job for job in jobs if job.key not in self._rows]
        self.write_results()

    @property
    def rows(self) -> list[Row]:
        return [row for job in self._jobs if (row := self._row(job))]

    def best(self, case: BatchInstance) -> float | None:
        """The cost of the cheapest feasible design known for an instance."""
        return self._best.get(case.digest)

    def add(self, job: Job, answer: Answer) -> Row:
        """Store a finished run. Its design may refute what earlier runs claimed."""
        store.save_run(self._folder, job, answer)
        before = [(peer, self._row(peer)) for peer in self._peers[job.case.digest]]
        self._enter(job, answer)
        for peer, row in before:
            if self._row(peer) != row:
                self._publish(peer)
        return cross_check(self._rows[job.key], self.best(job.case))

    def write_results(self) -> None:
        rows = ((job, row) for job in self._jobs if (row := self._row(job)))
        proof, records = any(job.settings.proof for job in self._jobs), any(job.case.record for job in self._jobs)
        store.write_results(self._folder, rows, proof, records)

    def _enter(self, job: Job, answer: Answer) -> None:
        self._rows[job.key] = row = judge(job, answer)
        self._learn(job.case, row.cost)

    def _learn(self, case: BatchInstance, cost: float | None) -> None:
        if cost is not None:
            self._best[case.digest] = min(cost, self._best.get(case.digest, cost))

    def _row(self, job: Job) -> Row | None:
        return cross_check(self._rows[job.key], self.best(job.case)) if job.key in self._rows else None

    def _publish(self, job: Job) -> None:
        row = self._row(job)
        answer = store.load_run(self._folder, job) if row else None
        store.write_run_files(self._folder, self._names[job.key], job, answer, row)
