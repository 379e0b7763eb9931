"""The rounds of column generation, and the best bound that they have given."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ringnet.solver.engine.bound.paths.graph import MOST_LINKED, WATCHED
from ringnet.solver.engine.bound.paths.links import distinct_rows, make_rewards, make_tolls
from ringnet.solver.engine.bound.paths.master import RoughMaster
from ringnet.solver.engine.bound.paths.pricer import FoundWalks, LayerMultipliers, Pricer, TooDearError, WalkEffort
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.record import Step

CYCLE = 3  # rounds, of which the last looks at all edges and gives a bound; at first all do
LEEWAYS = (0.7, 0.55, 0.4, 0.25, 0.15, 0.08, 0.04, 0.02, 0.0)  # of the link rows, stage by stage
CLOSE = 2e-3  # a stage ends when the bound is so close to the LP's value, and the last at a twentieth of this
PATIENCE = 5  # cycles without progress that also end a stage
LONGEST_SIMPLE = 16  # nodes; on longer paths, ruling out every cycle takes too many steps
WALK_STEPS = 30  # steps of the search for negative walks that take as long as a step of the search for designs
ROOM = 2  # units off each prize, since a cost may differ in its last bit on the machine that checks the proof
MOST_PLACES = 12_500_000  # nodes of a layer times nodes on a path, which decides the memory here and in the checker


def takes_on(network: Network) -> bool:
    """Whether the bound can be worked out: a design is not plainly impossible, and the tables fit the memory."""
    possible = all(map(network.most_paths, network.path_layers)) and network.segments.consistent
    return possible and max(_places(network)) <= MOST_PLACES and network.size < 1 << 23


def round_work(network: Network) -> float:
    """The least `work` of a round. It is counted in steps of the search that would take about as long."""
    return sum(_places(network)) / 2


def _places(network: Network) -> list[int]:
    """For each layer, the size of its completion table: its nodes times the places on a path."""
    return [len(network.nodes(layer)) * rule.most for layer, rule in network.rules.items()]


def least_work(network: Network) -> float:
    """Before the end of the first cycle, the bound may be lower than that from degrees alone."""
    return CYCLE * round_work(network)


class Ascent:
    """Stage 0 has walks and no link rows. Later stages have paths, and link rows with less and less leeway.

    `proceed` is called every fraction of a second. If it raises, only `best` remains of use.
    """

    def __init__(self, network: Network, proceed: Callable[[], None]) -> None:
        self.finished, self.rounds, self.work = False, 0, 0.0
        self.best: Step | None = None
        self._network, self._master = network, RoughMaster(network, proceed)
        margins, unit = (self._master.sizes / 2).astype(np.int64), 2.0**self._master.scale
        self._pricers = {k: Pricer(network, k, unit, margins[network.nodes(k)], proceed) for k in network.path_layers}
        watched = [np.where(own.watched < 0, -1, own.watched + own.graph.first) for own in self._pricers.values()]
        itself = np.arange(network.first[2], network.size)[:, None]
        self._watched = np.where(np.vstack(watched) < 0, itself, np.vstack(watched)).astype(np.int32)
        self._stage, self._last_stage = 0, len(LEEWAYS) if network.size <= MOST_LINKED else 0
        self._stalled, self._stage_best = 0, -math.inf
        self._steps = min(max(6_000_000, 1500 * network.size), 30_000_000)  # that a search of all layers may take

    def advance(self) -> None:
        """One more round."""
        master, leeway = self._master, LEEWAYS[max(self._stage - 1, 0)]
        multipliers, estimate = master.solve(leeway)
        try:
            priced = self._price(multipliers, exact=False)
            if self.rounds % CYCLE == CYCLE - 1:
                exact = self._price(multipliers, exact=True)
                priced += exact
                self._judge(self._note(multipliers, exact), estimate, sum(part.steps for part in exact))
            elif self.rounds < CYCLE:
                self._note(multipliers, priced)
        except TooDearError:
            self.finished = True
            return
        if self._stage:
            master.separate(leeway + 0.05)
        master.renew(np.vstack([part.columns for part in priced]), self._simple_layers)
        self.rounds += 1
        self.work += round_work(self._network) + sum(part.steps for part in priced) / WALK_STEPS

    @property
    def _simple_layers(self) -> list[int]:
        """The layers that are priced as true paths, and not as walks."""
        return [k for k, rule in self._network.rules.items() if self._stage and rule.most <= LONGEST_SIMPLE]

    def _price(self, multipliers: Array, exact: bool) -> list[FoundWalks]:
        master, priced = self._master, []
        links, tolls = master.links[multipliers[master.fixed :] > 0], multipliers[master.fixed :]
        tolls = tolls[tolls > 0]
        firsts, family = distinct_rows(links[:, 1:])
        rewards = np.bincount(family, tolls, len(firsts)).astype(np.int64)
        for layer, pricer in self._pricers.items():
            first, end = self._network.first[layer : layer + 2].tolist()
            prices = LayerMultipliers(
                prizes=multipliers[first:end],
                bonus=int(multipliers[master.counts + 2 * layer] - multipliers[master.counts + 2 * layer + 1]),
                discounts=multipliers[master.required : master.fixed],
                tolls=make_tolls(links, tolls, first, end - first),
                rewards=make_rewards(links[firsts, 1:], rewards, first, end - first),
            )
            priced.append(pricer.price(prices, self._effort(layer, exact)))
        return priced

    def _effort(self, layer: int, exact: bool) -> WalkEffort:
        """A layer above the last is smaller, and its paths are harder to find: they have rewards, and long arcs."""
        simple, factor = layer in self._simple_layers, 1 if layer == self._network.last_layer else 4
        most, far = self._network.rules[layer].most, factor * (32 if self._stage else 8)
        if exact:
            steps = self._steps // 10 if self._stage else 40 * most
            return WalkEffort(simple, steps, steps, 2 * self._steps if self._stage else 1 << 60, far)
        steps = most * (25 * factor**2 if self._stage else 5)
        return WalkEffort(simple, steps, 2, 1 << 60, far if self.rounds < CYCLE - 1 else 0)

    def _note(self, multipliers: Array, priced: list[FoundWalks]) -> int:
        """Keep the multipliers as a step if their bound is the best, and return it in their unit."""
        master, network = self._master, self._network
        nodes, ends = multipliers[network.first[2] : network.size], np.concatenate([part.ends for part in priced])
        nodes -= ROOM
        value = int((multipliers[: master.fixed] * master.limits).sum() - ends.sum())
        if value > (self.best.value if self.best else 0):
            rows = partial(master.quantities, multipliers[network.size :], master.links)
            hints = partial(_hints, ends, self._watched, network.last_layer in self._simple_layers)
            self.best = Step("paths", master.scale, value, nodes, rows, hints)
        return value

    def _judge(self, value: int, estimate: float, steps: int) -> None:
        """Go on to the next stage when this one has little more to give. Go back for good if it is too hard."""
        progress = value > self._stage_best + CLOSE / 50 * abs(value)
        self._stalled, self._stage_best = 0 if progress else self._stalled + 1, max(value, self._stage_best)
        if steps > self._steps / 2 and self._stage:
            self._last_stage = self._stage
        last = self._stage == self._last_stage
        close = abs(estimate - value) <= (CLOSE / 20 if last else CLOSE) * abs(estimate)
        if steps > 2 * self._steps and self._stage:
            self._stage = self._last_stage = self._stage - 1
            self._stalled, self._stage_best, self.finished = 0, -math.inf, self._stage == 0
        elif (close and not self._master.is_boxed_in) or self._stalled >= PATIENCE:
            self._stage, self.finished = self._stage + (not last), last
            self._stalled, self._stage_best = 0, -math.inf


def _hints(ends: Array, watched: Array, simple: bool) -> dict[str, Any]:
    """A node that watches fewer than it could lists itself, which means nothing."""
    return {"ends": ends.tolist(), "memory": watched.tolist(), "watched": WATCHED, "elementary": simple}
