"""Belief propagation in one layer: how likely each candidate path is, if every node is to lie on exactly one.

The messages run along the links, where a thin graph has few short cycles. Between paths, which overlap in many nodes,
they would count the same evidence many times.
"""

import numpy as np
from scipy.sparse import csr_array

from ringnet.solver.engine.kernels.jit import Array, kernel, kernel_allocating
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search.beliefs.candidates import Candidates, HubPairs, Lister
from ringnet.solver.engine.search.beliefs.exits import Exits
from ringnet.solver.engine.search.beliefs.work import Work

DAMPING = 1.5  # over the nodes on a path: the share of a new message that is taken; at 2 they oscillate
FEW_SITES = 6  # shorter paths are damped like those of so many nodes
PAIR_DAMPING = 0.3  # the same for the messages between layers
LINK_CURIOSITY, PAIR_CURIOSITY = 0.03, 0.01  # added to the chances that steer the listing, so that it tries new paths
FIRST_IDLE, LEAST_IDLE = 1e-3, 1e-30  # the weight of leaving a node on no path
IDLE_DECAY = 1.0  # that weight falls by this exponent in each round in which the node is on none
SURE = 1e-3  # no chance that turns into odds is closer than this to 0 or 1
DOUBT = 0.02  # the least doubt in a path, as its hubs are told of it
PRECISION = 1e-12  # of a difference between two sums of weights
ROUND_WORK, EXIT_WORK = 30_000, 10  # what a round costs beside its paths: in any case, and for each exit
HUGE = 1e100  # no weight is greater


class LayerBeliefs:
    """The messages of a layer's exits, and its candidate paths. `above` is None for layer 2."""

    def __init__(
        self, network: Network, layer: int, exits: Exits, above: "LayerBeliefs | None", effort: int, work: Work
    ) -> None:
        self._network, self._exits, self._above, self._work = network, exits, above, work
        self._lister = Lister(network, layer, exits, effort, work)
        self._has_paths_below = layer < network.last_layer
        self.size = len(network.nodes(layer))
        self._idle = np.full(network.size, FIRST_IDLE)  # by node, the weight of being on no path
        self._without = np.ones(len(exits.tail))  # by exit, the weight of all that its node can do without it
        self._bias = np.ones(len(exits.tail))  # by exit, a factor on the weight of the paths through it
        self._chances = np.minimum(0.5, 2 / np.diff(exits.starts)[exits.tail])  # by exit, of being in the design
        self._chosen = np.zeros(0, dtype=np.bool_)  # by path, whether `choose` took it
        self._echo = 0.0  # see `reinforce`
        self._pair_keys = np.zeros(0, dtype=np.int64)  # the pairs of nodes that lie on one candidate, as in HubPairs
        self._pair_chances = np.zeros(0)  # by pair, of lying on one path, but for the demand for that very pair
        self._demand = np.zeros(0)  # by pair, the logarithm of what the layer below gains if it lies on one path

    def list_paths(self) -> None:
        """Replace the candidates. The layer above must have done so first."""
        exits, above = self._exits, self._above
        pairs = HubPairs(above._pair_keys, above._pair_chances + PAIR_CURIOSITY) if above else None
        self._paths = paths = self._lister.likeliest(self._link_chances + LINK_CURIOSITY, pairs)
        self._last_nodes = exits.tail[paths.last_uplinks]
        if above:
            keys = exits.head[paths.exits[:, 0]] * self._network.size + exits.head[paths.last_uplinks]
            self._hub_pair = np.searchsorted(above._pair_keys, keys)  # by path
            self._hub_chances = above._pair_chances  # by pair above, damped
        if self._has_paths_below:
            keys, self._holds = _pairs_on(paths, exits, self._network.size)
            _, new, old = np.intersect1d(keys, self._pair_keys, assume_unique=True, return_indices=True)
            demand = np.zeros(len(keys))
            demand[new] = self._demand[old]
            self._pair_keys, self._demand = keys, demand

    def pass_messages(self, pressing: bool) -> None:
        """One round within the layer. If `pressing`, the nodes that stay on no path become more urgent."""
        exits, paths = self._exits, self._paths
        weights = self._hub_chances[self._hub_pair] if self._above else np.ones(len(paths.sites))
        if self._has_paths_below:
            weights *= np.exp(np.minimum(self._holds @ self._demand, np.log(HUGE)))
        through = np.zeros(len(exits.tail))
        _weigh(paths, exits.back, self._bias, self._bias / self._without, weights, through)
        through = np.fmin(through, HUGE)
        totals = np.bincount(exits.tail, through, self._network.size) / 2 + self._idle
        self._beliefs = np.fmin(weights / totals[self._last_nodes], 1.0)  # by path, of being in the design
        total = totals[exits.tail]
        without = np.maximum(total - through, np.maximum(self._idle[exits.tail], PRECISION * total))
        usual_sites = (self._beliefs * paths.sites**2).sum() / max((self._beliefs * paths.sites).sum(), 1.0)
        self._without *= (without / self._without) ** (DAMPING / max(usual_sites, FEW_SITES))
        self._chances = through / total
        if pressing:
            self._idle = np.maximum(self._idle * np.exp(-IDLE_DECAY * self._idle / totals), LEAST_IDLE)
        if self._has_paths_below:
            odds = _odds(self._holds.T @ self._beliefs, 1e-9) * np.exp((self._echo - 1) * self._demand)
            self._pair_chances = odds / (1 + odds)
        self._work.done += ROUND_WORK + EXIT_WORK * len(through) + int(paths.sites.sum())

    def consult_above(self) -> None:
        """Tell the layer above which pairs of hubs are wanted, and learn which it is likely to supply."""
        if above := self._above:
            odds = self._beliefs / np.maximum(1 - self._beliefs, DOUBT)
            wanted = np.bincount(self._hub_pair, odds, len(self._hub_chances)) / self._hub_chances
            above._demand += PAIR_DAMPING * (np.log1p(wanted) - above._demand)
            self._hub_chances = self._hub_chances * (above._pair_chances / self._hub_chances) ** PAIR_DAMPING

    def reinforce(self, strength: float, echo: float, preference: Array) -> None:
        """Favour the links that are believed in, which makes the beliefs settle on one design.

        `echo` is the share of the demand for a pair of hubs that returns to the layer below as the chance of that pair.
        """
        self._echo = echo
        self._bias = preference * _odds(self._link_chances, SURE) ** strength

    def choose(self) -> int:
        """Choose disjoint paths on those chosen above, the likeliest first. Returns how many nodes are left over."""
        eligible = self._beliefs > SURE
        if above := self._above:
            eligible &= (above._holds.T @ above._chosen)[self._hub_pair] > 0
        order = np.flatnonzero(eligible)
        order = order[np.argsort(-self._beliefs[order], kind="stable")]
        self._chosen = np.zeros(len(eligible), dtype=np.bool_)
        _pack(self._paths, self._exits.tail, order, np.zeros(self._network.size, dtype=np.bool_), self._chosen)
        return self.size - int(self._paths.sites[self._chosen].sum())

    def chosen_walks(self) -> list[list[int]]:
        return self._paths.subset(self._chosen).walks(self._exits)

    @property
    def _link_chances(self) -> Array:
        """By exit, the mean of what the link's two ends believe."""
        return (self._chances + self._chances[self._exits.back]) / 2


def _odds(chances: Array, least: float) -> Array:
    chances = np.clip(chances, least, 1 - SURE)
    return chances / (1 - chances)


def _pairs_on(paths: Candidates, exits: Exits, size: int) -> tuple[Array, csr_array]:
    """The keys of the pairs of nodes that lie on one path, and a matrix that says which path holds which."""
    rows, keys = [], []
    for later in range(1, paths.exits.shape[1]):
        long_enough = np.flatnonzero(paths.sites >= later)
        nodes = exits.tail[paths.exits[long_enough, 1 : later + 1]]
        earlier, last = nodes[:, :-1], nodes[:, -1:]
        rows.append(np.repeat(long_enough, later - 1))
        keys.append((np.minimum(earlier, last) * size + np.maximum(earlier, last)).ravel())
    distinct, columns = np.unique(np.concatenate(keys), return_inverse=True)
    shape = len(paths.sites), len(distinct)
    return distinct, csr_array((np.ones(len(columns)), (np.concatenate(rows), columns)), shape=shape)


@kernel_allocating
def _weigh(paths: Candidates, back: Array, bias: Array, passing: Array, weights: Array, through: Array) -> None:
    """Add to `through` the weight of each path as each of its nodes sees it, at the two exits that it takes there.

    That is its own weight, times the `bias` of its uplinks, times `passing` of each exit that leads towards the node.
    `weights` is overwritten with what the last node sees.
    """
    from_start = np.empty(paths.exits.shape[1])
    for path in range(len(weights)):
        sites = paths.sites[path]
        from_start[1] = weights[path] * bias[paths.exits[path, 0]]
        for at in range(1, sites):
            from_start[at + 1] = from_start[at] * passing[paths.exits[path, at]]
        from_end = bias[paths.exits[path, sites]]
        weights[path] = from_start[sites] * from_end
        for at in range(sites, 0, -1):
            entry = back[paths.exits[path, at - 1]]
            through[entry] += from_start[at] * from_end
            through[paths.exits[path, at]] += from_start[at] * from_end
            from_end *= passing[entry]


@kernel
def _pack(paths: Candidates, tail: Array, order: Array, taken: Array, chosen: Array) -> None:
    """Choose each path in `order` none of whose nodes is taken yet."""
    for path in order:
        free = True
        for at in range(1, paths.sites[path] + 1):
            free = free and not taken[tail[paths.exits[path, at]]]
        if free:
            chosen[path] = True
            for at in range(1, paths.sites[path] + 1):
                taken[tail[paths.exits[path, at]]] = True
