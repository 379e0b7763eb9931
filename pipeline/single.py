"""One instance, from solving to a folder with its certified design and report."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ringnet import InputError, Instance, RingnetError, read_instance, write_instance, write_solution
from ringnet.files.reading.messages import FilePath
from ringnet.report import plot
from ringnet.solver import Result, solve
from ringnet.validator.certificate import certify, write_certificate

FILES = ("instance.yaml", "solution.yaml", "certificate.json", "report.html", "design-links.csv")


@dataclass(frozen=True)
class Outcome:
    """The solver's result, the certificate if there is a design, and the files that were written."""

    result: Result
    certificate: dict[str, Any] | None
    files: tuple[Path, ...]


def run_single(instance: Instance, folder: FilePath, **options: Any) -> Outcome:
    """Solve with the `options` of `solve`, and write the instance, solution, certificate, report and table of links.

    The instance that is written requires the links of `keep`, so that the certificate vouches for them.
    Without a design, only the instance and its report are written, and not even those if the folder holds an
    earlier design: the files of one folder belong together.
    """
    files = tuple(Path(folder, name) for name in FILES)
    instance_file, solution_file, certificate_file, report_file, table_file = files
    if (keep := options.pop("keep", None)) is not None:
        instance = instance.keeping(keep)
    result = solve(instance, **options)
    if result.solution is None:
        if solution_file.exists() or certificate_file.exists():
            return Outcome(result, None, ())
        _store(instance, instance_file)
        plot(instance, None, report_file)
        return Outcome(result, None, (instance_file, report_file))

    for stale in (certificate_file, report_file, table_file):  # they must not vouch for the new design if a step fails
        stale.unlink(missing_ok=True)
    write_solution(result.solution, solution_file)
    _store(instance, instance_file)
    certificate = certify(instance_file, solution_file)
    certificate.update(instance=instance_file.name, solution=solution_file.name)
    write_certificate(certificate, certificate_file)
    if certificate["violations"]:
        raise RingnetError(f"{solution_file}: fails when read back: {certificate['violations'][0]['message']}")
    plot(instance, result.solution, report_file)
    plot(instance, result.solution, table_file)
    return Outcome(result, certificate, files)


def _store(instance: Instance, file: Path) -> None:
    """Write the instance unless the file holds it already, as the user's own file with its comments may."""
    with suppress(InputError):
        if file.is_file() and read_instance(file) == instance:
            return
    write_instance(instance, file)
