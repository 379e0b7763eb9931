"""Checking the proof that a run has just written, from its file."""

from pathlib import Path

from ringnet import InputError, Instance
from ringnet.validator import Proved
from ringnet.validator.optimality import proved_by, seconds_to_check
from ringnet.validator.proof.check import TIME_LIMIT

PROOF_FILE = "proof.json.gz"
PATIENCE = 10  # times the solver's seconds: an hour's proof must not fail on the limit meant for a stranger's


def own_check_limit(check_limit: float | None, solver_seconds: float) -> float:
    return seconds_to_check(check_limit, max(TIME_LIMIT, PATIENCE * solver_seconds))


def check_file(instance: Instance, file: Path, seconds: float) -> Proved:
    """A file that cannot be read as a proof is rejected like any other."""
    try:
        return proved_by(instance, file, seconds)
    except InputError as error:
        return Proved(rejected=str(error).replace(str(file), file.name))
