"""`exact` on dense instances of 150 to 318 nodes.

python benchmarks/exact_frontier.py [--only ch150 kroA200 lin318] [--assign spread] [--seed 0] [--time-limit 600]
"""

import argparse

from common import Table, data, label, peak_megabytes

from ringnet.generator import generate
from ringnet.solver import solve

CASES = [  # source, layers, bounds, and the gap to get under; 0 asks for a proof
    ("ch150", (6, 30), (4, 6), 0.0),
    ("ch150", (6, 30), (7, 11), 0.0),
    ("kroA200", (8, 40), (4, 6), 0.0),
    ("kroA200", (8, 40), (7, 11), 0.0),
    ("lin318", (10, 60), (7, 11), 0.01),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[case[0] for case in CASES])
    parser.add_argument("--assign", default="spread")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=600)
    options = parser.parse_args()

    table = Table("Instance", "Status", "Cost", "Lower bound", "Gap", "Seconds")
    for source, layers, bounds, gap in (case for case in CASES if case[0] in options.only):
        file = data(f"tsplib/{source}.tsp")
        instance = generate(file, layers=layers, max_edges=bounds, assign=options.assign, seed=options.seed)
        result = solve(instance, "exact", time_limit=options.time_limit)
        figures = f"{result.cost:.0f}", f"{result.lower_bound:.0f}", f"{result.gap:.2%}", f"{result.seconds:.0f}"
        table.row(label(instance), result.status, *figures)
        table.require(result.status == "optimal" or result.gap < gap, f"the gap on {label(instance)}")
    table.require(peak_megabytes() < 4000, "4 GB")
    table.close()


if __name__ == "__main__":
    main()
