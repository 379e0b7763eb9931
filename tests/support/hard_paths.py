"""Seeded instances whose paths are hard to bound: tied costs, sites in one place or a few, and many required links."""

from itertools import combinations, pairwise

import numpy as np

from ringnet import Instance

BOUNDS = {2: (1, 7), 3: (1, 11)}


def tied_costs(size, seed):
    """Every link costs 0, 1 or 2, so that the optimum is a small whole number and many designs have it."""
    rng = np.random.default_rng([size, seed])
    pairs = size // 6
    layers = np.array([1] * (size - 4 * pairs) + [2] * 2 * pairs + [3] * 2 * pairs)
    edges = [(u, v) for u, v in combinations(range(size), 2) if abs(layers[u] - layers[v]) <= 1]
    free = rng.choice([4, 6, 8]) / size
    costs = rng.choice(3, len(edges), p=[free, (1 - free) / 2, (1 - free) / 2])
    most = 1 + seed % 3
    return Instance(ids=range(size), layers=layers, bounds={2: (1, most), 3: (1, most)}, edges=edges, edge_costs=costs)


def one_place(size, seed, away=3):
    """All sites on one point but a few. With an odd seed the layers have equal chances of those, else only the last."""
    rng = np.random.default_rng([size, seed])
    layers = _layers(size)
    coords = np.zeros((size, 2))
    chances = 1 / np.bincount(layers)[layers] if seed % 2 else 1.0 * (layers == 3)
    coords[rng.choice(size, away, replace=False, p=chances / chances.sum())] = rng.uniform(-1000, 3000, (away, 2))
    return Instance(ids=range(size), layers=layers, bounds=BOUNDS, coords=coords, metric="euclidean")


def clustered_towns(ring, seed, clusters=8, below=(20, 41)):
    """All layers in a few tight clusters, so that some clusters lack hubs. `below` are the sizes of layers 2 and 3."""
    rng = np.random.default_rng([ring, seed])
    layers = np.repeat([1, 2, 3], [ring, *below])
    centres = rng.uniform(0, 1e6, (clusters, 2))
    coords = centres[rng.integers(clusters, size=len(layers))] + rng.normal(0, 5, (len(layers), 2))
    return Instance(ids=range(len(layers)), layers=layers, bounds=BOUNDS, coords=coords, metric="euclidean")


def many_required(size, seed):
    """Half the links of a design that was drawn without regard to cost are required."""
    rng = np.random.default_rng([size, seed])
    layers = _layers(size)
    above = [np.flatnonzero(layers == 1)]
    links = list(pairwise([*above[0], above[0][0]]))
    for layer in (2, 3):
        nodes = np.flatnonzero(layers == layer)
        paths = np.array_split(nodes, max(1, len(nodes) // 5))
        for path in paths:
            first_hub, last_hub = rng.choice(above[rng.integers(len(above))], 2, replace=False)
            links += pairwise([first_hub, *path, last_hub])
        above = paths
    required = [link for link in links if rng.random() < 0.5]
    coords = rng.integers(10_000, size=(size, 2))
    return Instance(ids=range(size), layers=layers, bounds=BOUNDS, coords=coords, metric="euc_2d", required=required)


def _layers(size):
    ring, middle = max(3, round(size**0.5 / 2)), max(4, size // 10)
    return np.array([1] * ring + [2] * middle + [3] * (size - ring - middle))
