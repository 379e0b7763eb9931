"""Turn what a run claims into a row that can be trusted."""

from dataclasses import dataclass, replace

from ringnet import Instance, Solution
from ringnet.optimality import TOLERANCE
from ringnet.pipeline.batch.job import Answer, Job
from ringnet.solver.result import relative_gap
from ringnet.validator import validate

SOUND = ("optimal", "feasible", "infeasible", "unknown")


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run. `cost` is the validator's; `verified` means that the design and the cost claimed for it passed.

    `lower_bound`, and the statuses `optimal` and `infeasible`, are the solver's claims: no design known to the batch
    contradicts them, or else the status is `false bound` or `false proof`.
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
    if answer.edges is None:
        return replace(row, status="unknown") if row.status in ("optimal", "feasible") else row
    verdict = validate(job.case.instance, Solution(edges=answer.edges, cost=answer.cost))
    if not verdict.feasible:
        return replace(row, status="infeasible design", note=verdict.violations[0].message)
    row = replace(row, cost=verdict.cost)
    if verdict.violations:
        return replace(row, status="false cost", note=verdict.violations[0].message)
    row = replace(row, verified=row.status not in ("infeasible design", "false cost"))
    if row.status not in ("optimal", "feasible"):
        return row
    if row.status == "optimal" and row.lower_bound is None:
        row = replace(row, lower_bound=row.cost)
    if row.gap is not None and row.gap <= TOLERANCE:
        return replace(row, status="optimal")
    if row.status == "optimal":
        return replace(row, status="feasible", note="called optimal, but its own bound leaves a gap")
    return row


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
