"""The certificate: a verdict tied to the exact bytes of an instance file and a solution file."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ringnet import InputError, Instance, RingnetError, Solution, __version__, limits, read_instance, read_solution
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath
from ringnet.validator.check import judge
from ringnet.validator.design import Design
from ringnet.validator.failures import single_failures
from ringnet.validator.verdict import Verdict

Content = TypeVar("Content")


@dataclass(frozen=True)
class Digested(Generic[Content]):
    """A file's content with its SHA-256 digest. A pipe can be read only once, and has no digest."""

    path: str
    content: Content
    sha256: str | None


def certify(instance_file: FilePath, solution_file: FilePath) -> dict[str, Any]:
    """Validate a solution file and return its certificate, as the plain data of the schema `certificate`.

    A design with violations gets a certificate that lists them. A file that cannot be used raises InputError.
    """
    return certificate(digested(read_instance, instance_file), digested(read_solution, solution_file))[1]


def digested(read: Callable[[FilePath], Content], path: FilePath) -> Digested[Content]:
    """Read a file, and make sure that the digest is of what was read."""
    before = _sha256(path)
    content = read(path)
    if _sha256(path) != before:
        raise InputError(f"{path}: changed while it was being read")
    return Digested(os.fspath(path), content, before)


def certificate(instance: Digested[Instance], solution: Digested[Solution]) -> tuple[Verdict, dict[str, Any]]:
    """The verdict and certificate for files that have been read, so that many solutions can share one instance."""
    design = Design(instance.content, solution.content)
    verdict = judge(design, solution.content)
    failures = single_failures(design)
    if verdict.feasible and not failures.survives:
        raise RingnetError(f"{solution.path}: meets (i)-(v) but is not biconnected, which is a bug in the validator")
    return verdict, {
        "format": f"ringnet-certificate/{2 if verdict.also_judged else 1}",
        "version": __version__,
        "instance": instance.path,
        "instance_sha256": instance.sha256,
        "solution": solution.path,
        "solution_sha256": solution.sha256,
        "feasible": verdict.feasible,
        "cost": verdict.cost,
        "claimed_cost": solution.content.cost,
        "conditions": verdict.conditions,
        "violations": [vars(fault) | {"nodes": list(fault.nodes)} for fault in verdict.violations],
        "single_failures": {
            "survives": failures.survives,
            "connected": failures.connected,
            "cut_nodes": list(failures.cut_nodes),
            "cut_links": list(map(list, failures.cut_links)),
        },
        "unchecked_claims": {"status": solution.content.status, "lower_bound": solution.content.lower_bound},
        "notes": list(verdict.notes),
    }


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
