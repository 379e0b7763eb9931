"""Finding solvers, built-in ones included, through the entry-point group `ringnet.solvers`."""

from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import EntryPoint, distributions

from ringnet import InputError
from ringnet.solver.protocol import Solver, SolverError

GROUP = "ringnet.solvers"


@dataclass(frozen=True)
class SolverInfo:
    """An installed solver. `error` is None unless it fails to load."""

    name: str
    description: str
    error: str | None = None


def available_solvers() -> list[SolverInfo]:
    """Every installed solver, by name. A broken plugin is listed with its error."""
    found = []
    for name in sorted(_installed()):
        try:
            description = (load_solver(name).__doc__ or "").strip().partition("\n")[0]
        except SolverError as error:
            found.append(SolverInfo(name, "", str(error)))
        else:
            found.append(SolverInfo(name, description))
    return found


def load_solver(name: str) -> Solver:
    """Import one solver and no other."""
    installed = _installed()
    if name not in installed:
        raise InputError(f'unknown solver "{name}"; installed: {", ".join(sorted(installed))}')
    try:
        solver: Solver = installed[name].load()()
    except (Exception, SystemExit) as error:
        raise SolverError(f'solver "{name}" cannot be loaded: {type(error).__name__}: {error}') from error
    if not callable(getattr(solver, "solve", None)):
        raise SolverError(f'solver "{name}" cannot be loaded: it has no solve method')
    return solver


def _installed() -> dict[str, EntryPoint]:
    """Entry points by name. A plugin cannot take the name of a built-in solver."""
    points: list[EntryPoint] = []
    for distribution in distributions():
        with suppress(OSError, TypeError, ValueError):  # one package's damaged metadata must not hide the others
            points += distribution.entry_points.select(group=GROUP)
    points.sort(key=lambda point: not point.value.startswith("ringnet.solver."))
    return {point.name: point for point in reversed(points)}
