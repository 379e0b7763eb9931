"""Instances with a known feasible design: a small one to edit, and one of any size."""

import math

from ringnet import Instance, Path, Solution


def town(**changes):
    """Layer 1 is nodes 1-6, layer 2 is 7-11 and layer 3 is 12-18."""
    instance = Instance(
        name="town",
        ids=range(1, 19),
        layers=[1] * 6 + [2] * 5 + [3] * 7,
        bounds={2: (1, 2), 3: (1, 3)},
        coords=[(node * 37 % 101, node * node * 13 % 89) for node in range(1, 19)],
        metric="euclidean",
    )
    return instance.replace(**changes)


DESIGN = Solution(
    ring=[1, 2, 3, 4, 5, 6],
    paths=[
        Path(2, (1, 2), [7, 8, 9]),
        Path(2, (3, 5), [10, 11]),
        Path(3, (7, 9), [12, 13, 14, 15]),
        Path(3, (10, 11), [16, 17, 18]),
    ],
)
COST = sum(math.dist(town().coords[u - 1], town().coords[v - 1]) for u, v in DESIGN.edges)


def edited(remove=(), add=(), **claims):
    """DESIGN as bare edges, with some taken out and others put in."""
    kept = [edge for edge in DESIGN.edges.tolist() if set(edge) not in map(set, remove)]
    assert len(kept) == len(DESIGN.edges) - len(remove)
    return Solution(edges=[*kept, *add], **claims)


def one_long_path(count):
    """A dense instance whose last layer is a single path of `count` nodes in a row, with its design."""
    instance = Instance(
        ids=range(count + 5),
        layers=[1, 1, 1, 2, 2] + [3] * count,
        bounds={2: (1, 1), 3: (1, 10**30)},
        coords=[(0, 0)] * 5 + [(x, 0) for x in range(count)],
        metric="euclidean",
    )
    return instance, Solution(ring=[0, 1, 2], paths=[Path(2, (0, 1), [3, 4]), Path(3, (3, 4), range(5, count + 5))])
