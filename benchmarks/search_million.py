"""A million random nodes: the time to a first design, the gap to the solver's bound, the time limit and the memory.

    python benchmarks/search_million.py [--nodes 1000000] [--time-limit 600] [--threads 2] [--solver auto]

Other sizes have layers in proportion. The first design counts once the validator has accepted it.
"""

import argparse
import time

from common import Table, peak_megabytes

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver import Options, Run, solve
from ringnet.solver.registry import load_solver

FIRST_SECONDS, MOST_GAP, MOST_MEGABYTES = 30, 0.10, 4000
MOST_LATE = 1.0  # seconds


class Watched:
    """A solver whose run can be looked at."""

    def __init__(self, name: str) -> None:
        self._solver = load_solver(name)
        self.run: Run | None = None

    def prepare(self, instance: Instance, options: Options, announce: object) -> None:
        self._solver.prepare(instance, options, announce)

    def solve(self, instance: Instance, run: Run) -> None:
        self.run = run
        self._solver.solve(instance, run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--time-limit", type=float, default=600)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--solver", default="auto")
    options = parser.parse_args()
    layers = [max(3, options.nodes // 5000), options.nodes * 7 // 100]
    instance, solver = generate(random=options.nodes, layers=layers, max_edges=[7, 11]), Watched(options.solver)
    first: list[tuple[float, float]] = []

    def watch(_: object) -> None:
        if not first and solver.run is not None and solver.run.cost is not None:
            first.append((solver.run.elapsed, solver.run.cost))

    began = time.process_time()
    result = solve(instance, solver, time_limit=options.time_limit, threads=options.threads, progress=watch)
    if result.cost is None:
        raise SystemExit("missed: a design")
    seconds, cost = first[0] if first else (result.seconds, result.cost)
    gap = 1 - (result.lower_bound or 0.0) / result.cost
    table = Table("Design", "Seconds", "Cost", "Gap to the bound")
    table.row("First", f"{seconds:.1f}", f"{cost:,.0f}", "")
    table.row("Last", f"{result.seconds:.1f}", f"{result.cost:,.0f}", f"{gap:.1%}")
    print(f"\nCPU seconds: {time.process_time() - began:.0f}", *result.notes, sep="\n")
    table.require(seconds <= FIRST_SECONDS, f"a first design in {FIRST_SECONDS} s")
    table.require(result.seconds <= options.time_limit + MOST_LATE, "the time limit")
    table.require(gap <= MOST_GAP, f"a gap of {MOST_GAP:.0%}")
    table.require(peak_megabytes() <= MOST_MEGABYTES, f"{MOST_MEGABYTES} MB")
    table.close()


if __name__ == "__main__":
    main()
