"""Required links as segments: stretches of nodes that every design holds in one piece."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import Array

NONE = -1


class Segments(NamedTuple):
    """A node without required links in its layer is a segment of its own. A ring that is required whole is cut open.

    Links that contradict the others are left out, and `consistent` is then false: no design exists.
    """

    mates: Array  # each node's two neighbours on its segment; NONE comes last
    required_hub: Array  # or NONE
    far_end: Array  # for an end of a segment the other end, else NONE
    size: Array  # of the segment, at its ends
    consistent: bool  # whether a design can hold all the required links

    @property
    def open_ends(self) -> Array:
        """The mask of the nodes that can take another link within their layer."""
        return (self.mates >= 0).sum(axis=1) + (self.required_hub >= 0) < 2

    def nodes(self, end: int) -> Iterator[int]:
        """A segment's nodes from one of its ends on."""
        last = NONE
        while end != NONE:
            yield end
            first, second = self.mates[end].tolist()
            last, end = end, second if first == last else first


def make_segments(required: Array, layer: Array, rules: Mapping[int, PathRule]) -> Segments:
    """String the required links together. Each has its lower node first, which for an uplink is the hub."""
    count, ring_size = len(layer), int((layer == 1).sum())
    mates, hubs = np.full((count, 2), NONE, dtype=np.int32), np.full(count, NONE, dtype=np.int32)
    far_end, size = np.arange(count, dtype=np.int32), np.ones(count, dtype=np.int32)
    is_uplink = layer[required[:, 0]] != layer[required[:, 1]]
    hubs[required[is_uplink, 1]] = required[is_uplink, 0]
    consistent = bool((hubs != NONE).sum() == is_uplink.sum())
    room = 2 - (hubs != NONE)
    for u, v in required[~is_uplink].tolist():
        a, b, joined = far_end[u], far_end[v], size[u] + size[v]
        if a == v and size[u] == ring_size and layer[u] == 1:
            continue
        if not (room[u] and room[v]) or a == v or (layer[u] > 1 and rules[layer[u]].room(joined) < 0):
            consistent = False
            continue
        for node, mate in ((u, v), (v, u)):
            mates[node, int(mates[node, 0] != NONE)], far_end[node] = mate, NONE
            room[node] -= 1
        far_end[a], far_end[b], size[a], size[b] = b, a, joined, joined
    return Segments(mates, hubs, far_end, size, consistent)
