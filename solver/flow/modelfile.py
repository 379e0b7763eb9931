"""The flow model as text, in CPLEX's LP format and in free MPS. Costs are the instance's own, to the last digit."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from ringnet.files.formats.variables import edge_variables
from ringnet.instance import Ints
from ringnet.solver.flow.model import FlowModel

FORMAT = "ringnet-flow-model/1"

_LINE_WIDTH = 200  # a line holds this much and one more term; CPLEX reads 560 characters
_PLAIN_ID = re.compile(r"[A-Za-z0-9]{1,20}")


class Names:
    """Names for the columns and the rows. Only those of x must lead back to ids; the others are kept short.

    `spellings` are further variables that spell out long ids. Each is fixed at 1 by a row, so that no solver drops it.
    """

    def __init__(self, model: FlowModel) -> None:
        ids = model.columns.instance.ids
        self._labels = [str(node) if _PLAIN_ID.fullmatch(str(node)) else f"no.{at}" for at, node in enumerate(ids, 1)]
        links, spellings = edge_variables(ids, model.columns.edges.tolist())
        self.spellings = {f"spelling_{at}": name for at, name in enumerate(spellings, 1)}  # by row
        self.columns = links + [""] * (model.columns.count - len(links))
        for letter, block, nodes in model.columns.subscripts():
            subscripts = np.stack([part.ravel() for part in np.broadcast_arrays(*nodes)], axis=1)
            for column, name in zip(block.ravel().tolist(), self._named(letter, subscripts), strict=True):
                self.columns[column] = name
        self.rows = [name for family in model.families for name in self._named(family.name, family.subscripts)]

    def _named(self, stem: str, subscripts: Ints) -> Iterator[str]:
        return ("_".join([stem, *(self._labels[node] for node in nodes)]) for nodes in subscripts.tolist())


def lp_text(model: FlowModel) -> Iterator[str]:
    names, split = Names(model), model.columns.num_binary
    yield from (f"\\ {line}\n" for line in _heading(model))
    yield "Minimize\n"
    yield _wrapped(" cost:", map(_term, model.columns.costs.tolist(), names.columns))
    yield "Subject To\n"
    row_names = iter(names.rows)
    for family in model.families:
        for entries, rhs in zip(_entries(family.matrix), family.rhs.tolist(), strict=True):
            terms = [_term(value, names.columns[column]) for column, value in entries] or [_term(0, names.columns[0])]
            yield _wrapped(f" {next(row_names)}:", [*terms, f" {family.sense} {_number(rhs)}"])
    yield from (f" {row}: + {name} = 1\n" for row, name in names.spellings.items())
    yield "Bounds\n"
    for name, upper in islice(zip(names.columns, model.upper.tolist(), strict=True), split, None):
        yield f" 0 <= {name} <= {_number(upper)}\n"
    yield "Binaries\n"
    yield from (f" {name}\n" for name in names.columns[:split])
    yield "End\n"


def mps_text(model: FlowModel) -> Iterator[str]:
    names, costs = Names(model), model.columns.costs.tolist()
    yield from (f"* {line}\n" for line in _heading(model))
    yield "NAME ringnet FREE\nROWS\n N cost\n"  # without FREE, CBC guesses the layout line by line
    kinds = ({"=": "E", "<=": "L", ">=": "G"}[family.sense] for family in model.families for _ in family.rhs)
    yield from (f" {kind} {name}\n" for kind, name in zip(kinds, names.rows, strict=True))
    yield from (f" E {row}\n" for row in names.spellings)
    yield "COLUMNS\n first_binary 'MARKER' 'INTORG'\n"
    matrix = sparse.vstack([family.matrix for family in model.families], format="csr").tocsc()
    for column, (name, entries) in enumerate(zip(names.columns, _entries(matrix), strict=True)):
        if column < len(costs):
            yield f" {name} cost {_number(costs[column])}\n"
        yield "".join(f" {name} {names.rows[row]} {_number(value)}\n" for row, value in entries)
        if column + 1 == model.columns.num_binary:
            yield " last_binary 'MARKER' 'INTEND'\n"
    yield from (f" {name} {row} 1\n" for row, name in names.spellings.items())
    yield "RHS\n"
    sides = np.concatenate([family.rhs for family in model.families]).tolist()
    yield from (f" rhs {name} {_number(rhs)}\n" for name, rhs in zip(names.rows, sides, strict=True) if rhs)
    yield from (f" rhs {row} 1\n" for row in names.spellings)
    yield "BOUNDS\n"
    for name, upper in zip(names.columns, model.upper.tolist(), strict=True):
        yield f" UP bound {name} {_number(upper)}\n"
    yield "ENDATA\n"


def _heading(model: FlowModel) -> list[str]:
    return [
        f"format: {FORMAT}",
        f"instance: {ascii(model.columns.instance.name)[1:-1][:_LINE_WIDTH]}",
        "The corrected flow model of Schauer and Raidl (2016). Row names start with the paper's equation numbers.",
    ]


def _entries(matrix: "sparse.csr_array | sparse.csc_array") -> Iterator[Iterable[tuple[int, float]]]:
    """The indices and values of each row of a CSR matrix, or of each column of a CSC matrix."""
    for start, end in zip(matrix.indptr[:-1].tolist(), matrix.indptr[1:].tolist(), strict=True):
        yield zip(matrix.indices[start:end].tolist(), matrix.data[start:end].tolist(), strict=True)


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _term(coefficient: float, name: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    return f" {sign} {name}" if abs(coefficient) == 1 else f" {sign} {_number(abs(coefficient))} {name}"


def _wrapped(start: str, parts: Iterable[str]) -> str:
    pieces, width = [start], len(start)
    for part in parts:
        if width > _LINE_WIDTH:
            pieces.append("\n ")
            width = 1
        pieces.append(part)
        width += len(part)
    return "".join(pieces) + "\n"
