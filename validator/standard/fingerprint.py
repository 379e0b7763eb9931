"""A digest of the problem that an instance poses. Its name, ids, order and file form have no part in it.

The records are found by it, so it must never change.
"""

import hashlib

import numpy as np

from ringnet import Instance
from ringnet.instance import Ints
from ringnet.metrics import Floats, distances

MOST_EDGES = 100_000  # to go through one by one; beyond that, sites and their metric stand for a complete instance


def fingerprint(instance: Instance) -> str:
    """Equal digests mean the same layers, bounds, costs and required edges, node for node in `canonical_order`."""
    order = canonical_order(instance)
    rank = np.argsort(order)
    parts = [instance.layers[order], np.array(list(instance.bounds.values())), _sorted(rank[instance.required])]
    if (sites := _sites(instance)) is None:
        edges, costs = instance.all_edges()
        parts.append(_sorted(rank[edges], costs))
    else:
        parts.append(sites[order])
    digest = hashlib.sha256(f"{'edges' if sites is None else instance.metric} {[p.size for p in parts]}".encode())
    for part in parts:
        digest.update((part + 0.0).astype("<f8").tobytes())  # the sum turns -0.0 into 0.0
    return digest.hexdigest()


def canonical_order(instance: Instance) -> Ints:
    """The nodes by layer, then by place or by the costs of their edges. No two of a standard instance tie."""
    if (sites := _sites(instance)) is not None:
        return np.lexsort((*sites.T, instance.layers))
    edges, costs = instance.all_edges()
    ends, others, costs = edges.ravel(), edges[:, ::-1].ravel(), np.repeat(costs, 2)
    sums, squares = (np.bincount(ends, terms, instance.num_nodes) for terms in (costs, costs * costs))
    around = np.bincount(ends, costs * sums[others], instance.num_nodes)  # all exact, for the set's whole costs
    return np.lexsort((around, squares, sums, instance.layers))


def _sites(instance: Instance) -> Floats | None:
    """The coordinates of a large instance in which every pair that may be an edge is one, at its distance."""
    if instance.num_edges <= MOST_EDGES or instance.coords is None or instance.metric is None:
        return None
    if instance.edges is None or instance.edge_costs is None:
        return instance.coords
    sizes = np.bincount(instance.layers)
    if instance.num_edges < (sizes * (sizes - 1) // 2).sum() + (sizes[1:] * sizes[:-1]).sum():
        return None
    by_metric = distances(instance.metric, instance.coords, *instance.edges.T)
    return instance.coords if np.array_equal(by_metric, instance.edge_costs) else None


def _sorted(pairs: Ints, *columns: Floats) -> Floats:
    low, high = np.sort(pairs, axis=1).T
    return np.column_stack([low, high, *columns])[np.lexsort((high, low))]
