"""Ordinary but awkward instances, on one core: the files of `hard-cases/`, and generated ones of the same kinds.

    python benchmarks/hard_cases.py [--seed 0] [--jobs 1] [--only NAME ...] [--stop-at-target]

Every design is validated and every proof checked. A generated instance is held against the design that was planted in
it or built for it. With --stop-at-target a run ends as soon as it has reached its figures.
"""

import argparse
import math
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

from common import Table, data

from ringnet import Instance, read_instance
from ringnet.solver import Progress, solve
from ringnet.validator import check_proof

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

from hard_paths import clustered_towns, many_required, one_place, tied_costs
from hard_rings import clustered_ring, impossible_ring, thin_ring
from thin_graphs import thin_graph

Made = tuple[Instance, float | None]  # with the most that a design may cost: infinite if there is none, None if any


class Case(NamedTuple):
    make: Callable[[int], Made]  # from a seed
    seconds: float  # the time limit
    gap: float | None = None  # the most that the checked gap may be
    iterations: int | None = None  # if given, `search` runs for so many steps, and must show its proof's bound


def file(name: str, most: float | None = None) -> Callable[[int], Made]:
    return lambda _: (read_instance(data(f"hard-cases/{name}.json")), most)


CASES = {
    "clustered-ring-1100": Case(file("clustered-ring-1100", 3_408_215), 20, 0.03),
    "clustered-ring-600": Case(file("clustered-ring-600", 4_472_339), 20, 0.03),
    "Ring of 400 in 5 clusters": Case(lambda seed: clustered_ring(400, seed, clusters=5), 20, 0.03),
    "Ring of 3,000 in 30 clusters": Case(lambda seed: clustered_ring(3000, seed, clusters=30), 20, 0.03),
    "All layers in 8 clusters, ring of 300": Case(lambda seed: (clustered_towns(300, 100 + seed), None), 20, 0.03),
    "All layers in 10 clusters, ring of 3,000": Case(lambda seed: (clustered_towns(3000, seed, 10), None), 20, 0.03),
    "tied-costs": Case(file("tied-costs", 1), 5, 0.0),
    "Tied costs, 18 nodes": Case(lambda seed: (tied_costs(18, seed), None), 5, 0.0),
    "Tied costs, 60 nodes": Case(lambda seed: (tied_costs(60, seed + 1), None), 20, 0.0),
    "one-place": Case(file("one-place"), 60, 0.03),
    "90 in one place, 5 apart": Case(lambda seed: (one_place(90, 2 * seed, 5), None), 60, 0.03),
    "500 in one place, 12 apart": Case(lambda seed: (one_place(500, 2 * seed + 1, 12), None), 60, 0.03),
    "2,000 in one place, 10 apart": Case(lambda seed: (one_place(2000, 2 * seed, 10), None), 60, 0.03),
    "thin-2000": Case(file("thin-2000"), 120),
    "Thin, 700 nodes": Case(lambda seed: (thin_graph(700, seed)[0], None), 120),
    "Thin, 5,000 nodes": Case(lambda seed: (thin_graph(5000, seed)[0], None), 120),
    "thin-ring-1200": Case(file("thin-ring-1200"), 120),
    "Thin ring of 500": Case(lambda seed: (thin_ring(500, seed, degree=3.0)[0], None), 120),
    "Thin ring of 4,000": Case(lambda seed: (thin_ring(4000, seed)[0], None), 120),
    "required-300": Case(file("required-300"), 60, iterations=20_000),
    "Half required, 150 nodes": Case(lambda seed: (many_required(150, seed), None), 60, iterations=2000),
    "Half required, 1,500 nodes": Case(lambda seed: (many_required(1500, seed), None), 60, iterations=20_000),
    "impossible-ring": Case(file("impossible-ring", math.inf), 10),
    "Impossible ring of 22 above 5,000": Case(lambda seed: impossible_ring(5000, seed, spokes=11), 10),
}


def outcome(name: str, seed: int, stop_at_target: bool) -> tuple[list[str], bool]:
    """The cells of a row, and whether the case reached its figures."""
    case = CASES[name]
    instance, most = case.make(seed)

    def is_good(cost: float | None, gap: float | None) -> bool:
        close = case.gap is None or (gap is not None and gap <= case.gap)
        return cost is not None and cost <= (most or math.inf) and close

    def stop(now: Progress) -> bool:
        return stop_at_target and case.iterations is None and bool(case.gap != 0) and is_good(now.cost, now.gap)

    solver = "auto" if case.iterations is None else "search"
    limits = {"time_limit": case.seconds, "iterations": case.iterations, "threads": 1}
    result = solve(instance, solver, seed=seed, proof=True, progress=stop, **limits)
    proved, size, seconds = check_proof(instance, result.proof), f"{instance.num_nodes:,}", f"{result.seconds:.1f}"
    if proved.rejected or result.cost is None:
        finding = "proved infeasible" if proved.infeasible else proved.rejected or "no design"
        return [size, seconds, finding, "", ""], most == math.inf and proved.infeasible
    gap = 1 - proved.bound / result.cost if result.cost else 0.0
    met = is_good(result.cost, gap)
    if case.iterations is not None:
        met &= instance.cost(*instance.required.T).sum() <= result.lower_bound == proved.bound
    return [size, seconds, f"{result.cost:,.0f}", f"{most:,.0f}" if most else "", f"{gap:.2%}"], met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    parser.add_argument("--only", nargs="+", default=[""], help="the cases whose names hold one of these")
    parser.add_argument("--stop-at-target", action="store_true")
    options = parser.parse_args()

    names = [name for name in CASES if any(part in name for part in options.only)]
    table = Table("Instance", "Nodes", "Seconds", "Cost", "At most", "Checked gap")
    with ProcessPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(outcome, names, repeat(options.seed), repeat(options.stop_at_target))
        for name, (cells, met) in zip(names, outcomes, strict=True):
            table.row(name, *cells)
            table.require(met, name)
    table.close()


if __name__ == "__main__":
    main()
