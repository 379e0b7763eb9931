"""The layout of a TSPLIB file: keywords with values, and sections of numbers."""

import re
from dataclasses import dataclass, field

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, closest, fault, shown
from ringnet.files.reading.numerals import decimal_marks_of, parse_number, parse_whole_number
from ringnet.instance import MAX_MAGNITUDE
from ringnet.metrics import Floats

KEYWORDS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
SECTIONS = (
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("DEMAND_SECTION", "DEPOT_SECTION", "FIXED_EDGES_SECTION", "TOUR_SECTION"),
)

_WORD_LINE = re.compile(r"^[^\S\n]*(?:#.*|([^\W\d]\w*)[^\S\n]*([:=]?)(.*))$", re.MULTILINE)


@dataclass
class Section:
    """The text between a section's keyword, on line `line`, and the next keyword."""

    path: FilePath
    name: str
    line: int
    text: str = ""
    decimal_marks: str | None = None  # if the user has named them

    def rows(self) -> list[tuple[int, list[str]]]:
        """The line number and the words of each line that has any."""
        lines = enumerate(self.text.replace(";", " ").replace(", ", " ").split("\n"), self.line)
        return [(line, words) for line, content in lines if (words := content.split())]

    def numbers(self) -> Floats:
        """All numbers, whatever the line breaks."""
        if (self.decimal_marks or ".").startswith(".") and re.fullmatch(r"[-+.0-9eE \t\n]*", self.text):
            try:
                lines = [np.array(line.split(), dtype=np.float64) for line in self.text.split("\n")]
                if (np.abs(values := np.concatenate(lines)) <= MAX_MAGNITUDE).all():
                    return values
            except ValueError:
                pass  # the slow way names the place
        rows = self.rows()
        marks = self.decimal_marks or decimal_marks_of((word for _, words in rows for word in words), ".")
        return np.array([self._number(line, word, marks) for line, words in rows for word in words])

    def line_of(self, position: int) -> int:
        """The line of the number at a position in `numbers`, or the last line if there are fewer."""
        line = self.line
        for line, words in self.rows():  # noqa: B007
            position -= len(words)
            if position < 0:
                break
        return line

    def _number(self, line: int, word: str, decimal_marks: str) -> float:
        try:
            if abs(value := parse_number(word, decimal_marks)) > MAX_MAGNITUDE:
                raise ValueError(f"{shown(word)} is too large")
        except ValueError as error:
            raise fault(self.path, line, f"{self.name}: {error}") from None
        return value


@dataclass
class Layout:
    """A file taken apart. `others` holds the keywords and sections that ringnet does not know."""

    path: FilePath
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)

    def error(self, keyword: str, cause: str) -> InputError:
        return fault(self.path, self.lines.get(keyword), cause)

    def word(self, keyword: str, default: str | None = None) -> str:
        """The first word of a keyword's value, in upper case."""
        words = self.values.get(keyword, "").upper().split()
        if not words and default is None:
            raise self.error(keyword, f"{keyword} is missing")
        return words[0] if words else default or ""

    def count(self, keyword: str) -> int:
        """A keyword's value as a positive whole number."""
        word = self.word(keyword)
        try:
            if (value := parse_whole_number(word)) < 1:
                raise ValueError(f"must be at least 1, not {value}")
        except ValueError as error:
            raise self.error(keyword, f"{keyword} {error}") from None
        return value

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise self.error(name, f"{name} is missing; is the file cut short?")
        return self.sections[name]


def parse_layout(text: str, path: FilePath, decimal_marks: str | None) -> Layout:
    """Split a file at the lines that start with a word. Lines above the first keyword are a title."""
    layout = Layout(path)
    section: Section | None = None
    parts: list[str] = []
    line, done = 1, 0

    def take(end: int) -> None:
        between = text[done:end]
        if section is not None:
            parts.append(between)
        elif layout.lines and between.strip():
            first = line + between.count("\n", 0, len(between) - len(between.lstrip()))
            raise fault(path, first, "these numbers belong to no section")

    for found in _WORD_LINE.finditer(text):
        take(found.start())
        line += text.count("\n", done, found.start())
        done = found.end()
        if found[1] is None:
            continue
        if section is not None:
            section.text, section, parts = "".join(parts), None, []
        keyword, value = found[1].upper(), found[3].strip(" \t\u00a0;")
        if keyword == "EOF":
            if rest := text[done:].strip():
                raise fault(path, line, f"EOF is followed by {shown(rest[:61])}")
            return layout
        if _record(layout, keyword, value, line, marked=bool(found[2])) and keyword.endswith("_SECTION"):
            section = layout.sections[keyword] = Section(path, keyword, line, decimal_marks=decimal_marks)
            parts = [value]
    take(len(text))
    if section is not None:
        section.text = "".join(parts)
    return layout


def _record(layout: Layout, keyword: str, value: str, line: int, marked: bool) -> bool:
    """Note a keyword, and say whether it is one."""
    if keyword not in KEYWORDS + SECTIONS:
        if meant := closest(keyword, KEYWORDS + SECTIONS, 0.85):
            raise fault(layout.path, line, f"unknown keyword {shown(keyword)}; did you mean {meant}?")
        if not layout.lines:
            return False
        if not marked and not keyword.endswith("_SECTION"):
            raise fault(layout.path, line, f"{shown(keyword)} is neither a keyword nor a number")
        layout.others.append(keyword)
    if keyword in layout.lines and keyword != "COMMENT":
        raise fault(layout.path, line, f"{keyword} is repeated, first on line {layout.lines[keyword]}")
    layout.values[keyword], layout.lines[keyword] = value.strip('"'), line
    return True
