"""Checking the proof that a run has just written, from its file."""

from pathlib import Path

from ringnet import InputError, Instance
from ringnet.validator import Proved
from ringnet.validator.optimality import proved_by, seconds_to_check
from ringnet.validator.proof.check import NO_MEMORY, TIME_LIMIT

PROOF_FILE = "proof.json.gz"
PATIENCE = 10  # times the solver's seconds: an hour's proof must not fail on the limit meant for a stranger's


def own_check_limit(check_limit: float | None, solver_seconds: float) -> float:
    return seconds_to_check(check_limit, max(TIME_LIMIT, PATIENCE * solver_seconds))


def check_file(instance: Instance, file: Path, seconds: float) -> Proved:
    """Check a proof file. One that cannot be read is rejected, and also unchecked if only its size is to blame."""
    try:
        return proved_by(instance, file, seconds)
    except InputError as error:
        if isinstance(error.__context__, MemoryError):
            return NO_MEMORY
        too_large = "is larger than the limit" in str(error)
        return Proved(rejected=str(error).replace(str(file), file.name), unchecked=too_large)
