"""`search` beside PyVRP on the unit-demand X instances, one core each.

    python benchmarks/search_cvrp.py [--time-limit 30] [--seed 0] [--together]

The two take turns; with --together they run at the same moment, in two processes. PyVRP comes with the `benchmarks`
extra.
"""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pyvrp
from common import Table, data
from pyvrp.stop import MaxRuntime

from ringnet.generator import generate
from ringnet.solver import solve


def by_search(file: Path, seconds: float, seed: int) -> float:
    return solve(generate(file), "search", time_limit=seconds, seed=seed, threads=1).cost


def by_pyvrp(file: Path, seconds: float, seed: int) -> float:
    return pyvrp.solve(pyvrp.read(file, "round"), MaxRuntime(seconds), seed=seed, collect_stats=False).cost()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--together", action="store_true")
    options = parser.parse_args()

    table, gaps = Table("Instance", "Best known", "`search`", "Gap", "PyVRP", "Gap"), []
    with ProcessPoolExecutor(2 if options.together else 1) as pool:
        for file in sorted(data("cvrp").glob("*.vrp")):
            best = int(file.with_suffix(".sol").read_text().partition("Cost")[2].split()[0])
            jobs = [pool.submit(solver, file, options.time_limit, options.seed) for solver in (by_search, by_pyvrp)]
            ours, theirs = (job.result() for job in jobs)
            gaps.append((ours / best - 1, theirs / best - 1))
            table.row(file.stem, best, f"{ours:.0f}", f"{gaps[-1][0]:.2%}", f"{theirs:.0f}", f"{gaps[-1][1]:.2%}")
    ours, theirs = map(statistics.mean, zip(*gaps, strict=True))
    table.row("Mean", "", "", f"{ours:.3%}", "", f"{theirs:.3%}")
    table.require(ours <= theirs / 2, "half of PyVRP's mean gap")
    table.close()


if __name__ == "__main__":
    main()
