"""What every kind of source file offers, and a table from the attributes of its nodes, edges or features."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from ringnet import limits
from ringnet.files.reading.messages import FilePath, fault
from ringnet.files.reading.tables import Table, TableRow, as_cell
from ringnet.files.sources.site_list import Links, Sites

Record = tuple[int, Mapping[str, Any]]  # its number in the file, and its attributes


class Container(Protocol):
    """An opened file."""

    def sites(self) -> Sites: ...

    def links(self, sites: Sites, own: bool) -> Links | None:
        """The links, if the file has any. `own` says whether the sites are this file's, or another's."""


def record_table(records: Sequence[Record], path: FilePath, unit: str) -> Table:
    """A column for each attribute. Names that differ in letter case alone are one, unless a record has both."""
    shapes = dict.fromkeys(tuple(attributes) for _, attributes in records)
    clashing = any(len({str(name).strip().casefold() for name in shape}) < len(shape) for shape in shapes)
    columns: dict[str, int] = {}
    headings: list[str] = []
    places = {}
    for name in dict.fromkeys(name for shape in shapes for name in shape):
        key = name if clashing else str(name).strip().casefold()
        if key not in columns:
            columns[key] = len(headings)
            headings.append(as_cell(str(name)))
        places[name] = columns[key]
    if len(headings) * len(records) > limits.MAX_VALUES:
        raise fault(path, None, f"as a table, holds more than the limit of {limits.MAX_VALUES:,} values")
    rows = []
    for number, attributes in records:
        cells = [""] * len(headings)
        for name, value in attributes.items():
            cells[places[name]] = as_cell(value)
        rows.append(TableRow(number, cells))
    return Table(path, "", TableRow(0, headings), {}, rows, unit)


def lower_keys(mapping: Mapping[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in mapping.items()}
