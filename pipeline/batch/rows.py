"""Turn what a run claims into a row that can be trusted."""

from dataclasses import dataclass, replace

from ringnet import Instance, Solution
from ringnet.optimality import TOLERANCE, is_optimal
from ringnet.pipeline.batch.job import Answer, Job
from ringnet.solver.result import relative_gap
from ringnet.validator import Proved, Verdict, validate
from ringnet.validator.optimality import proved_bound

SOUND = ("optimal", "feasible", "infeasible", "unknown")


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run. `cost` is the validator's; `verified` means that the design and the cost claimed for it passed.

    `lower_bound`, and the statuses `optimal` and `infeasible`, are the solver's claims: no design known to the batch
    contradicts them, or else the status is `false bound` or `false proof`. `proof` is `checked` if the run had a
    proof that holds, and the fields after it say what that shows. Otherwise it is `rejected`, `unchecked` if the check
    met a limit, or `claimed` for none. `best_known` and `best_bound` are the record of an instance of the standard set.
    """

    instance: str
    solver: str
    seed: int
    status: str
    cost: float | None
    lower_bound: float | None
    seconds: float
    verified: bool
    note: str
    proof: str = "claimed"
    proved_bound: float | None = None
    proved_gap: float | None = None
    proved_optimal: bool = False
    proved_infeasible: bool = False
    best_known: int | None = None
    best_bound: int | None = None

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def failed(self) -> bool:
        return self.status not in SOUND

    @property
    def gap(self) -> float | None:
        """(cost - lower_bound) / cost, unless the run failed."""
        return None if self.failed else relative_gap(self.cost, self.lower_bound)

    @property
    def gap_to_best(self) -> float | None:
        """(cost - best_known) / best_known, for a verified design. It is negative if the design beats the record."""
        if not self.verified or self.cost is None or self.best_known is None:
            return None
        return (self.cost - self.best_known) / self.best_known


def judge(job: Job, answer: Answer) -> Row:
    """Validate the design, and derive the status from its true cost."""
    row = Row(
        instance=job.case.label,
        solver=job.entrant.label,
        seed=job.seed,
        status=answer.status,
        cost=None,
        lower_bound=answer.lower_bound,
        seconds=answer.seconds,
        verified=False,
        note=" ".join(answer.note.split()),
    )
    if record := job.case.record:
        row = replace(row, best_known=record.best_known, best_bound=record.best_bound)
    proved = answer.proved
    if answer.edges is None:
        row = replace(row, status="unknown") if row.status in ("optimal", "feasible") else row
        return _with_proof(row, proved, None)
    solution = Solution(edges=answer.edges, cost=answer.cost)
    verdict = validate(job.case.instance, solution, proof=proved)
    return _with_proof(_with_design(row, job.case.instance, solution, verdict), proved, verdict)


def _with_design(row: Row, instance: Instance, solution: Solution, verdict: Verdict) -> Row:
    if not verdict.feasible:
        return replace(row, status="infeasible design", note=verdict.violations[0].message)
    row = replace(row, cost=verdict.cost)
    if verdict.conditions["cost"] == "violated":
        return replace(row, status="false cost", note=verdict.violations[0].message)
    row = replace(row, verified=row.status not in ("infeasible design", "false cost"))
    if row.status not in ("optimal", "feasible"):
        return row
    if row.status == "optimal" and row.lower_bound is None:
        row = replace(row, lower_bound=row.cost)
    if verdict.proved_optimal or (row.lower_bound is not None and is_optimal(instance, solution, row.lower_bound)):
        return replace(row, status="optimal")
    if row.status == "optimal":
        return replace(row, status="feasible", note="called optimal, but its own bound leaves a gap")
    return row


def _with_proof(row: Row, proved: Proved | None, verdict: Verdict | None) -> Row:
    """A proof that holds also counts as a claim, so a solver need not state its bound twice."""
    if proved is None:
        return row
    faults = [fault.message for fault in (verdict.violations if verdict else ()) if fault.condition == "proof"]
    if fault := proved.rejected or next(iter(faults), None):
        finding = "unchecked" if proved.unchecked else "rejected"
        row = replace(row, proof=finding)
        return row if row.failed else replace(row, status=f"{finding} proof", note=" ".join(fault.split()))
    bound = proved_bound(proved)
    row = replace(row, proof="checked", proved_bound=bound, proved_infeasible=proved.infeasible)
    if verdict is not None:
        row = replace(row, proved_gap=verdict.proved_gap, proved_optimal=verdict.proved_optimal)
    if bound is not None:
        return replace(row, lower_bound=max(bound, row.lower_bound or 0.0))
    return replace(row, status="infeasible", lower_bound=None) if row.status == "unknown" else row


def cross_check(row: Row, best: float | None) -> Row:
    """Flag a claim that a feasible design of cost `best` refutes."""
    if best is None:
        return row
    if row.status == "infeasible":
        return replace(row, status="false proof", note=f"called infeasible, but a design costs {best:.10g}")
    if row.lower_bound is None or row.lower_bound <= best * (1 + TOLERANCE):
        return row
    flag = f"claims a bound of {row.lower_bound:.10g}, but a design costs {best:.10g}"
    if row.failed and row.status != "false bound":
        return replace(row, note=f"{row.note}; {flag}")
    return replace(row, status="false bound", note=flag)


def feasible_cost(instance: Instance, solution: Solution) -> float | None:
    """The true cost of a design, whatever it claims, or None if it is infeasible."""
    verdict = validate(instance, solution)
    return verdict.cost if verdict.feasible else None
