"""The layers that carry the cheapest design that can be found, or the reason why there are none."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.random import RandomState

from ringnet.errors import InputError
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.fitting.covering import Covering, cover
from ringnet.generator.fitting.enumeration import all_chains
from ringnet.generator.fitting.obstacles import weak_spot
from ringnet.generator.fitting.search import LayerSearch
from ringnet.generator.fitting.sizes import possible_sizes
from ringnet.generator.fitting.task import FitTask, Fitted
from ringnet.generator.shape import listed
from ringnet.instance import Bounds, Ints
from ringnet.rules import PathRule

MOST_SITES = 250_000  # so that the faults of the longest chain fit into its price

_PATIENCE = 3  # times the usual runs, while there is no design
_RUNS_BEFORE_ENUMERATION = 6
_WALKS_AT_A_GLANCE, _MOST_WALKS = 20_000, 400_000  # a fraction of a second, and about ten seconds
_WORK_PER_WALK = 5000
_IMPOSSIBLE = "no layers let these links carry a design"
_BUILD = "allow links that are not listed with --new-links, such as --new-links 3"
_LOOSEN = "raise --layers or --max-edges, try another number of layers"


def fit_layers(
    catalogue: Catalogue, fixed: Ints, limits: Sequence[int], bounds: Mapping[int, Bounds], rng: RandomState
) -> Fitted:
    """`fixed` is 0 where a site's layer is open, and `limits` are the most sites in layers 1..K-1."""
    if catalogue.num_sites > MOST_SITES:
        raise InputError(f"--assign fit takes up to {MOST_SITES:,} sites; choose --assign spread")
    task = _task(catalogue, fixed, limits, bounds)
    only_listed = catalogue.factor is None
    if only_listed and (reason := weak_spot(catalogue, fixed)):
        raise InputError(f"{_IMPOSSIBLE}: {reason}; {_BUILD}")
    glance = _enumerated(task, _WALKS_AT_A_GLANCE) if only_listed else Covering(None, False)
    if glance.best is not None and glance.complete:
        return glance.best
    search = LayerSearch(task, rng)
    for run in range(1, _PATIENCE * search.runs + 1):
        search.start_afresh()
        if search.found and 2 * run >= search.runs:
            break
        if only_listed and not search.found and run == min(search.runs, _RUNS_BEFORE_ENUMERATION):
            thorough = _enumerated(task, _MOST_WALKS).best or glance.best
            if thorough is not None:
                return thorough
    if not search.found:
        remedy = f"or {_BUILD}" if only_listed else "or require or bar fewer links"
        raise InputError(f"found no layers that carry a design, though some may exist; {_LOOSEN}, {remedy}")
    for turn in range(search.runs // 2):
        search.resume(turn)
    return search.result()


def find_design(catalogue: Catalogue, layers: Ints, bounds: Mapping[int, Bounds], rng: RandomState) -> Ints | None:
    """Some design on given layers, whose sizes suit the bounds. None proves nothing."""
    if catalogue.num_sites > MOST_SITES:
        return None
    sizes = np.bincount(layers)[1:].tolist()
    search = LayerSearch(FitTask(catalogue, layers, sizes, bounds, sizes), rng)
    for _ in range(search.runs):
        search.start_afresh()
        if search.found:
            return search.result().design
    return None


def _task(catalogue: Catalogue, fixed: Ints, limits: Sequence[int], bounds: Mapping[int, Bounds]) -> FitTask:
    count = catalogue.num_sites
    most = [*(min(limit, count) for limit in limits), count]
    filled = np.bincount(fixed, minlength=len(most) + 1)[1:].tolist()
    sizes = possible_sizes(count, filled, most, bounds, [min(limit, count // len(most)) for limit in most])
    if sizes is None:
        least = 3 + sum(PathRule.of(edges).least for edges in bounds.values())
        if count < least:
            cause = f"a ring and a path in each of {len(bounds)} more layers take {least} sites, and there are {count}"
        else:
            cause = f"no layers of at most {listed(most[:-1])} sites split {count} sites into a ring of 3 or more and "
            cause += "paths within --min-edges and --max-edges" + ", given the filled-in layers" * any(filled)
        raise InputError(f"no design is possible: {cause}")
    return FitTask(catalogue, fixed, most, bounds, sizes)


def _enumerated(task: FitTask, walks: int) -> Covering:
    """What backtracking finds, or an error if it shows that there is no design."""
    chains = all_chains(task, walks)
    if chains is None:
        return Covering(None, False)
    if not chains:
        among = " that may be in layer 1" * bool(task.fixed.any())
        cause = f"they close no ring of at most {task.limits[0]} sites{among}"
        raise InputError(f"{_IMPOSSIBLE}: {cause}; raise --layers, or {_BUILD}")
    best, complete = cover(task, chains, _WORK_PER_WALK * walks)
    if best is None and complete:
        kept = {"the filled-in layers": task.fixed.any(), "the required links": len(task.catalogue.required)}
        given = " and ".join(name for name, present in kept.items() if present)
        cause = f"no ring and paths within the limits hold all sites in {len(task.limits)} layers"
        raise InputError(f"{_IMPOSSIBLE}: {cause}{f', given {given}' * bool(given)}; {_LOOSEN}, or {_BUILD}")
    return Covering(best, complete)
