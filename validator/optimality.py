"""Set a design beside what a proof shows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ringnet import InputError, Instance, Solution, read_proof
from ringnet.files.reading.messages import FilePath
from ringnet.optimality import TOLERANCE, exact_cost, float_below, is_optimal
from ringnet.validator.proof.check import TIME_LIMIT, Proved, check_proof
from ringnet.validator.verdict import Verdict, Violation

ProofSource = FilePath | Mapping[str, Any] | Proved  # a file, its data, or the result of checking it on this instance


def proved_by(instance: Instance, proof: ProofSource, check_limit: float | None = None) -> Proved:
    """What a proof shows. A file that is no proof at all raises InputError."""
    limit = seconds_to_check(check_limit)
    if isinstance(proof, Proved):
        return proof
    return check_proof(instance, dict(proof) if isinstance(proof, Mapping) else read_proof(proof), time_limit=limit)


def seconds_to_check(check_limit: float | None, default: float = TIME_LIMIT) -> float:
    if check_limit is not None and not check_limit > 0:
        raise InputError(f"the check limit must be a positive number of seconds, not {check_limit}")
    return default if check_limit is None else check_limit


def proved_bound(proved: Proved) -> float | None:
    """Rounded down, so that it stays true."""
    return None if proved.bound is None else float_below(proved.bound)


def with_proof(verdict: Verdict, instance: Instance, solution: Solution, proved: Proved) -> Verdict:
    """The verdict with the condition `proof`. A gap and optimality are stated only of a feasible design."""
    verdict = replace(verdict, also_judged=(*verdict.also_judged, "proof"))
    if proved.unchecked:
        note = f"the proof is not checked: {proved.rejected}"
        return replace(verdict, unchecked=(*verdict.unchecked, "proof"), notes=(*verdict.notes, note))
    if proved.rejected is not None:
        return _violated(verdict, proved.rejected)
    if not verdict.feasible:
        return replace(verdict, proved_bound=proved_bound(proved))
    cost = exact_cost(instance, solution)
    if proved.bound is None or proved.bound > cost:
        return _violated(
            verdict, "this design refutes it: it was checked on another instance, or the checker has a bug"
        )
    return replace(
        verdict,
        proved_bound=proved_bound(proved),
        proved_gap=float(1 - proved.bound / cost) if cost else 0.0,
        proved_optimal=is_optimal(instance, solution, proved.bound),
    )


def backs_claims(bound: float | None, optimal: bool, status: str | None, lower_bound: float | None) -> bool:
    """Whether a proved bound, which may make the design optimal, confirms a claimed status and lower bound."""
    if bound is None or (status == "optimal" and not optimal):
        return False
    return lower_bound is None or lower_bound <= bound * (1 + 2 * TOLERANCE)


def _violated(verdict: Verdict, message: str) -> Verdict:
    return replace(verdict, violations=(*verdict.violations, Violation("proof", message)))
