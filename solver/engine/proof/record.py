"""The trees of a proof as they grow, and their conversion to the plain data of a proof file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ringnet.files.formats.proofs import PROOF_FORMAT
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network


class Quantity(NamedTuple):
    """A row of the proof format: something that is a whole number in every design."""

    kind: str  # as in docs/proofs.md
    arguments: tuple[tuple[str, Any], ...]  # its other keys with their values, in which lists are tuples


def quantity(kind: str, **arguments: Any) -> Quantity:
    return Quantity(kind, tuple(arguments.items()))


@dataclass(frozen=True, eq=False)
class Step:
    """A step of a proof: multipliers, and the bound that they give.

    Few steps end up in a proof, so `rows` and `more` are worked out only on demand.
    """

    over: str  # "edges", "trees" or "paths"
    scale: int  # all numbers are in units of 2^-scale
    value: int  # the bound
    nodes: Array  # a multiplier for each node of the tree's part
    rows: Callable[[], Iterable[tuple[Quantity, int]]] = tuple  # with their multipliers; one may come several times
    more: Callable[[], dict[str, Any]] = dict  # the step's other keys in the file
    slack: int = 0  # if above 0, what would lift the bound by this much is set aside

    @property
    def bound(self) -> Fraction:
        return self.value * Fraction(2) ** -self.scale


class Branch:
    """A node of a proof's tree. `witness` is the step, its own or an ancestor's, that proves its `bound`."""

    def __init__(self, parent: "Branch | None" = None) -> None:
        self.bound: Fraction = parent.bound if parent else Fraction(0)
        self.witness: Step | None = parent.witness if parent else None
        self.steps: tuple[Step, ...] = ()
        self.split: tuple[Quantity, int, Branch, Branch] | None = None

    def add(self, step: Step) -> None:
        """Keep a step if it raises the bound or narrows the case."""
        bound = step.bound
        if bound > self.bound or step.slack:
            if bound < self.bound:
                self.steps = (*self.steps, step)
            else:
                self.steps, self.witness, self.bound = (*(old for old in self.steps if old.slack), step), step, bound

    def divide(self, row: Quantity, at: int) -> tuple["Branch", "Branch"]:
        """The sides on which the row is at most `at`, and above it."""
        sides = Branch(self), Branch(self)
        self.split = (row, at, *sides)
        return sides


def document(network: Network, ring: Branch, paths: Branch) -> dict[str, Any]:
    """The proof so far. Other threads may go on adding to the trees."""
    numbers: dict[Quantity, int] = {}
    trees = {"ring": _tree(ring, numbers), "paths": _tree(paths, numbers)}
    rows = [{"kind": row.kind} | {key: _listed(value) for key, value in row.arguments} for row in numbers]
    ids = network.instance.ids
    return {"format": PROOF_FORMAT, "nodes": [ids[at] for at in network.order.tolist()], "rows": rows, **trees}


def _depth_first(root: Branch) -> Iterator[tuple[tuple[Step, ...], Step | None, tuple[Quantity, int] | None]]:
    waiting = [root]
    while waiting:
        branch = waiting.pop()
        split, witness, steps = branch.split, branch.witness, branch.steps
        yield steps, witness, split[:2] if split else None
        waiting += split[:1:-1] if split else ()


def _tree(root: Branch, numbers: dict[Quantity, int]) -> list[dict[str, Any]]:
    """An inner node's bound is left out unless a leaf still rests on it."""
    branches = list(_depth_first(root))
    needed = {witness for _, witness, split in branches if split is None}
    nodes = []
    for steps, _, split in branches:
        node: dict[str, Any] = {}
        if kept := [_entry(step, numbers) for step in steps if step.slack or step in needed or split is None]:
            node["steps"] = kept
        if split:
            node["split"] = [numbers.setdefault(split[0], len(numbers)), split[1]]
        nodes.append(node)
    return nodes


def _entry(step: Step, numbers: dict[Quantity, int]) -> dict[str, Any]:
    sums: dict[Quantity, int] = {}
    for row, multiplier in step.rows():
        sums[row] = sums.get(row, 0) + int(multiplier)
    rows = [[numbers.setdefault(row, len(numbers)), multiplier] for row, multiplier in sums.items() if multiplier]
    entry = {"over": step.over, "scale": step.scale, "nodes": step.nodes.astype("i8").tolist(), "rows": rows}
    return entry | ({"slack": step.slack} if step.slack else {}) | step.more()


def _listed(value: Any) -> Any:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value
