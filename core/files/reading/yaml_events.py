"""YAML to plain data, straight from the parser's events: fast, bounded, and with scalars kept as typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from ringnet import limits
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.numerals import PLAIN
from ringnet.files.reading.text import line_at

Trail = tuple[str | int, ...]

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NUMBER_STARTS = frozenset("0123456789+-.")
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map"))}


class Numeral(float):
    """An unquoted number that remembers its spelling, since `010` and `1e3` may turn out to be ids."""

    __slots__ = ("text",)
    text: str


@dataclass(slots=True)
class _Anchored:
    value: Any
    size: int
    depth: int


def parse_yaml(text: str, path: FilePath) -> Any:
    """Return the one document in `text`. Keys are text; a repeated key, an unknown tag or a passed limit is refused."""
    try:
        return _Builder(text, path).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = None if mark is None else min(mark.line + 1, line_at(text, len(text.rstrip())))
        cause = " ".join(filter(None, (error.problem, error.context)))
        if mark is not None and text[mark.index : mark.index + 1] == "\t":
            cause = "it is indented with a tab; use spaces"
        if "maximum nesting depth" in cause:  # libyaml, looking ahead, can reach its own limit first
            raise fault(path, line, f"nested deeper than the limit of {limits.MAX_NESTING} levels") from None
        raise fault(path, line, f"not valid YAML: {cause}") from None
    except (yaml.YAMLError, ValueError) as error:
        if not isinstance(error, yaml.YAMLError | UnicodeError):
            raise
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = None if found is None else line_at(text, found.start())
        raise fault(path, line, "not valid YAML: it holds a character that is not allowed") from None


def line_of(text: str, trail: Trail) -> int | None:
    """The line of the value that keys and list positions lead to. JSON will do as `text`, being nearly YAML."""
    try:
        parser = _Parser(text.replace("\t", " ") if text.lstrip().startswith("{") else text)
        parser.get_event(), parser.get_event()
        line = parser.peek_event().start_mark.line
        for step in trail:
            if not isinstance(parser.get_event(), yaml.CollectionStartEvent):
                break
            line = next((start for name, start in _members(parser, isinstance(step, str)) if name == step), line)
    except (yaml.YAMLError, UnicodeError):
        return None
    return line + 1


def _members(parser: Any, keyed: bool) -> Iterator[tuple[str | int | None, int]]:
    """Each member's key or position and its line, with the parser left in front of its value."""
    position = 0
    while not isinstance(event := parser.peek_event(), yaml.CollectionEndEvent):
        yield getattr(parser.get_event(), "value", None) if keyed else position, event.start_mark.line
        position += 1
        depth = int(isinstance(parser.get_event(), yaml.CollectionStartEvent))
        while depth:
            event = parser.get_event()
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)


def _unquoted(text: str) -> Any:
    if text[:1] not in _NUMBER_STARTS:
        return _WORDS.get(text, text)
    if _INTEGER.fullmatch(text):
        return int(text)
    if not PLAIN.fullmatch(text):
        return text
    numeral = Numeral(text)
    numeral.text = text
    return numeral


def _extent(value: Any) -> tuple[int, int]:
    """How many values `value` holds with its aliases expanded, and how deeply they nest."""
    if not isinstance(value, list | dict):
        return 1 + (len(value) // 100 if isinstance(value, str) else 0), 0
    parts = [_extent(part) for part in (value.values() if isinstance(value, dict) else value)]
    return 1 + sum(size for size, _ in parts), 1 + max((depth for _, depth in parts), default=0)


class _Builder:
    def __init__(self, text: str, path: FilePath) -> None:
        self.next_event: Any = _Parser(text).get_event
        self.path = path
        self.anchors: dict[str, _Anchored] = {}
        self.expanded = 0

    def document(self) -> Any:
        self.next_event()
        if isinstance(self.next_event(), yaml.StreamEndEvent):
            raise fault(self.path, None, "the file holds only comments")
        value = self.value(self.next_event(), 0)
        self.next_event()
        while not isinstance(start := self.next_event(), yaml.StreamEndEvent):
            if getattr(self.next_event(), "value", None) != "":
                raise self.fault(start, "a second YAML document starts here; a file holds one")
            self.next_event()
        return value

    def value(self, event: Any, depth: int) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            return self.alias(event, depth)
        if event.tag not in _TAGS:
            raise self.fault(event, f"the YAML tag {shown(event.tag)} is not allowed")
        if kind is yaml.ScalarEvent:
            literal = event.style or event.tag in ("!", "tag:yaml.org,2002:str")
            value = event.value if literal else _unquoted(event.value)
        else:
            self.check_depth(event, depth + 1)
            value = self.mapping(depth + 1) if kind is yaml.MappingStartEvent else self.sequence(depth + 1)
        if event.anchor is not None:
            self.anchors[event.anchor] = _Anchored(value, *_extent(value))
        return value

    def sequence(self, depth: int) -> list[Any]:
        items = []
        while type(event := self.next_event()) is not yaml.SequenceEndEvent:
            items.append(self.value(event, depth))
        return items

    def mapping(self, depth: int) -> dict[str, Any]:
        members: dict[str, Any] = {}
        while type(event := self.next_event()) is not yaml.MappingEndEvent:
            if type(event) is not yaml.ScalarEvent:
                raise self.fault(event, "a key must be plain text")
            if (key := event.value) in members:
                raise self.fault(event, f"the key {shown(key)} is repeated{decimal_comma_hint(key)}")
            members[key] = value = self.value(self.next_event(), depth)
            if key == "<<" and not all(isinstance(part, dict) for part in _listed(value)):
                raise self.fault(event, "<< merges mappings only")
        if "<<" in members:
            for merged in _listed(members.pop("<<")):
                members = merged | members
        return members

    def alias(self, event: Any, depth: int) -> Any:
        if (anchored := self.anchors.get(event.anchor)) is None:
            raise self.fault(event, f"the alias *{event.anchor[:60]} refers to no finished anchor")
        self.expanded += anchored.size
        if self.expanded > limits.MAX_ALIAS_VALUES:
            raise self.fault(event, f"aliases expand to more than the limit of {limits.MAX_ALIAS_VALUES:,} values")
        self.check_depth(event, depth + anchored.depth)
        return anchored.value

    def check_depth(self, event: Any, depth: int) -> None:
        if depth > limits.MAX_NESTING:
            raise self.fault(event, f"nested deeper than the limit of {limits.MAX_NESTING} levels")

    def fault(self, event: Any, cause: str) -> Exception:
        return fault(self.path, event.start_mark.line + 1, cause)


def decimal_comma_hint(key: str) -> str:
    """In `{x: 1,5}` the 5 becomes a key, which puzzles whoever typed it."""
    return "; inside { } a comma separates values, so write decimals with a point" if key.isdecimal() else ""


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
