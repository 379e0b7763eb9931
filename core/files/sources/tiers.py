"""The layers of a table's sites: numbers, or the names that carriers give their tiers."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import parse_whole_number
from ringnet.files.reading.tables import Table, heading_key
from ringnet.files.sources.headings import folded, keys, preferred
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.site_names import loose_name
from ringnet.instance import Ints

# From the top down, each with its layer in a network of three.
_TIERS = (
    (1, "backbone national dorsale troncal dorsal weitverkehr магистраль"),
    (1, "core kern kernnetz coeur cœur nucleo rdzen primary top ядро 核心"),
    (2, "regional"),
    (2, "metro"),
    (
        2,
        "aggregation agg aggr agregation agregacion agregacao aggregazione agregacja collecte агрегация 汇聚",
    ),
    (2, "distribution dist verteilung verteiler verteilnetz distribucion distribuzione distribuicao secondary middle"),
    (2, "preaggregation preagg"),
    (3, "edge"),
    (
        3,
        "access zugang zugangsnetz acces acceso acesso accesso toegang dostep dostęp local tertiary bottom доступ 接入",
    ),
    (3, "customer cpe"),
)
_RANKS = {name: rank for rank, (_, names) in enumerate(_TIERS) for name in keys(names)}
_FILLERS = keys("layer tier level site sites node nodes network router routers ring pop pops")
_WORD = r"(?:layer|tier|level|lvl|ebene|stufe|schicht|niveau|nivel|livello|niva|poziom|уровень|[ltne])"
_NUMBERED = re.compile(rf"(?:{_WORD}\W*)?(?:([0-9]{{1,3}})|(i{{1,3}}|iv|v))(?: *[-–:.(]? *\(?[^\W\d]{{3,}}\)?)?")
_ROMAN = ("i", "ii", "iii", "iv", "v")


class Layers(NamedTuple):
    column: int
    values: Ints
    origin: str


def read_layers(table: Table, found: dict[str, list[int]], hints: Hints) -> Layers | None:
    """The layers in the user's column, else in the first that is headed so and holds some.

    A GIS fills its own `layer` with the name of a map layer. A column such as `type` counts only if it names tiers.
    """
    if "layer" in table.columns:
        return _read(table, table.columns["layer"], hints)
    if "layer" in hints.columns:
        return None
    columns = found.get("layer", [])
    if columns:
        preferred(table, "layer", columns)
    readable, faults = [], []
    for column in columns:
        try:
            readable.append(_read(table, column, hints))
        except InputError as error:
            if len(set(table.cells(column))) > 1 or len(table.rows) == 1:
                faults.append(error)
    for column in found.get("kind", []):
        if not any(cell.isdecimal() for cell in table.cells(column)):
            with suppress(InputError):
                readable += filter(_is_complete, [_read(table, column, hints)])
    if complete := next(filter(_is_complete, readable), None):
        return complete
    if faults and hints.layers != "none":
        raise faults[0]
    return next((layers for layers in readable if layers.values.any()), None)


def _is_complete(layers: Layers) -> bool:
    return len(set(layers.values.tolist()) - {0}) >= 3


def _read(table: Table, column: int, hints: Hints) -> Layers:
    table = table.having(layer=column)
    cells = [cell for cell in dict.fromkeys(table.cells(column)) if cell]
    named = _named(cells)
    values = table.convert("layer", named.__getitem__ if named else _numbered, None if hints.layers == "all" else 0)
    order = ", ".join(f"{cell} = {layer}" for cell, layer in sorted(named.items(), key=lambda pair: pair[1])[:8])
    return Layers(column, np.array(values, dtype=np.int64), shown(table.heading("layer")) + f" ({order})" * bool(named))


def _named(cells: list[str]) -> dict[str, int]:
    """The layer of each name, if all are names of tiers. Of fewer than three, the others may be left open."""
    ranks = {}
    for cell in cells:
        name = heading_key("".join(word for word in re.findall(r"\w+", folded(cell)) if word not in _FILLERS))
        if name not in _RANKS:
            return {}
        ranks[cell] = _RANKS[name]
    order = sorted(set(ranks.values()))
    if len({_TIERS[rank][0] for rank in order}) == len(order) < 3:
        return {cell: _TIERS[rank][0] for cell, rank in ranks.items()}
    return {cell: order.index(rank) + 1 for cell, rank in ranks.items()}


def _numbered(cell: str) -> int:
    """Read `2`, `Tier 2`, `L2`, `II` or `2 - aggregation`."""
    if (
        not cell.isdecimal()
        and (match := _NUMBERED.fullmatch(folded(cell)))
        and (match[1] or match.end(2) == len(cell))
    ):
        layer = int(match[1]) if match[1] else _ROMAN.index(match[2]) + 1
    else:
        try:
            layer = parse_whole_number(loose_name(cell) if cell[0].isdigit() else cell)
        except ValueError as error:
            advice = "number the layers from 1, name all of them like core, aggregation and access, or give --columns"
            raise ValueError(f"{error}; {advice}") from None
    if layer < 1:
        raise ValueError(f"{layer} does not exist; layers start at 1")
    return layer
