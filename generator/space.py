"""Nearness among sites, from coordinates (in linear memory) or from a distance matrix."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.spatial import KDTree

from ringnet.errors import InputError
from ringnet.files.sources.sites import Sites
from ringnet.instance import Ints
from ringnet.metrics import Floats, embedding, minkowski_order


class SiteSpace(ABC):
    """Arguments hold node positions."""

    @abstractmethod
    def distance(self, u: Ints, v: Ints) -> Floats:
        """Values that rank pairs as their costs do; `u` and `v` broadcast."""

    @abstractmethod
    def nearest(self, nodes: Ints, among: Ints, count: int) -> Ints:
        """For each node, the indices into `among` of its `count` nearest, nearest first."""

    @abstractmethod
    def remoteness(self, nodes: Ints, groups: Ints) -> Floats:
        """How far each node is from the middle of its group. Groups are numbered from 0 without gaps."""

    def neighbours(self, nodes: Ints, count: int) -> Ints:
        """For each node, the indices into `nodes` of up to `count` nearest others."""
        found = self.nearest(nodes, nodes, min(count + 1, len(nodes)))
        dropped = found == np.arange(len(nodes))[:, None]
        dropped[:, -1] |= ~dropped.any(axis=1)  # among coincident nodes, one may miss its own list
        return found[~dropped].reshape(len(nodes), -1)


class PointSpace(SiteSpace):
    def __init__(self, metric: str, coords: Floats) -> None:
        self._points = np.ascontiguousarray(embedding(metric, coords))
        self._order = minkowski_order(metric)

    def distance(self, u: Ints, v: Ints) -> Floats:
        return np.linalg.norm(self._points[u] - self._points[v], self._order, axis=-1)

    def nearest(self, nodes: Ints, among: Ints, count: int) -> Ints:
        _, found = KDTree(self._points[among]).query(self._points[nodes], count, p=self._order)
        return found.astype(np.int64, copy=False).reshape(len(nodes), count)

    def remoteness(self, nodes: Ints, groups: Ints) -> Floats:
        points = self._points[nodes]
        centroids = np.column_stack([np.bincount(groups, axis) for axis in points.T]) / np.bincount(groups)[:, None]
        return np.square(points - centroids[groups]).sum(axis=1)


class MatrixSpace(SiteSpace):
    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix

    def distance(self, u: Ints, v: Ints) -> Floats:
        return self._matrix[u, v]

    def nearest(self, nodes: Ints, among: Ints, count: int) -> Ints:
        return np.argsort(self._matrix[np.ix_(nodes, among)], axis=1, kind="stable")[:, :count]

    def remoteness(self, nodes: Ints, groups: Ints) -> Floats:
        return self._matrix[np.ix_(nodes, nodes)].sum(axis=1, where=groups[:, None] == groups)


def is_located(sites: Sites) -> bool:
    """Whether the distance between any two sites is known."""
    if sites.matrix is not None:
        return True
    return sites.coords is not None and sites.metric is not None and not np.isnan(sites.coords[:, :2]).any()


def space_of(sites: Sites, origin: str, purpose: str) -> SiteSpace:
    """The sites' distances, or an error saying that `purpose` needs them."""
    if sites.matrix is not None:
        return MatrixSpace(sites.matrix)
    if sites.coords is None or sites.metric is None:
        raise InputError(f"{origin}: the sites have no coordinates, which {purpose}")
    if len(lost := np.flatnonzero(np.isnan(sites.coords[:, :2]).any(axis=1))):
        others = f" and {len(lost) - 1} more have" if len(lost) > 1 else " has"
        raise InputError(f"{origin}: site {sites.ids[lost[0]]}{others} no coordinates, which {purpose}")
    return PointSpace(sites.metric, sites.coords)
