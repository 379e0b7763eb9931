"""Each node's cheapest edges, within its layer or to the layer above. Node i is the instance's node `order[i]`."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.metrics import embedding, minkowski_order
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.costs import arcs

NEAR = np.dtype([("node", np.int32), ("cost", np.float64)])
FEW = 400  # nodes; up to here, sorting all costs is quicker than importing a k-d tree
CROWD = 5  # nodes on one point; fewer all fit into the shortest list that any method reads


class Lists(NamedTuple):
    """Each node's cheapest edges of one kind."""

    near: Array  # NEAR by node and rank, cheapest first
    length: Array  # by node, how many of those are filled in
    beyond: Array  # by node, the least cost of an edge that is not listed


def cheapest_edges(
    instance: Instance, order: Array, above: int, width: int, among: Array | None, threads: int
) -> Lists:
    """For each node, the `width` cheapest edges to the nodes `among` those that lie `above` (0 or 1) layers higher."""
    size, layers = len(order), instance.layers[order]
    among = np.ones(size, dtype=bool) if among is None else among
    lists = Lists(np.zeros((size, width), dtype=NEAR), np.zeros(size, dtype=np.int32), np.full(size, np.inf))
    if not instance.is_dense:
        _fill_from_edges(lists, instance, order, above, among)
        return lists
    for layer in range(1 + above, instance.num_layers + 1):
        nodes, targets = np.flatnonzero(layers == layer), np.flatnonzero((layers == layer - above) & among)
        _fill_from_points(lists, instance, order, nodes, targets, 1 - above, threads)
        if not above:
            _spread_crowds(lists, instance, order, targets)
    return lists


def crowds(lists: Lists, instance: Instance, order: Array, nodes: Array) -> list[Array]:
    """The groups of at least CROWD on one point, among some nodes of one layer of a dense instance."""
    costs = lists.near["cost"]
    tied = nodes[(lists.length[nodes] >= CROWD - 1) & (costs[nodes, CROWD - 2] == costs[nodes, 0])]
    if len(tied) < CROWD:
        return []
    _, place, counts = np.unique(_points(instance, order[tied]), axis=0, return_inverse=True, return_counts=True)
    members, ends = tied[np.argsort(place.ravel(), kind="stable")], np.cumsum(counts)
    return [
        members[end - count : end] for end, count in zip(ends[counts >= CROWD], counts[counts >= CROWD], strict=True)
    ]


def kd_tree(points: Array, leafsize: int = 10) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, leafsize)


def _points(instance: Instance, positions: Array) -> Array:
    assert instance.metric is not None and instance.coords is not None
    return embedding(instance.metric, instance.coords[positions])


def _fill_from_edges(lists: Lists, instance: Instance, order: Array, above: int, among: Array) -> None:
    layers, (tails, heads, values) = instance.layers[order], arcs(instance, order)
    wanted = np.flatnonzero((layers[tails] - layers[heads] == above) & among[heads])
    onward = (heads[wanted] - tails[wanted]) % len(order)  # among equal costs, not the same heads for every tail
    wanted = wanted[np.lexsort((onward, values[wanted], tails[wanted]))]
    tails, heads, values = tails[wanted], heads[wanted], values[wanted]
    rank = np.arange(len(tails)) - np.searchsorted(tails, tails)
    width = lists.near.shape[1]
    kept = rank < width
    lists.near["node"][tails[kept], rank[kept]] = heads[kept]
    lists.near["cost"][tails[kept], rank[kept]] = values[kept]
    lists.length[:] = np.bincount(tails[kept], minlength=len(order))
    lists.beyond[tails[rank == width]] = values[rank == width]


def _fill_from_points(
    lists: Lists, instance: Instance, order: Array, nodes: Array, targets: Array, itself: int, threads: int
) -> None:
    """`itself` is 1 if a node may be among the targets."""
    assert instance.metric is not None
    count = min(lists.near.shape[1], len(targets) - itself)
    if count <= 0:
        return
    tree = kd_tree(_points(instance, order[targets])) if len(nodes) * len(targets) > FEW**2 else None
    norm = minkowski_order(instance.metric)

    def fill(part: Array) -> None:
        if tree is None:
            found = np.broadcast_to(targets, (len(part), len(targets)))
        else:
            ranks = np.arange(1, count + itself + 1)
            found = targets[tree.query(_points(instance, order[part]), ranks, p=norm)[1]]
        values = instance.cost(order[part, None], order[found])
        cheapest = np.argsort(values, axis=1, kind="stable")[:, :count]  # drops the node itself
        lists.near["node"][part, :count] = np.take_along_axis(found, cheapest, axis=1)
        lists.near["cost"][part, :count] = np.take_along_axis(values, cheapest, axis=1)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, np.array_split(nodes, 1 + len(nodes) // 8192)))
    lists.length[nodes] = count
    if count < len(targets) - itself:
        lists.beyond[nodes] = lists.near["cost"][nodes, count - 1]


def _spread_crowds(lists: Lists, instance: Instance, order: Array, nodes: Array) -> None:
    """Nodes on one point would all list the same few of them. Stand them in a circle, and list those beside each.

    The other nodes of a list follow in their order, also those that a rounded metric makes just as cheap. No edge is
    cheaper than one within a crowd, so the cost at each rank stays as it is.
    """
    for crowd in crowds(lists, instance, order, nodes):
        length = int(lists.length[crowd[0]])
        ranks, listed = np.arange(min(len(crowd) - 1, length)), lists.near["node"][crowd, :length]
        steps = (ranks // 2 + 1) * (1 - 2 * (ranks % 2))  # 1, -1, 2, -2, ...
        beside = crowd[(np.arange(len(crowd))[:, None] + steps) % len(crowd)]
        others_first = np.take_along_axis(listed, np.argsort(np.isin(listed, crowd), axis=1, kind="stable"), axis=1)
        lists.near["node"][crowd, :length] = np.hstack([beside, others_first])[:, :length]
