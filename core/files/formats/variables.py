"""The names of edge variables in LP and MPS files. No other variable's name may start with `link_`.

An id that is too long for a name gives way to an *alias*, such as `.N12` for the 12th node. Further variables, fixed
at 1, spell the id out, so that a solver's solution file can be read without the instance.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import unquote

from ringnet.ids import NodeId, node_id

MAX_NAME_LENGTH = 100  # what CBC's LP reader accepts; the other solvers take more

_LONGEST_ID = (MAX_NAME_LENGTH - len("link__")) // 2
_PART_LENGTH = 64  # leaves room for the alias and the numbering
_END = r"(?:(?:[A-Za-z0-9]|\.[0-9A-F]{2})+|\.N[0-9]{1,9})"
_EDGE = re.compile(rf"link_({_END})_({_END})")
_SPELLING = re.compile(r"id_(\.N[0-9]{1,9})_([0-9]{1,7})of([0-9]{1,7})_([A-Za-z0-9.]+)")
VARIABLE = re.compile(f"(?:{_EDGE.pattern}|{_SPELLING.pattern})")


def escaped_id(node: NodeId) -> str:
    """An id in letters, digits and points: any other character becomes its UTF-8 bytes, as `.20` for a space."""
    return re.sub("[^A-Za-z0-9]+", lambda found: "." + found[0].encode().hex(".").upper(), str(node))


def edge_variables(ids: Sequence[NodeId], edges: Iterable[Sequence[int]]) -> tuple[list[str], list[str]]:
    """The name of each edge's 0/1 variable, such as `link_7_Old.20Town`, and the names that spell out their aliases."""
    escaped = list(map(escaped_id, ids))
    names: list[str] = []
    aliased: set[int] = set()
    for u, v in edges:
        name = f"link_{escaped[u]}_{escaped[v]}"
        if len(name) > MAX_NAME_LENGTH:
            long = {end for end in (u, v) if len(escaped[end]) > _LONGEST_ID}
            name = "_".join(["link", *(f".N{end + 1}" if end in long else escaped[end] for end in (u, v))])
            aliased |= long
        names.append(name)
    spellings = []
    for node in sorted(aliased):
        parts = re.findall(f".{{1,{_PART_LENGTH}}}", escaped[node])
        spellings += [f"id_.N{node + 1}_{at}of{len(parts)}_{part}" for at, part in enumerate(parts, 1)]
    return names, spellings


def spelt_aliases(names: Iterable[str]) -> dict[str, str]:
    """The escaped id of each alias whose parts are all among `names`."""
    parts: dict[tuple[str, int], dict[int, str]] = {}
    for match in filter(None, map(_SPELLING.fullmatch, names)):
        parts.setdefault((match[1], int(match[3])), {})[int(match[2])] = match[4]
    return {
        alias: "".join(found[at] for at in sorted(found))
        for (alias, count), found in parts.items()
        if len(found) == count
    }


def variable_edge(name: str, aliases: Mapping[str, str]) -> tuple[NodeId, NodeId] | None:
    """The edge that a name stands for, or None if it names something else. An unknown alias raises ValueError."""
    if (match := _EDGE.fullmatch(name)) is None:
        return None
    for end in match.groups():
        if end.startswith(".N") and end not in aliases:
            raise ValueError(f"{name} needs all the variables id_{end}_..., which spell out a long id")
    u, v = (node_id(unquote(aliases.get(end, end).replace(".", "%"))) for end in match.groups())
    return u, v
