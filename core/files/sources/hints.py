"""What the user says about the files, where they do not speak for themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, did_you_mean, shown
from ringnet.files.reading.text import decode_text

SITE_ROLES = ("id", "name", "x", "y", "latitude", "longitude", "point", "layer")
LINK_ROLES = ("from", "to", "cost", "rate", "length", "available", "required")
ROLES = (*SITE_ROLES, *LINK_ROLES, "sites", "links")  # the last two name sheets, or the layers of a GIS file
DECIMALS = {"point": ".!,", "comma": ",!."}  # as `parse_number` takes them

_SYNONYMS = {
    **{"lat": "latitude", "lon": "longitude", "lng": "longitude", "wkt": "point", "tier": "layer"},
    **{"source": "from", "target": "to", "price": "cost", "distance": "length"},
}


@dataclass(frozen=True)
class Hints:
    """The options `--columns`, `--decimal` and `--encoding`, and what is asked of the layers.

    Attributes:
        columns: Headings by role. An empty heading says that no column has the role.
        decimal: "point" or "comma".
        encoding: Of text that does not mark itself as Unicode.
        layers: How many of the sites need a layer, if the file has a column for it.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    layers: Literal["all", "some", "none"] = "all"

    @property
    def decimal_marks(self) -> str | None:
        return None if self.decimal is None else DECIMALS[self.decimal]

    def text(self, data: bytes, path: FilePath, declared: str | None = None) -> str:
        remedy = "give --encoding, such as cp1250 or cp1251, or save it as UTF-8"
        return decode_text(data, path, self.encoding or declared, remedy)


NO_HINTS = Hints()


def checked_columns(columns: Mapping[str, str]) -> dict[str, str]:
    """The argument of `--columns`, with each role under its one name."""
    if not isinstance(columns, Mapping) or not all(isinstance(text, str) for pair in columns.items() for text in pair):
        raise InputError('--columns takes headings by their roles, such as {"id": "Standort"}')
    checked = {}
    for typed, heading in columns.items():
        role = _SYNONYMS.get(typed.strip().lower(), typed.strip().lower())
        if role not in ROLES:
            raise InputError(f"--columns: {shown(typed)} is not a role; {did_you_mean(role, ROLES)}")
        if role in checked:
            raise InputError(f"--columns names two columns for {role}")
        checked[role] = heading.strip()
    return checked


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"--encoding {shown(encoding)} is unknown; examples are utf-8, cp1251 and shift_jis") from None
