"""Checking a whole proof: its rows, its two trees, and the time limit."""

import math
import threading
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ringnet import Instance
from ringnet.files.formats.proofs import PROOF_FORMAT
from ringnet.optimality import has_whole_costs
from ringnet.validator.infeasibility import explain_infeasibility
from ringnet.validator.proof.problem import Problem
from ringnet.validator.proof.rows import read_row
from ringnet.validator.proof.rules import LIMITS, Array, Rejected, mapping, require, sequence
from ringnet.validator.proof.tree import tree_bound

TIME_LIMIT = 300.0


@dataclass(frozen=True)
class Proved:
    """The result of `check_proof`. Exactly one of the first three fields is set."""

    bound: Fraction | None = None  # no design costs less
    infeasible: bool = False  # there is no design
    rejected: str | None = None  # why the proof shows nothing
    unchecked: bool = False  # whether that reason is a limit of the checker or the machine, so that it may be true


NO_MEMORY = Proved(rejected=str(Rejected("size", "the check needs more memory than there is")), unchecked=True)


def check_proof(instance: Instance, proof: Any, *, time_limit: float = TIME_LIMIT) -> Proved:
    """Check a proof, given as the plain data of its file. The check gives up after `time_limit` seconds."""
    expired = np.array([not time_limit > 0])
    timer = threading.Timer(0 if expired[0] else min(time_limit, threading.TIMEOUT_MAX), expired.fill, [True])
    timer.daemon = True
    try:
        timer.start()
    except RuntimeError:  # there is no room for the thread's stack
        return NO_MEMORY
    try:
        return _check(instance, proof, expired)
    except Rejected as rejected:
        return Proved(rejected=str(rejected), unchecked=rejected.rule in LIMITS)
    except MemoryError:
        return NO_MEMORY
    finally:
        timer.cancel()


def _check(instance: Instance, proof: Any, expired: Array) -> Proved:
    """Return what a proof shows, or raise Rejected."""
    require(mapping(proof, "a proof").get("format") == PROOF_FORMAT, "format", f"the format must be {PROOF_FORMAT}")
    if proof.get("evident") is True:
        require(explain_infeasibility(instance), "evident", "no simple reason rules out all designs")
        return Proved(infeasible=True)
    problem, rows = Problem(instance, proof.get("nodes"), expired), []
    for number, row in enumerate(sequence(proof.get("rows"), "rows")):
        try:
            problem.check_time()
            rows.append(read_row(problem, row))
        except Rejected as rejected:
            raise rejected.at(f"row {number}") from None
    bounds = [tree_bound(problem, rows, part, proof.get(part)) for part in ("ring", "paths")]
    bound = Fraction(sum(map(math.ceil, bounds)) if has_whole_costs(instance) else sum(bounds))
    return Proved(infeasible=True) if bound > _ceiling(problem) else Proved(bound)


def _ceiling(problem: Problem) -> Fraction:
    """Return a cost that no design exceeds. It has at most two edges a node, and no distance is above 10^101."""
    return 2 * problem.size * Fraction(1e101 if problem.edges is None else problem.edges.cost.max(initial=0.0))
