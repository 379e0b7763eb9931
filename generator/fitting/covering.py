"""The exact answer for a thin network: backtracking over its chains, as for an exact cover (Knuth's Algorithm X).

A set of chains is an integer with one bit for each.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ringnet.generator.fitting.enumeration import Chain
from ringnet.generator.fitting.task import FitTask, Fitted

_WORDS_PER_OPERATION = 100  # what an operation costs, whatever its size


class Covering(NamedTuple):
    best: Fitted | None
    complete: bool  # no cheaper design exists, or none at all


class _PartialCover(NamedTuple):
    chosen: tuple[int, ...]
    cost: float
    open: int  # the chains that go with those chosen
    needs: list[int]  # sets from each of which a chain must still be chosen
    options: Iterator[int]


def cover(
    task: FitTask, chains: list[Chain], most_work: int, on_step: Callable[[bool], None] = lambda _: None
) -> Covering:
    """Choose chains that hold every site once and all required links, within the layers' limits.

    Work is counted in the 64-bit words of sets, summed over the operations on them. `on_step` is told whether there
    is a design yet.
    """
    links = zip(task.catalogue.links.pairs.tolist(), task.catalogue.costs.tolist(), strict=True)
    price = {pair: cost for link, cost in links for pair in _both(link)}
    priced = [(math.fsum(map(price.__getitem__, pairwise(chain.walk))), chain) for chain in chains]
    priced.sort(key=lambda entry: (entry[0] / len(entry[1].sites), entry[1]))
    sets = _Sets(task, [chain for _, chain in priced])
    least, best, work = math.inf, None, 0
    everything = sets.supported((1 << len(chains)) - 1)
    stack = [_PartialCover((), 0.0, everything, sets.needs, _fewest(everything, sets.needs))]
    while stack and work < most_work:
        on_step(best is not None)
        branch = stack[-1]
        if (option := next(branch.options, None)) is None:
            stack.pop()
            continue
        chosen, cost = (*branch.chosen, option), branch.cost + priced[option][0]
        work += 4 * len(task.fixed) * (_WORDS_PER_OPERATION + branch.open.bit_length() // 64)
        if cost >= least:
            continue
        needs = [need for need in branch.needs if not need & 1 << option]
        if needs:
            still_open = sets.narrowed(branch.open, chosen)
            stack.append(_PartialCover(chosen, cost, still_open, needs, _fewest(still_open, needs)))
        else:
            least, best = cost, [priced[at][1] for at in chosen]
    return Covering(None if best is None else _fitted(best, len(task.fixed)), not stack)


def _both(pair: list[int]) -> list[tuple[int, int]]:
    return [(pair[0], pair[1]), (pair[1], pair[0])]


def _fewest(still_open: int, needs: list[int]) -> Iterator[int]:
    """The open chains of the need that has the fewest."""
    options = min((need & still_open for need in needs), key=int.bit_count)
    while options:
        lowest = options & -options
        yield lowest.bit_length() - 1
        options ^= lowest


def _fitted(chains: list[Chain], count: int) -> Fitted:
    layers = np.zeros(count, dtype=np.int64)
    for chain in chains:
        layers[list(chain.sites)] = chain.layer
    return Fitted(layers, np.array([link for chain in chains for link in pairwise(chain.walk)]))


class _Sets:
    """The chains by what they hold and hang on."""

    def __init__(self, task: FitTask, chains: list[Chain]) -> None:
        self._task, self._chains = task, chains
        required = {pair: at for at, link in enumerate(task.catalogue.required.tolist()) for pair in _both(link)}
        members: dict[Hashable, list[int]] = defaultdict(list)
        for at, chain in enumerate(chains):
            members["size", chain.layer, len(chain.sites)].append(at)
            members["layer", chain.layer].append(at)
            for site in chain.sites:
                members[site].append(at)
            if chain.layer > 1:
                members["head", chain.walk[0]].append(at)
                members["tail", chain.walk[-1]].append(at)
            for link in filter(required.__contains__, pairwise(chain.walk)) if required else ():
                members["required", required[link]].append(at)

        def as_set(key: Hashable) -> int:
            bits = np.zeros(len(chains), dtype=bool)
            bits[members.get(key, [])] = True
            return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")

        sites, layers = range(len(task.fixed)), range(len(task.limits) + 2)
        self._holding = [as_set(site) for site in sites]
        self._in_layer = [as_set(("layer", layer)) for layer in layers]
        self._head_on = [as_set(("head", site)) for site in sites]
        self._tail_on = [as_set(("tail", site)) for site in sites]
        self._of_size = {key[1:]: as_set(key) for key in members if isinstance(key, tuple) and key[0] == "size"}
        self._roles = [  # the chains that make a site a hub of some layer, and those that count on that
            (holding & upper, hanging)
            for holding, head_on, tail_on in zip(self._holding, self._head_on, self._tail_on, strict=True)
            for upper, lower in pairwise(self._in_layer)
            if (hanging := (head_on | tail_on) & lower)
        ]
        self.needs = [*self._in_layer[1:-1], *self._holding]
        self.needs += [as_set(("required", at)) for at in range(len(required) // 2)]

    def narrowed(self, still_open: int, chosen: tuple[int, ...]) -> int:
        """The open chains that also go with the last one chosen."""
        chain = self._chains[chosen[-1]]
        clashing = self._in_layer[1] if chain.layer == 1 else 0
        head_on = tail_on = 0
        for site in chain.sites:
            clashing |= self._holding[site]
            head_on |= self._head_on[site]
            tail_on |= self._tail_on[site]
        clashing |= (head_on | tail_on) ^ (head_on & tail_on & self._in_layer[chain.layer + 1])
        if chain.layer > 1:
            first, last = self._holding[chain.walk[0]], self._holding[chain.walk[-1]]
            clashing |= (first | last) ^ (first & last & self._in_layer[chain.layer - 1])
        used = sum(len(self._chains[at].sites) for at in chosen if self._chains[at].layer == chain.layer)
        for (layer, size), sized in self._of_size.items():
            if layer == chain.layer and used + size > self._task.limits[layer - 1]:
                clashing |= sized
        return self.supported(still_open ^ (still_open & clashing), sum(1 << at for at in chosen))

    def supported(self, still_open: int, taken: int = 0) -> int:
        """Without the paths that hang on a site which neither an open nor a taken chain puts into the layer above."""
        possible = still_open | taken
        for making, hanging in self._roles:
            if not making & possible:
                still_open ^= still_open & hanging
        return still_open
