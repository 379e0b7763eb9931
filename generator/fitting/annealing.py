"""Simulated annealing on layers and design at once. A fault is allowed, at a penalty."""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel, kernel_inline, kernel_inner
from ringnet.generator.fitting.hubs import choose_hubs
from ringnet.generator.fitting.moves import NEW, OLD, ChainMove, propose
from ringnet.generator.fitting.prices import Array, NearSites, PairPrices, cost_in, faults_in
from ringnet.generator.fitting.state import NONE, RING, FitState, attach, below, inner_price, install, size_faults
from ringnet.instance import Ints

_ALWAYS_RECORDED = 300  # sites; a larger design is copied only when as much work has been done as that takes

_MENDABLE = 4  # faults that the paths not yet priced are trusted to lose

_UNDO = np.dtype([(name, np.int64) for name in ("chain", "value")])


class Scratch(NamedTuple):
    undo: Array  # the chains that a move has touched, with their former values
    moved: Ints  # the sites that it has put on another chain or layer


def empty_scratch(count: int) -> Scratch:
    return Scratch(np.zeros(count + 2, _UNDO), np.zeros(count, dtype=np.int64))


@kernel
def load(prices: PairPrices, near: NearSites, state: FitState, order: Ints, plan: Ints, hints: Ints) -> None:
    """Fill an empty state. A row of `plan` is a chain's length, layer and a likely hub, from the ring downwards."""
    totals, start = state.totals[0], 0
    for chain in range(len(plan)):
        length, layer = plan[chain, 0], plan[chain, 1]
        install(state.sites, state.chains, chain, order[start:], length, layer)
        state.chains[chain].inner = inner_price(prices, state.layers, order[start:], length, layer)
        state.layers[layer].count += length
        hints[0] = plan[chain, 2]
        choose_hubs(prices, near, state, chain, hints)
        attach(state.sites, state.ends, 2 * chain)
        attach(state.sites, state.ends, 2 * chain + 1)
        totals.cost += cost_in(state.chains[chain].value)
        totals.faults += faults_in(state.chains[chain].value)
        start += length
    totals.spare -= len(plan) - 1
    totals.faults += size_faults(state.layers)


@kernel
def anneal(
    prices: PairPrices,
    near: NearSites,
    state: FitState,
    move: ChainMove,
    scratch: Scratch,
    best: Ints,
    work: int,
    heat: int,
    fine: int,
) -> None:
    """Do so much `work` at temperature `heat`, with `fine` for a fault.

    A faultless design under `totals.best` is copied to `best`: by site, its layer and the two sites that it leans on.
    """
    totals, sites = state.totals[0], state.sites
    stop = totals.work + work
    while True:
        done = totals.work >= stop
        due = done or totals.work - totals.recorded >= len(sites) - _ALWAYS_RECORDED
        if totals.faults == 0 and totals.cost < totals.best and due:
            totals.best, totals.recorded = totals.cost, totals.work
            for at in range(len(sites)):
                site, ring = sites[at], state.chains[RING]
                first = ring.tail if site.chain == RING else state.ends[2 * site.chain].hub
                last = ring.head if site.chain == RING else state.ends[2 * site.chain + 1].hub
                best[at, 0] = site.layer
                best[at, 1] = first if site.before == NONE else site.before
                best[at, 2] = last if site.after == NONE else site.after
        if done:
            return
        totals.work += 10
        if propose(near, state, move):
            _attempt(prices, near, state, move, scratch, _threshold(state.totals, heat), fine)


@kernel_inline
def _threshold(totals: Array, heat: int) -> int:
    """`heat` times -log2 of a uniform number, linear between powers of two: no library's logarithm is involved."""
    drawn, halvings = below(totals, 1 << 30) + 1, 0
    while drawn <= 1 << 29:
        drawn, halvings = 2 * drawn, halvings + 1
    return heat * halvings + (heat * (((1 << 30) - drawn) >> 19) >> 10)


@kernel_inline
def _count(layers: Array, rows: Array, sign: int) -> None:
    for row in range(4):
        layers[rows[row].layer].count += rows[row].length * (sign if row >= NEW else -sign)


@kernel_inner
def _attempt(
    prices: PairPrices, near: NearSites, state: FitState, move: ChainMove, scratch: Scratch, allowed: int, fine: int
) -> None:
    """Make the move if it adds at most `allowed` to the cost and the fines."""
    sites, chains, ends, layers, totals = state.sites, state.chains, state.ends, state.layers, state.totals[0]
    rows, undo = move.rows, scratch.undo
    cost, faults, moved = 0, -size_faults(layers), 0
    for side in range(2):
        new, chain = rows[NEW + side], rows[OLD + side].chain
        if chain == RING and new.length < 3:
            return
        for at in range(new.length):
            site = sites[move.sites[NEW + side, at]]
            if site.chain != chain or site.layer != new.layer:
                if site.fixed and site.fixed != new.layer:
                    return
                scratch.moved[moved] = move.sites[NEW + side, at]
                moved += 1
        new.inner = inner_price(prices, layers, move.sites[NEW + side], new.length, new.layer)
        cost += cost_in(new.inner) - cost_in(chains[chain].value)
        faults += faults_in(new.inner) - faults_in(chains[chain].value)
    _count(layers, rows, 1)
    faults += size_faults(layers)
    if cost + fine * faults > allowed:  # even with free uplinks; gains on other paths seldom make up for that
        _count(layers, rows, -1)
        return

    totals.clock += 1
    clock, touched = totals.clock, 2
    for side in range(2):
        new, chain = rows[NEW + side], rows[OLD + side].chain
        install(sites, chains, chain, move.sites[NEW + side], new.length, new.layer)
        undo[side].chain, undo[side].value, rows[OLD + side].inner = chain, chains[chain].value, chains[chain].inner
        chains[chain].inner, chains[chain].touched = new.inner, clock
    for at in range(moved):
        hub = scratch.moved[at]
        end, beside = sites[hub].user, near.starts[hub]
        stop = near.starts[hub + 1] if sites[hub].layer + 1 < len(layers) else beside
        while end != NONE or beside < stop:  # the paths that hang on the site, then those that now could
            totals.work += 1
            if end != NONE:
                chain, end = end >> 1, ends[end].after
            else:
                site, beside = sites[near.sites[beside]], beside + 1
                if site.layer != sites[hub].layer + 1 or (site.before != NONE and site.after != NONE):
                    continue
                chain = site.chain
            if chains[chain].touched != clock:
                chains[chain].touched, undo[touched].chain, undo[touched].value = clock, chain, chains[chain].value
                touched += 1
    priced = 0
    while priced < touched and (priced < 2 or cost + fine * faults <= allowed + _MENDABLE * fine):
        chain = undo[priced].chain
        counted = chains[chain].inner if priced < 2 else chains[chain].value
        choose_hubs(prices, near, state, chain, move.hints)
        cost += cost_in(chains[chain].value) - cost_in(counted)
        faults += faults_in(chains[chain].value) - faults_in(counted)
        priced += 1

    if cost + fine * faults <= allowed:
        totals.cost += cost
        totals.faults += faults
        for end in range(2 * touched):
            attach(sites, ends, 2 * undo[end >> 1].chain + (end & 1))
        totals.spare -= rows[OLD + 1].length == 0
        for side in range(2):
            if rows[NEW + side].length == 0:
                state.spare[totals.spare] = rows[OLD + side].chain
                totals.spare += 1
        return
    _count(layers, rows, -1)
    for side in range(2):
        old = rows[OLD + side]
        if old.backwards:  # the hubs refer to the direction that the path had
            row = move.sites[OLD + side]
            for at in range(old.length // 2):
                row[at], row[old.length - 1 - at] = row[old.length - 1 - at], row[at]
        install(sites, chains, old.chain, move.sites[OLD + side], old.length, old.layer)
        chains[old.chain].inner = old.inner
    for at in range(priced):
        chain = undo[at].chain
        chains[chain].value = undo[at].value
        ends[2 * chain].hub, ends[2 * chain + 1].hub = ends[2 * chain].attached, ends[2 * chain + 1].attached
