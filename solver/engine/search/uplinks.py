"""Choosing a path's hubs: conditions (iii) and (iv)."""

import math

from ringnet.solver.engine.kernels.jit import Record, kernel_inline, kernel_inner
from ringnet.solver.engine.model.costs import cost
from ringnet.solver.engine.search.records import END, Search

Choice = tuple[float, int, int]  # the cost of two uplinks, and their hubs


@kernel_inner
def best_hubs(s: Search, a: int, b: int, limit: float) -> Choice:
    """The cheapest uplinks for a path from a to b, if they cost less than `limit`. A missing one is penalised."""
    site_a, site_b = s.sites[a], s.sites[b]
    best, hub_a, hub_b = limit, END, END
    for i in range(site_a.hubs):
        first = s.hubs[a, i]
        if first.cost + site_b.nearest_hub >= best:
            break
        above = s.nodes[first.node].path
        for j in range(0 if above == END else site_b.hubs):
            second = s.hubs[b, j]
            if first.cost + second.cost >= best:
                break
            if s.nodes[second.node].path == above and second.node != first.node:
                best, hub_a, hub_b = first.cost + second.cost, first.node, second.node
                break
    if site_a.nearest_hub + site_b.other_hubs < best:
        value, near, far = _along_upper_paths(s, a, b, best)
        if value < best:
            best, hub_a, hub_b = value, near, far
    if site_b.nearest_hub + site_a.other_hubs < best:
        value, near, far = _along_upper_paths(s, b, a, best)
        if value < best:
            best, hub_a, hub_b = value, far, near
    if best == math.inf or s.tally[0].sparse:
        return _with_faults(s, a, b, (best, hub_a, hub_b))
    return best, hub_a, hub_b


@kernel_inner
def _along_upper_paths(s: Search, a: int, b: int, best: float) -> Choice:
    """For ends so far apart that b's list misses the hub it needs: try the whole paths of a's nearest hubs."""
    hub_a = hub_b = END
    for i in range(min(3, s.sites[a].hubs)):
        first = s.hubs[a, i]
        if first.cost + s.sites[b].other_hubs >= best:
            break
        above = s.nodes[first.node].path
        hub = END if above == END else s.paths[above].head
        while hub != END:
            value = first.cost + cost(s.costs, b, hub)
            if value < best and hub != first.node:
                best, hub_a, hub_b = value, first.node, hub
            hub = s.nodes[hub].next
    return best, hub_a, hub_b


@kernel_inline
def _with_faults(s: Search, a: int, b: int, choice: Choice) -> Choice:
    """Leave an end without a hub if the penalty is cheaper. It is less if the end could have a hub of its own."""
    site_a, site_b = s.sites[a], s.sites[b]
    lack_a = 2.0 * site_a.weight if not site_a.hubs else site_a.nearest_hub + site_a.weight
    lack_b = 2.0 * site_b.weight if not site_b.hubs else site_b.nearest_hub + site_b.weight
    best, hub_a, hub_b = choice
    if site_a.hubs and site_b.hubs:
        lack = lack_a + lack_b - 0.25 * (site_a.weight + site_b.weight)
        if lack < best:
            return lack, s.hubs[a, 0].node, END
    elif site_a.hubs:
        if site_a.nearest_hub + lack_b < best:
            return site_a.nearest_hub + lack_b, s.hubs[a, 0].node, END
    elif site_b.hubs:
        if site_b.nearest_hub + lack_a < best:
            return site_b.nearest_hub + lack_a, END, s.hubs[b, 0].node
    elif lack_a + lack_b < best:
        return lack_a + lack_b, END, END
    return best, hub_a, hub_b


@kernel_inline
def _may_use(s: Search, v: int, hub: int) -> bool:
    return s.ties[v].hub == END or s.ties[v].hub == hub


@kernel_inline
def present_uplinks(s: Search, path: Record) -> float:
    """The cost of a path's uplinks; infinite if its hubs are not valid."""
    a, b = path.head_hub, path.tail_hub
    if min(a, b) == END or a == b or s.nodes[a].path != s.nodes[b].path:
        return math.inf
    if s.tally[0].required and not (_may_use(s, path.head, a) and _may_use(s, path.tail, b)):
        return math.inf
    return cost(s.costs, path.head, a) + cost(s.costs, path.tail, b)


@kernel_inner
def choose_hubs(s: Search, path: Record) -> None:
    """Give a path its cheapest uplinks. It keeps its hubs if they are valid and no others are better."""
    s.tally[0].change -= path.uplinks
    path.uplinks = 0.0
    if not path.size:
        return
    present = present_uplinks(s, path)
    value, a, b = best_hubs(s, path.head, path.tail, present)
    if value < present:
        path.head_hub, path.tail_hub = a, b
    path.uplinks = value
    s.tally[0].change += value
