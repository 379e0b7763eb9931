"""The distinct paths that the search has passed through, for recombination."""

import math
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, Record, kernel, kernel_inline, scramble
from ringnet.solver.engine.search.records import END, MEMBERS, Search

# A path in the pool.
ENTRY = np.dtype(
    [
        ("key", np.uint64),  # a hash of its hubs and its set of nodes
        ("cost", np.float64),  # of its cheapest order so far
        ("merit", np.float64),  # the value of the best design that held it
        ("start", np.int32),  # where it begins in `Pool.walks`
        ("size", np.int32),  # its nodes, and 0 in a free entry
    ],
    align=True,
)
CAPACITY = 1 << 17


class Pool(NamedTuple):
    """A hash table with the cheapest order of each set of nodes under each pair of hubs."""

    entries: Array  # ENTRY
    walks: Array  # the paths with their hubs, one after the other
    used: Array  # how much of `entries` is filled, and of `walks`

    @staticmethod
    def empty() -> "Pool":
        return Pool(np.zeros(CAPACITY, dtype=ENTRY), np.zeros(16 * CAPACITY, dtype=np.int32), np.zeros(2, np.int64))

    def best(self, count: int, outside: float) -> dict[int, tuple[float, float, list[int]]]:
        """Merit, cost and walk of the paths from the best designs, by key. `outside` is added to the merit."""
        filled = self.entries[self.entries["size"] > 0]
        chosen = filled[np.argsort(filled["merit"], kind="stable")[:count]]
        return {
            key: (merit + outside, cost, self.walks[start : start + size + 2].tolist())
            for key, cost, merit, start, size in chosen.tolist()
        }


@kernel
def harvest(s: Search, pool: Pool) -> None:
    """Add the faultless paths of the working design, as long as there is room."""
    for at in range(s.tally[0].members):
        node = s.nodes[s.lists[MEMBERS, at]]
        if node.prev == END and not s.paths[node.path].faults:
            _add(s, pool, s.paths[node.path])


@kernel_inline
def _add(s: Search, pool: Pool, path: Record) -> None:
    key, v = scramble(np.uint64(path.head_hub + 1)) + scramble(np.uint64(path.tail_hub + 1)), path.head
    while v != END:
        key, v = key + scramble(np.uint64(v + 1)), s.nodes[v].next
    slot = np.int64(key & np.uint64(CAPACITY - 1))
    while pool.entries[slot].size and (pool.entries[slot].key != key or pool.entries[slot].size != path.size):
        slot = (slot + 1) & (CAPACITY - 1)
    entry = pool.entries[slot]
    if not entry.size:
        if 2 * pool.used[0] > CAPACITY or pool.used[1] + path.size + 2 > len(pool.walks):
            return
        entry.key, entry.start, entry.size = key, pool.used[1], path.size
        entry.cost = entry.merit = math.inf
        pool.used[0] += 1
        pool.used[1] += path.size + 2
    entry.merit = min(entry.merit, s.tally[0].value)
    if path.value < entry.cost:
        entry.cost = path.value
        pool.walks[entry.start], v = path.head_hub, path.head
        for at in range(1, path.size + 1):
            pool.walks[entry.start + at], v = v, s.nodes[v].next
        pool.walks[entry.start + path.size + 1] = path.tail_hub
