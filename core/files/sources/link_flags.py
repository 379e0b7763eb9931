"""The columns of a link list that say yes or no: whether a link is available, and whether it is required."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringnet.files.reading.messages import shown
from ringnet.files.reading.tables import Table, heading_key
from ringnet.files.sources.headings import Vocabulary, candidates, keys, preferred
from ringnet.files.sources.hints import Hints

_AVAILABLE = keys(
    "available avail verfügbar verfuegbar disponible disponibile disponível beschikbaar tillgänglig dostępny dostępne "
    "доступен доступна доступно 可用 allowed usable feasible possible enabled active aktiv"
)
_UNAVAILABLE = keys(
    "unavailable notavailable nichtverfügbar indisponible nodisponible blocked excluded exclude forbidden barred "
    "disabled inactive gesperrt interdit недоступен"
)
_REQUIRED = keys(
    "required mandatory must mustuse mustbuild musthave mustkeep keep forced compulsory pflicht erforderlich "
    "obligatorisch obligatoire requis obligatorio requerido obbligatorio obrigatório verplicht wymagany wymagane "
    "обязательно обязательна обязателен 必须"
)
_HEADINGS = Vocabulary(
    {
        "available": _AVAILABLE,
        "unavailable": _UNAVAILABLE,
        "required": _REQUIRED,
        "status": keys("status state availability verfügbarkeit disponibilité disponibilidad statut estado"),
    },
    fillers="is link ist",
)
_TICKS = ("x", "✓", "✔", "☑", "✅", "*")
_YES = {*keys("yes y true t 1 ja j wahr oui vrai sí sim verdadero vero tak ano kyllä evet да истина 是 はい ok on")}
_NO = {*keys("no n false f 0 nein falsch non faux não falso nee nej nei nie ne ei hayır нет ложь 否 いいえ off")}


class Flags(NamedTuple):
    table: Table
    available: NDArray[np.bool_]
    required: NDArray[np.bool_]
    notes: list[str]


def read_flags(table: Table, hints: Hints) -> Flags:
    found = candidates(table, _HEADINGS, hints)
    if "available" in hints.columns:
        found = {role: columns for role, columns in found.items() if role == "required"}
    statuses = found.pop("status", [])
    table = table.having(**{role: preferred(table, role, columns) for role, columns in found.items()})
    for column in statuses:  # which may as well hold a percentage, or a stage of the works
        words = {heading_key(cell) for cell in table.cells(column)} - {""}
        is_flag = heading_key(table.header.cells[column]) not in ("status", "state") and words <= _YES | _NO
        if words & {*_UNAVAILABLE, *_REQUIRED}:
            table = table.having(status=column)
        elif words and is_flag and "available" not in table.columns:
            table = table.having(available=column)
    _refuse_misspelt(table, hints)
    available, notes = _available(table)
    available &= ~_marked(table, "unavailable", _UNAVAILABLE, _AVAILABLE)
    required = _marked(table, "required", _REQUIRED, ("optional",))
    if "status" in table.columns:
        stated = [heading_key(cell) for cell in table.cells(table.columns["status"])]
        available &= ~np.isin(stated, _UNAVAILABLE)
        required |= np.isin(stated, _REQUIRED)
    return Flags(table, available, required, notes)


def _refuse_misspelt(table: Table, hints: Hints) -> None:
    """Only among columns of yes and no: `available from` may hold dates."""
    words = {*_YES, *_NO, "x", ""}
    others = {f"other {at}": at for at in table.unused if not set(map(heading_key, set(table.cells(at)))) <= words}
    wanted = {role: (role,) for role in ("available", "required") if role not in hints.columns}
    table.having(**others).refuse_misspelt(wanted)


def _marked(
    table: Table, role: str, yes: tuple[str, ...], no: tuple[str, ...], blank: bool = False
) -> NDArray[np.bool_]:
    if role not in table.columns:
        return np.full(len(table.rows), blank)

    def flag(cell: str) -> bool:
        word = cell[0] if cell in ("1.0", "0.0", "1,0", "0,0") else heading_key(cell) if cell[0].isalpha() else cell
        if cell.lower() in _TICKS or word in _YES or word in yes:
            return True
        if cell in ("-", "–", "✗", "✘", "❌", "☐") or word in _NO or word in no:
            return False
        raise ValueError(f"{shown(cell)} is neither yes nor no")

    return np.array(table.convert(role, flag, blank), dtype=bool)


def _available(table: Table) -> tuple[NDArray[np.bool_], list[str]]:
    """Beside a no, a blank means yes; beside ticks, it means no. Beside yes alone it could mean either."""
    available = _marked(table, "available", _AVAILABLE, _UNAVAILABLE, blank=True)
    cells = table.cells(table.columns["available"]) if "available" in table.columns else []
    if all(cells) or not any(cells) or not available.all():
        return available, []
    heading, first = shown(table.heading("available")), table.rows[cells.index("")]
    if all(cell.lower() in _TICKS for cell in cells if cell):
        return np.array(list(map(bool, cells))), [f"{table.path}: links without a tick under {heading} are left out"]
    raise table.error(f"{heading} is empty, and no link says no; write yes or no, or give --columns available=", first)
