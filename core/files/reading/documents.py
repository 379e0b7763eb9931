"""Reading YAML and JSON safely.

`open_document` gives a file's data as a `Field`, whose accessors check types and name the place of a fault:

    root = open_document(path)
    root.check_format("ringnet-suite/1")
    keys = root.mapping(required=["sources"], optional=["format", "seeds"])
    sources = [item.text() for item in keys["sources"].items()]

`ringnet.files.reading.emit.write_document` is the way back.
"""

import json
import re
from typing import Any

from ringnet import limits
from ringnet.files.reading.fields import Field, Source
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.text import line_at, loading, plain_name, read_text
from ringnet.files.reading.yaml_events import parse_yaml

DOCUMENT_SUFFIXES = (".yaml", ".yml", ".json")

_TITLE = re.compile(r"\s*(?:\w[^\n:{\[]*\n\s*){1,5}(?=\{|---|format *:)", re.IGNORECASE)
_JSON_TOKEN = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")\s*(:)?|[\[\]{}]|[0-9]{4300}')


class _RepeatedKeyError(ValueError):
    pass


def open_document(path: FilePath) -> Field:
    """Return the top of a YAML or JSON file."""
    with loading(path):
        return parse_document(read_text(path), path)


def parse_document(text: str, path: FilePath) -> Field:
    """Parse JSON if the file is named so, or has no telling name and starts with a brace. Otherwise parse YAML."""
    text = without_title(text)
    suffix = plain_name(path).suffix.lower()
    if suffix == ".json" or (suffix not in DOCUMENT_SUFFIXES and re.match(r'\s*\{\s*"', text)):
        return Field(parse_json(text, path), Source(path, text, is_yaml=False))
    if "\t" in text or "\u00a0" in text:
        text = _forgive_blanks(text)
    return Field(parse_yaml(text, path), Source(path, text, is_yaml=True))


def without_title(text: str) -> str:
    """The text with the lines of a title above the document emptied."""
    title = _TITLE.match(text[:2000])
    return "\n" * title[0].count("\n") + title[0].rpartition("\n")[2] + text[title.end() :] if title else text


def _forgive_blanks(text: str) -> str:
    """Drop tabs at the end of a line, and replace the no-break spaces that indent YAML pasted from a web page."""
    lines = (line.rstrip(" \t\u00a0") for line in text.split("\n"))
    blanks = re.compile(r"^[ \u00a0]*(?:-\u00a0)?|(?<=[:,])\u00a0")
    return "\n".join(blanks.sub(lambda found: found[0].replace("\u00a0", " "), line) for line in lines)


def parse_json(text: str, path: FilePath) -> Any:
    """Plain data from JSON without repeated keys or endless nesting."""
    try:
        value = json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip())
        cause = "the file is cut short" if cut_short else f"{error.msg.removesuffix(' at')} at column {error.colno}"
        raise fault(path, line_at(text, min(error.pos, len(text.rstrip()))), f"not valid JSON: {cause}") from None
    except (RecursionError, ValueError):
        raise _structural_fault(text, path) from None
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(limits.MAX_NESTING):
        members = (part.values() if type(part) is dict else part for part in level)
        level = [member for part in members for member in part if type(member) is dict or type(member) is list]
    if level:
        raise _structural_fault(text, path)
    return value


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError
    return members


def _structural_fault(text: str, path: FilePath) -> Exception:
    """Find the repeated key, deep nesting or endless number that `json` stopped at without saying where."""
    keys: list[set[str]] = []
    for token in _JSON_TOKEN.finditer(text):
        cause = None
        if token[0] in ("[", "{"):
            keys.append(set())
            if len(keys) > limits.MAX_NESTING:
                cause = f"nested deeper than the limit of {limits.MAX_NESTING} levels"
        elif token[0] in ("]", "}"):
            keys.pop()
        elif token[2]:
            if (key := json.loads(token[1])) in keys[-1]:
                cause = f"the key {shown(key)} is repeated"
            keys[-1].add(key)
        elif not token[1]:
            cause = "a number is too long"
        if cause:
            return fault(path, line_at(text, token.start()), cause)
    return fault(path, None, "not valid JSON")
