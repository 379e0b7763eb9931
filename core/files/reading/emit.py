"""Writing YAML and JSON: an entry a line, floats exact, the same bytes every time."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath, fault
from ringnet.files.reading.text import loading

_BARE = re.compile(r"[^\W\d_](?:[\w./ -]*[\w./-])?")
_RESERVED = frozenset(("true", "false", "yes", "no", "on", "off", "null"))
_UNPRINTABLE = re.compile("[\x7f-\xa0\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def write_document(document: Mapping[str, Any], path: FilePath) -> None:
    """Write plain data as JSON if the name ends in `.json`, and otherwise as YAML."""
    write_atomically(path, document_text(document, path))


def document_text(document: Mapping[str, Any], path: FilePath) -> str:
    """The text that `write_document` writes."""
    try:
        with loading(path):
            return "".join(_json_lines(document) if is_json(path) else _yaml_lines(document))
    except InputError as error:
        raise fault(path, None, f"cannot be written: {error}") from None


def is_json(path: FilePath) -> bool:
    return str(path).lower().endswith(".json")


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list | tuple)


def _yaml_lines(document: Mapping[str, Any]) -> Iterator[str]:
    for key, value in document.items():
        if _is_table(value):
            yield f"{_text(key, False)}:\n"
            yield from (f"- {_inline(entry, False)}\n" for entry in value)
        else:
            yield f"{_text(key, False)}: {_inline(value, False)}\n"


def _json_lines(document: Mapping[str, Any]) -> Iterator[str]:
    yield "{"
    for at, (key, value) in enumerate(document.items()):
        yield f"{',' if at else ''}\n  {_text(key, True)}: "
        if _is_table(value):
            yield "[\n    " + ",\n    ".join(_inline(entry, True) for entry in value) + "\n  ]"
        else:
            yield _inline(value, True)
    yield "\n}\n"


def _inline(value: Any, as_json: bool) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, float):
        return _float(value)
    if isinstance(value, str):
        return _text(value, as_json)
    if isinstance(value, list | tuple):
        return "[" + ", ".join([_inline(part, as_json) for part in value]) + "]"
    if isinstance(value, dict):
        members = [f"{_text(str(key), as_json)}: {_inline(part, as_json)}" for key, part in value.items()]
        return "{" + ", ".join(members) + "}"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, np.generic | np.ndarray):
        return _inline(value.tolist(), as_json)
    raise InputError(f"a {type(value).__name__} has no form in YAML and JSON")


def _float(value: float) -> str:
    if not math.isfinite(value):
        raise InputError(f"{value} has no form in YAML and JSON")
    text = float.__repr__(value)
    return text if "." in text else text.replace("e", ".0e")  # YAML 1.1 takes 1e-07 for text


def _text(text: str, as_json: bool) -> str:
    if text.isascii() and text.isalpha() and as_json:
        return f'"{text}"'
    if not as_json and _BARE.fullmatch(text) and text.lower() not in _RESERVED:
        return text
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))
