"""The cheapest two hubs for a path, among the sites near its ends and near the hubs that it or its forerunners had."""

from ringnet.compiling import kernel_inner
from ringnet.generator.fitting.prices import FAULT, NearSites, PairPrices, price
from ringnet.generator.fitting.state import NONE, FitState
from ringnet.instance import Ints

_REACH = 2  # steps along a chain, in both directions, from a site that comes into question as a hub


@kernel_inner
def choose_hubs(prices: PairPrices, near: NearSites, state: FitState, chain: int, hints: Ints) -> None:
    """Set the hubs and the value of a chain, with faults for each hub that it lacks. `hints` are sites or NONE."""
    sites, chains, ends, totals = state.sites, state.chains, state.ends, state.totals[0]
    own = chains[chain]
    best, first, second = 0, NONE, NONE
    if own.length and own.layer > 1:
        best = 2 * FAULT
        totals.clock += 1
        head, tail, above, clock = own.head, own.tail, own.layer - 1, totals.clock
        at_head = near.starts[head + 1] - near.starts[head]
        at_ends = at_head + near.starts[tail + 1] - near.starts[tail]
        reach, others = (0, 0) if near.exhaustive else (_REACH, 2 + len(hints))
        totals.work += 4 + at_ends // 2
        for at in range(at_ends + others):
            if at < at_ends:
                hub = near.sites[near.starts[head] + at if at < at_head else near.starts[tail] + at - at_head]
                if reach and sites[hub].layer == own.layer:
                    hub = ends[2 * sites[hub].chain + (at & 1)].hub
            else:
                hub = ends[2 * chain + at - at_ends].hub if at < at_ends + 2 else hints[at - at_ends - 2]
            if hub == NONE or sites[hub].layer != above or sites[hub].offered == clock:
                continue
            parent, steps = chains[sites[hub].chain], 0
            if parent.offered != clock:
                parent.offered, parent.for_head, parent.for_tail = clock, NONE, NONE
                parent.head_price = parent.tail_price = FAULT
            while steps < reach and sites[hub].before != NONE:
                hub, steps = sites[hub].before, steps + 1
            for _ in range(steps + reach + 1):
                if sites[hub].offered != clock:
                    sites[hub].offered = clock
                    totals.work += 2
                    to_head, to_tail = price(prices, head, hub), price(prices, tail, hub)
                    if to_head + parent.tail_price < best:
                        best, first, second = to_head + parent.tail_price, hub, parent.for_tail
                    if to_tail + parent.head_price < best:
                        best, first, second = to_tail + parent.head_price, parent.for_head, hub
                    if to_head < parent.head_price:
                        parent.head_price, parent.for_head = to_head, hub
                    if to_tail < parent.tail_price:
                        parent.tail_price, parent.for_tail = to_tail, hub
                hub = sites[hub].after
                if hub == NONE:
                    break
        best += FAULT * (state.layers[own.layer].gap - 2) * ((first == NONE) + (second == NONE))
    own.value = own.inner + best
    ends[2 * chain].hub, ends[2 * chain + 1].hub = first, second
