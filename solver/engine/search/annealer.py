"""One thread's working design, and the ways to run the kernels on it."""

import math
from collections.abc import Callable

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, random_state
from ringnet.solver.engine.model.design import ABSENT, Design
from ringnet.solver.engine.model.magnitudes import DEAR
from ringnet.solver.engine.model.near import Lists
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.search import records
from ringnet.solver.engine.search.annealing import LEAST_WEIGHT, WINDOW, anneal, load, read
from ringnet.solver.engine.search.pool import Pool, harvest

SOFT_UNTIL = 0.7  # up to this share of a cooling, penalties fade and the design may pass through faults
EXCHANGES, EXCHANGES_IF_LONG = 3, 7  # attempts after each iteration: about a sixth and a half of the time
RENT = 0.9  # how much of its estimated worth a place on a path is charged for; tuned on the X instances
HARVEST_FROM = 0.3  # from this share on, the paths go to the pool


class Annealer:
    """Works on the nodes that are `members`, by default all.

    Members are whole paths of one layer, with all that hangs below them down to some layer. The layers above are
    frozen, and those further below are left out. Costs and values are those of the tamed network.
    """

    def __init__(self, network: Network, design: Design, seed: tuple[int, ...], members: Array | None = None) -> None:
        self._network = network.tamed
        self._search = _blank_search(network.tamed, seed, members)
        self._tally = self._search.tally[0]
        load(self._search, design.before, design.after, network.first)

    @property
    def steps(self) -> int:
        return int(self._tally["steps"])

    @property
    def faults(self) -> int:
        return int(self._tally["faults"])

    @property
    def value(self) -> float:
        """The working design's cost and penalties."""
        return float(self._tally["value"])

    @property
    def best_cost(self) -> float:
        """Infinite until a feasible design has been met."""
        return float(self._tally["best"])

    def best(self) -> Design:
        before, after = self._search.lists[[records.BEST_BEFORE, records.BEST_AFTER], : self._network.size]
        return Design(before, after)

    def current(self, into: Design | None = None) -> Design:
        design = into or Design.empty(self._network.size)
        read(self._search, design.before, design.after)
        return design

    def repair(self, steps: float, stopped: Callable[[], bool]) -> None:
        """Work at the faults until none is left, for at most so many steps."""
        last = self.steps + steps
        while self.faults and self.steps < last and not stopped():
            anneal(self._search, 500, 0.3, 0.9, 1.0, False)

    def temper_upper_layers(self, heat: float) -> None:
        """Run all layers but the last at this share of the temperature."""
        self._tally["upper_heat"] = heat

    def hold_dear_links(self) -> None:
        """If a feasible design has dear links, make every fault dearer, or a cooling would trade them for faults."""
        search, network = self._search, self._network
        if not self.faults and not network.instance.is_dense:
            dearest = max(search.nodes["to_next"].max(), search.paths["uplinks"].max())
            if dearest > DEAR * network.usual_costs[2:].min():
                self._tally["least_weight"] = dearest
                search.sites["weight"] = np.maximum(search.sites["weight"], dearest)

    def cool(self, progress: Callable[[int], float], hot: float, cold: float, strict: bool, pool: Pool | None) -> None:
        """Anneal until `progress`, given the steps made in this call, reaches 1."""
        first, chunk = self.steps, int(np.clip(self._tally["seeds"], 200, 2000))
        while (done := progress(self.steps - first)) < 1:
            decay = 0.9 if not strict and done < SOFT_UNTIL else 1.0
            focus = 0.1 if done < SOFT_UNTIL else 0.3
            anneal(self._search, chunk, hot * (cold / hot) ** done, focus, decay, strict)
            if pool is not None and done > HARVEST_FROM:
                harvest(self._search, pool)


def _usable_hubs(network: Network) -> Lists:
    """A node with a required uplink lists that hub alone."""
    hubs = network.segments.required_hub
    nodes = np.flatnonzero(hubs >= 0)
    if not len(nodes):
        return network.hubs
    near, length, beyond = (array.copy() for array in network.hubs)
    near["node"][nodes, 0], near["cost"][nodes, 0] = hubs[nodes], network.cost(nodes, hubs[nodes])
    length[nodes], beyond[nodes] = 1, np.inf
    return Lists(near, length, beyond)


def _rents(network: Network, nearest_hub: Array) -> Array:
    """What a place is worth on a path through each node: its share of the trip from the hubs and back.

    A dear uplink says nothing of that trip. It is told by comparison with the cheapest that could serve all paths.
    """
    rents = np.zeros(network.size)
    for layer, rule in network.rules.items():
        part = slice(network.first[layer], network.first[layer + 1])
        rents[part] = RENT * 2.0 * nearest_hub[part] / rule.most
        if len(listed := nearest_hub[part][network.hubs.length[part] > 0]):
            usual = max(network.usual_costs[layer], np.quantile(listed, 1 / rule.most, method="lower"))
            rents[part][nearest_hub[part] > DEAR * usual] = 0.0
    return rents


def _blank_search(network: Network, seed: tuple[int, ...], members: Array | None) -> records.Search:
    size, slots = network.size, 2 * network.size + 1024
    neighbours, hubs, segments = network.open_neighbours, _usable_hubs(network), network.segments
    moving = (network.layer > 1) & (True if members is None else members)
    first_layer, last_layer = network.layer[np.flatnonzero(moving)[[0, -1]]]
    loaded = np.flatnonzero(moving | ((network.layer > 1) & (network.layer < first_layer)))
    open_ends = moving & segments.open_ends
    seeds = np.flatnonzero(open_ends if open_ends.any() else moving)
    if len(seeds) > WINDOW:  # a window of consecutive seeds should hold all the layers in their proportions
        place = (seeds - network.first[network.layer[seeds]]) / np.diff(network.first)[network.layer[seeds]]
        seeds = seeds[np.argsort(place, kind="stable")]

    sites = np.zeros(size, dtype=records.SITE)
    sites["scale"] = network.scales
    sites["weight"] = LEAST_WEIGHT * network.scales
    sites["nearest_hub"] = np.where(hubs.length > 0, hubs.near["cost"][:, 0], 0.0)
    sites["rent"] = _rents(network, sites["nearest_hub"])
    sites["other_hubs"], sites["hubs"], sites["neighbours"] = hubs.beyond, hubs.length, neighbours.length
    sites["layer"], sites["first_child"] = network.layer, records.END
    for layer, rule in network.rules.items():
        own = sites[network.first[layer] : network.first[layer + 1]]
        own["longest_string"], own["long_paths"] = min(records.LONGEST_STRING, rule.most), rule.most > records.LONG
        for name, limit in rule._asdict().items():
            own[name] = limit

    ties = np.zeros(size, dtype=records.TIE)
    ties["mate"], ties["other_mate"] = segments.mates.T
    ties["hub"], ties["far_end"], ties["size"] = segments.required_hub, segments.far_end, segments.size

    nodes, paths = np.zeros(size, dtype=records.NODE), np.zeros(slots, dtype=records.PATH)
    nodes["id"], paths["id"] = np.arange(size), np.arange(slots)
    nodes["path"] = np.where(network.layer == 1, 0, records.END)  # slot 0 stands for the ring, and stays empty
    paths["head"] = records.END
    filed = np.zeros(slots, dtype=records.SLOT)
    filed["hub"] = records.END

    lists = np.zeros((records.NUM_LISTS, slots), dtype=np.int32)
    lists[records.FREE, :-1] = np.arange(slots - 1, 0, -1)
    lists[records.SEEDS, : len(seeds)] = seeds
    lists[records.MEMBERS, : len(loaded)] = loaded
    lists[[records.BEST_BEFORE, records.BEST_AFTER]] = ABSENT
    tally = np.zeros(1, dtype=records.TALLY)
    tally["best"], tally["free"], tally["seeds"] = math.inf, slots - 1, len(seeds)
    tally["first_layer"], tally["last_layer"], tally["sparse"] = first_layer, last_layer, network.sparse
    tally["metric"] = network.instance.is_dense and not len(network.required)
    tally["exchanges"] = EXCHANGES_IF_LONG if sites["long_paths"][network.first[last_layer]] else EXCHANGES
    tally["upper_heat"] = 1.0
    tally["members"], tally["required"] = len(loaded), (network.required >= network.first[2]).any()
    tally["faults"] = not segments.consistent  # a fault that nothing mends
    tally["offset"] = random_state(*seed) % len(seeds)
    journals = np.zeros(4 * slots, dtype=records.NODE), np.zeros(4 * slots, dtype=records.PATH)
    arrays = neighbours.near, hubs.near, sites, ties, nodes, paths, filed, *journals, lists, tally
    return records.Search(network.costs, *arrays, random_state(*seed))
