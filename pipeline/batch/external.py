"""Run someone else's program: write its input, fill in its arguments, and read what it leaves."""

import subprocess
import time
from pathlib import Path

from ringnet import InputError, Instance, read_solution, write_instance
from ringnet.files.reading.text import read_text
from ringnet.pipeline.batch.entrants import INSTANCE_FILES, PLACEHOLDER, SOLUTION_FILES
from ringnet.pipeline.batch.job import Answer, Job, Report, describe_exit

PROOF = "proof.json"  # in the scratch folder, gzipped or not

_NO_DESIGN = 3  # the exit code of `ringnet solve` when it finds none
_MIP_FOUND_NONE = "the solver found no design"  # how the reader refuses a MIP solver's file that says so


def run_program(job: Job, scratch: Path, report: Report) -> Answer:
    used = job.entrant.placeholders
    files = {name: scratch / (name if "." in name else f"{name}.yaml") for name in INSTANCE_FILES + SOLUTION_FILES}
    (output,) = (files[name] for name in used.intersection(SOLUTION_FILES))
    try:
        for name in used.intersection(INSTANCE_FILES):
            _write_input(job.case.instance, files[name])
        arguments = _arguments(job, files | {"proof": scratch / PROOF})
        report("phase", "solving")
        started = time.monotonic()
        code = subprocess.call(arguments)
    except (InputError, OSError) as error:
        return Answer(status="error", note=str(error))
    seconds = time.monotonic() - started
    report("phase", "answering")
    if code not in (0, _NO_DESIGN):
        return Answer(status="crash", seconds=seconds, note=f"the program ended with {describe_exit(code)}")
    try:
        return _read_output(output, seconds)
    except InputError as error:
        status = "unknown" if _MIP_FOUND_NONE in str(error) else "unreadable"
        return Answer(status=status, seconds=seconds, note=str(error).replace(str(output), output.name))


def _write_input(instance: Instance, path: Path) -> None:
    if path.suffix in (".lp", ".mps"):
        from ringnet.solver.flow import export

        export(instance, path)
    else:
        write_instance(instance, path)


def _arguments(job: Job, files: dict[str, Path]) -> list[str]:
    settings = job.settings
    numbers = {"seed": job.seed, "time_limit": settings.time_limit, "gap": settings.gap, "threads": settings.threads}
    values = {name: str(value).removesuffix(".0") for name, value in numbers.items()}
    values |= {name: str(path) for name, path in files.items()}
    return [PLACEHOLDER.sub(lambda m: values[m[1]] if m[1] else m[0][0], argument) for argument in job.entrant.command]


def _read_output(path: Path, seconds: float) -> Answer:
    if not path.exists():
        return Answer(status="unknown", seconds=seconds, note="the program wrote no solution")
    if read_text(path).strip().lower() == "infeasible":
        return Answer(status="infeasible", seconds=seconds)
    solution = read_solution(path)
    return Answer(
        status=solution.status or "feasible",
        seconds=seconds,
        cost=solution.cost,
        lower_bound=solution.lower_bound,
        edges=solution.edges.tolist(),
    )
