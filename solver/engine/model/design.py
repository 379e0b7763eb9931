"""The paths of a design as two arrays, and their conversion to and from a Solution."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ringnet import Path, Solution
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network

NO_HUB = -1
ABSENT = -2

Walk = Sequence[int]  # a path with its hubs: hub, nodes..., hub


class Design(NamedTuple):
    """The paths below the ring, as each node's two neighbours. Both are ABSENT for a node on no path."""

    before: Array  # by node, its predecessor; at a path's head that is the hub, or NO_HUB
    after: Array  # by node, its successor; likewise at the tail

    @staticmethod
    def empty(size: int) -> "Design":
        return Design(np.full(size, ABSENT, dtype=np.int32), np.full(size, ABSENT, dtype=np.int32))

    @staticmethod
    def of_walks(size: int, walks: Iterable[Walk]) -> "Design":
        before, after = [ABSENT] * size, [ABSENT] * size
        for walk in walks:
            for at in range(1, len(walk) - 1):
                before[walk[at]], after[walk[at]] = walk[at - 1], walk[at + 1]
        return Design(np.array(before, dtype=np.int32), np.array(after, dtype=np.int32))

    def copy(self) -> "Design":
        return Design(self.before.copy(), self.after.copy())

    def adopt(self, part: "Design") -> None:
        """Take over the nodes that another design has placed."""
        placed = part.before != ABSENT
        self.before[placed], self.after[placed] = part.before[placed], part.after[placed]

    def heads(self, network: Network) -> Array:
        return np.flatnonzero((self.before != ABSENT) & (self.before < network.first[network.layer]))

    def walks(self, network: Network) -> Iterator[list[int]]:
        after = self.after.tolist()
        heads = self.heads(network)
        for head, first in zip(heads.tolist(), network.first[network.layer[heads]].tolist(), strict=True):
            walk = [int(self.before[head]), head]
            while walk[-1] >= first:
                walk.append(after[walk[-1]])
            yield walk

    def components(self, network: Network, layer: int) -> Array:
        """A label for each node, shared by each path of `layer` and all that hangs below it: the head of that path."""
        label = np.where(self.before >= network.first[layer], self.before, np.arange(network.size, dtype=np.int32))
        while ((further := label[label]) != label).any():
            label = further
        return label

    def lacking(self, network: Network) -> Array:
        """The required links below the ring that the design does not hold."""
        links = network.required[network.required[:, 1] >= network.first[2]]
        return links[(self.before[links[:, 1]] != links[:, 0]) & (self.after[links[:, 1]] != links[:, 0])]

    def cost(self, network: Network) -> float:
        """The cost of the paths and uplinks. It is infinite if a required link is lacking."""
        return math.inf if len(self.lacking(network)) else math.fsum(self.edge_costs(network).tolist())

    def edge_costs(self, network: Network) -> Array:
        nodes, heads = np.flatnonzero(self.after != ABSENT), self.heads(network)
        return network.cost(np.append(nodes, heads), np.append(self.after[nodes], self.before[heads]))


def holding_required(network: Network, walks: Sequence[Walk]) -> Sequence[Walk]:
    """The walks that hold every required link of their nodes, within the layer or upwards."""
    if not len(network.required):
        return walks
    wanted: dict[int, set[int]] = defaultdict(set)
    for u, v in network.required.tolist():
        wanted[v].add(u)
        if network.layer[u] == network.layer[v]:
            wanted[u].add(v)
    return [
        walk
        for walk in walks
        if all(wanted[v] <= {u, w} for u, v, w in zip(walk, walk[1:], walk[2:], strict=False) if v in wanted)
    ]


def to_solution(network: Network, ring: Array, design: Design) -> Solution:
    ids = [network.instance.ids[position] for position in network.order.tolist()]
    paths = [
        Path(network.layer[walk[1]], (ids[walk[0]], ids[walk[-1]]), [ids[node] for node in walk[1:-1]])
        for walk in design.walks(network)
    ]
    return Solution(ring=[ids[node] for node in ring], paths=paths)


def from_solution(network: Network, solution: Solution) -> tuple[Array, Design]:
    """Whatever of a solution still fits the network: an order of layer 1, and pieces of paths."""
    index, renumbered, layer = network.instance.index, np.argsort(network.order).tolist(), network.layer.tolist()
    beside: list[list[int]] = [[] for _ in layer]
    hub = [NO_HUB] * network.size
    for a, b in solution.edges.tolist():
        if a in index and b in index and a != b:
            u, v = sorted((renumbered[index[a]], renumbered[index[b]]))
            if layer[u] + 1 == layer[v]:
                hub[v] = u
            elif layer[u] == layer[v] and len(beside[u]) < 2 and len(beside[v]) < 2:
                beside[u].append(v)
                beside[v].append(u)
    ring, walks = [], []
    for chain in chains(beside):
        if layer[chain[0]] == 1:
            ring += chain
        elif len(chain) > 1:
            most = network.rules[layer[chain[0]]].most
            pieces = (chain[at : at + most] for at in range(0, len(chain), most))
            walks += [[hub[piece[0]], *piece, hub[piece[-1]]] for piece in pieces]
    return np.array(ring), Design.of_walks(network.size, walks)


def chains(beside: list[list[int]]) -> Iterator[list[int]]:
    """The paths, and then the cycles, of a graph without branches."""
    seen = [False] * len(beside)
    for start in sorted(range(len(beside)), key=lambda node: len(beside[node]) == 2):
        chain = []
        node: int | None = None if seen[start] else start
        while node is not None:
            seen[node] = True
            chain.append(node)
            node = next((other for other in beside[node] if not seen[other]), None)
        if chain:
            yield chain
