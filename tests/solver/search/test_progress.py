"""What a search without a time limit tells the progress display."""

from itertools import pairwise

import pytest

from ringnet.generator import generate
from ringnet.solver.builtin.search import SearchSolver
from ringnet.solver.protocol import Options, Run


class WatchedRun(Run):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.seen = []

    def announce(self, *arguments, **keywords):
        super().announce(*arguments, **keywords)
        if self.stage == "search":
            self.seen.append(self._progress())


def watched(size, threads):
    instance = generate(random=size, layers=[5, size // 10], max_edges=[5, 8])
    run = WatchedRun(instance, Options(iterations=60_000, threads=threads))
    SearchSolver().solve(instance, run)
    return run


@pytest.mark.parametrize(("size", "threads"), [(300, 1), (1500, 1), (1500, 2)])
def test_the_share_done_rises_in_small_steps_to_the_whole(size, threads):
    shares = [now.done or 0.0 for now in watched(size, threads).seen]
    assert shares[0] < 0.1 and shares[-1] > 0.95
    assert all(0 <= later - earlier < 0.1 for earlier, later in pairwise(shares))


@pytest.mark.parametrize("threads", [1, 2])
def test_the_current_cost_moves_while_the_best_stands_still(threads):
    run = watched(1500, threads)
    costs = [now.current for now in run.seen if now.current is not None]
    assert len(set(costs)) > 3 * len({now.cost for now in run.seen})
    assert costs[-1] == pytest.approx(run.cost, rel=0.005)
