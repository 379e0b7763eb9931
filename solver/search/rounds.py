"""The search on small instances: many coolings, whose paths are recombined."""

import heapq
import math
from concurrent.futures import ThreadPoolExecutor

from ringnet.solver.budget import Budget, Incumbent
from ringnet.solver.design import Design
from ringnet.solver.network import Network
from ringnet.solver.partitioning import best_partition
from ringnet.solver.search.annealer import TUNE, Annealer
from ringnet.solver.search.pool import Pool

Paths = dict[int, tuple[float, float, list[int]]]  # merit, cost and walk by key


def search_in_rounds(network: Network, start: Design, budget: Budget, best: Incumbent) -> None:
    """In a round each thread cools a design once; then the best paths of all rounds are recombined."""
    length = max(2000.0, TUNE[19] * network.size**2)
    steps_left, seconds_per_round, seconds_to_recombine = budget.steps / budget.threads, 0.0, 0.0
    paths: Paths = {}
    number = 0
    with ThreadPoolExecutor(budget.threads) as threads:
        while steps_left > 0 and budget.seconds_left > 0:
            number += 1
            began = budget.run.elapsed
            steps = steps_left if steps_left < 1.5 * length else length
            seconds = budget.seconds_left * (0.9 if number == 1 else 1.0) - seconds_to_recombine
            if seconds <= 0:
                seconds = budget.seconds_left
            if seconds < 1.5 * seconds_per_round:
                steps = math.inf
            hot = TUNE[17] if number % 2 else TUNE[17] * TUNE[20]
            jobs = [
                threads.submit(_cool, network, best.design or start, budget, (number, thread), steps, seconds, hot)
                for thread in range(budget.threads)
            ]
            for job in jobs:
                annealer, found = job.result()
                if annealer.best_cost < math.inf:
                    best.offer(annealer.best(), annealer.best().cost(network))
                start = annealer.current()
                _merge(paths, found)
            steps_left -= steps if math.isfinite(steps_left) else 0
            seconds_per_round = budget.run.elapsed - began
            if TUNE[21]:
                _recombine(network, paths, budget, best, 0.25 * seconds_per_round)
            seconds_to_recombine = budget.run.elapsed - began - seconds_per_round
            if TUNE[23]: print(number, round(budget.run.elapsed,2), annealer.steps, annealer.best_cost, best.cost, len(paths), round(seconds_to_recombine,2))


def _cool(
    network: Network, start: Design, budget: Budget, seed: tuple[int, int], steps: float, seconds: float, hot: float
) -> tuple[Annealer, Paths]:
    annealer, pool = Annealer(network, start, (budget.run.options.seed, int(min(budget.steps, 2**60)), *seed)), Pool.empty()
    annealer.cool(budget.progress(steps, seconds), hot, TUNE[18], False, pool)
    return annealer, pool.best(int(TUNE[21]))


def _merge(paths: Paths, found: Paths) -> None:
    for key, (merit, cost, walk) in found.items():
        known = paths.get(key, (merit, cost, walk))
        paths[key] = (min(merit, known[0]), *min((cost, walk), known[1:]))
    kept = heapq.nsmallest(3 * int(TUNE[21]), paths.items(), key=lambda item: item[1][0])
    paths.clear()
    paths.update(kept)


def _recombine(network: Network, paths: Paths, budget: Budget, best: Incumbent, seconds: float) -> None:
    if budget.seconds_left <= 0:
        return
    limit = min(budget.run.remaining, math.inf if budget.until == math.inf else min(seconds + 0.05, budget.seconds_left))
    walks = [walk for _, _, walk in paths.values()]
    design = best_partition(network, walks, best.design, limit, lambda: budget.seconds_left <= 0)
    if design is not None:
        best.offer(design, design.cost(network))
