"""Holding a solver's result, and its proof, against brute force in exact arithmetic."""

from oracle import exact_cost, exact_optimum

from ringnet.optimality import is_optimal
from ringnet.validator import check_proof


def faults(instance, result):
    """What is wrong with the result of a run that had all the time it needed, and was asked for a proof."""
    best, proved = exact_optimum(instance), check_proof(instance, result.proof)
    if proved.rejected:
        return [f"the proof is rejected: {proved.rejected}"]
    if best is None:
        checks = {"is not called infeasible": result.status == "infeasible", "is not proved so": proved.infeasible}
    elif result.solution is None or proved.infeasible:
        checks = {"has a design, which was missed": False}
    else:
        checks = {
            "is not called optimal": result.status == "optimal",
            "has a cheaper design": exact_cost(instance, result.solution) == best,
            "has a bound above its optimum": result.lower_bound <= best,
            "has a proved bound above its optimum": proved.bound <= best,
            "is not proved optimal": is_optimal(instance, result.solution, proved.bound),
        }
    return [f"{instance.name} {fault}" for fault, holds in checks.items() if not holds]
