"""The plugins `flow` and `flow-lp`, and the LP relaxation as a function."""

import math
import time
from collections.abc import Callable

import numpy as np

from ringnet import Instance, Solution
from ringnet.solver.flow.backends import backend_named
from ringnet.solver.flow.child import run_job
from ringnet.solver.flow.folding import Fold, fold
from ringnet.solver.flow.job import BackendAnswer, BackendJob
from ringnet.solver.flow.scaling import Scale, common_unit, first_reference, float_bound
from ringnet.solver.flow.size import check_size
from ringnet.solver.protocol import Options, Run, SolverError
from ringnet.validator import validate

DEFAULT_TIME_LIMIT = 300.0

_MAX_SCALINGS = 40  # each gains some eight orders of magnitude, and nearly every instance needs just one
_GAP_SHARE = 0.999  # so that rounding cannot leave the result just outside the gap that was asked for


class FlowSolver:
    """The multi-commodity flow MIP of Schauer and Raidl, through CVXPY: the baseline, for small instances."""

    def prepare(self, instance: Instance, options: Options, announce: Callable[[str], None]) -> None:
        backend_named(options.backend)
        check_size(instance)

    def solve(self, instance: Instance, run: Run) -> None:
        attempt = _Attempt(instance, run, relaxed=False)
        finished = attempt.solve()
        if finished and not run.options.gap and attempt.fold_dear_links():
            finished = attempt.solve()
        if finished and not run.stopped:
            run.notes.append(
                f"{attempt.backend.name} calls this design optimal, but at these costs its tolerances could hide a "
                "cheaper one, so the bound is lowered by that much"
            )


class RelaxationSolver(FlowSolver):
    """The LP relaxation of the flow model: a lower bound only, no design."""

    def solve(self, instance: Instance, run: Run) -> None:
        if _Attempt(instance, run, relaxed=True).solve() and run.infeasible is None:
            run.notes.append(f"the LP relaxation of the flow model is {run.lower_bound:.10g}; it yields no design")


def relaxation(instance: Instance, *, backend: str | None = None, time_limit: float | None = None) -> float:
    """The optimum of the flow model's LP relaxation (the paper's `lp` column), or infinity if it is infeasible.

    Raises InputError for a model over the size limit, and SolverError if the time (by default 300 s) runs out.
    """
    run = Run(instance, Options(backend=backend, time_limit=time_limit))
    if not _Attempt(instance, run, relaxed=True).solve():
        raise SolverError(f"the LP relaxation of {instance.name} was not solved in {run.elapsed:.1f} s")
    return math.inf if run.infeasible is not None else run.lower_bound or 0.0


class _Attempt:
    """Solve one model, and pass on to the run as much of the back end's answers as can be trusted."""

    def __init__(self, instance: Instance, run: Run, relaxed: bool) -> None:
        self.backend = backend_named(run.options.backend)
        check_size(instance)
        self.instance, self.run, self.relaxed = instance, run, relaxed
        self.deadline = time.monotonic() + (run.remaining if run.options.time_limit else DEFAULT_TIME_LIMIT)
        self.edges, self.costs = instance.all_edges()
        self.unit = common_unit(self.costs)
        self.fold: Fold | None = None
        self.scale = Scale(self.costs, first_reference(instance))

    def fold_dear_links(self) -> bool:
        """Go on with folded costs, if a proof is lacking and they may give it. Returns whether that is so."""
        cost = self.run.cost
        if cost is None or self.run.lower_bound == cost:
            return False
        # A design has an edge for each node, and one more for each path.
        self.fold = fold(self.costs, cost, most_edges=3 * self.instance.num_nodes // 2)
        if self.fold is not None:
            self.costs = self.fold.costs
            self.scale = Scale(self.costs, cost / self.fold.price * self.fold.stand_in)
        return self.fold is not None

    def solve(self) -> bool:
        """Return whether the back end finished."""
        run = self.run
        for _ in range(_MAX_SCALINGS):
            answer = run_job(self._job(), self._stopped, self._take)
            if answer.status == "infeasible":
                run.submit_infeasible(answer.reason or f"{self.backend.name} proved that the flow model is infeasible")
                return True
            self._take(answer)
            if answer.status == "stopped":
                self._explain_stop()
                return False
            assert answer.x is not None
            x = np.where(answer.x > 1e-9, answer.x, 0.0) if self.relaxed else np.round(answer.x)
            cost = float(self.costs @ x)
            if cost == 0 or self.scale.suits(x):
                if self.relaxed:
                    run.submit_bound(min(cost, self._proved(float(self.scale.objective @ x))))
                return True
            self.scale = Scale(self.costs, cost)
        raise SolverError(f"the costs of {self.instance.name} differ too widely in size for the flow model")

    def _stopped(self) -> bool:
        """Whether the back end is to stop. It is asked several times a second, so it also tells the progress."""
        run = self.run
        stage = f"{'LP relaxation of the ' if self.relaxed else ''}flow model on {self.backend.name}"
        run.announce(stage, done=None if run.options.time_limit else run.elapsed / DEFAULT_TIME_LIMIT)
        return run.stopped

    def _job(self) -> BackendJob:
        options = self.run.options
        return BackendJob(
            instance=self.instance,
            objective=self.scale.objective,
            backend=self.backend.name,
            relaxed=self.relaxed,
            deadline=self.deadline,
            gap=0.0 if self.relaxed else options.gap * _GAP_SHARE,
            seed=options.seed,
            threads=options.threads or 1,
        )

    def _take(self, answer: BackendAnswer) -> None:
        if self.relaxed:
            return
        run = self.run
        if answer.x is not None:
            ids = np.array(self.instance.ids, dtype=object)
            design = Solution(edges=ids[self.edges[answer.x > 0.5]])
            # At a limit, values may be zeros or garbage. A finished back end's bad design is an error to show.
            if answer.status == "solved" or validate(self.instance, design).feasible:
                run.submit(design)
        if run.cost == 0:
            run.submit_bound(0.0)
        elif answer.bound is not None and (bound := self._proved(answer.bound)) > 0:
            run.submit_bound(bound)

    def _proved(self, scaled: float) -> float:
        bound = self.scale.bound(scaled)
        return float_bound(bound if self.fold is None else self.fold.unfolded(bound), self.unit)

    def _explain_stop(self) -> None:
        if self.run.options.time_limit is None and not self.run.stopped:
            self.run.notes.append(
                f"{self.backend.name} stopped after {self.run.elapsed:.0f} s without a proof; "
                f"the default time limit of the flow model is {DEFAULT_TIME_LIMIT:g} s"
            )
