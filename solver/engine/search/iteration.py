"""One iteration: rebuild a region of one layer, let the layers below adapt, and judge the whole by annealing."""

import math

from ringnet.solver.engine.kernels.jit import below, kernel_inline, kernel_inner, uniform
from ringnet.solver.engine.search.records import END, HURT, Mark, Search
from ringnet.solver.engine.search.recreate import look_around, recreate
from ringnet.solver.engine.search.rewire import rewire
from ringnet.solver.engine.search.ruin import remove_strings
from ringnet.solver.engine.search.segments import holds_required
from ringnet.solver.engine.search.state import checkpoint, commit, edit_path, evaluate, evaluate_since, roll_back
from ringnet.solver.engine.search.uplinks import choose_hubs

# All tuned on generated instances of three to five layers.
REWIRING = 0.35  # the share of the steps that rewire; the others remove strings
RARE_REWIRING = 0.1  # the same where `exchange` finds most such moves for less
HOPELESS = 2.0  # a change this many local edge lengths above the threshold is dropped before the layers below adapt
MENDING = 3  # steps in the last layer for each end of a path whose uplinks got dearer
MOST_MENDING = 200
JUDGING_EARLY = 0.3  # the chance that a middle layer gets new hubs but no step


@kernel_inner
def iterate(s: Search, seed: int, temperature: float, strict: bool) -> None:
    """`temperature` is in units of the local edge length. If `strict`, no step may add to the faults."""
    tally, site = s.tally[0], s.sites[seed]
    upper = site.layer < tally.last_layer
    scale = site.scale * (tally.upper_heat if upper else 1.0)
    allowance = draw_allowance(s, temperature * scale)
    start = _step(s, seed, allowance + (HOPELESS * scale if upper else 0.0))
    allowed = start.value + allowance
    if upper:
        allowed = _adapt_below(s, start, site.layer, allowed, scale)
    if tally.value <= allowed and not (strict and tally.faults > start.faults):
        commit(s)
    else:
        roll_back(s, start)


@kernel_inline
def draw_allowance(s: Search, temperature: float) -> float:
    """By how much a move may raise the cost: the Metropolis rule, drawn before the move so that it can end early."""
    return -temperature * math.log(1.0 - uniform(s.random))


@kernel_inner
def _step(s: Search, seed: int, limit: float) -> Mark:
    """Ruin and recreate within the seed's layer.

    A step that adds more than `limit` to a design without faults is left unfinished, at an infinite value, and the
    caller must roll it back. Under the triangle inequality that shows early, since no insertion lowers the cost.
    """
    tally = s.tally[0]
    mark = checkpoint(s)
    tally.change, tally.gaps = 0.0, 0
    limit = math.inf if tally.faults else limit
    if uniform(s.random) < (RARE_REWIRING if tally.metric and s.sites[seed].layer == tally.last_layer else REWIRING):
        rewire(s, seed)
        if tally.required and _breaks_required(s, mark):
            roll_back(s, mark)
            tally.change, tally.removed = 0.0, 0
            mark = checkpoint(s)
            remove_strings(s, seed)
    else:
        remove_strings(s, seed)
    look_around(s, seed)
    recreate(s, mark.saved_paths, limit if tally.metric else math.inf)
    if tally.change > limit:
        tally.value, tally.removed = math.inf, 0
    else:
        evaluate_since(s, mark)
    tally.steps += 1
    return mark


@kernel_inner
def _breaks_required(s: Search, mark: Mark) -> bool:
    """A segment that was cut in two shows on a path, unless all its pieces have left theirs; those are whole again."""
    for at in range(mark.saved_paths, s.tally[0].saved_paths):
        if not holds_required(s, s.paths[s.saved_paths[at].id]):
            return True
    return False


@kernel_inner
def _adapt_below(s: Search, start: Mark, layer: int, allowed: float, scale: float) -> float:
    """Give new hubs to the paths under the changed ones, and rebuild around those that lose by it.

    Returns the value up to which the iteration is accepted: minus infinity if it was given up as hopeless.
    """
    tally = s.tally[0]
    changed_from = start.saved_paths
    while True:
        if tally.value > allowed + HOPELESS * scale and start.faults == 0:
            return -math.inf
        without_children = tally.value
        mark = checkpoint(s)
        hurt = _rehome_children(s, changed_from, mark.saved_paths)
        layer += 1
        if hurt == 0 or tally.value <= allowed:
            return allowed
        if layer == tally.last_layer:
            if without_children < allowed:
                _mend(s, hurt, allowed)
            return allowed
        if uniform(s.random) < JUDGING_EARLY:
            return allowed
        changed_from = _step(s, s.lists[HURT, below(s.random, hurt)], math.inf).saved_paths


@kernel_inline
def _rehome_children(s: Search, changed_from: int, changed_to: int) -> int:
    """Choose hubs again for every path that hangs on a changed one. Lists the ends of those that got dearer."""
    hurt = 0
    for at in range(changed_from, changed_to):
        upper = s.paths[s.saved_paths[at].id]
        hub = upper.head if upper.size else END
        while hub != END:
            p = s.sites[hub].first_child
            while p != END:
                path = edit_path(s, p)
                before, faults = path.uplinks, path.faults
                choose_hubs(s, path)
                evaluate(s, path)
                if path.uplinks > before or path.faults > faults:
                    s.lists[HURT, hurt], s.lists[HURT, hurt + 1] = path.head, path.tail
                    hurt += 2
                p = s.slots[p].next
            hub = s.nodes[hub].next
    return hurt


@kernel_inline
def _mend(s: Search, hurt: int, allowed: float) -> None:
    """Descend in the last layer around the listed ends, while the journal has room for any step."""
    tally, size = s.tally[0], len(s.nodes)
    for _ in range(min(MENDING * hurt, MOST_MENDING)):
        full = tally.saved_nodes + size > len(s.saved_nodes) or tally.saved_paths + 2 * size > len(s.saved_paths)
        if full or tally.free < size or tally.value <= allowed:
            return
        mark = _step(s, s.lists[HURT, below(s.random, hurt)], 0.0)
        if tally.value >= mark.value:
            roll_back(s, mark)
