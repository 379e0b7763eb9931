"""The `search` plugin."""

import math
from collections.abc import Callable

from ringnet import Instance
from ringnet.solver.builtin.stages import BOUND_SHARE, Stages
from ringnet.solver.builtin.warm_up import warm_up
from ringnet.solver.engine.exact.size import fits
from ringnet.solver.engine.search.paths import SMALL
from ringnet.solver.protocol import Options, Run

RING_WORK = 40_000  # without a time limit, the ring's proof gets this many tree nodes divided by the ring's size
HUNT = 60.0  # seconds, without a time limit, in which the exact solver may look for a first design
MODEST_SHARE = 0.1  # of a lone thread's budget goes to the bounds, unless the run is to stop at a gap
LONG_RUN = 10.0  # seconds; a shorter search has no use for exact districts, and does not load their kernels


class SearchSolver:
    """Ruin and recreate: near-optimal designs fast, at any size, with a Lagrangian bound."""

    def prepare(self, instance: Instance, options: Options, announce: Callable[[str], None]) -> None:
        may_hunt = not instance.is_dense and fits(instance)
        warm_up(instance, options, announce, exact=may_hunt or _has_exact_districts(instance, options))

    def solve(self, instance: Instance, run: Run) -> None:
        with Stages(instance, run, run.options.threads or 1) as stages:
            search(instance, stages, BOUND_SHARE if run.options.gap else MODEST_SHARE)


def search(instance: Instance, stages: Stages, bound_share: float = BOUND_SHARE) -> None:
    run = stages.run
    by_steps = run.options.time_limit is None or run.options.iterations is not None
    stages.begin(repair_share=0.5 if fits(instance) else 1.0)
    if stages.best.design is None and fits(instance):
        give_up = run.elapsed + HUNT if by_steps else math.inf
        stages.prove_paths(enough=lambda: stages.best.design is not None or run.elapsed > give_up)
    stages.prove_ring(stages.ring_share, RING_WORK // stages.ring.size if by_steps else math.inf)
    steps = stages.steps if by_steps else math.inf
    stages.start_bounding(steps, bound_share)
    stages.search(steps, exact_districts=_has_exact_districts(instance, run.options))
    stages.finish_bounding()
    stages.end()


def _has_exact_districts(instance: Instance, options: Options) -> bool:
    """The clock steers them, so a run by steps has none."""
    long_run = options.iterations is None and (options.time_limit or 0.0) >= LONG_RUN
    return long_run and instance.num_nodes <= SMALL and fits(instance)
