"""The layers that carry the cheapest design that can be found, or the reason why there are none."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.random import RandomState

from ringnet.compiling import announcing_compilation
from ringnet.errors import InputError
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.fitting.contradictions import contradiction
from ringnet.generator.fitting.covering import Covering, cover
from ringnet.generator.fitting.enumeration import all_chains
from ringnet.generator.fitting.obstacles import weak_spot
from ringnet.generator.fitting.placement import Link
from ringnet.generator.fitting.search import LayerSearch
from ringnet.generator.fitting.sizes import possible_sizes
from ringnet.generator.fitting.task import FitTask, Fitted
from ringnet.generator.shape import listed
from ringnet.generator.watch import FitProgress, current_watch
from ringnet.instance import Bounds, Ints
from ringnet.rules import PathRule

MOST_SITES = 250_000  # so that the faults of the longest chain fit into its price

_PATIENCE = 3  # times the usual runs, while there is no design
_RUNS_BEFORE_ENUMERATION = 6
_WALKS_AT_A_GLANCE, _MOST_WALKS = 20_000, 400_000  # a fraction of a second, and about ten seconds
_WORK_PER_WALK = 5000
_MOST_NAMED = 40  # links of a contradiction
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
    watch = current_watch()
    watch.tick("required links", found=False)
    if links := contradiction(task):
        raise InputError(_explained(task, links))
    only_listed = catalogue.factor is None
    if only_listed and (reason := weak_spot(catalogue, fixed)):
        raise InputError(f"{_IMPOSSIBLE}: {reason}; {_BUILD}")
    remedies = f"{_LOOSEN}, or {_BUILD if only_listed else 'require or bar fewer links'}"
    with announcing_compilation(watch.compiling, "the search for layers"):
        fitted = _Fit(task, rng, watch).best()
    if fitted is None:
        raise InputError(f"found no layers that carry a design, though some may exist; {remedies}")
    return fitted


class _Fit:
    """The turns of backtracking and annealing in one search for layers."""

    def __init__(self, task: FitTask, rng: RandomState, watch: FitProgress) -> None:
        self._task, self._rng, self._watch = task, rng, watch
        self._glimpsed: Fitted | None = None  # a design from the first, short backtracking

    def best(self) -> Fitted | None:
        task, only_listed = self._task, self._task.catalogue.factor is None
        if only_listed:
            self._glimpsed, complete = _enumerated(task, _WALKS_AT_A_GLANCE, self._backtracking)
            if complete:
                return self._glimpsed

        def annealing() -> None:
            planned = max(run, (search.runs + 1) // 2) + search.runs // 2 if search.found else _PATIENCE * search.runs
            self._tick(f"run {run + resumed} of {planned}", search.found)

        search, resumed = LayerSearch(task, self._rng, annealing), 0
        for run in range(1, _PATIENCE * search.runs + 1):
            search.start_afresh()
            if search.found and 2 * run >= search.runs:
                break
            if only_listed and not search.found and run == min(search.runs, _RUNS_BEFORE_ENUMERATION):
                thorough = _enumerated(task, _MOST_WALKS, self._backtracking).best or self._glimpsed
                if thorough is not None:
                    return thorough
        if not search.found:
            return None
        for resumed in range(1, search.runs // 2 + 1):
            search.resume(resumed - 1)
        return search.result()

    def _backtracking(self, found: bool) -> None:
        self._tick("backtracking", found)

    def _tick(self, stage: str, found: bool) -> None:
        self._watch.tick(stage, found or self._glimpsed is not None)


def find_design(catalogue: Catalogue, layers: Ints, bounds: Mapping[int, Bounds], rng: RandomState) -> Ints | None:
    """Some design on given layers, whose sizes suit the bounds. None proves nothing."""
    if catalogue.num_sites > MOST_SITES:
        return None
    sizes = np.bincount(layers)[1:].tolist()
    task, watch = FitTask(catalogue, layers, sizes, bounds, sizes), current_watch()
    if contradiction(task):
        return None
    # The instance is made with or without this design, so the clock must not end the search for it.
    search = LayerSearch(task, rng, lambda: watch.show("looking for a design with the required and allowed links"))
    with announcing_compilation(watch.compiling, "the search for a design"):
        for _ in range(search.runs):
            search.start_afresh()
            if search.found:
                return search.result().design
    return None


def _explained(task: FitTask, links: list[Link]) -> str:
    """The message for required links that contradict each other. It advises looser limits only if they may help."""
    count, num_layers = task.catalogue.num_sites, len(task.limits)
    named = ", ".join(map(task.catalogue.named, np.array(links[:_MOST_NAMED])))
    more = f" and {len(links) - _MOST_NAMED} more" * (len(links) > _MOST_NAMED)
    unlimited = task._replace(limits=[count] * num_layers, bounds=dict.fromkeys(task.bounds, Bounds(1, count)))
    conditions, remedies = [f"{num_layers} layers"], ["require fewer of them"]
    if not contradiction(unlimited, links):
        conditions.append("within the limits")
        remedies.append("loosen --layers, --max-edges or --min-edges")
    if task.fixed.any() and not contradiction(task._replace(fixed=np.zeros_like(task.fixed)), links):
        conditions.append("with the filled-in layers")
        remedies.append("leave more layers blank")
    return (
        f"required links contradict each other: no design of {' '.join(conditions)} holds all of {named}{more}; "
        f"{', or '.join(remedies)}"
    )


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


def _enumerated(task: FitTask, walks: int, on_step: Callable[[bool], None]) -> Covering:
    """What backtracking finds, or an error if it shows that there is no design."""
    chains = all_chains(task, walks)
    if chains is None:
        return Covering(None, False)
    if not chains:
        among = " that may be in layer 1" * bool(task.fixed.any())
        cause = f"they close no ring of at most {task.limits[0]} sites{among}"
        raise InputError(f"{_IMPOSSIBLE}: {cause}; raise --layers, or {_BUILD}")
    best, complete = cover(task, chains, _WORK_PER_WALK * walks, on_step)
    if best is None and complete:
        kept = {"the filled-in layers": task.fixed.any(), "the required links": len(task.catalogue.required)}
        given = " and ".join(name for name, present in kept.items() if present)
        cause = f"no ring and paths within the limits hold all sites in {len(task.limits)} layers"
        raise InputError(f"{_IMPOSSIBLE}: {cause}{f', given {given}' * bool(given)}; {_LOOSEN}, or {_BUILD}")
    return Covering(best, complete)
