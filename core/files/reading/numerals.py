"""Numbers as people and spreadsheets spell them: decimal points or commas, and grouped thousands."""

import math
import re
from collections.abc import Iterable

from ringnet.files.reading.messages import shown

PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")

_SPACES = " '’\u00a0\u202f\u2009"


class AmbiguousNumberError(ValueError):
    """A number such as `1.234`, of which nothing says whether it has decimals or thousands."""


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""  # India's 12,34,567
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}([{group}{_SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*{lakhs})"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", "," + _SPACES), ",": str.maketrans(",", ".", "." + _SPACES)}


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that fits it. `1,5` has one reading, `1,500` two, `abc` none."""
    text = text.strip().replace("−", "-")
    return {mark: float(text.translate(_TO_PLAIN[mark])) for mark, form in _SPELLINGS.items() if form.fullmatch(text)}


def parse_number(text: str, decimal_marks: str = ".") -> float:
    """Read a finite number, or raise ValueError with the cause.

    Only `1.234` and `1,234` can be read in two ways. They count as decimals if their mark is in `decimal_marks`, as
    thousands if it is there after a `!`, and are refused otherwise.
    """
    if decimal_marks.startswith(".") and PLAIN.fullmatch(text):
        value = float(text)
    else:
        value = _only_reading(text, decimal_marks)
    if not math.isfinite(value):
        raise ValueError(f"{shown(text)} is too large")
    return value


def parse_whole_number(text: str) -> int:
    """Read a whole number, which may be spelt `007` or `7.0`, or raise ValueError with the cause."""
    match = re.fullmatch(r"([-+]?[0-9]{1,18})(?:[.,]0{0,2}|[.,]0{4,})?", text.strip())
    if match is None:
        raise ValueError(f"{shown(text)} is {'too large' if text.isdecimal() else 'not a whole number'}")
    return int(match[1])


def decimal_marks_of(texts: Iterable[str], usual: str) -> str:
    """The `decimal_marks` for a set of numbers, from those that can be read in one way only, else `usual`."""
    marks, grouped = set(), False
    for text in texts:
        if ("." in text or "," in text) and len(found := readings(text)) == 1:
            (mark,) = found
            marks.add(mark)
            grouped = grouped or _other(mark) in text
    if len(marks) != 1:
        return "" if marks else usual
    (mark,) = marks
    return f"{mark}!{_other(mark)}" if grouped else mark


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _only_reading(text: str, decimal_marks: str) -> float:
    found = readings(text)
    if not found:
        raise ValueError(f"{shown(text)} is not a number")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    mark = "." if "." in text else ","
    decimal, _, grouping = decimal_marks.partition("!")
    if mark in decimal + grouping:
        return found[mark if mark in decimal else _other(mark)]
    thousands = f"{found[_other(mark)]:g}"
    advice = f"write {text.strip()}0 or {thousands}"
    raise AmbiguousNumberError(f"{shown(text)} may mean {found[mark]:g} or {thousands}; {advice}")
