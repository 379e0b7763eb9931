import numpy as np
import pytest

from ringnet import Instance, Path, Solution


def _groups(nodes, points, size):
    """Cut nodes into compact groups of `size` or more, each ordered along its longer side."""
    nodes = nodes[np.argsort(points[nodes, np.ptp(points[nodes], axis=0).argmax()], kind="stable")]
    if len(nodes) < 2 * size:
        return [nodes]
    cut = len(nodes) // size // 2 * size
    return _groups(nodes[:cut], points, size) + _groups(nodes[cut:], points, size)


def _network(sizes=(4, 12, 34), seed=0, names=(), **changes):
    """Random sites in a 1000 by 700 box with a feasible design. `names` replaces the first ids, s0, s1, ..."""
    layers = np.repeat(np.arange(1, len(sizes) + 1), sizes)
    points = np.random.default_rng(seed).random((len(layers), 2)) * [1000, 700]
    ids = np.array([*names, *(f"s{node}" for node in range(len(names), len(layers)))], dtype=object)
    ring = np.argsort(np.arctan2(*(points[: sizes[0]] - points[: sizes[0]].mean(axis=0)).T))
    above, paths = [ring], []
    for layer in range(2, len(sizes) + 1):
        centres = np.array([points[group].mean(axis=0) for group in above])
        groups = _groups(np.flatnonzero(layers == layer), points, 4)
        for group in groups:
            home = above[np.hypot(*(centres - points[group].mean(axis=0)).T).argmin()]
            first, last = (home[np.argsort(np.hypot(*(points[home] - points[end]).T))] for end in group[[0, -1]])
            paths.append(Path(layer, ids[[first[0], last[int(last[0] == first[0])]]], ids[group]))
        above = groups
    bounds = dict.fromkeys(range(2, len(sizes) + 1), (1, 6))
    instance = Instance(name="town", ids=ids, layers=layers, bounds=bounds, coords=points, metric="euclidean")
    return instance.replace(**changes), Solution(ring=ids[ring], paths=paths)


@pytest.fixture(scope="session")
def network():
    return _network


@pytest.fixture(scope="session")
def broken():
    """Drop the last uplink of a design, and add an edge to a site that does not exist."""

    def damage(solution):
        return Solution(edges=[*solution.edges.tolist()[:-1], (solution.ring[0], "nowhere")])

    return damage
