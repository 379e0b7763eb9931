"""A solution of the master, in the terms that separation and branching need."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ringnet.solver.engine.exact.columns import FIRST, NOBODY, to_walks
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network


class LayerPoint:
    """One layer's columns of positive value. Matrices number its nodes from 0; `first` is the network's number."""

    def __init__(self, network: Network, layer: int, columns: Array, values: Array) -> None:
        self.layer, self.columns, self.values = layer, columns, values
        self.first, self.size = int(network.first[layer]), len(network.nodes(layer))
        self.rule, self._network = network.rules[layer], network

    @cached_property
    def costs(self) -> Array:
        """By two nodes, the cost of their edge; infinite if there is none."""
        nodes = self._network.nodes(self.layer)
        return self._network.cost(nodes[:, None], nodes)

    @cached_property
    def visits(self) -> Array:
        """By node and column, how often the path is there."""
        visits = np.zeros((self.size, len(self.columns)), dtype=np.int8)
        column, place = np.nonzero(self.columns[:, FIRST:] != NOBODY)
        np.add.at(visits, (self.columns[column, FIRST + place] - self.first, column), 1)
        return visits

    @cached_property
    def holds(self) -> Array:
        return self.visits > 0

    @cached_property
    def together(self) -> Array:
        """By two nodes, the weight of the paths that hold both."""
        together = np.zeros((self.size, self.size))
        for column, value in zip(self.holds.T, self.values, strict=True):
            nodes = np.flatnonzero(column)
            together[nodes[:, None], nodes] += value
        return together

    @cached_property
    def edges(self) -> Array:
        """By two nodes, the weight of the paths that use the edge between them."""
        edges = np.zeros((self.size, self.size))
        column, place = np.nonzero(self.columns[:, FIRST + 1 :] != NOBODY)
        ends = self.columns[column, FIRST + place] - self.first, self.columns[column, FIRST + place + 1] - self.first
        np.add.at(edges, ends, self.values[column])
        return edges + edges.T


Point = dict[int, LayerPoint]


def make_point(network: Network, columns: Array, values: Array) -> Point:
    layers = np.where(values > 1e-9, network.layer[columns[:, FIRST]], 0)
    return {k: LayerPoint(network, k, columns[layers == k], values[layers == k]) for k in network.path_layers}


def rounded(network: Network, point: Point, ranks: Callable[[LayerPoint], Array]) -> Design | None:
    """The design made of the paths of least rank that fit together, if those cover every node."""
    path_of = [0] * int(network.first[2]) + [NOBODY] * (network.size - int(network.first[2]))
    chosen = []
    for part in point.values():
        for walk in to_walks(part.columns[np.argsort(ranks(part), kind="stable")]):
            fits = path_of[walk[0]] == path_of[walk[-1]] and all(path_of[v] == NOBODY for v in walk[1:-1])
            if fits and len(set(walk)) == len(walk):
                chosen.append(walk)
                for v in walk[1:-1]:
                    path_of[v] = len(chosen)
        if NOBODY in path_of[: part.first + part.size]:
            return None
    return Design.of_walks(network.size, chosen)
