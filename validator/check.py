"""Judge a solution from its edges alone."""

from collections.abc import Iterable, Iterator

from ringnet import InputError, Instance, Path, Solution
from ringnet.ids import NodeId
from ringnet.optimality import is_optimal
from ringnet.validator.conditions import CHECKS, undecided
from ringnet.validator.design import Design, check_edges, check_required
from ringnet.validator.layered import where
from ringnet.validator.optimality import ProofSource, proved_by, with_proof
from ringnet.validator.proof.check import Proved
from ringnet.validator.verdict import CONDITIONS, Verdict, Violation

COST_TOLERANCE = 1e-6  # relative, so that the unit of cost does not matter
KEPT = " with kept links"  # what `solve` adds to the instance's name in a solution that had to keep some


def validate(
    instance: Instance,
    solution: Solution,
    *,
    keep: Solution | Iterable[Iterable[NodeId]] | None = None,
    proof: ProofSource | None = None,
    check_limit: float | None = None,
) -> Verdict:
    """Report every violation of (i)-(v) and every missing required edge, and compare the cost with the claimed one.

    Only the edge set counts: how the solution groups it into a ring and paths is not believed.

    Args:
        keep: Links to require as well, as in `solve`. The proof is then about the designs that hold them.
        proof: A proof file or its data, for the verdict's `proved_...` fields. To check one proof once for many
            designs, pass what `check_proof` returned for this instance.
        check_limit: Seconds after which the proof is left unchecked; by default 300.
    """
    if keep is not None:
        instance = instance.keeping(keep)
    proved = None if proof is None else proved_by(instance, proof, check_limit)
    return judge(Design(instance, solution), solution, proved, kept=keep is not None)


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


def judge(design: Design, solution: Solution, proved: Proved | None = None, kept: bool = False) -> Verdict:
    """The verdict on a design and on its solution's claims. `kept` says that the instance has gained kept links."""
    faults = list(_faults(design))
    cost = design.cost
    unchecked = undecided(design, {fault.condition for fault in faults})
    if cost is None or solution.cost is None:
        unchecked.add("cost")
    notes = [
        *_numbering_hint(design, solution, len(faults)),
        *_other_name(design.instance.name, solution.instance, kept),
        *_doubts(design, solution, None if faults else cost),
    ]
    verdict = Verdict(
        feasible=not faults,
        cost=cost,
        violations=(*faults, *_check_cost(solution.cost, cost)),
        notes=tuple(notes),
        unchecked=tuple(condition for condition in CONDITIONS if condition in unchecked),
        also_judged=("required",) if len(design.instance.required) else (),
    )
    return verdict if proved is None else with_proof(verdict, design.instance, solution, proved)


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


def _other_name(name: str, named: str | None, kept: bool) -> Iterator[str]:
    if named not in (None, name, name + KEPT * kept):
        remedy = "; give those links with --keep" * (named == name + KEPT)
        yield f'the solution says that it is for instance "{named}", not "{name}"{remedy}'


def _doubts(design: Design, solution: Solution, feasible_cost: float | None) -> Iterator[str]:
    """Remark on claims that are not checked but are plainly at odds with the facts."""
    bound = solution.lower_bound
    if bound is None or feasible_cost is None:
        return
    if bound - feasible_cost > COST_TOLERANCE * feasible_cost:
        yield f"the claimed lower bound {bound:.12g} is false: this design costs less"
    elif (
        solution.status == "optimal"
        and feasible_cost - bound > 2 * COST_TOLERANCE * feasible_cost
        and not is_optimal(design.instance, solution, bound)
    ):
        yield f"the status optimal does not follow from the claimed lower bound {bound:.12g}"
