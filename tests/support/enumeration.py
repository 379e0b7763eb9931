"""The terms of docs/proofs.md worked out by listing every path. Nothing here comes from the checker or a solver."""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np


class Column(NamedTuple):
    """A path with its hubs and uplinks, or one edge. The hub of an uplink is not among its `nodes`."""

    layer: int
    hubs: tuple
    nodes: tuple
    edges: frozenset


def pair(u, v):
    return min(u, v), max(u, v)


def layered_ids(instance):
    return sorted(instance.ids, key=lambda node: instance.layers[instance.index[node]])


def document(ids, rows=(), ring=({},), paths=({},)):
    return {"format": "ringnet-proof/1", "nodes": [*ids], "rows": [*rows], "ring": [*ring], "paths": [*paths]}


class Model:
    """An instance in the numbering of a proof's `nodes`."""

    def __init__(self, instance, ids):
        at = [instance.index[node] for node in ids]
        self.instance, self.ids, self.layer = instance, ids, instance.layers[at].tolist()
        self.members = {k: [v for v, own in enumerate(self.layer) if own == k] for k in sorted(set(self.layer))}
        costs = instance.cost(np.array(at)[:, None], at).tolist()
        self.cost = {(u, v): costs[u][v] for u, v in combinations(range(len(at)), 2) if costs[u][v] < math.inf}
        self.required = frozenset(pair(at.index(u), at.index(v)) for u, v in instance.required.tolist())

    def root(self, part, most=4000):
        """The case of all designs, or None if it has more than so many columns."""
        ring = (self.column(edge) for edge in self.cost if self.layer[edge[1]] == 1)
        paths = (path for v, layer in enumerate(self.layer) if layer > 1 for path in self._paths_from((v,)))
        columns = list(islice(ring if part == "ring" else paths, most + 1))
        nodes = [v for v, layer in enumerate(self.layer) if (layer == 1) == (part == "ring")]
        return Case(self, nodes, columns, self.required) if len(columns) <= most else None

    def column(self, edge):
        hubs = int(self.layer[edge[0]] != self.layer[edge[1]])
        return Column(self.layer[edge[1]], edge[:hubs], edge[hubs:], frozenset([edge]))

    def _paths_from(self, nodes):
        layer = self.layer[nodes[0]]
        low, high = self.instance.bounds[layer]
        for a, b in combinations(self.members[layer - 1], 2) if len(nodes) > low else ():
            if (a, nodes[0]) in self.cost and (b, nodes[-1]) in self.cost:
                yield Column(layer, (a, b), nodes, frozenset(map(pair, (a, *nodes), (*nodes, b))))
        for v in self.members[layer] if len(nodes) <= high else ():
            if v not in nodes and pair(nodes[-1], v) in self.cost:
                yield from self._paths_from((*nodes, v))

    def limits(self, row):
        """The range of a row in all designs. None stands for no limit."""
        nodes = row.get("nodes", ())
        match row["kind"]:
            case "edge":
                return int(pair(*nodes) in self.required), 1
            case "band":
                return 0, None
            case "subtour" if self.layer[nodes[0]] == 1:
                return None, len(nodes) - 1
            case "subtour":  # lay the set out along paths of the greatest length, and count the edges
                longest = self.instance.bounds[self.layer[nodes[0]]].max
                return None, sum(at % (longest + 1) > 0 for at in range(len(nodes)))
            case "comb":
                return None, len(row["handle"]) + sum(len(t) - 1 for t in row["teeth"]) - (len(row["teeth"]) + 1) // 2
            case "paths":
                size, (low, high) = len(self.members[row["layer"]]), self.instance.bounds[row["layer"]]
                return math.ceil(size / (high + 1)), size // (low + 1)
            case "capacity":
                return math.ceil(len(nodes) / (self.instance.bounds[self.layer[nodes[0]]].max + 1)), None
            case "rank1":
                return None, sum(row["weights"]) // row["divisor"]
            case "together":
                return 0, 1
            case "link":
                return None, 0

    def quantity(self, row, column, listed):
        """What one column adds to a row."""
        nodes = row.get("nodes", ())
        match row["kind"]:
            case "edge":
                return pair(*nodes) in column.edges
            case "band":
                return sum(row["costs"][0] <= self.cost[edge] <= row["costs"][1] for edge in column.edges)
            case "subtour" | "comb":
                sets = [nodes] if nodes else [row["handle"], *row["teeth"]]
                return sum(u in members and v in members for members in sets for u, v in column.edges)
            case "paths":
                return column.layer == row["layer"]
            case "capacity":
                inside = [v in nodes for v in column.nodes]
                return any(inside) if listed else sum(map(bool.__gt__, inside, [False, *inside]))
            case "rank1":
                return sum(w for v, w in zip(nodes, row["weights"], strict=True) if v in column.nodes) // row["divisor"]
            case "together":
                return nodes[0] in column.nodes and nodes[1] in column.nodes
            case "link":
                hangs = row["node"] in column.nodes and any(pair(*hubs) == column.hubs for hubs in row["pairs"])
                return hangs - any(a in column.nodes and b in column.nodes for a, b in row["pairs"])

    def random_row(self, rng, kind, layer):
        """A well-formed row. A `link` needs a layer below the second, and a `comb` a ring of six."""
        own, above = self.members[layer], self.members.get(layer - 1, [])
        edges = [edge for edge in self.cost if self.layer[edge[1]] == layer] or [(own[0], own[-1])]
        some = rng.sample(own, rng.randint(min(2, len(own)), max(len(own) - (layer == 1), min(2, len(own)))))
        match kind:
            case "edge":
                arguments = {"nodes": list(rng.choice(edges))[:: rng.choice([1, -1])]}
            case "band":
                arguments = {"costs": sorted(self.cost.get(rng.choice(edges), 0) for _ in range(2))}
            case "comb":
                six = rng.sample(own, 6)
                arguments = {"handle": six[::2], "teeth": [six[:2], six[2:4], six[4:]]}
            case "paths":
                arguments = {"layer": layer}
            case "rank1":
                divisor = rng.choice([2, 2, 3, 4, 5])
                weights = [rng.randint(1, divisor - 1) for _ in some]
                arguments = {"nodes": some, "weights": weights, "divisor": divisor, "memory": own[:]}
            case "link":
                pairs = [rng.sample(above, 2) for _ in range(rng.choice([1, 1, 2, 3, 5]))]
                arguments = {"node": rng.choice(own), "pairs": pairs}
            case _:
                arguments = {"nodes": some[:2] if kind == "together" else some}
        return {"kind": kind, **arguments}

    def kinds(self, layer):
        """Those that `random_row` can make in a layer."""
        if layer == 1:
            return ["edge", "band", "subtour", *["comb"] * (len(self.members[1]) >= 6)]
        return ["edge", "band", "subtour", "paths", "capacity", "rank1", "together", *["link"] * (layer > 2)]


@dataclass(frozen=True)
class Case:
    """The `nodes` of a tree's part, and the columns that remain. `ranges` is by row number."""

    model: Model
    nodes: list
    columns: list
    forced: frozenset
    ranges: dict = field(default_factory=dict)
    listed: bool = False

    def limits(self, rows, number):
        return self.ranges.get(number, self.model.limits(rows[number]))

    def quantities(self, row):
        return np.array([self.model.quantity(row, column, self.listed) for column in self.columns], dtype=np.int64)

    def costs(self, scale):
        scaled = {edge: math.floor(math.ldexp(cost, scale)) for edge, cost in self.model.cost.items()}
        return np.array([sum(scaled[edge] for edge in column.edges) for column in self.columns], dtype=np.int64)

    def reduced(self, rows, step):
        """The reduced cost of each column."""
        prizes = dict(zip(self.nodes, step["nodes"], strict=True))
        ends = dict(zip(self.nodes, () if self.listed else step.get("ends", ()), strict=False))
        own = [
            ends.get(nodes[0], 0) + ends.get(nodes[-1], 0) - sum(prizes[v] for v in nodes)
            for _, _, nodes, _ in self.columns
        ]
        by_rows = sum(multiplier * self.quantities(rows[number]) for number, multiplier in step["rows"])
        return self.costs(step["scale"]) + np.array(own, dtype=np.int64) - by_rows

    def settle(self, rows, step):
        """Give each layer's `paths` row the multiplier that makes its least reduced cost 0. Returns their entries."""
        least = {}
        for column, reduced in zip(self.columns, self.reduced(rows, step).tolist(), strict=True):
            least[column.layer] = min(reduced, least.get(column.layer, math.inf))
        entries = [[rows.index({"kind": "paths", "layer": layer}), value] for layer, value in least.items()]
        step["rows"] += entries
        return entries

    def of_edges(self):
        """With a column for each edge of the part, whatever splits and slacks have removed."""
        return replace(self, columns=[self.model.column(edge) for edge in self.model.cost if edge[1] in self.nodes])

    def keeping(self, kept):
        return replace(self, columns=[column for column, keep in zip(self.columns, kept, strict=True) if keep])

    def listing(self, rows, step):
        """The paths below the slack that hold all forced edges at their nodes."""

        def is_whole(column):
            own = (edge for edge in self.forced if self.model.layer[edge[1]] == column.layer)
            return all(edge in column.edges for edge in own if not set(edge).isdisjoint(column.nodes))

        below = self.keeping(self.reduced(rows, step) < step["slack"])
        return replace(below if self.listed else below.keeping(map(is_whole, below.columns)), listed=True)

    def sides(self, rows, number, at):
        row, (low, high) = rows[number], self.limits(rows, number)
        down = replace(self, ranges=self.ranges | {number: (low, at if high is None else min(at, high))})
        up = replace(self, ranges=self.ranges | {number: (at + 1 if low is None else max(low, at + 1), high)})
        if row["kind"] not in ("edge", "together") or at:
            return down, up
        two = pair(*row["nodes"])
        if not self.listed:
            down = down.keeping(two not in column.edges for column in down.columns)
        if row["kind"] == "edge":
            return down, replace(up, forced=up.forced | {two})
        down = down.keeping(column.hubs != two for column in down.columns)
        if self.listed:
            down = down.keeping(len(set(two) & set(column.nodes)) != 2 for column in down.columns)
            up = up.keeping(len(set(two) & set(column.nodes)) != 1 for column in up.columns)
        return down, up
