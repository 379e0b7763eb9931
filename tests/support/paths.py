"""Every path and every design of a small network, and what a row of the master means for a path, by definition."""

import math
from itertools import groupby, pairwise, permutations, product

import numpy as np
from oracle import splits


def walk_cost(network, walk):
    return float(network.cost(np.array(walk[:-1]), np.array(walk[1:])).sum())


def all_walks(network, layer):
    """Each as hub, nodes, hub, with the lower hub first; and its cost."""
    everyone = np.arange(network.size)
    price = network.cost(everyone[:, None], everyone[None, :]).tolist()
    hubs = [pair for pair in permutations(network.nodes(layer - 1).tolist(), 2) if pair[0] < pair[1]]
    for size in range(network.rules[layer].least, network.rules[layer].most + 1):
        for nodes, (a, b) in product(permutations(network.nodes(layer).tolist(), size), hubs):
            cost = sum(price[u][v] for u, v in pairwise((a, *nodes, b)))
            if cost < math.inf:
                yield (a, *nodes, b), cost


def layer_designs(network, layer, groups_above):
    """Every way to lay out one layer of a dense network, under paths with these sets of nodes."""
    hubs = [pair for group in groups_above for pair in permutations(group, 2) if pair[0] < pair[1]]
    for groups in splits(
        tuple(network.nodes(layer).tolist()), network.rules[layer].least - 1, network.rules[layer].most - 1
    ):
        ways = ([(a, *order, b) for order in permutations(group) for a, b in hubs] for group in groups)
        yield from product(*ways)


def coefficient(network, row, walk):
    """By the definitions of docs/proofs.md. A walk may repeat nodes, and a rank-1 row with a memory forgets."""
    nodes, kind, given = walk[1:-1], row.quantity.kind, dict(row.quantity.arguments)
    layer = network.layer[nodes[0]]
    if kind == "link":
        if layer == network.layer[given["node"]]:
            return nodes.count(given["node"]) * ((walk[0], walk[-1]) in given["pairs"])
        return -any(a in nodes and b in nodes for a, b in given["pairs"])
    if kind == "paths":
        return int(layer == given["layer"])
    if kind == "edge":
        return sum({u, v} == set(given["nodes"]) for u, v in pairwise(walk)) * (layer == row.layer)
    if kind == "together":
        return int(set(given["nodes"]) <= set(nodes))
    if kind == "capacity":
        return sum(v in given["nodes"] and u not in given["nodes"] for u, v in pairwise(walk[:-1]))
    weights = dict(zip(given["nodes"], given["weights"], strict=True))
    stretches = groupby(nodes, lambda v: not row.memory or v in row.memory)
    return sum(sum(weights.get(v, 0) for v in stretch) // given["divisor"] for _, stretch in stretches)
