"""`exact` on dense TSPLIB instances of 150 to 318 nodes, or on att532. The proofs are checked.

python benchmarks/exact_frontier.py [--only ch150 kroA200 lin318 att532] [--assign spread] [--time-limit 600]
"""

import argparse
import time
from typing import Any, NamedTuple

from common import Table, data, label, peak_megabytes

from ringnet import Instance
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.validator import validate


class Case(NamedTuple):
    source: str
    layers: tuple[int, ...]
    max_edges: tuple[int, ...]


CASES = [
    Case("ch150", (6, 30), (4, 6)),
    Case("ch150", (6, 30), (7, 11)),
    Case("kroA200", (8, 40), (4, 6)),
    Case("kroA200", (8, 40), (7, 11)),
    Case("lin318", (10, 60), (7, 11)),
]
LARGEST = Case("att532", (12, 100), (7, 11))


def instance_of(case: Case, **options: Any) -> Instance:
    return generate(data(f"tsplib/{case.source}.tsp"), layers=case.layers, max_edges=case.max_edges, **options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[case.source for case in CASES])
    parser.add_argument("--assign", default="spread")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=600)
    options = parser.parse_args()

    table = Table("Instance", "Status", "Cost", "Checked gap", "Solving, s", "Checking, s")
    for case in (case for case in (*CASES, LARGEST) if case.source in options.only):
        instance = instance_of(case, assign=options.assign, seed=options.seed)
        result = solve(instance, "exact", time_limit=options.time_limit, proof=True)
        began = time.perf_counter()
        verdict = validate(instance, result.solution, proof=result.proof, check_limit=10 * options.time_limit)
        gap = (
            str([*verdict.notes, *verdict.violations][-1])
            if verdict.proved_gap is None
            else f"{verdict.proved_gap:.2%}"
        )
        seconds = f"{result.seconds:.1f}", f"{time.perf_counter() - began:.1f}"
        table.row(label(instance), result.status, f"{result.cost:.0f}", gap, *seconds)
        table.require(verdict.proved_optimal, f"{label(instance)} proved")
    table.require(peak_megabytes() < 4000, "4 GB")
    table.close()


if __name__ == "__main__":
    main()
