"""What a single failure can do to a network, by NetworkX and without regard to layers."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from ringnet.ids import NodeId
from ringnet.instance import Ints
from ringnet.validator.layered import LayeredGraph, components


class WeakPoints(NamedTuple):
    """The nodes and edges whose loss splits a component, as positions."""

    nodes: list[int]
    edges: list[tuple[int, int]]


@dataclass(frozen=True)
class SingleFailures:
    """Whether a design is connected, and the nodes and links whose failure alone would split it."""

    connected: bool
    cut_nodes: tuple[NodeId, ...]
    cut_links: tuple[tuple[NodeId, ...], ...]

    @property
    def survives(self) -> bool:
        return self.connected and not self.cut_nodes and not self.cut_links


def single_failures(design: LayeredGraph) -> SingleFailures:
    """A second opinion on conditions (i)-(v), which imply that a design survives any single failure."""
    nodes, edges = weak_points(design.edges)
    connected = not components(design.count, design.edges).any()
    return SingleFailures(connected, design.ids(nodes), tuple(map(design.ids, edges)))


def weak_points(edges: Ints) -> WeakPoints:
    """A node in two biconnected components is a cut node, and a component of two nodes is a bridge."""
    import networkx as nx  # here, so that solvers can validate without loading it

    graph = nx.Graph()
    graph.add_edges_from(zip(*edges.T.tolist(), strict=True))
    blocks = list(nx.biconnected_components(graph))
    graph.clear()  # a Graph is in a reference cycle, and would keep its memory until the next collection
    shared = Counter(node for block in blocks for node in block) if len(blocks) > 1 else Counter()
    return WeakPoints(
        nodes=sorted(node for node, times in shared.items() if times > 1),
        edges=sorted((min(block), max(block)) for block in blocks if len(block) == 2),
    )
