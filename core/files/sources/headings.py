"""Which column is which: by the user's word, else by its heading."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from ringnet.files.reading.messages import shown, some
from ringnet.files.reading.tables import Table, TableRow, heading_key
from ringnet.files.sources.hints import Hints


def folded(text: str) -> str:
    """Lower case without accents, and with the words of `costPerKm` and `cost_per_km` apart."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text[:200])
    letters = (char for char in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(char))
    return unicodedata.normalize("NFC", "".join(letters))


def keys(words: str) -> tuple[str, ...]:
    """A vocabulary, from its words with spaces between."""
    return tuple(map(heading_key, words.split()))


class Vocabulary:
    """The headings that name each role, the preferred first. `fillers` may stand beside them, as in `GPS latitude`."""

    def __init__(self, names: Mapping[str, Iterable[str]], fillers: str = "") -> None:
        self._known = {
            name: (role, rank) for role, own in names.items() for rank, name in reversed(list(enumerate(own)))
        }
        self._fillers = set(keys(fillers))

    def find(self, headings: list[str]) -> dict[str, list[int]]:
        """For each role that is named, its columns, the preferred first."""
        matches = sorted((match, at) for at, heading in enumerate(headings) if (match := self._match(heading)))
        found: dict[str, list[int]] = {}
        for (role, _, _), at in matches:
            found.setdefault(role, []).append(at)
        return found

    def _match(self, heading: str) -> tuple[str, bool, int] | None:
        exact = self._known.get(heading_key(heading[:200]))
        words = re.findall(r"\w+", re.sub(r"\(.*\)|\[.*\]", " ", folded(heading)))
        match = exact or self._known.get(heading_key("".join(word for word in words if word not in self._fillers)))
        return match and (match[0], exact is None, match[1])


def column_named(heading: str, headings: list[str]) -> list[int]:
    """The columns that the user may mean: those spelt just so or, failing that, nearly so."""
    for form in (str.strip, lambda text: "".join(folded(text).split()), heading_key):
        wanted = form(heading)
        if wanted and (found := [at for at, other in enumerate(headings) if form(other) == wanted]):
            return found
    return []


def hinted_count(cells: list[str], hints: Hints, roles: Collection[str]) -> int:
    """How many of the headings that the user gave for these roles a row holds."""
    return sum(bool(column_named(heading, cells)) for role, heading in hints.columns.items() if role in roles)


def with_hinted(table: Table, hints: Hints, roles: Collection[str]) -> Table:
    """The table with the columns that the user named. One with content but no heading is called `column 3`."""
    headings = [name or f"column {at + 1}" * any(table.cells(at)) for at, name in enumerate(table.header.cells)]
    table = replace(table, header=TableRow(table.header.line, headings))
    for role, heading in hints.columns.items():
        if role in roles and heading:
            found = column_named(heading, headings)
            if len(found) != 1:
                cause = f"--columns {role}={shown(heading)} fits {len(found) or 'none'} of the columns"
                raise table.error(f"{cause}, which are {listed(headings)}")
            table = table.having(**{role: found[0]})
    return table


def candidates(table: Table, vocabulary: Vocabulary, hints: Hints) -> dict[str, list[int]]:
    """For each role that the user left open, the free columns whose headings name it."""
    free = table.unused
    found = vocabulary.find([free.get(at, "") for at in range(len(table.header.cells))])
    return {role: columns for role, columns in found.items() if role not in hints.columns and role not in table.columns}


def preferred(table: Table, role: str, columns: list[int]) -> int:
    """The first of a role's candidates, unless the second has the same name."""
    first, *others = (table.header.cells[at] for at in columns)
    if others and heading_key(others[0]) == heading_key(first):
        raise table.error(f'two columns are named "{heading_key(first)}"; rename one, or choose with --columns {role}=')
    return columns[0]


def listed(headings: Iterable[str]) -> str:
    return some((shown(heading) for heading in headings if heading), 12)


def unused_note(table: Table) -> list[str]:
    advice = "--columns gives one a role"
    return [f"{table.path}: columns not used: {listed(table.unused.values())}; {advice}"] if table.unused else []
