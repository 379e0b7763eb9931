"""Who takes part in a batch: installed solvers, and programs given by a command template."""

import re
import shlex
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points

from ringnet import InputError
from ringnet.solver.registry import GROUP

INSTANCE_FILES = ("instance", "instance.yaml", "instance.json", "instance.lp", "instance.mps")
SOLUTION_FILES = ("solution", "solution.yaml", "solution.json", "solution.csv", "solution.txt", "solution.sol")
SETTINGS = ("seed", "time_limit", "gap", "threads")
PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([\w.-]+)\}")

_SHELL_OPERATORS = frozenset({"|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"})


@dataclass(frozen=True)
class Entrant:
    """An installed `solver` with its `backend`, or an external `command`. `label` names it in the results."""

    label: str
    solver: str | None = None
    backend: str | None = None
    command: tuple[str, ...] = ()

    @property
    def placeholders(self) -> set[str]:
        return {name for argument in self.command for name in PLACEHOLDER.findall(argument) if name}


def parse_entrants(solvers: Iterable[str], externals: Iterable[str]) -> list[Entrant]:
    """Read `NAME[:BACKEND]` and `LABEL=COMMAND`."""
    entrants = [*map(_installed, solvers), *map(_external, externals)]
    if not entrants:
        raise InputError("a batch needs at least one --solver or --external")
    labels = [entrant.label for entrant in entrants]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f'solver "{label}" is given twice')
    return entrants


def find_missing(entrants: Sequence[Entrant]) -> str | None:
    """Name the first solver or program that this machine lacks."""
    installed = entry_points(group=GROUP).names
    for entrant in entrants:
        if entrant.command and shutil.which(entrant.command[0]) is None:
            return f'external solver "{entrant.label}": program "{entrant.command[0]}" is not found or not executable'
        if not entrant.command and entrant.solver not in installed:
            return f'unknown solver "{entrant.solver}"; choose from {", ".join(sorted(installed))}'
    return None


def _installed(text: str) -> Entrant:
    solver, colon, backend = (part.strip() for part in text.partition(":"))
    if not solver or (colon and not backend):
        raise InputError(f'a solver is NAME or NAME:BACKEND, such as flow:cbc, not "{text}"')
    return Entrant(solver + colon + backend, solver, backend or None)


def _external(text: str) -> Entrant:
    label, _, template = (part.strip() for part in text.partition("="))
    if not label or not template or "{" in label:
        raise InputError(
            f'an external solver is LABEL=COMMAND, such as "mine=./mine {{instance}} {{solution}}": {text}'
        )
    place = f'external solver "{label}"'
    try:
        entrant = Entrant(label, command=tuple(shlex.split(template)))
    except ValueError as error:
        raise InputError(f"{place}: {str(error).lower()} in the command") from None
    if operators := _SHELL_OPERATORS.intersection(entrant.command):
        raise InputError(f'{place}: no shell runs the command, so "{min(operators)}" cannot work; use a script')
    known = INSTANCE_FILES + SOLUTION_FILES + ("proof",) + SETTINGS
    if unknown := entrant.placeholders.difference(known):
        raise InputError(f"{place}: unknown placeholder {{{min(unknown)}}}; choose from {', '.join(known)}")
    if entrant.placeholders.isdisjoint(INSTANCE_FILES):
        raise InputError(f"{place}: the command needs {{instance}}, the file to read")
    if len(entrant.placeholders.intersection(SOLUTION_FILES)) != 1:
        raise InputError(f"{place}: the command needs one {{solution}}, the file to write")
    return entrant
