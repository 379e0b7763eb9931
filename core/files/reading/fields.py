"""Typed access to a YAML or JSON document, with errors that name the file, the line and the key."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, did_you_mean, fault, shown
from ringnet.files.reading.numerals import parse_number, parse_whole_number
from ringnet.files.reading.yaml_events import Numeral, Trail, decimal_comma_hint, line_of
from ringnet.ids import NodeId, node_id
from ringnet.metrics import Floats

ABSENT: Any = object()  # stands in a Column for an optional value that is not given

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Source(NamedTuple):
    """The file that a value came from."""

    path: FilePath
    text: str
    is_yaml: bool


@dataclass(slots=True, repr=False)
class Field:
    """A value and its place in a document. Each accessor returns the value as one type or raises InputError."""

    value: Any
    source: Source
    trail: Trail = ()

    def error(self, cause: str) -> InputError:
        """An error at this place, to be raised by the caller."""
        place = "".join(f" entry {step + 1}," if isinstance(step, int) else f" {step}" for step in self.trail)
        place = place.strip(" ,")
        place = place if place.isprintable() and len(place) < 100 else shown(place)
        line = line_of(self.source.text, self.trail) if self.trail else None
        return fault(self.source.path, line, f"{place}: {cause}" if place else cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report a ValueError or InputError raised inside the block as an error at this place."""
        try:
            yield
        except ValueError as error:
            raise self.error(str(error)) from None

    def child(self, step: str | int) -> "Field":
        """The member under a key as it is spelt in the file, or at a list position."""
        return Field(self.value[step], self.source, (*self.trail, step))

    def mapping(self, required: Collection[str] = (), optional: Collection[str] = ()) -> dict[str, "Field"]:
        """The members by key. Letter case and stray spaces in keys are forgiven; unknown and missing keys are not."""
        members: dict[str, Field] = {}
        for spelt in self._of_type(dict, "a mapping of keys to values"):
            key = _plain_key(spelt)
            if key not in required and key not in optional:
                hint = decimal_comma_hint(key) or f"; {did_you_mean(key, [*required, *optional])}"
                raise self.child(spelt).error(f"unknown key{hint}")
            if key in members:
                raise self.child(spelt).error(f'the key "{key}" is repeated')
            members[key] = self.child(spelt)
        for key in required:
            if key not in members:
                raise self.error(f'the key "{key}" is missing')
        return members

    def items(self) -> list["Field"]:
        """The entries of a list."""
        return [self.child(at) for at in range(len(self.entries()))]

    def entries(self) -> list[Any]:
        """A list as it is."""
        return self._of_type(list, "a list")

    def column(self) -> "Column":
        """A list of scalars, to be converted all at once."""
        return Column(self.entries(), self.child)

    def columns(self, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "Column"]:
        """A long list of mappings, by key. This is `mapping` on each entry, but much faster."""
        rows = self.entries()
        needed, known = set(required), {*required, *optional}
        if set(map(type, rows)) - {dict} or not all(needed <= set(keys) <= known for keys in set(map(tuple, rows))):
            members = (self.child(at).mapping(required, optional) for at in range(len(rows)))
            rows = [{key: field.value for key, field in row.items()} for row in members]

        def column(key: str) -> Column:
            values = [row.get(key, ABSENT) for row in rows]
            return Column(values, lambda at: self.child(at).mapping(required, optional)[key])

        return {key: column(key) for key in (*required, *optional)}

    def text(self) -> str:
        """Text. An unquoted YAML number or boolean counts, as it was typed."""
        if self.source.is_yaml and isinstance(self.value, int | Numeral):
            return self.value.text if isinstance(self.value, Numeral) else str(self.value).lower()
        text = self._of_type(str, "text")
        if not text.isascii() and text.encode("utf-8", "replace").decode() != text:
            raise self.error(f"{shown(text)} is not valid Unicode")
        return text

    def choice(self, choices: Collection[str]) -> str:
        """One of some lower-case words, in any letter case."""
        word = self.text().strip().lower()
        if word not in choices:
            raise self.error(f"{shown(self.text())} is unknown; {did_you_mean(word, choices)}")
        return word

    def boolean(self) -> bool:
        """`true` or `false`; also yes, no, on and off."""
        if isinstance(self.value, str) and self.value.lower() in _BOOLEANS:
            return _BOOLEANS[self.value.lower()]
        return self._of_type(bool, "true or false")

    def number(self, minimum: float = -math.inf) -> float:
        """A finite number."""
        value = self.value
        if isinstance(value, str):
            with self.blamed():
                value = parse_number(value)
        elif type(value) not in (int, float, Numeral):
            raise self._expected("a number")
        if not abs(value) < 1e308:
            raise self.error("expected a finite number, found " + ("NaN" if value != value else "one too large"))
        return float(self._at_least(value, minimum))

    def integer(self, minimum: float = -math.inf) -> int:
        """A whole number."""
        value = self.value
        if isinstance(value, str):
            with self.blamed():
                value = parse_whole_number(value)
        elif type(value) is not int and not (isinstance(value, float) and value.is_integer()):
            raise self._expected("a whole number")
        if abs(value) >= 2**63:
            raise self.error("the number is too large")
        return int(self._at_least(value, minimum))

    def node_id(self) -> NodeId:
        """A whole number or text, as typed."""
        if type(self.value) is int or (type(self.value) is float and self.value.is_integer()):
            return node_id(int(self.value))
        if not isinstance(self.value, (str, Numeral, bool) if self.source.is_yaml else str) or self.value == "":
            raise self._expected("a node id (a whole number or text)")
        return node_id(self.text())

    def data(self) -> Any:
        """Free-form content that JSON can hold."""
        if isinstance(self.value, dict):
            return {key: self.child(key).data() for key in self.value}
        if isinstance(self.value, list):
            return [item.data() for item in self.items()]
        if isinstance(self.value, Numeral) and self.value.text.lstrip("-").isdecimal() and abs(self.value) < 1e308:
            return int(self.value.text.lstrip("0") or 0)
        return self.number() if isinstance(self.value, float) else self.value

    def check_format(self, expected: str) -> None:
        """Refuse a document whose `format` names another kind of file or another version. Call this first."""
        for key in self._of_type(dict, f"a mapping that starts with format: {expected}"):
            if _plain_key(key) == "format" and (tag := self.child(key).text().strip().lower()) != expected:
                newer = tag.partition("/")[0] == expected.partition("/")[0] and tag.partition("/")[2].isdecimal()
                hint = "; a newer ringnet may read it" if newer else ""
                raise self.child(key).error(f'expected "{expected}", found {shown(tag)}{hint}')

    def _of_type(self, kind: type, what: str) -> Any:
        if not isinstance(self.value, kind):
            raise self._expected(what)
        return self.value

    def _expected(self, what: str) -> InputError:
        return self.error(f"expected {what}, found {'nothing' if self.value is None else shown(self.value)}")

    def _at_least(self, value: float, minimum: float) -> float:
        if value < minimum:
            raise self.error(f"must be at least {minimum:g}, not {value:g}")
        return value


class Column(NamedTuple):
    """Many scalars of one kind. Ordinary values are converted in bulk, and only the others go through `Field`."""

    values: list[Any]
    field: Callable[[int], Field]

    def ids(self) -> list[NodeId]:
        return [
            value
            if type(value) is int and abs(value) < 10**18
            else node_id(value)
            if type(value) is str and value and value.isprintable()
            else self.field(at).node_id()
            for at, value in enumerate(self.values)
        ]

    def integers(self, minimum: int) -> list[int]:
        return [
            value if type(value) is int and minimum <= value < 2**63 else self.field(at).integer(minimum)
            for at, value in enumerate(self.values)
        ]

    def numbers(self, minimum: float = -1e308) -> Floats:
        """The values, with NaN for the absent ones."""
        kinds = (float, int, Numeral)
        numbers = [
            value
            if type(value) in kinds and minimum <= value < 1e308
            else math.nan
            if value is ABSENT
            else self.field(at).number(minimum)
            for at, value in enumerate(self.values)
        ]
        return np.array(numbers, dtype=np.float64)


def edge_columns(edges: Field, priced: bool) -> tuple[Column, ...]:
    """The ends of a list of `[u, v]` and, if `priced`, the optional costs of `[u, v, cost]`."""
    rows, widths = edges.entries(), (2, 3) if priced else (2,)
    for at, row in enumerate(rows):
        if type(row) is not list or len(row) not in widths:
            form = "[u, v] or [u, v, cost] (with a decimal point, not a comma)" if priced else "[u, v]"
            found = f"a list of {len(row)}" if type(row) is list else shown(row)
            raise edges.child(at).error(f"expected {form}, found {found}")

    def column(part: int) -> Column:
        values = [row[part] if part < len(row) else ABSENT for row in rows]
        return Column(values, lambda at: edges.child(at).child(part))

    return tuple(map(column, range(widths[-1])))


def _plain_key(key: str) -> str:
    return key.strip().lower()
