"""The master LP: its rows, a pool of columns, and the multipliers that it suggests. Costs are scaled by `2**scale`."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ringnet.solver.engine.bound.cells import scaled
from ringnet.solver.engine.bound.paths.descent import ROW, RowLayout, SignedColumns, begin, fill, repair, sweep
from ringnet.solver.engine.bound.paths.graph import listed_hubs
from ringnet.solver.engine.bound.paths.links import PAIRS, distinct_rows, make_rewards, make_tolls
from ringnet.solver.engine.bound.paths.separation import violated_links
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Quantity, quantity

# In units of a row's size: what a node around there costs. With a box three times as wide, the first rounds overshoot.
STIFFNESS = 0.05
BOX = 0.1  # how far a multiplier may move in one round; the box of one that goes all the way grows
BOXED_IN = 0.05  # with so many of them at the edge, the LP's value says little about the best bound

SWEEPS = 20  # per round; the second half are averaged
IDLE_ROUNDS = 4  # after which a link row without a multiplier is dropped
SPARE = 2  # unused columns kept per node; three times as many in a layer with rewards
BLOCK = 4096  # columns are shuffled within blocks, which keeps their rows in the cache


class RoughMaster:
    """The LP over the walks found so far. Its rows come as in `RowLayout`, those of required links after the counts.

    A column is two hubs and a walk, filled up with -1. A row of `links` is a node and the keys of its family's pairs.
    """

    def __init__(self, network: Network, proceed: Callable[[], None]) -> None:
        self._network, self._proceed, self._rng = network, proceed, np.random.default_rng(0)
        self.counts, self.required = network.size, network.size + 2 * network.last_layer + 2
        self.fixed = self.required + len(network.required)
        self.limits = np.zeros(self.fixed, dtype=np.int64)
        guess, sizes = np.zeros(self.fixed), np.zeros(self.fixed)
        for layer in network.path_layers:
            nodes, count = network.nodes(layer), self.counts + 2 * layer
            guess[nodes], self.limits[nodes] = _guess(network, layer), 1
            sizes[nodes], sizes[count : count + 2] = (
                0.75 * guess[nodes] + 0.25 * guess[nodes].mean(),
                guess[nodes].mean(),
            )
            self.limits[count : count + 2] = network.fewest_paths(layer), -network.most_paths(layer)
        tied = np.flatnonzero(network.required[:, 1] >= network.first[2])
        guess[self.required + tied] = network.cost(*network.required[tied].T)
        sizes[self.required + tied], self.limits[self.required + tied] = sizes[network.required[tied, 1]], 1
        typical = max(guess[network.first[2] : network.size].mean(), guess.max() * network.longest / 2**14)
        self.scale = min(max(18 - math.frexp(typical)[1], -1000), 1000)
        self.sizes = np.maximum(np.ldexp(sizes, self.scale), 2.0**6)
        self._centres, self._growth = np.ldexp(guess, self.scale), np.ones(self.fixed)
        self._required_rows = _required_rows(network, tied, self.required)
        self.links, self._idle = np.zeros((0, 1 + PAIRS), dtype=np.int64), np.zeros(0, dtype=np.int64)
        self._columns = np.zeros((0, 2 + network.longest), dtype=np.int32)
        self._costs, self._values, self._averages, self._reduced = np.zeros((4, 0))
        self._guessed, self.is_boxed_in = False, True  # the first multipliers are a guess, and later ones the LP's
        self._entries = self._columns.shape[1] + 2  # the room for a column's entries, on average

    def solve(self, leeway: float) -> tuple[Array, float]:
        """Integer multipliers under which no column is negative, and an estimate of the LP's value.

        Link rows may be violated by `leeway`. That keeps their multipliers few and small, and pricing quick.
        """
        network, matrix = self._network, self._matrix()
        sizes = np.append(self.sizes, self.sizes[self.links[:, 0]]) * self._growth
        rows, counts = np.zeros(len(sizes), dtype=ROW), slice(self.counts, self.required)
        rows["low"], rows["high"] = self._centres - BOX * sizes, self._centres + BOX * sizes
        rows["low"][network.size :] = np.maximum(rows["low"][network.size :], 0)
        rows["stiffness"] = STIFFNESS * sizes

        rows["stiffness"][counts] /= np.maximum(1, self.limits[counts][::2].repeat(2))
        rows["raw"] = self._centres + rows["stiffness"] * np.append(self.limits, np.full(len(self.links), -leeway))
        multipliers = self._descend(matrix, rows) if self._guessed else self._centres.copy()
        at_edge = (self._centres >= rows["high"]) | ((self._centres <= rows["low"]) & (self._centres != 0))
        self._guessed, self.is_boxed_in = True, bool(at_edge.mean() > BOXED_IN or not self._guessed)
        self._growth = np.where(at_edge, 1.5 * self._growth, np.maximum(1, self._growth / 1.5))
        value, self._reduced = float((multipliers[: self.fixed] * self.limits).sum()), np.zeros(len(self._values))
        multipliers[network.size :] = np.floor(multipliers[network.size :])
        repair(matrix, multipliers, network.size, 0.2, self._reduced)
        for part in (0.4, 1.0):
            repair(matrix, multipliers, network.size, part, np.zeros(len(self._values)))
        whole = np.floor(multipliers).astype(np.int64)
        whole[counts] -= whole[counts].reshape(-1, 2).min(axis=1).repeat(2)
        return whole, value

    def quantities(self, multipliers: Array, links: Array) -> Iterator[tuple[Quantity, int]]:
        """The rows after the covers as a proof has them, given their multipliers and the link rows of that time."""
        counts, required, tolls = np.split(multipliers, [self.required - self.counts, self.fixed - self.counts])
        for layer in self._network.path_layers:
            yield quantity("paths", layer=layer), int(counts[2 * layer] - counts[2 * layer + 1])
        for ends, discount in zip(self._network.required.tolist(), required.tolist(), strict=True):
            yield quantity("edge", nodes=tuple(ends)), discount
        for (node, *keys), toll in zip(links[tolls > 0].tolist(), tolls[tolls > 0].tolist(), strict=True):
            yield quantity("link", node=node, pairs=tuple(divmod(key, 1 << 32) for key in keys if key)), -toll

    def _matrix(self) -> SignedColumns:
        network, links, count = self._network, self.links, len(self._columns)
        tolls = make_tolls(links, np.arange(len(links)), 0, network.size)
        while True:
            rewards = make_rewards(links[:, 1:], np.zeros(len(links), dtype=np.int64), 0, network.size)
            layout = RowLayout(network.layer, self.counts, self._required_rows, self.fixed, tolls, rewards)
            rows = np.empty((count + 100) * self._entries, dtype=np.int32)
            if fill(
                layout, self._columns, matrix := SignedColumns(np.zeros((count + 1, 2), np.int64), rows, self._costs)
            ):
                return matrix
            self._entries *= 2

    def _descend(self, matrix: SignedColumns, rows: Array) -> Array:
        count, steps, sums = len(self._values), np.zeros(len(self._values)), np.zeros(len(rows))
        begin(matrix, self._values, rows, steps, np.zeros(len(rows), dtype=np.int32))
        blocks = np.arange(-(-count // BLOCK) * BLOCK).reshape(-1, BLOCK)
        orders = [(order := self._rng.permuted(blocks, axis=1))[order < count] for _ in range(3)]
        for number in range(SWEEPS):
            self._proceed()
            if number in (0, SWEEPS // 2):
                sums[:], self._averages = 0, np.zeros(count)
            sweep(matrix, self._values, rows, steps, orders[number % 3], self._centres, sums)
            self._averages += self._values
        self._averages /= SWEEPS // 2
        return sums / (SWEEPS // 2)

    def separate(self, violation: float) -> None:
        """Add the link rows that the last solution violates by more than so much, and drop idle ones."""
        network, fixed = self._network, self.fixed
        idle = np.where(self._centres[fixed:] > 0, 0, self._idle + 1)
        kept = np.flatnonzero(idle < IDLE_ROUNDS)
        found = [
            violated_links(self._columns, self._averages, network.nodes(k), violation) for k in network.path_layers[1:]
        ]
        links = np.vstack([self.links[kept], *found])
        distinct, new = distinct_rows(links)[0], np.zeros(len(links) - len(kept))
        self.links, self._idle = links[distinct], np.append(idle[kept], new.astype(np.int64))[distinct]
        self._centres = np.append(self._centres[:fixed], np.append(self._centres[fixed:][kept], new)[distinct])
        self._growth = np.append(self._growth[:fixed], np.append(self._growth[fixed:][kept], new + 1)[distinct])

    def renew(self, columns: Array, simple: list[int]) -> None:
        """Add columns, and drop the unused ones of highest reduced cost, and walks in the layers that are `simple`."""
        network, kept, starts = self._network, self._averages > 0, self._columns[:, 2]
        for layer in network.path_layers:
            spare = np.flatnonzero((network.layer[starts] == layer) & ~kept)
            count = SPARE * len(network.nodes(layer)) * (3 if len(self.links) and layer < network.last_layer else 1)
            kept[spare[np.argsort(self._reduced[spare] / self.sizes[starts[spare]], kind="stable")[:count]]] = True
        costs = np.append(self._costs[kept], self._costs_of(columns))
        values, columns = (
            np.append(self._values[kept], np.zeros(len(columns))),
            np.vstack([self._columns[kept], columns]),
        )
        order = np.argsort(columns[:, 2], kind="stable")
        if simple:
            nodes = np.sort(columns[order, 2:], axis=1)
            returns = ((nodes[:, 1:] == nodes[:, :-1]) & (nodes[:, 1:] >= 0)).any(axis=1)
            order = order[~(returns & np.isin(network.layer[columns[order, 2]], simple))]
        self._columns, self._costs, self._values = columns[order], costs[order], values[order]

    def _costs_of(self, columns: Array) -> Array:
        """A column's hub that is not listed has the number of the node below it, and costs as the last listed one."""
        network, unit, costs = self._network, 2.0**self.scale, np.zeros(len(columns))
        for place in range(3, columns.shape[1]):
            self._proceed()
            at = np.flatnonzero(columns[:, place] >= 0)
            costs[at] += scaled(network.cost(columns[at, place - 1], columns[at, place]), unit)
        last = columns[np.arange(len(columns)), (columns[:, 2:] >= 0).sum(axis=1) + 1]
        for hubs, ends in ((columns[:, 0], columns[:, 2]), (columns[:, 1], last)):
            unlisted = network.hubs.near["cost"][ends, listed_hubs(network)]
            costs += scaled(np.where(hubs == ends, unlisted, network.cost(hubs, ends)), unit)
        return costs


def _guess(network: Network, layer: int) -> Array:
    """About what each node will cost: its edges, or far from the hubs its share of the trip there. Too low is better.

    A link that a node can do without has no say, since it may be very dear.
    """
    part = slice(network.first[layer], network.first[layer + 1])
    edges, uplinks = (
        np.where(np.arange(2) < lists.length[part, None], lists.near["cost"][part, :2], np.inf)
        for lists in (network.neighbours, network.hubs)
    )
    own = np.nan_to_num((edges[:, 0] + np.minimum(edges[:, 1], uplinks[:, 0])) / 2, posinf=0.0)
    both = uplinks.sum(axis=1)
    usual = np.quantile(both[finite], 0.25) if (finite := np.isfinite(both)).any() else 0.0
    shared = np.where(finite, np.minimum(both, 10 * usual), usual) / network.rules[layer].most
    return np.hypot(own, shared)


def _required_rows(network: Network, tied: Array, first: int) -> Array:
    """As `RowLayout.required`, for the required links `tied`."""
    rows = np.full((network.size if len(tied) else 0, 3, 2), -1, dtype=np.int32)
    if len(tied):
        rows[:, :, 0] = np.column_stack([network.segments.mates, network.segments.required_hub])
        for v, other in (network.required[tied].T, network.required[tied].T[::-1]):
            at, slots = np.nonzero(rows[v, :, 0] == other[:, None])
            rows[v[at], slots, 1] = first + tied[at]
    return rows
