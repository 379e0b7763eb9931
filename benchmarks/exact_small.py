"""`exact` beside brute force and `flow`, on seeded small instances that are hard on solvers.

python benchmarks/exact_small.py [--count 500] [--flow 150]
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from common import Table, same

from ringnet.solver import solve

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))


def main() -> None:
    from oracle import awkward_instance, optimum

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--flow", type=int, default=150, help="how many of them also go to flow")
    options = parser.parse_args()

    table = Table("Solver", "Instances", "Proved optimal", "Proved infeasible", "Equal to brute force")
    truths = [(instance, optimum(instance)) for instance in map(awkward_instance, range(options.count))]
    for solver, cases in (("exact", truths), ("flow", truths[: options.flow])):
        counts: Counter[str] = Counter()
        for instance, truth in cases:
            result = solve(instance, solver, time_limit=60)
            equal = result.status in ("optimal", "infeasible") and same(result.cost, truth)
            counts.update([result.status, *["equal"] * equal])
            table.require(equal, f"{solver} on {instance.name}: {result.status} at {result.cost}, not {truth}")
        table.row(solver, len(cases), counts["optimal"], counts["infeasible"], counts["equal"])
    table.close()


if __name__ == "__main__":
    main()
