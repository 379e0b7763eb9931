"""The kernels that the driver calls: load a design, run iterations, read the design back."""

import math

from ringnet.solver.engine.kernels.jit import Array, below, kernel, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.kernels.reference import by_reference
from ringnet.solver.engine.model.costs import cost
from ringnet.solver.engine.model.design import ABSENT
from ringnet.solver.engine.search.exchange import exchange
from ringnet.solver.engine.search.iteration import draw_allowance, iterate
from ringnet.solver.engine.search.records import END, MEMBERS, SEEDS, TROUBLED, Search
from ringnet.solver.engine.search.recreate import recreate
from ringnet.solver.engine.search.state import (
    checkpoint,
    commit,
    edit_path,
    evaluate,
    evaluate_since,
    grow,
    join,
    open_path,
    take_out,
    write_path,
)
from ringnet.solver.engine.search.stretches import (
    misfit,
    of_path,
    of_site,
)
from ringnet.solver.engine.search.uplinks import choose_hubs, present_uplinks

WINDOW = 2048  # seeds come from a moving window of this many nodes, whose data stays in the cache
LEAST_WEIGHT = 2.0  # in units of the local edge length
MOST_WEIGHT = 1e150  # above any sum of costs, and far from overflowing
WEIGHT_GROWTH = 1.3  # at each review; a weight reaches the dearest tamed link in under a hundred
EXCHANGE_HEAT = 0.7  # `exchange` takes the first of many moves that is allowed, so it runs hotter than it is told


@kernel
def load(search: Search, before: Array, after: Array, first: Array) -> None:
    """Build the working design from the top down: the given paths first, then greedily the nodes on none of them.

    Each given path must end, and hold the required links of its nodes.
    """
    s = by_reference(search)
    tally = s.tally[0]
    for layer in range(2, tally.last_layer + 1):
        mark = checkpoint(s)
        for at in range(tally.members):
            v = s.lists[MEMBERS, at]
            if s.sites[v].layer == layer and before[v] == ABSENT:
                take_out(s, v)
            elif s.sites[v].layer == layer and before[v] < first[layer]:
                path, last = open_path(s), END
                path.head_hub = before[v]
                while v >= first[layer]:
                    join(s, path, last, v)
                    s.nodes[v].path = path.id
                    grow(path, of_site(s.sites[v]))
                    last, v = v, after[v]
                join(s, path, last, END)
                path.tail_hub = v
                path.uplinks = present_uplinks(s, path)
                if path.uplinks == math.inf or not tally.sparse:  # a feasible design must not gain faults here
                    choose_hubs(s, path)
        recreate(s, mark.saved_paths, math.inf)
        evaluate_since(s, mark)
    commit(s)


@kernel
def read(search: Search, before: Array, after: Array) -> None:
    """Write out the working design, faults and all."""
    s = by_reference(search)
    for at in range(s.tally[0].members):
        node = s.nodes[s.lists[MEMBERS, at]]
        if node.prev == END:
            write_path(s, s.paths[node.path], before, after)


@kernel
def anneal(search: Search, steps: int, temperature: float, focus: float, decay: float, strict: bool) -> None:
    """Iterate at one temperature for about `steps` steps, or fewer if they turn out to be long ones.

    `focus` is the share of the iterations that start at a fault. Each review multiplies by `decay` the weights of
    the nodes without one.
    """
    s = by_reference(search)
    tally = s.tally[0]
    last_step, last_work = tally.steps + steps, tally.work + 500 * steps
    while tally.steps < last_step and tally.work < last_work:
        if tally.steps >= tally.next_review and (tally.faults or decay < 1.0):
            _review(s, decay)
            interval = max(100, tally.seeds // 2) if focus < 0.5 else max(tally.seeds // 20, 10 * tally.troubled)
            tally.next_review = tally.steps + interval
        tally.window = (tally.offset + tally.steps) % tally.seeds
        at_fault = tally.faults and tally.troubled and uniform(s.random) < focus
        iterate(s, _near_trouble(s) if at_fault else _draw_seed(s), temperature, strict)
        for _ in range(tally.exchanges):
            seed = _draw_seed(s)
            if s.sites[seed].layer == tally.last_layer:
                exchange(s, seed, draw_allowance(s, EXCHANGE_HEAT * temperature * s.sites[seed].scale))


@kernel_inline
def _draw_seed(s: Search) -> int:
    tally = s.tally[0]
    if tally.seeds <= WINDOW:
        return s.lists[SEEDS, below(s.random, tally.seeds)]
    at = tally.window + below(s.random, WINDOW)
    return s.lists[SEEDS, at if at < tally.seeds else at - tally.seeds]


@kernel_inline
def _near_trouble(s: Search) -> int:
    """A node at a fault, or one of its neighbours or hubs: the cure may lie there."""
    v = s.lists[TROUBLED, below(s.random, s.tally[0].troubled)]
    site, draw = s.sites[v], uniform(s.random)
    u = v
    if draw < 0.15 and site.hubs and site.layer > s.tally[0].first_layer:
        u = s.hubs[v, below(s.random, min(site.hubs, 3))].node
    elif draw < 0.5 and site.neighbours:
        u = s.neighbours[v, below(s.random, min(site.neighbours, 8))].node
    return v if s.nodes[u].path == END else u


@kernel_inner
def _review(s: Search, decay: float) -> None:
    """List the nodes at faults and raise their weights, so that a fault that stays becomes worth any detour."""
    tally = s.tally[0]
    tally.troubled = 0
    for at in range(tally.members):
        v = s.lists[MEMBERS, at]
        site = s.sites[v]
        if _at_fault(s, v):
            site.weight = min(MOST_WEIGHT, site.weight * WEIGHT_GROWTH)
            s.lists[TROUBLED, tally.troubled] = v
            tally.troubled += 1
        else:
            site.weight = max(site.weight * decay, LEAST_WEIGHT * site.scale, tally.least_weight)
    checkpoint(s)
    total = 0.0
    for at in range(tally.members):
        node = s.nodes[s.lists[MEMBERS, at]]
        if node.prev != END:
            continue
        path = s.paths[node.path]
        if path.faults:
            while node.next != END:
                join(s, path, node.id, node.next)
                node = s.nodes[node.next]
            choose_hubs(s, edit_path(s, path.id))
            evaluate(s, path)
        total += path.value
    tally.value = total  # a fresh sum sheds the rounding errors that large penalties leave behind
    commit(s)


@kernel_inline
def _at_fault(s: Search, v: int) -> bool:
    node = s.nodes[v]
    path = s.paths[node.path]
    if not path.faults:
        return False
    is_end = node.prev == END or node.next == END
    if is_end and (min(path.head_hub, path.tail_hub) == END or misfit(s.sites[v], of_path(path))):
        return True
    gap_before = node.prev != END and cost(s.costs, v, node.prev) == math.inf
    return gap_before or (node.next != END and cost(s.costs, v, node.next) == math.inf)
