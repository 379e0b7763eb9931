"""JSON Schemas of ringnet's file formats."""

import json
from importlib.resources import files
from typing import Any

__all__ = ["load_schema"]

_SUFFIX = ".schema.json"


def load_schema(name: str) -> dict[str, Any]:
    """Return the schema of a format, such as `instance` or `solution`."""
    known = {file.name.removesuffix(_SUFFIX): file for file in files(__name__).iterdir() if file.name.endswith(_SUFFIX)}
    if name not in known:
        raise ValueError(f'there is no schema "{name}"; choose from {", ".join(sorted(known))}')
    return json.loads(known[name].read_text(encoding="utf-8"))
