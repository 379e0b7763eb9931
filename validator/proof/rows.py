"""Rows: quantities that are whole in every design. Each kind has a function that derives its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ringnet.validator.proof.problem import Pair, Problem
from ringnet.validator.proof.rules import Array, mapping, require, sequence, whole, wholes

Entry = dict[str, Any]

MOST_HUBS = 10  # in the pairs of a link row, whose table has an entry for each subset of them
MOST_DIVISOR = 16


@dataclass(frozen=True)
class ProofRow:
    """A row of a proof whose arguments have been checked, with the range that it has in every design."""

    kind: str  # its name in the proof, such as "comb"
    layer: int  # the layer that it belongs to; 0 for a band
    low: int | None  # its lower limit, or None if a proof may use none
    high: int | None  # its upper limit, likewise
    nodes: tuple[int, ...] = ()  # the set of a capacity or rank1 row, or the one node of a link row
    sets: tuple[Array, ...] = ()  # the sets whose inner edges a subtour or comb row counts
    pairs: tuple[Pair, ...] = ()  # the one pair of an edge or together row, or the pairs of hubs of a link row
    weights: tuple[int, ...] = ()  # of a rank1 row, one for each of `nodes`
    divisor: int = 1  # of a rank1 row
    memory: tuple[int, ...] = ()  # the further nodes at which a label keeps its count for a rank1 row
    costs: tuple[float, float] = (0.0, 0.0)  # the lowest and the highest cost that a band holds


def read_row(problem: Problem, value: Any) -> ProofRow:
    """Check an entry of the proof's `rows`, and derive its limits."""
    kind = mapping(value, "a row").get("kind")
    require(type(kind) is str and kind in _KINDS, "format", f"a row's kind is one of {', '.join(_KINDS)}")
    return _KINDS[str(kind)](problem, value)


def _set(problem: Problem, value: Any, ring: bool | None, length: int | None = None) -> tuple[int, Array]:
    """Read a set of nodes in one layer, and return that layer and the members.

    `ring` says whether the layer must be the ring (True), must lie below it (False), or may be any (None).
    """
    problem.check_time()
    nodes = wholes(value, "a row's nodes", 0, problem.size - 1, length)
    require(0 < len(nodes) == len(set(value)), "set", "a set of nodes is empty or names a node twice")
    layers = problem.layer[nodes]
    fits = (layers == layers[0]).all() and ring in (None, layers[0] == 1)
    require(fits, "layer", "a set has a node of the wrong layer")
    return int(layers[0]), nodes


def _edge(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that says whether the design holds an edge."""
    u, v = sorted(wholes(entry.get("nodes"), "an edge's nodes", 0, problem.size - 1, 2).tolist())
    return ProofRow("edge", int(problem.layer[v]), int((u, v) in problem.required), 1, pairs=((u, v),))


def _band(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that counts the edges of a tree's part whose cost lies in a closed interval."""
    costs = sequence(entry.get("costs"), "a band's costs", 2)
    require(all(type(cost) in (int, float) and 0 <= cost <= 1e100 for cost in costs), "format", "a band needs costs")
    return ProofRow("band", 0, 0, None, costs=(float(costs[0]), float(costs[1])))


def _subtour(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that counts the edges inside a set: as many as its nodes, less the pieces that they form."""
    layer, nodes = _set(problem, entry.get("nodes"), ring=None)
    require(layer > 1 or len(nodes) < problem.count(1), "subtour", "the set is the whole ring")
    pieces = 1 if layer == 1 else -(-len(nodes) // problem.most[layer])
    return ProofRow("subtour", layer, None, len(nodes) - pieces, sets=(nodes,))


def _comb(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that counts the ring's edges inside a handle, plus those inside each tooth."""
    handle = _set(problem, entry.get("handle"), ring=True)[1]
    teeth = [_set(problem, tooth, ring=True)[1] for tooth in sequence(entry.get("teeth"), "teeth")]
    require(len(teeth) >= 3 and len(teeth) % 2, "comb-count", "the number of teeth must be odd and at least 3")
    members = np.concatenate(teeth)
    require(len(np.unique(members)) == len(members), "comb-disjoint", "two teeth share a node")
    inside = set(handle.tolist())
    straddling = all(0 < len(inside.intersection(tooth.tolist())) < len(tooth) for tooth in teeth)
    require(straddling, "comb-teeth", "a tooth must have nodes both in and out of the handle")
    return ProofRow(
        "comb", 1, None, len(handle) + len(members) - len(teeth) - (len(teeth) + 1) // 2, sets=(handle, *teeth)
    )


def _paths(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that counts the paths of a layer."""
    layer = whole(entry.get("layer"), "a layer", 2, problem.instance.num_layers)
    count = problem.count(layer)
    return ProofRow("paths", layer, -(-count // problem.most[layer]), count // problem.least[layer])


def _capacity(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that counts how often the paths enter a set."""
    layer, nodes = _set(problem, entry.get("nodes"), ring=False)
    return ProofRow("capacity", layer, -(-len(nodes) // problem.most[layer]), None, tuple(nodes.tolist()))


def _rank1(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that adds up, over the paths, the weight of each one's nodes, divided and rounded down."""
    layer, nodes = _set(problem, entry.get("nodes"), ring=False)
    divisor = whole(entry.get("divisor"), "a divisor", 2, MOST_DIVISOR)
    weights = tuple(wholes(entry.get("weights"), "weights", 1, divisor - 1, len(nodes)).tolist())
    memory = wholes(entry.get("memory", []), "a memory", problem.first[layer], problem.first[layer + 1] - 1)
    high, members = sum(weights) // divisor, tuple(nodes.tolist())
    return ProofRow(
        "rank1", layer, None, high, members, weights=weights, divisor=divisor, memory=tuple(memory.tolist())
    )


def _together(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that says whether one path holds both of two nodes."""
    layer, nodes = _set(problem, entry.get("nodes"), ring=False, length=2)
    return ProofRow("together", layer, 0, 1, pairs=((int(nodes.min()), int(nodes.max())),))


def _link(problem: Problem, entry: Entry) -> ProofRow:
    """Read a row that says whether a node's hubs are one of some pairs, less the paths above that hold such a pair.

    The pairs lie below the ring, so the node lies in layer 3 or below.
    """
    node = whole(entry.get("node"), "a link's node", 0, problem.size - 1)
    pairs = [_set(problem, pair, ring=False, length=2) for pair in sequence(entry.get("pairs"), "pairs")]
    layer = int(problem.layer[node])
    require(pairs and all(above == layer - 1 for above, _ in pairs), "link", "the pairs must lie in the layer above")
    family = sorted({(int(pair.min()), int(pair.max())) for _, pair in pairs})
    require(len(np.unique(family)) <= MOST_HUBS, "size", f"a link row has more than {MOST_HUBS} hubs")
    return ProofRow("link", layer, None, 0, (node,), pairs=tuple(family))


_KINDS: dict[str, Callable[[Problem, Entry], ProofRow]] = {
    kind.__name__[1:]: kind for kind in (_edge, _band, _subtour, _comb, _paths, _capacity, _rank1, _together, _link)
}
