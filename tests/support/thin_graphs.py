"""Thin graphs: a planted design, hidden among a few random edges that cost the same as its own."""

from itertools import pairwise
from random import Random

from ringnet import Instance

UPWARDS = 0.4  # the share of the extra edges that are uplinks


def thin_graph(size, seed, extra=1.0, bounds=((1, 5), (1, 7)), layers=None, required=0.0):
    """An instance of `size` nodes, and the cost of the design that is planted in it.

    `extra` is the number of random edges per node. `bounds` has the least and most edges of a path for each layer below
    the ring, and `layers` the sizes of all layers but the last. `required` is the share of the planted edges that
    every design must hold.
    """
    random = Random(seed)
    layers = layers or _usual_layers(size, len(bounds))
    layer_of = [layer for layer, count in enumerate([*layers, size - sum(layers)], 1) for _ in range(count)]
    nodes = {layer: [v for v in range(size) if layer_of[v] == layer] for layer in set(layer_of)}

    ring = random.sample(nodes[1], len(nodes[1]))
    planted, above = list(pairwise([*ring, ring[0]])), [ring]
    for layer, (least, most) in enumerate(bounds, 2):
        paths = _cut(random.sample(nodes[layer], len(nodes[layer])), least + 1, most + 1, random)
        for path in paths:
            first, last = random.sample(random.choice(above), 2)
            planted += pairwise([first, *path, last])
        above = paths
    planted = [(min(edge), max(edge)) for edge in planted]

    edges = set(planted)
    for _ in range(round(extra * size)):
        u = random.randrange(size)
        v = random.choice(nodes[layer_of[u] - (layer_of[u] > 1 and random.random() < UPWARDS)])
        if u != v:
            edges.add((min(u, v), max(u, v)))
    costs = {edge: random.randint(1, 100) for edge in sorted(edges)}
    instance = Instance(
        name=f"thin-{size}-{seed}",
        ids=range(1, size + 1),
        layers=layer_of,
        bounds=dict(enumerate(bounds, 2)),
        edges=list(costs),
        edge_costs=list(costs.values()),
        required=random.sample(planted, round(required * len(planted))) or None,
    )
    return instance, sum(costs[edge] for edge in planted)


def _usual_layers(size, path_layers):
    """A ring of 8, and a tenth of the nodes in layer 2; with more layers, each has a fifth as many as the next."""
    if path_layers == 2:
        return [8, size // 10]
    return [8, *(size // 5**depth for depth in range(path_layers - 1, 0, -1))]


def _cut(nodes, fewest, most, random):
    """The nodes in pieces of random sizes from `fewest` to `most`."""
    pieces, at = [], 0
    while left := len(nodes) - at:
        sizes = [size for size in range(fewest, most + 1) if size <= left and _divides(left - size, fewest, most)]
        if not sizes:
            raise ValueError(f"{len(nodes)} nodes do not fill paths of {fewest} to {most}")
        pieces.append(nodes[at : at + random.choice(sizes)])
        at += len(pieces[-1])
    return pieces


def _divides(count, fewest, most):
    return -(-count // most) * fewest <= count
