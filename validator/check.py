"""Judge a solution from its edges alone."""

from collections.abc import Iterator

from ringnet import InputError, Instance, Path, Solution
from ringnet.validator.conditions import CHECKS, undecided
from ringnet.validator.design import Design, check_edges, check_required
from ringnet.validator.layered import where
from ringnet.validator.verdict import CONDITIONS, Verdict, Violation

COST_TOLERANCE = 1e-6  # relative, so that the unit of cost does not matter


def validate(instance: Instance, solution: Solution) -> Verdict:
    """Report every violation of (i)-(v) and every missing required edge, and compare the cost with the claimed one.

    Only the edge set counts: how the solution groups it into a ring and paths is not believed.
    """
    return judge(Design(instance, solution), solution)


def structure(instance: Instance, solution: Solution) -> Solution:
    """The same design and claims with `ring` and `paths` recovered from its edges, in an order fixed by the instance.

    Raises InputError if the design is not feasible.
    """
    design = Design(instance, solution)
    if fault := next(_faults(design), None):
        raise InputError(f"the design is not feasible: {fault}")
    paths = []
    for layer in range(2, instance.num_layers + 1):
        for piece in where(design.is_path & (design.layer == layer)):
            nodes = design.walk(piece)
            paths.append(Path(layer, design.ids(design.hubs[nodes[0]] + design.hubs[nodes[-1]]), design.ids(nodes)))
    return solution.replace(ring=design.ids(design.walk(instance.layer_nodes(1)[0])), paths=paths)


def judge(design: Design, solution: Solution) -> Verdict:
    """The verdict on a design and on the claims of the solution that it came from."""
    faults = list(_faults(design))
    cost = design.cost
    unchecked = undecided(design, {fault.condition for fault in faults})
    if cost is None or solution.cost is None:
        unchecked.add("cost")
    notes = [*_numbering_hint(design, solution, len(faults)), *_doubts(design, solution, None if faults else cost)]
    return Verdict(
        feasible=not faults,
        cost=cost,
        violations=(*faults, *_check_cost(solution.cost, cost)),
        notes=tuple(notes),
        unchecked=tuple(condition for condition in CONDITIONS if condition in unchecked),
        also_judged=("required",) if len(design.instance.required) else (),
    )


def _faults(design: Design) -> Iterator[Violation]:
    for check in (check_edges, *CHECKS, check_required):
        yield from check(design)


def _check_cost(claimed: float | None, cost: float | None) -> Iterator[Violation]:
    if claimed is not None and cost is not None and abs(claimed - cost) > COST_TOLERANCE * cost:
        yield Violation("cost", f"the claimed cost is {claimed:.12g}, but the edges add up to {cost:.12g}")


def _numbering_hint(design: Design, solution: Solution, faults: int) -> Iterator[str]:
    """Notice a solution that counts from 0 where the instance counts from 1, or the other way round."""
    if design.is_known.all():
        return
    ids = set(solution.edges.ravel().tolist())
    if not all(isinstance(node, int) for node in ids):
        return
    for shift, direction, remedy in ((1, "low", "add 1 to"), (-1, "high", "subtract 1 from")):
        if all(node + shift in design.instance.index for node in ids):
            left = sum(1 for _ in _faults(Design(design.instance, Solution(edges=solution.edges + shift))))
            if 2 * left < faults:
                outcome = f"and {left} of the {faults} violations remain" if left else "and the design is feasible"
                yield f"the ids seem to be off by one (too {direction}): {remedy} every id {outcome}"


def _doubts(design: Design, solution: Solution, feasible_cost: float | None) -> Iterator[str]:
    """Remark on claims that are not checked but are plainly at odds with the facts."""
    if solution.instance is not None and solution.instance != design.instance.name:
        yield f'the solution says that it is for instance "{solution.instance}", not "{design.instance.name}"'
    bound = solution.lower_bound
    if bound is None or feasible_cost is None:
        return
    if bound - feasible_cost > COST_TOLERANCE * feasible_cost:
        yield f"the claimed lower bound {bound:.12g} is false: this design costs less"
    elif solution.status == "optimal" and feasible_cost - bound > 2 * COST_TOLERANCE * feasible_cost:
        yield f"the status optimal does not follow from the claimed lower bound {bound:.12g}"
