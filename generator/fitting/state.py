"""A design in the making: every site lies on one chain, which is the ring or a path and may still break the rules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel_inline, kernel_inner
from ringnet.generator.fitting.prices import FAULT, Array, PairPrices, price
from ringnet.instance import Bounds, Ints
from ringnet.rules import PathRule

RING = 0  # the chain that is layer 1
NONE = -1

# How many faults a breach counts as. Were all alike, the search would settle on designs that hang on one impossible
# link high up, and those are far from any real one. A missing uplink counts one less than a gap in its path.
_PER_GAP_IN_RING, _PER_GAP_IN_MIDDLE, _PER_GAP_IN_LAST = 6, 4, 3
_PER_SITE = 3  # too many or too few, on a chain or in a layer


def _record(names: str) -> np.dtype:
    return np.dtype([(name, np.int64) for name in names.split()])


# `fixed` is the layer that the site must keep, or 0. `user` is the first of the ends that have the site as their hub.
_SITE = _record("chain layer before after fixed user offered")
# `value` is the price of the whole chain and `inner` that without uplinks. The last five serve `choose_hubs`.
_CHAIN = _record("head tail length layer inner value touched offered for_head head_price for_tail tail_price")
# Ends 2c and 2c + 1 are the head and tail of chain c. Those that are `attached` to one hub form a list.
_END = _record("hub attached before after")
# `shortest` and `longest` count a chain's sites, and `gap` the faults for two neighbours on it that have no link.
_LAYER = _record("count limit shortest longest gap")
# `clock` stamps the scratch fields above, and `work` counts the sites visited, which stands in for time.
_TOTALS = _record("cost faults best recorded spare clock work random")


class FitState(NamedTuple):
    """The annealer's design, in arrays of the records above."""

    sites: Array  # by site
    chains: Array  # by chain; chain RING is layer 1
    ends: Array  # two for each chain
    layers: Array  # by layer, from entry 1 on
    spare: Ints  # a stack of the chains not in use, of height `totals.spare`
    totals: Array  # one record


def empty_state(fixed: Ints, limits: Sequence[int], bounds: Mapping[int, Bounds], seed: int) -> FitState:
    """A state without chains. `limits` are the most sites in layers 1..K."""
    count = len(fixed)
    state = FitState(
        np.zeros(count, _SITE),
        np.zeros(count + 1, _CHAIN),
        np.full(2 * count + 2, NONE, _END),
        np.zeros(len(limits) + 1, _LAYER),
        np.arange(count, RING, -1),
        np.zeros(1, _TOTALS),
    )
    state.sites["fixed"], state.sites["user"] = fixed, NONE
    state.layers["limit"][1:] = limits
    rules = [PathRule.of(edges) for edges in bounds.values()]
    state.layers["shortest"][1:] = [3, *(rule.least for rule in rules)]
    state.layers["longest"][1:] = [count, *(rule.most for rule in rules)]
    state.layers["gap"][1:] = [_PER_GAP_IN_RING, *[_PER_GAP_IN_MIDDLE] * (len(limits) - 2), _PER_GAP_IN_LAST]
    state.totals["spare"], state.totals["random"] = count, seed
    return state


@kernel_inline
def below(totals: Array, limit: int) -> int:
    """A random number under `limit` <= 2^31, from the high bits of Knuth's MMIX generator."""
    value = np.uint64(totals[0].random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    totals[0].random = np.int64(value)
    return int(np.int64(value >> np.uint64(32))) * limit >> 32


@kernel_inner
def inner_price(prices: PairPrices, layers: Array, row: Ints, length: int, layer: int) -> int:
    """Of the chain `row[:length]` without uplinks, with its faults."""
    if length == 0:
        return 0
    value = _PER_SITE * FAULT * max(0, layers[layer].shortest - length, length - layers[layer].longest)
    for at in range(layer > 1, length):
        step = price(prices, row[at - 1 if at else length - 1], row[at])
        value += step * layers[layer].gap if step == FAULT else step
    return value


@kernel_inline
def size_faults(layers: Array) -> int:
    """For the sites over the layers' limits, and for empty layers, which count as more than a path of one site."""
    faults = 0
    for layer in range(1, len(layers)):
        faults += _PER_SITE * max(0, layers[layer].count - layers[layer].limit)
        faults += 2 * _PER_SITE * (layers[layer].count == 0)
    return faults


@kernel_inner
def install(sites: Array, chains: Array, chain: int, row: Ints, length: int, layer: int) -> None:
    """Make `row[:length]` the sites of `chain`. Its prices and hubs are left to the caller."""
    record = chains[chain]
    record.length, record.layer = length, layer
    if length:
        record.head, record.tail = row[0], row[length - 1]
    for at in range(length):
        site = sites[row[at]]
        site.chain, site.layer = chain, layer
        site.before = row[at - 1] if at else NONE
        site.after = row[at + 1] if at + 1 < length else NONE


@kernel_inner
def attach(sites: Array, ends: Array, end: int) -> None:
    """Move an end into the list of its present hub."""
    record = ends[end]
    if record.attached == record.hub:
        return
    if record.attached != NONE:
        if record.before == NONE:
            sites[record.attached].user = record.after
        else:
            ends[record.before].after = record.after
        if record.after != NONE:
            ends[record.after].before = record.before
    record.attached = record.hub
    if record.hub != NONE:
        record.before, record.after = NONE, sites[record.hub].user
        sites[record.hub].user = end
        if record.after != NONE:
            ends[record.after].before = end
