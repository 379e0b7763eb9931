"""The `exact` plugin."""

import math
from collections.abc import Callable

from ringnet import Instance
from ringnet.solver.builtin.search import search
from ringnet.solver.builtin.stages import Stages, available_cores
from ringnet.solver.builtin.warm_up import warm_up
from ringnet.solver.engine.exact.size import fits
from ringnet.solver.protocol import Options, Run

MOST_THREADS = 4  # by default; the tree's Python code does not run in parallel
HEAD_START = 2.0  # seconds before the Lagrangian bound begins, which a quick proof does not need
QUICK_NODES, QUICK_EDGES = 100, 12  # up to this size and length of paths, loading that bound is a waste of time


class ExactSolver:
    """Branch-cut-and-price: proves designs optimal up to hundreds of nodes."""

    patience = 3600.0  # seconds, without a time limit

    def takes_on(self, instance: Instance) -> bool:
        return fits(instance)

    def prepare(self, instance: Instance, options: Options, announce: Callable[[str], None]) -> None:
        warm_up(instance, options, announce, exact=fits(instance), ascent=not _has_quick_root(instance))

    def solve(self, instance: Instance, run: Run) -> None:
        with Stages(instance, run, run.options.threads or min(MOST_THREADS, available_cores())) as stages:
            if self.takes_on(instance):
                self._prove(stages, run)
            else:
                run.notes.append("too large for branch-cut-and-price: the design is the search's")
                search(instance, stages)

    def _prove(self, stages: Stages, run: Run) -> None:
        stages.deadline = run.options.time_limit or self.patience
        below_ring = stages.network.size - stages.ring.size
        stages.begin(repair_share=0.1)
        if not _has_quick_root(stages.network.instance):
            stages.start_bounding(math.inf, delay=min(HEAD_START, stages.deadline / 10))
        stages.search(2 * below_ring**2 if run.options.iterations is None else run.options.iterations, share=0.4)
        stages.prove_ring(stages.ring_share / 2)
        stages.prove_long_paths(share=0.9)
        stages.prove_paths()
        stages.prove_ring(1.0)
        stages.finish_bounding()
        stages.end()


def _has_quick_root(instance: Instance) -> bool:
    return instance.num_nodes <= QUICK_NODES and all(high <= QUICK_EDGES for _, high in instance.bounds.values())
