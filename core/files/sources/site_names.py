"""From the name in a link's cell to its site."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ringnet.files.reading.messages import closest, shown
from ringnet.files.reading.tables import Table, cell_id
from ringnet.files.sources.site_list import Sites
from ringnet.ids import NodeId
from ringnet.instance import Ints

_WHOLE = re.compile(r"([0-9]{1,18})(?:[.,]0{1,2})?")
_EXPONENT = re.compile(r"[0-9](?:\.[0-9]{1,20})?e\+0[0-9]")  # as NumPy saves an array
_SEVERAL = -1
_MOST_TO_COMPARE = 20_000  # names, when looking for the one that was meant


def loose_name(name: object) -> str:
    """A name without case and spacing, and `7.0` and `007` as `7`: spreadsheets and data frames change these."""
    text = " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
    if _EXPONENT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return str(int(whole[1])) if (whole := _WHOLE.fullmatch(text)) else text


class _Naming:
    """One column of names. A loose spelling counts where it leaves one site."""

    def __init__(self, names: Sequence[NodeId]) -> None:
        self.names = names
        self._exact = _positions(map(str, names))

    @cached_property
    def loose(self) -> dict[str, int]:
        return _positions(map(loose_name, self.names))

    def find(self, cell: str) -> int | None:
        found = self._exact.get(str(cell_id(cell)))
        return self.loose.get(loose_name(cell_id(cell))) if found is None else found


def _positions(names: Iterable[str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for at, name in enumerate(names):
        positions[name] = _SEVERAL if name in positions else at
    return positions


class SiteNames:
    """The sites by their ids, and by their other names."""

    def __init__(self, sites: Sites) -> None:
        self._ids = sites.ids
        self._namings = [_Naming(names) for names in (sites.ids, *sites.aliases)]

    def __contains__(self, cell: str) -> bool:
        return bool(cell) and any(naming.find(cell) is not None for naming in self._namings)

    def ends(self, table: Table, empty: int | None = None) -> Ints:
        """The positions of the sites under `from` and `to`. The naming that knows most of them comes first."""
        cells = {cell for role in ("from", "to") for cell in table.cells(table.columns[role]) if cell}
        best = self._namings[0]
        if any(best.find(cell) is None for cell in cells):
            best = max(self._namings, key=lambda naming: sum(naming.find(cell) is not None for cell in cells))
        known = {cell: found for cell in cells if (found := best.find(cell)) is not None and found != _SEVERAL}

        def position(cell: str) -> int:
            return known[cell] if cell in known else self._otherwise(cell, best)

        return np.column_stack([table.convert(role, position, empty) for role in ("from", "to")]).astype(np.int64)

    def _otherwise(self, cell: str, best: _Naming) -> int:
        """A word may come from another naming. A number may not: it would match some site by chance."""
        name = loose_name(cell)
        found = {naming.find(cell) for naming in ([best] if name.isdecimal() else self._namings)} - {None}
        if len(found) > 1 or _SEVERAL in found:
            raise ValueError(f"{shown(cell)} is the name of several sites; use their ids")
        if (position := next(iter(found), None)) is not None:
            return position
        comparable = not name.isdecimal() and len(self._ids) < _MOST_TO_COMPARE
        meant = closest(name, best.loose, 0.75) if comparable else None
        hint = f"; did you mean {shown(best.names[best.loose[meant]])}?" if meant and best.loose[meant] >= 0 else ""
        raise ValueError(f"{shown(cell)} is not among the sites{hint}")
