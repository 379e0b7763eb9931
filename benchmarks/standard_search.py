"""A short run of `search` on each instance of the standard set must beat no record.

    python benchmarks/standard_search.py [--seconds 3] [--seed 1] [--nodes 0 10000]

The exit code is 1 if it beats one.
"""

import argparse

from common import Table

from ringnet.generator import suite_instances
from ringnet.solver import solve
from ringnet.validator import find_record


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=3.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--nodes", type=int, nargs=2, default=[0, 10_000], metavar=("LEAST", "MOST"))
    options = parser.parse_args()
    least, most = options.nodes

    table = Table("Instance", "Best known", f"Cost after {options.seconds:g} s", "Gap to the record")
    for instance in suite_instances("standard"):
        if not least <= instance.num_nodes <= most:
            continue
        record = find_record(instance)
        cost = solve(instance, "search", time_limit=options.seconds, seed=options.seed, threads=1).cost
        figures = ("no design", "") if cost is None else (f"{cost:,.0f}", f"{record.gap(cost):.2%}")
        table.row(record.name, f"{record.best_known:,}", *figures)
        table.require(cost is None or cost >= record.best_known, f"the record of {record.name} stands")
    table.close()


if __name__ == "__main__":
    main()
