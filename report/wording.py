"""Numbers and users' text, made fit to show."""

import re

# Control characters, lone surrogates and the two non-characters: XML forbids most of them, and no font draws any.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: object, longest: int) -> str:
    """One line of at most `longest` characters."""
    line = _UNPRINTABLE.sub("\ufffd", " ".join(str(text).split()))
    return line if len(line) <= longest else line[: longest - 1] + "…"


def amount(value: float) -> str:
    """A cost for reading: two decimals, or four significant digits where that says more."""
    if abs(value) < 10 or abs(value) >= 1e15:
        return f"{value:.4g}"
    return f"{value:,.2f}".removesuffix(".00")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
