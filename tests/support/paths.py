"""Every path and every design of a small network, and what a row of the master means for a path, by definition."""

import math
from itertools import pairwise, permutations, product

import numpy as np
from oracle import splits


def walk_cost(network, walk):
    return float(network.cost(np.array(walk[:-1]), np.array(walk[1:])).sum())


def all_walks(network, layer):
    """Each as hub, nodes, hub, with the lower hub first; and its cost."""
    everyone = np.arange(network.size)
    price = network.cost(everyone[:, None], everyone[None, :]).tolist()
    hubs = [pair for pair in permutations(network.nodes(layer - 1).tolist(), 2) if pair[0] < pair[1]]
    for size in range(network.least[layer], network.most[layer] + 1):
        for nodes, (a, b) in product(permutations(network.nodes(layer).tolist(), size), hubs):
            cost = sum(price[u][v] for u, v in pairwise((a, *nodes, b)))
            if cost < math.inf:
                yield (a, *nodes, b), cost


def layer_designs(network, layer, groups_above):
    """Every way to lay out one layer of a dense network, under paths with these sets of nodes."""
    hubs = [pair for group in groups_above for pair in permutations(group, 2) if pair[0] < pair[1]]
    for groups in splits(tuple(network.nodes(layer).tolist()), network.least[layer] - 1, network.most[layer] - 1):
        ways = ([(a, *order, b) for order in permutations(group) for a, b in hubs] for group in groups)
        yield from product(*ways)


def coefficient(network, row, walk):
    nodes, layer = walk[1:-1], network.layer[walk[1]]
    if layer == row.layer and row.counts_edges:
        return sum(u in row.nodes and v in row.nodes for u, v in pairwise(nodes))
    if layer == row.layer:
        weights = row.weights or [1] * len(row.nodes)
        return row.table[sum(weight for v, weight in zip(row.nodes, weights, strict=True) if v in nodes)]
    return int(layer == row.layer + 1 and row.through in nodes and (walk[0], walk[-1]) in row.pairs)
