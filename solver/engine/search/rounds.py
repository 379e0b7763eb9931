"""The search on small instances: many coolings, of the whole design and of districts, whose paths are recombined."""

import heapq
import math
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.model.partitioning import best_partition
from ringnet.solver.engine.search.annealer import Annealer
from ringnet.solver.engine.search.districts import draw_districts
from ringnet.solver.engine.search.pool import Pool

HOT, COLD = 1.2, 0.035  # in local edge lengths; these and the rest were tuned on the X instances
LENGTH = 3  # a cooling of n nodes takes this many times n * n steps
DISTRICT = 150  # nodes, on average
DISTRICT_STEPS = 1_500_000  # at most, between two recombinations
HARVEST = 3000  # paths taken from one cooling
POOL = 9000  # paths in one recombination

Paths = dict[int, tuple[float, float, list[int]]]  # merit, cost and walk by key


def search_in_rounds(network: Network, start: Design, budget: Budget, best: Incumbent) -> None:
    with ThreadPoolExecutor(budget.threads) as threads:
        rounds = _Rounds(network, start, budget, best, threads)
        while not rounds.over:
            if rounds.whole_is_due:
                rounds.cool_whole()
            rounds.cool_districts()
            rounds.recombine()
            budget.between_rounds()


class _Rounds:
    """Each thread has its own cooling. Their results are taken in a fixed order, so the design is reproducible."""

    def __init__(self, network: Network, start: Design, budget: Budget, best: Incumbent, threads: Executor) -> None:
        self._network, self._start, self._budget, self._best, self._threads = network, start, budget, best, threads
        self._rng = np.random.default_rng([budget.run.options.seed, int(min(budget.steps, 2**60))])
        self._steps_left = budget.steps / budget.threads
        self._paths: Paths = {}
        self._wholes, self._whole_steps, self._whole_seconds = 0, 0.0, 0.0  # the last two of the latest one
        self._owed_to_districts = 0.0
        self._fresh_steps, self._fresh_since = 0.0, budget.run.elapsed  # since the last recombination

    @property
    def over(self) -> bool:
        return self._steps_left <= 0 or self._budget.seconds_left <= 0

    @property
    def whole_is_due(self) -> bool:
        """The whole and the districts get equal shares, but the whole is not begun again if it would be rushed."""
        room = self._steps_left > 2 * self._whole_steps and self._budget.seconds_left > 2 * self._whole_seconds
        return not self._has_districts or (self._owed_to_districts <= 0 and room)

    def cool_whole(self) -> None:
        budget, began = self._budget, self._budget.run.elapsed
        share = 0.5 if self._has_districts else 1.0
        steps = min(max(2000, LENGTH * self._network.size**2), math.ceil(share * min(self._steps_left, 2**60)))
        hot = HOT / (1 + self._wholes % 2)
        for annealer in self._cool([None] * budget.threads, steps, share * budget.seconds_left, hot):
            if annealer.best_cost < math.inf:
                self._offer(annealer.best())
            self._start = annealer.current()
        self._wholes += 1
        self._whole_steps = self._owed_to_districts = min(steps, annealer.steps)
        self._whole_seconds = budget.run.elapsed - began

    def cool_districts(self) -> None:
        while self._has_districts and not self.over and not self.whole_is_due and self._fresh_steps < DISTRICT_STEPS:
            assert self._best.design is not None
            design, size = self._best.design.copy(), int(DISTRICT * self._rng.uniform(0.6, 1.4))
            masks = draw_districts(self._network, design, size, self._budget.threads, self._rng)
            steps = min(LENGTH * size**2, self._steps_left)
            for annealer in self._cool(masks, steps, self._budget.seconds_left, HOT, design):
                design.adopt(annealer.best())
            self._offer(design)
            self._owed_to_districts -= steps

    def recombine(self) -> None:
        """At the end, and whenever the steps since the last time are worth the size of the problem."""
        budget = self._budget
        too_soon = self._fresh_steps < 50 * min(len(self._paths), POOL) and self._steps_left > 0
        if too_soon or budget.seconds_left <= 0:
            return
        share = 0.4 * (budget.run.elapsed - self._fresh_since) + 0.05
        seconds = budget.run.remaining if budget.until == math.inf else min(share, budget.seconds_left)
        self._paths = dict(heapq.nsmallest(POOL, self._paths.items(), key=lambda item: item[1][0]))
        walks = [walk for _, _, walk in self._paths.values()]
        design = best_partition(self._network, walks, self._best.design, seconds, lambda: budget.seconds_left <= 0)
        if design is not None:
            self._offer(design)
        self._fresh_steps, self._fresh_since = 0.0, budget.run.elapsed

    @property
    def _has_districts(self) -> bool:
        return self._network.size > 1.5 * DISTRICT and self._best.design is not None

    def _offer(self, design: Design) -> None:
        self._best.offer(design, design.cost(self._network))

    def _cool(
        self, masks: Sequence[Array | None], steps: float, seconds: float, hot: float, design: Design | None = None
    ) -> list[Annealer]:
        """One cooling for each mask, where None is the whole. Their paths join the pool."""
        start, best_cost = design or self._best.design or self._start, self._best.cost

        def cool(members: Array | None, seed: int) -> tuple[Annealer, Paths]:
            annealer, pool = Annealer(self._network, start, (seed,), members), Pool.empty()
            outside = 0.0 if members is None else best_cost - annealer.value
            if seed % 2:  # the other coolings may get rid of a dear link by way of faults
                annealer.hold_dear_links()
            annealer.cool(self._budget.progress(steps, seconds), hot, COLD, False, pool)
            return annealer, pool.best(HARVEST, outside)

        results = list(self._threads.map(cool, masks, self._rng.integers(2**62, size=len(masks)).tolist()))
        self._steps_left -= steps
        self._fresh_steps += steps
        for _, found in results:
            for key, (merit, cost, walk) in found.items():
                known = self._paths.get(key, (merit, cost, walk))
                self._paths[key] = (min(merit, known[0]), *min((cost, walk), known[1:]))
        return [annealer for annealer, _ in results]
