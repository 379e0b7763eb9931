"""The certificate: a verdict tied to the exact bytes of an instance file, a solution file and any proof."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from ringnet import InputError, Instance, RingnetError, Solution, __version__, limits, read_instance, read_solution
from ringnet.files.formats.solutions import read_kept_links
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath
from ringnet.validator.check import judge
from ringnet.validator.design import Design
from ringnet.validator.failures import single_failures
from ringnet.validator.optimality import proved_bound, proved_by
from ringnet.validator.proof.check import Proved
from ringnet.validator.standard.records import Record, find_record
from ringnet.validator.verdict import Verdict, Violation

Content = TypeVar("Content")


@dataclass(frozen=True)
class Digested(Generic[Content]):
    """A file's content with its SHA-256 digest. A pipe can be read only once, and has no digest."""

    path: str
    content: Content
    sha256: str | None


@dataclass(frozen=True)
class Basis:
    """What any number of solutions are judged by. The instance's content already requires the links of `keep`."""

    instance: Digested[Instance]
    keep: Digested[Solution] | None = None
    proof: Digested[Proved] | None = None

    @property
    def proved(self) -> Proved | None:
        return None if self.proof is None else self.proof.content

    @cached_property
    def record(self) -> Record | None:
        return find_record(self.instance.content)

    def verdict(self, solution: Solution, design: Design | None = None) -> Verdict:
        return judge(design or Design(self.instance.content, solution), solution, self.proved, self.keep is not None)


def certify(
    instance_file: FilePath,
    solution_file: FilePath,
    *,
    keep: FilePath | None = None,
    proof: FilePath | None = None,
    check_limit: float | None = None,
) -> dict[str, Any]:
    """Validate a solution file and return its certificate, as the plain data of the schema `certificate`.

    `keep` and `proof` are files, with the meaning that they have in `validate`. A design with violations gets a
    certificate that lists them. A file that cannot be used raises InputError.
    """
    solution = digested(read_solution, solution_file)
    return certificate(read_basis(instance_file, keep, proof, check_limit), solution)[1]


def read_basis(
    instance_file: FilePath,
    keep: FilePath | None = None,
    proof: FilePath | None = None,
    check_limit: float | None = None,
) -> Basis:
    """Read the files, and check the proof."""
    instance = digested(read_instance, instance_file)
    links = None if keep is None else digested(lambda file: read_kept_links(file, instance.content), keep)
    if links is not None:
        instance = replace(instance, content=instance.content.keeping(links.content))
    proved = None if proof is None else digested(lambda file: proved_by(instance.content, file, check_limit), proof)
    return Basis(instance, links, proved)


def digested(read: Callable[[FilePath], Content], path: FilePath) -> Digested[Content]:
    """Read a file, and make sure that the digest is of what was read."""
    before = _sha256(path)
    content = read(path)
    if _sha256(path) != before:
        raise InputError(f"{path}: changed while it was being read")
    return Digested(os.fspath(path), content, before)


def certificate(basis: Basis, solution: Digested[Solution]) -> tuple[Verdict, dict[str, Any]]:
    """The verdict and certificate for files that have been read."""
    design = Design(basis.instance.content, solution.content)
    verdict = basis.verdict(solution.content, design)
    failures = single_failures(design)
    if verdict.feasible and not failures.survives:
        raise RingnetError(f"{solution.path}: meets (i)-(v) but is not biconnected, which is a bug in the validator")
    return verdict, {
        "format": f"ringnet-certificate/{2 if verdict.also_judged or basis.keep or basis.record else 1}",
        "version": __version__,
        **_files(instance=basis.instance, solution=solution, keep=basis.keep, proof=basis.proof),
        "feasible": verdict.feasible,
        "cost": verdict.cost,
        "claimed_cost": solution.content.cost,
        **({} if basis.proved is None else _findings(basis.proved, verdict)),
        **beside_record(basis, verdict),
        "conditions": verdict.conditions,
        "violations": list(map(_plain, verdict.violations)),
        "single_failures": {
            "survives": failures.survives,
            "connected": failures.connected,
            "cut_nodes": list(failures.cut_nodes),
            "cut_links": list(map(list, failures.cut_links)),
        },
        "unchecked_claims": {"status": solution.content.status, "lower_bound": solution.content.lower_bound},
        "notes": list(verdict.notes),
    }


def proof_findings(basis: Basis) -> dict[str, Any]:
    """What a proof shows by itself, under the keys that a certificate has for it.

    These have no `conditions`, so only a proof that holds leaves `violations` empty.
    """
    proved = basis.proved
    assert proved is not None
    faults = (
        [] if proved.rejected is None else [Violation("proof", "not checked: " * proved.unchecked + proved.rejected)]
    )
    files = _files(instance=basis.instance, keep=basis.keep, proof=basis.proof)
    return files | _findings(proved, None) | beside_record(basis) | {"violations": list(map(_plain, faults))}


def beside_record(basis: Basis, verdict: Verdict | None = None) -> dict[str, Any]:
    """The keys that set a design and a proof beside the record. There are none outside the standard set."""
    if (record := basis.record) is None:
        return {}
    cost = verdict.cost if verdict is not None and verdict.feasible else None
    bound = None if basis.proved is None else _findings(basis.proved, verdict)["proved_bound"]
    return {
        "standard_instance": record.name,
        "best_known": record.best_known,
        "best_bound": record.best_bound,
        "gap_to_best": None if cost is None else record.gap(cost),
        "beats_record": cost is not None and cost < record.best_known,
        "beats_bound": bound is not None and bound > record.best_bound,
    }


def _files(**files: Digested[Any] | None) -> dict[str, Any]:
    named = [{role: file.path, f"{role}_sha256": file.sha256} for role, file in files.items() if file is not None]
    return {key: value for entries in named for key, value in entries.items()}


def _findings(proved: Proved, verdict: Verdict | None) -> dict[str, Any]:
    return {
        "proved_bound": proved_bound(proved) if verdict is None else verdict.proved_bound,
        "proved_gap": None if verdict is None else verdict.proved_gap,
        "proved_optimal": verdict is not None and verdict.proved_optimal,
        "proved_infeasible": proved.infeasible and not (verdict is not None and verdict.feasible),
    }


def _plain(violation: Violation) -> dict[str, Any]:
    return vars(violation) | {"nodes": list(violation.nodes)}


def write_certificate(content: dict[str, Any], path: FilePath) -> None:
    """Write a certificate as JSON, whatever the file's name."""
    write_atomically(path, json.dumps(content, indent=2) + "\n")


def _sha256(path: FilePath) -> str | None:
    """None for a pipe, and for a file that the reader is about to refuse in better words."""
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > limits.MAX_FILE_BYTES:
            return None
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
