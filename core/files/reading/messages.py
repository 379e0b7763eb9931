"""The wording that all readers share: where a fault is, and what may have been meant."""

import json
import os
from collections.abc import Iterable
from difflib import get_close_matches

from ringnet.errors import InputError

FilePath = str | os.PathLike[str]


def fault(path: FilePath, line: int | None, cause: str) -> InputError:
    """An error that names the file and, if it is known, the line."""
    return InputError(f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}")


def shown(value: object) -> str:
    """A user's value for a message: short, on one line and without control characters."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a mapping"
    if isinstance(value, str) and len(value) > 60:
        value = value[:57] + "..."
    text = json.dumps(value, ensure_ascii=False, default=str)[:200]
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def some(names: Iterable[str], most: int = 5) -> str:
    """The first few of a list, for a message."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def complaint(error: BaseException) -> str:
    """What a library says about a file, fit to be part of a message."""
    text = " ".join(str(error).split())[:150] or type(error).__name__
    return "".join(char if char.isprintable() else "?" for char in text)


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most likely misspells, if any."""
    return next(iter(get_close_matches(word[:100], list(choices), 1, cutoff)), None)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The closest choice as a question or, failing that, all of them."""
    choices = list(choices)
    meant = closest(word, choices)
    return f'did you mean "{meant}"?' if meant else f"choose from {', '.join(choices)}"
