"""A set of edges seen layer by layer: a design, or all the edges of a sparse instance."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ringnet import Instance
from ringnet.ids import NodeId
from ringnet.instance import Ints

NAMED_IN_FULL = 12


class Groups:
    """Values grouped by a node position: `groups[node]` is a list."""

    def __init__(self, keys: Ints, values: Ints, count: int) -> None:
        self._values = values[np.argsort(keys, kind="stable")].tolist()
        self._starts = [0, *np.bincount(keys, minlength=count).cumsum().tolist()]

    def __getitem__(self, key: int) -> list[int]:
        return self._values[self._starts[key] : self._starts[key + 1]]


class LayeredGraph:
    """Distinct edges, split into those within a layer and uplinks. Nodes are positions in the instance.

    A *piece* is a connected component of one layer. It goes by its first node, which is `piece[node]` for each
    of its nodes. In a feasible design the pieces are the ring and the paths.
    """

    def __init__(self, instance: Instance, edges: Ints) -> None:
        self.instance = instance
        self.edges = edges
        self.layer = instance.layers
        self.count = instance.num_nodes
        u, v = edges.T
        step = self.layer[u] - self.layer[v]
        self.within = edges[step == 0]
        self.uplinks = np.concatenate([edges[step == 1], edges[step == -1, ::-1]])  # rows of (node, hub)
        self.degree = self.tally(self.within.ravel())
        self.uplink_count = self.tally(self.uplinks[:, 0])
        self.piece = components(self.count, self.within)
        self.piece_size = self.tally(self.piece)

    def tally(self, nodes: Ints) -> Ints:
        """How often each node occurs in `nodes`."""
        return np.bincount(nodes, minlength=self.count)

    @cached_property
    def neighbours(self) -> Groups:
        """Each node's neighbours within its layer."""
        return Groups(self.within.ravel(), self.within[:, ::-1].ravel(), self.count)

    @cached_property
    def hubs(self) -> Groups:
        """Each node's neighbours in the layer above."""
        return Groups(self.uplinks[:, 0], self.uplinks[:, 1], self.count)

    @cached_property
    def members(self) -> Groups:
        """Each piece's nodes, ascending."""
        return Groups(self.piece, np.arange(self.count), self.count)

    @cached_property
    def bounds(self) -> tuple[Ints, Ints]:
        """The min and max of each node's layer, cut to the number of nodes. They mean nothing in layer 1."""
        limits = [(1, 1), (1, 1), *(self.instance.bounds[layer] for layer in sorted(self.instance.bounds))]
        table = np.array([[min(bound, self.count) for bound in pair] for pair in limits])
        return table[self.layer, 0], table[self.layer, 1]

    def ids(self, nodes: Iterable[int]) -> tuple[NodeId, ...]:
        return tuple(map(self.instance.ids.__getitem__, nodes))

    def name(self, nodes: Sequence[int], separator: str = ", ") -> str:
        """The ids for a message, with the middle of a long list left out."""
        if len(nodes) <= NAMED_IN_FULL:
            return separator.join(map(str, self.ids(nodes)))
        return separator.join([self.name(nodes[:5], separator), "...", self.name(nodes[-2:], separator)])

    def site_name(self, node: int) -> str:
        return f"site {self.name([node])} (layer {self.layer[node]})"


def where(wanted: np.ndarray) -> list[int]:
    return np.flatnonzero(wanted).tolist()


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def components(count: int, edges: Ints) -> Ints:
    """Label each node with the first node of its component, merging labels along all edges at once in each round.

    SciPy has this, but importing it takes longer than the rest of `ringnet validate`.
    """
    label = np.arange(count)
    while len(edges := edges[label[edges[:, 0]] != label[edges[:, 1]]]):
        a, b = label[edges.T]
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while ((jumped := label[label]) != label).any():
            label = jumped
    return label
