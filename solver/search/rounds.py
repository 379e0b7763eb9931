"""The search on small instances: many coolings, of the whole design and of districts, whose paths are recombined."""

import heapq
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ringnet.solver.budget import Budget, Incumbent
from ringnet.solver.design import Design
from ringnet.solver.jit import Array
from ringnet.solver.network import Network
from ringnet.solver.partitioning import best_partition
from ringnet.solver.search.annealer import TUNE, Annealer
from ringnet.solver.search.districts import draw_districts
from ringnet.solver.search.pool import Pool

Paths = dict[int, tuple[float, float, list[int]]]  # merit, cost and walk by key


def search_in_rounds(network: Network, start: Design, budget: Budget, best: Incumbent) -> None:
    with ThreadPoolExecutor(budget.threads) as threads:
        rounds = _Rounds(network, start, budget, best, threads.map)
        while not rounds.over:
            began = budget.run.elapsed
            steps = rounds.cool_whole()
            rounds.cool_districts(steps * TUNE[42])
            t = budget.run.elapsed; c = best.cost
            rounds.recombine(TUNE[41] * (budget.run.elapsed - began))
            if TUNE[23]: print("   districts", round(t,2), c, "recombined", round(budget.run.elapsed,2), best.cost)


class _Rounds:
    """Each thread has its own cooling. Their results are taken in a fixed order, so the design is reproducible."""

    def __init__(
        self, network: Network, start: Design, budget: Budget, best: Incumbent, spread: Callable[..., Iterator]
    ) -> None:
        self._network, self._start, self._budget, self._best, self._spread = network, start, budget, best, spread
        self._rng = np.random.default_rng([budget.run.options.seed, int(min(budget.steps, 2**60))])
        self._steps_left = budget.steps / budget.threads
        self._paths: Paths = {}
        self._has_districts = network.size > 1.5 * TUNE[38] and TUNE[42] > 0
        self._rounds = 0

    @property
    def over(self) -> bool:
        return self._steps_left <= 0 or self._budget.seconds_left <= 0

    def cool_whole(self) -> float:
        """Returns the steps that each thread made."""
        share = TUNE[37] if self._has_districts else 1.0
        steps = min(max(2000.0, TUNE[19] * self._network.size**2), max(2000.0, share * self._steps_left))
        self._rounds += 1
        hot = TUNE[17] * (1.0 if self._rounds % 2 else TUNE[20])
        results = self._cool([None] * self._budget.threads, steps, share * self._budget.seconds_left, hot)
        for annealer, _ in results:
            if annealer.best_cost < math.inf:
                self._best.offer(annealer.best(), annealer.best().cost(self._network))
            self._start = annealer.current()
        if TUNE[23]: print(self._rounds, round(self._budget.run.elapsed,2), annealer.steps, self._best.cost, end="")
        return min(steps, annealer.steps)

    def cool_districts(self, steps: float) -> None:
        until = self._steps_left - steps if math.isfinite(self._steps_left) else None
        while self._has_districts and steps > 0 and not self.over and (design := self._best.design) is not None:
            size = int(TUNE[38] * self._rng.uniform(0.6, 1.4))
            masks = draw_districts(self._network, design, size, self._budget.threads, self._rng)
            length = min(TUNE[39] * size**2, self._steps_left)
            steps -= length
            design = design.copy()
            for annealer, _ in self._cool(masks, length, self._budget.seconds_left, TUNE[17] * TUNE[40]):
                if annealer.best_cost < math.inf:
                    design.adopt(annealer.best())
            self._best.offer(design, design.cost(self._network))

    def recombine(self, seconds: float) -> None:
        budget = self._budget
        if budget.seconds_left <= 0 or not TUNE[21]:
            return
        limit = budget.run.remaining if budget.until == math.inf else min(seconds + 0.05, budget.seconds_left)
        self._paths = dict(heapq.nsmallest(3 * int(TUNE[21]), self._paths.items(), key=lambda item: item[1][0]))
        walks = [walk for _, _, walk in self._paths.values()]
        design = best_partition(self._network, walks, self._best.design, limit, lambda: budget.seconds_left <= 0)
        if design is not None:
            self._best.offer(design, design.cost(self._network))

    def _cool(self, masks: list[Array | None], steps: float, seconds: float, hot: float) -> list[tuple[Annealer, Paths]]:
        start, cost = self._best.design or self._start, self._best.cost

        def cool(members: Array | None, seed: int) -> tuple[Annealer, Paths]:
            annealer, pool = Annealer(self._network, start, (seed,), members), Pool.empty()
            outside = 0.0 if members is None else cost - annealer.best_cost
            annealer.cool(self._budget.progress(steps, seconds), hot, TUNE[18], False, pool)
            return annealer, pool.best(int(TUNE[21]), outside)

        results = list(self._spread(cool, masks, self._rng.integers(2**62, size=len(masks)).tolist()))
        self._steps_left -= steps
        for _, found in results:
            for key, (merit, cost, walk) in found.items():
                known = self._paths.get(key, (merit, cost, walk))
                self._paths[key] = (min(merit, known[0]), *min((cost, walk), known[1:]))
        return results
