"""The `search` plugin."""

import math
from collections.abc import Callable

from ringnet import Instance
from ringnet.solver.builtin.stages import Stages
from ringnet.solver.builtin.warm_up import warm_up
from ringnet.solver.engine.exact.size import fits
from ringnet.solver.protocol import Options, Run

RING_WORK = 40_000  # without a time limit, the ring's proof gets this many tree nodes divided by the ring's size
HUNT = 60.0  # seconds, without a time limit, in which the exact solver may look for a first design


class SearchSolver:
    """Ruin and recreate: near-optimal designs fast, at any size, with a simple bound."""

    def prepare(self, instance: Instance, options: Options, announce: Callable[[str], None]) -> None:
        warm_up(announce, exact=not instance.is_dense and fits(instance))

    def solve(self, instance: Instance, run: Run) -> None:
        search(instance, Stages(instance, run, run.options.threads or 1))


def search(instance: Instance, stages: Stages) -> None:
    run = stages.run
    by_steps = run.options.time_limit is None or run.options.iterations is not None
    stages.begin(repair_share=0.5 if fits(instance) else 1.0)
    if stages.best.design is None and fits(instance):
        give_up = run.elapsed + HUNT if by_steps else math.inf
        stages.prove_paths(enough=lambda: stages.best.design is not None or run.elapsed > give_up)
    stages.prove_ring(stages.ring_share, RING_WORK // stages.ring.size if by_steps else math.inf)
    stages.search(stages.steps if by_steps else math.inf)
    stages.end()
