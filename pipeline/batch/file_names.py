"""File names for the labels of instances and solvers, distinct on every file system."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

# Characters that some system refuses or drops, and the first letter of a name that Windows takes for a device.
_UNFIT = re.compile(r"^[.-]|[^A-Za-z0-9_.+-]|\.\Z|^(?=(?ai:con|prn|aux|nul|com\d|lpt\d)(\.|\Z)).")
_LONGEST = 100


def file_names(labels: Iterable[str]) -> dict[str, str]:
    """By label. One that has to change gets a short digest; those that would still meet, case aside, a long one."""
    names = {label: _name(label) for label in labels}
    uses = Counter(name.lower() for name in names.values())
    return {label: name if uses[name.lower()] == 1 else _with_digest(label, 16) for label, name in names.items()}


def _name(label: str) -> str:
    return _with_digest(label, 6) if _UNFIT.search(label) or len(label) > _LONGEST else label


def _with_digest(label: str, digits: int) -> str:
    digest = hashlib.sha256(label.encode(errors="backslashreplace")).hexdigest()
    return f"{_UNFIT.sub('_', label)[:_LONGEST]}.{digest[:digits]}"
