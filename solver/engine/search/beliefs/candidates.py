"""Lists the paths of a layer that are likeliest to be in a design, given a chance for each link."""

from typing import NamedTuple, Self

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import Array, kernel_allocating, kernel_inline
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.rules import fits, room
from ringnet.solver.engine.search.beliefs.exits import Exits
from ringnet.solver.engine.search.beliefs.work import Work

LONGEST = 32  # nodes; a longer path is not listed
FIRST_BREADTH, MOST_BREADTH = 300.0, 1e12  # at the most, a thin graph's paths are all listed
MOST_ENTRIES = 16_000_000  # in a layer's table of paths, or of their pairs of nodes; this bounds the memory


class Candidates(NamedTuple):
    """Paths as rows of exits. Exit 0 is the first node's uplink, and exit i leaves the i-th node towards the end."""

    exits: Array  # by path; 0 beyond its end
    sites: Array  # by path, its number of nodes, which is also the place of its last uplink
    scores: Array  # by path, a rough measure of how likely it is

    @classmethod
    def blank(cls, count: int, longest: int) -> Self:
        return cls(np.zeros((count, longest + 1), dtype=np.uint32), np.zeros(count, dtype=np.int32), np.zeros(count))

    @property
    def last_uplinks(self) -> Array:
        return self.exits[np.arange(len(self.sites)), self.sites]

    def subset(self, index: Array) -> "Candidates":
        return Candidates(self.exits[index], self.sites[index], self.scores[index])

    def walks(self, exits: Exits) -> list[list[int]]:
        heads, first_nodes = exits.head[self.exits].tolist(), exits.tail[self.exits[:, 0]].tolist()
        rows = zip(heads, first_nodes, self.sites.tolist(), strict=True)
        return [[row[0], first, *row[1 : sites + 1]] for row, first, sites in rows]


class HubPairs(NamedTuple):
    """The pairs of nodes that may lie on one path, and so may be the hubs of a path below."""

    keys: Array  # ascending; the lower node times the network's size, plus the higher node
    chances: Array  # by pair, positive


class Lister:
    """Lists a layer's paths again and again. `effort` is the number of paths to keep for each node."""

    WORK_PER_PATH = 40  # steps of the depth-first search; most of them lead to hubs that do not go together

    def __init__(self, network: Network, layer: int, exits: Exits, effort: int, work: Work) -> None:
        self._network, self._exits, self._work, self._rule = network, exits, work, network.rules[layer]
        self._first = int(network.first[layer])
        self._uplinks = np.flatnonzero((network.layer[exits.tail] == layer) & (exits.head < self._first))
        self._longest = min(self._rule.most, LONGEST)
        entries = self._longest + 1 if layer == network.last_layer else self._longest**2
        self._limit = min(effort * len(network.nodes(layer)), MOST_ENTRIES // entries)
        self._allowed = self.WORK_PER_PATH * effort * len(network.nodes(layer))
        self._breadth = FIRST_BREADTH  # from each uplink, at most so many paths of each length are followed
        self._calibrated = False

    def likeliest(self, chances: Array, pairs: HubPairs | None) -> Candidates:
        """Valid paths, given a positive chance for each exit. Without `pairs`, as on the ring, any two hubs will do.

        The breadth is adjusted towards the allowed work: before the first list is returned, and after each.
        """
        while True:
            before = self._work.done
            found = self._list(chances, pairs)
            ratio = self._allowed / max(self._work.done - before, 1)
            self._breadth = min(self._breadth * ratio, MOST_BREADTH)
            self._calibrated |= ratio < 3 or self._breadth == MOST_BREADTH
            if self._calibrated or self._work.over:
                return found

    def _list(self, chances: Array, pairs: HubPairs | None) -> Candidates:
        exits, size, limit = self._exits, self._network.size, self._limit
        found, count, least_score = Candidates.blank(2 * limit, self._longest), 0, 0.0
        onward = np.bincount(exits.tail, chances * (exits.head >= self._first), size)
        partners = np.full(self._first, 0.0 if pairs else 1.0)
        keys, together = pairs or (np.zeros(0, dtype=np.int64), np.zeros(0))
        rows, others = np.searchsorted(keys, size * np.arange(self._first + 1)).tolist(), keys % size
        guide, least_share = _Guide(chances, onward, partners), 1 / self._breadth
        for uplink, hub in zip(self._uplinks.tolist(), exits.head[self._uplinks].tolist(), strict=True):
            row = slice(rows[hub], rows[hub + 1])
            partners[others[row]] = together[row]
            count, steps = _follow(exits, self._rule, guide, uplink, least_share, least_score, found, count)
            partners[others[row]] = 0.0
            if count > 1.5 * limit:
                count, least_score = limit, _keep_best(found, count, limit)
            self._work.done += steps
            if self._work.over:
                break
        if count > limit:
            _keep_best(found, count, limit)
        return found.subset(np.arange(min(count, limit)))


class _Guide(NamedTuple):
    """What steers the listing from one uplink."""

    chances: Array  # by exit
    onward: Array  # by node, the sum of the chances of its links within the layer
    partners: Array  # for exactly the nodes above the layer, the chance of lying on one path with the uplink's hub


def _keep_best(found: Candidates, count: int, limit: int) -> float:
    """Move the `limit` best of the first `count` paths to the front, in their order. Returns their least score."""
    best = np.sort(np.argpartition(-found.scores[:count], limit - 1)[:limit])
    for array in found:
        array[:limit] = array[best]
    return float(found.scores[:limit].min())


@kernel_allocating
def _follow(
    exits: Exits,
    rule: PathRule,
    guide: _Guide,
    uplink: int,
    least_share: float,
    least_score: float,
    found: Candidates,
    count: int,
) -> tuple[int, int]:
    """Append the paths from `uplink` to a higher hub, while there is room. Returns the new count and the steps made.

    Each node divides a path's share among its links onward, in proportion to their chances.
    """
    longest, chances = found.exits.shape[1] - 1, guide.chances
    taken, share = np.empty(longest + 1, dtype=np.int64), np.empty(longest + 1)
    taken[0], taken[1], share[1] = uplink, exits.starts[exits.tail[uplink]] - 1, chances[uplink]
    sites, steps = 1, 0
    while sites and count < len(found.scores):
        entry = exits.back[taken[sites - 1]]
        node = exits.tail[entry]
        taken[sites] += 1
        way = taken[sites]
        if way == exits.starts[node + 1]:
            sites -= 1
            continue
        steps += 1
        if way == entry or exits.required[entry] + exits.required[way] < exits.duties[node]:
            continue
        head = exits.head[way]
        if head < len(guide.partners):
            score = share[sites] * chances[way] * guide.partners[head]
            if score > least_score and head > exits.head[uplink] and fits(rule, sites):
                for at in range(longest + 1):
                    found.exits[count, at] = taken[at] if at <= sites else 0
                found.sites[count], found.scores[count] = sites, score
                count += 1
        elif sites < longest and room(rule, sites) > 0:
            further = share[sites]
            if not exits.required[way]:
                further *= chances[way] / (guide.onward[node] - (chances[entry] if sites > 1 else 0.0))
            if further >= least_share and not _passes(exits, taken, sites, head):
                sites += 1
                taken[sites], share[sites] = exits.starts[head] - 1, further
        else:
            sites -= 1  # the path is full, and the node's uplinks have been tried
    return count, steps


@kernel_inline
def _passes(exits: Exits, taken: Array, sites: int, node: int) -> bool:
    at = 1
    while at < sites and exits.tail[taken[at]] != node:
        at += 1
    return at < sites
