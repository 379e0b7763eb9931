"""Check a design or a proof, and let it replace the record if it is better."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ringnet import InputError, Instance, RingnetError, Solution, read_proof
from ringnet.files.reading.messages import FilePath
from ringnet.generator.standard.instances import standard_instance
from ringnet.generator.standard.plans import PLANS
from ringnet.ids import NodeId
from ringnet.pipeline.records.checkout import Checkout
from ringnet.validator import Proved, Record, structure, validate
from ringnet.validator.optimality import proved_by
from ringnet.validator.standard.fingerprint import canonical_order
from ringnet.validator.standard.records import record_among


class Refused(RingnetError):
    """The design or proof does not hold, or does not beat the record. Nothing was changed."""


def improve_record(
    instance: Instance,
    solution: Solution | None = None,
    *,
    by: str,
    proof: FilePath | Mapping[str, Any] | None = None,
    check_limit: float | None = None,
    checkout: FilePath = ".",
) -> tuple[Record, Record]:
    """Take a design, a proof's bound or both into the records of a checkout. Return the old record and the new.

    Whichever of the two beats the record is taken, with `by` as the command that obtained it.

    Raises:
        Refused: One of them does not hold, or neither is better.
        InputError: The instance is not of the standard set, or the folder is no checkout.
    """
    if not (by := " ".join(by.split())):
        raise InputError("say with --by which command obtained the result, so that others can repeat it")
    files = Checkout(Path(checkout))
    if (found := record_among(files.records(), instance)) is None:
        raise InputError(f"{instance.name} is not an instance of the standard set")
    original = standard_instance(next(plan for plan in PLANS if plan.name == found.name))
    ids = _twins(instance, original)
    design = bound = data = None
    if solution is not None:
        cost, edges = _checked_cost(instance, solution), [(ids[u], ids[v]) for u, v in solution.edges.tolist()]
        design = structure(original, Solution(edges=edges, instance=original.name, cost=cost))
    if proof is not None:
        data = dict(proof) if isinstance(proof, Mapping) else read_proof(proof)
        bound = _checked_bound(proved_by(instance, data, check_limit))
        data["nodes"] = [ids[node] for node in data["nodes"]]
    with files.locked():
        records = {record.name: record for record in files.records()}
        old = new = records[found.name]
        if design is not None and design.cost is not None and design.cost < old.best_known:
            new = replace(new, best_known=int(design.cost), design_by=by)
        if bound is not None and bound > old.best_bound:
            new = replace(new, best_bound=bound, bound_by=by)
        if new == old:
            raise Refused(_no_better(old, design, bound))
        if new.best_bound > new.best_known:
            raise RingnetError(f"a design of cost {new.best_known} refutes the bound {new.best_bound}, which is a bug")
        records[new.name] = new
        cheaper, higher = new.best_known < old.best_known, new.best_bound > old.best_bound
        files.store(list(records.values()), new, design if cheaper else None, data if higher else None)
    return old, new


def _twins(instance: Instance, original: Instance) -> dict[NodeId, NodeId]:
    """The id that `generate` gives each node. Designs and proofs are stored in those."""
    pairs = zip(canonical_order(instance).tolist(), canonical_order(original).tolist(), strict=True)
    return {instance.ids[theirs]: original.ids[ours] for theirs, ours in pairs}


def _checked_cost(instance: Instance, solution: Solution) -> float | None:
    verdict = validate(instance, solution)
    if verdict.violations:
        raise Refused(f"the design does not pass: {verdict.violations[0]}")
    return verdict.cost


def _checked_bound(proved: Proved) -> int:
    if proved.rejected is not None:
        raise Refused(f"the proof {'is not checked' if proved.unchecked else 'does not hold'}: {proved.rejected}")
    if proved.bound is None:
        raise RingnetError("the proof shows that there is no design, although one is on record, which is a bug")
    return math.ceil(proved.bound)


def _no_better(record: Record, design: Solution | None, bound: int | None) -> str:
    parts = []
    if design is not None:
        parts.append(f"the design costs {design.cost:.0f}, and the best known {record.best_known}")
    if bound is not None:
        parts.append(f"the proof shows {bound}, and the best bound is {record.best_bound}")
    return f"no better than the record of {record.name}: {'; '.join(parts) or 'there is neither a design nor a proof'}"
