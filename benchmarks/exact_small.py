"""`exact` and its proofs beside brute force in exact arithmetic, on seeded small instances that are hard on solvers.

    NUMBA_BOUNDSCHECK=1 python benchmarks/exact_small.py [--count 500] [--dear 3000] [--flow 150]

Every other instance is solved with `--iterations 0`, so that the tree has to find the optimum itself.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from common import Table, same

from ringnet.solver import solve

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))


def main() -> None:
    from oracle import awkward_instance, dear_instance, instance_with_required, optimum
    from truth import faults

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=500, help="of the plain ones, and of those with required links")
    parser.add_argument("--dear", type=int, default=3000, help="of those with costs from 1e-9 to 1e20")
    parser.add_argument("--flow", type=int, default=150, help="of the first two kinds, for flow")
    options = parser.parse_args()

    table = Table("Solver", "Kind", "Instances", "Optimal", "Infeasible", "Equal to brute force")
    for solver, kind, make, count in (
        ("exact", "plain", awkward_instance, options.count),
        ("exact", "required links", instance_with_required, options.count),
        ("exact", "dear links", dear_instance, options.dear),
        ("flow", "plain", awkward_instance, options.flow),
        ("flow", "required links", instance_with_required, options.flow),
    ):
        counts: Counter[str] = Counter()
        for seed in range(count):
            instance = make(seed)
            if solver == "exact":
                result = solve(instance, solver, time_limit=60, iterations=0 if seed % 2 else None, proof=True)
                wrong = faults(instance, result)
            else:
                result = solve(instance, solver, time_limit=60)
                equal = result.status in ("optimal", "infeasible") and same(result.cost, optimum(instance))
                wrong = [] if equal else [f"{result.status} at {result.cost}"]
            counts.update([result.status, *["equal"] * (not wrong)])
            table.require(not wrong, f"{solver}, {kind}, seed {seed}: {', '.join(wrong)}")
        table.row(solver, kind, count, counts["optimal"], counts["infeasible"], counts["equal"])
    table.close()


if __name__ == "__main__":
    main()
