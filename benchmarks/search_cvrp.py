"""`search` beside PyVRP on the unit-demand X instances, one core each.

    python benchmarks/search_cvrp.py [--time-limit 30] [--seed 0] [--together | --alone]

The two take turns; with --together they run at the same moment, in two processes. PyVRP comes with the `benchmarks`
extra, and --alone leaves it out.
"""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from common import Table, data

from ringnet.generator import generate
from ringnet.solver import solve


def by_search(file: Path, seconds: float, seed: int) -> float:
    return solve(generate(file), "search", time_limit=seconds, seed=seed, threads=1).cost


def by_pyvrp(file: Path, seconds: float, seed: int) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    return pyvrp.solve(pyvrp.read(file, "round"), MaxRuntime(seconds), seed=seed, collect_stats=False).cost()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--together", action="store_true")
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()

    solvers = {"`search`": by_search} | ({} if options.alone else {"PyVRP": by_pyvrp})
    table, gaps = Table("Instance", "Best known", *solvers), []
    with ProcessPoolExecutor(2 if options.together else 1) as pool:
        for file in sorted(data("cvrp").glob("*.vrp")):
            best = int(file.with_suffix(".sol").read_text().partition("Cost")[2].split()[0])
            jobs = [pool.submit(solver, file, options.time_limit, options.seed) for solver in solvers.values()]
            gaps.append([job.result() / best - 1 for job in jobs])
            table.row(file.stem, best, *(f"{gap:.2%}" for gap in gaps[-1]))
    means = [statistics.mean(column) for column in zip(*gaps, strict=True)]
    table.row("Mean", "", *(f"{mean:.3%}" for mean in means))
    table.require(options.alone or means[0] <= means[1] / 2, "half of PyVRP's mean gap")
    table.close()


if __name__ == "__main__":
    main()
