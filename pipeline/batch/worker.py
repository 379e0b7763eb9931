"""The process of one run. Started as a module, with its scratch folder and the descriptor to report on."""

import base64
import gzip
import json
import os
import pickle
import sys
import traceback
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from ringnet import InputError, Instance, RingnetError, write_proof
from ringnet.files.reading.text import read_bytes
from ringnet.optimality import is_optimal
from ringnet.pipeline.batch.external import PROOF, run_program
from ringnet.pipeline.batch.job import Answer, Job, Report
from ringnet.pipeline.batch.turns import first_goes_alone
from ringnet.pipeline.proving import check_file, own_check_limit
from ringnet.solver import Options, RejectedAnswer, Result, Run, solve
from ringnet.solver.registry import load_solver
from ringnet.validator import Proved


class _Observed:
    """Stands in for a solver, to report when its clock starts and to see whether it comes back."""

    def __init__(self, name: str, turns: Path, report: Report) -> None:
        self.run: Run | None = None
        self.returned = False
        self._name, self._turns, self._report = name, turns, report
        self._solver = load_solver(name)

    def prepare(self, instance: Instance, options: Options, announce: Any) -> None:
        if prepare := getattr(self._solver, "prepare", None):
            self._report("phase", "waiting")
            with first_goes_alone(self._turns, f"{self._name} {instance.is_dense}"):
                self._report("phase", "preparing")
                prepare(instance, options, partial(self._report, "notice"))

    def solve(self, instance: Instance, run: Run) -> None:
        self.run = run
        self._report("phase", "solving")
        self._solver.solve(instance, run)
        self.returned = True
        if run.options.proof:
            self._report("phase", "answering")  # putting the proof together does not count towards the hard limit

    def answer(self, status: str, note: str) -> Answer:
        """What the solver has submitted so far, under the given status."""
        run = self.run
        if run is None:
            return Answer(status=status, note=note)
        edges = None if run.solution is None else run.solution.edges.tolist()
        return Answer(status=status, seconds=run.elapsed, edges=edges, lower_bound=run.lower_bound, note=note)


def run_solver(job: Job, scratch: Path, turns: Path, report: Report) -> Answer:
    assert job.entrant.solver is not None
    named = type(job.entrant.solver, (_Observed,), {})  # `solve` calls a solver object by its class's name
    try:
        solver: _Observed = named(job.entrant.solver, turns, report)
    except RingnetError as error:
        return Answer(status="error", note=str(error))
    try:
        result = solve(job.case.instance, solver, **asdict(job.settings.options(job.seed, job.entrant.backend)))
    except RejectedAnswer as error:
        return solver.answer(error.fault, str(error))
    except InputError as error:
        return Answer(status="error", note=str(error))
    except Exception as error:
        traceback.print_exc()
        return solver.answer("crash", str(error))
    hung = solver.run is not None and not solver.returned
    notes = (*result.notes, "the solver did not return at the time limit") if hung else result.notes
    answer = Answer(
        status="timeout" if hung and result.status == "unknown" else result.status,
        seconds=result.seconds,
        cost=result.cost,
        lower_bound=_claimed_bound(job.case.instance, result),
        edges=None if result.solution is None else result.solution.edges.tolist(),
        note="; ".join(notes),
    )
    if result.proof is not None:
        try:
            write_proof(result.proof, scratch / PROOF)
        except InputError as error:
            return answer.having(Proved(rejected=str(error).replace(str(scratch / PROOF), PROOF)))
    return answer


def _claimed_bound(instance: Instance, result: Result) -> float | None:
    """Beside very dear links, an exact bound that makes a design optimal may no longer do so once it is a float."""
    solution, bound = result.solution, result.lower_bound
    if result.status == "optimal" and solution is not None and bound is not None:
        return bound if is_optimal(instance, solution, bound) else result.cost
    return bound


def _check(job: Job, answer: Answer, scratch: Path, report: Report) -> Answer:
    """The answer with its proof and the finding on it. The design is handed in first, in case the check is killed."""
    with suppress(InputError):  # the check says what is wrong with the file
        packed = gzip.compress(read_bytes(scratch / PROOF), 4, mtime=0)
        answer = replace(answer, proof=base64.b64encode(packed).decode())
    _hand_in(answer.having(Proved(rejected="the check did not finish", unchecked=True)), scratch)
    report("phase", "checking")
    seconds = own_check_limit(job.settings.check_limit, answer.seconds)
    return answer.having(check_file(job.case.instance, scratch / PROOF, seconds))


def _hand_in(answer: Answer, scratch: Path) -> None:
    (scratch / "draft").write_text(json.dumps(vars(answer)))
    (scratch / "draft").rename(scratch / "answer")


def main(scratch: Path, events: int) -> None:
    def report(kind: str, text: str) -> None:
        os.write(events, json.dumps([kind, str(text)]).encode() + b"\n")

    job, turns = pickle.loads((scratch / "job").read_bytes())
    answer = run_program(job, scratch, report) if job.entrant.command else run_solver(job, scratch, turns, report)
    report("phase", "answering")
    if job.settings.proof and (scratch / PROOF).is_file():
        answer = _check(job, answer, scratch, report)
    _hand_in(answer, scratch)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
    os._exit(0)  # a solver's threads may still be running
