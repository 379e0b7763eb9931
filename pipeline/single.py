"""One instance, from solving to a folder with its certified design, its checked proof and its report."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ringnet import (
    InputError,
    Instance,
    RingnetError,
    read_instance,
    read_solution,
    write_instance,
    write_proof,
    write_solution,
)
from ringnet.files.reading.messages import FilePath
from ringnet.pipeline.proving import PROOF_FILE, check_file, own_check_limit
from ringnet.report import plot
from ringnet.solver import Progress, Result, solve
from ringnet.validator import Proved
from ringnet.validator.certificate import Basis, Digested, certificate, digested, read_basis, write_certificate
from ringnet.validator.proof.check import NO_MEMORY

FILES = ("instance.yaml", "solution.yaml", PROOF_FILE, "certificate.json", "report.html", "design-links.csv")
CHECKING = "checking the proof"  # the stage that `progress` is told of, once the design is saved

Check = Callable[[Instance, Path], Digested[Proved] | None]


@dataclass(frozen=True)
class Outcome:
    """The solver's result, the certificate if there is a design, the files that were written, and what was `proved`.

    That is None if there is no proof, or if Ctrl-C ended its check.
    """

    result: Result
    certificate: dict[str, Any] | None
    files: tuple[Path, ...]
    proved: Proved | None = None


def run_single(
    instance: Instance, folder: FilePath, *, proof: bool = True, check_limit: float | None = None, **options: Any
) -> Outcome:
    """Solve with the `options` of `solve`, and write the instance, solution, proof, certificate, report and links.

    The instance that is written requires the links of `keep`, so that the certificate and the proof are about them.
    Without a design, only the instance, the proof and the report are written, and not even those if the folder holds
    an earlier design: the files of one folder belong together.

    A proof that fails its check, or cannot be checked in the time and memory that there is, raises RingnetError after
    all is written. The check may take `check_limit` seconds: by default ten times as long as the solver did, and at
    least 300.
    """
    own_check_limit(check_limit, 0.0)  # refuses a bad limit before the work is done
    if (keep := options.pop("keep", None)) is not None:
        instance = instance.keeping(keep)
    result = solve(instance, proof=bool(proof), **options)
    check = _checker(result, own_check_limit(check_limit, result.seconds), options.get("progress") or (lambda _: None))
    files = tuple(Path(folder, name) for name in FILES)
    if result.solution is not None:
        outcome = _with_design(instance, result, files, check)
    elif Path(folder, "solution.yaml").exists() or Path(folder, "certificate.json").exists():
        with TemporaryDirectory(prefix="ringnet-") as scratch:
            checked = check(instance, Path(scratch, PROOF_FILE))
        outcome = Outcome(result, None, (), checked.content if checked else None)
    else:
        outcome = _without_design(instance, result, files, check)
    if fault := _proof_fault(outcome):
        saved = f". The design is saved in {folder}; its bound is only claimed" * (result.solution is not None)
        raise RingnetError(f'the proof of solver "{result.solver}" {fault}{saved}')
    return outcome


def _with_design(instance: Instance, result: Result, files: tuple[Path, ...], check: Check) -> Outcome:
    assert result.solution is not None
    instance_file, solution_file, proof_file, certificate_file, report_file, table_file = files
    for stale in files[2:]:  # they must not vouch for the new design if a step fails
        stale.unlink(missing_ok=True)
    write_solution(result.solution, solution_file)
    _store(instance, instance_file)
    stored = read_basis(instance_file).instance
    checked = check(stored.content, proof_file)
    basis = Basis(_by_name(stored), proof=checked and _by_name(checked))
    verdict, content = certificate(basis, _by_name(digested(read_solution, solution_file)))
    write_certificate(content, certificate_file)
    if faults := [violation for violation in verdict.violations if violation.condition != "proof"]:
        raise RingnetError(f"{solution_file}: fails when read back: {faults[0].message}")
    plot(instance, result.solution, report_file, proof=basis.proved)
    plot(instance, result.solution, table_file)
    return Outcome(result, content, tuple(filter(Path.exists, files)), basis.proved)


def _without_design(instance: Instance, result: Result, files: tuple[Path, ...], check: Check) -> Outcome:
    instance_file, _, proof_file, _, report_file, _ = files
    proof_file.unlink(missing_ok=True)
    _store(instance, instance_file)
    checked = check(instance, proof_file)
    proved = checked.content if checked else None
    plot(instance, None, report_file, proof=proved)
    return Outcome(result, None, tuple(filter(Path.exists, (instance_file, proof_file, report_file))), proved)


def _checker(result: Result, seconds: float, progress: Callable[[Progress], object]) -> Check:
    """A function that writes the result's proof and checks the file. Ctrl-C leaves the proof unchecked."""

    def check(instance: Instance, file: Path) -> Digested[Proved] | None:
        if result.proof is None:
            return None
        try:
            write_proof(result.proof, file)
        except InputError as error:
            return Digested(str(file), Proved(rejected=str(error)), None)
        except MemoryError:
            return Digested(str(file), NO_MEMORY, None)
        now, checked = (
            Progress(seconds=result.seconds, stage="", cost=result.cost, lower_bound=result.lower_bound),
            None,
        )
        with suppress(KeyboardInterrupt):
            progress(replace(now, stage=CHECKING))
            checked = digested(lambda _: check_file(instance, file, seconds), file)
        progress(replace(now, stage="writing the report"))
        return checked

    return check


def _proof_fault(outcome: Outcome) -> str | None:
    """Say why the proof does not count, as the rest of a sentence about it."""
    if outcome.proved is None:
        return None
    if outcome.proved.unchecked:
        return f"is not checked: {outcome.proved.rejected}"
    violations = [] if outcome.certificate is None else outcome.certificate["violations"]
    fault = next((violation["message"] for violation in violations), outcome.proved.rejected)
    return None if fault is None else f"fails its check: {fault}"


def _by_name(file: Digested[Any]) -> Digested[Any]:
    """The certificate lies beside its files, wherever the folder goes."""
    return replace(file, path=Path(file.path).name)


def _store(instance: Instance, file: Path) -> None:
    """Write the instance unless the file holds it already, as the user's own file with its comments may."""
    with suppress(InputError):
        if file.is_file() and read_instance(file) == instance:
            return
    write_instance(instance, file)
