"""`exact` on the eleven rows of the paper's Table 1, each with three seeds and both `spread` and `random` layers.

python benchmarks/exact_paper.py
"""

import statistics

from common import Table, data, label

from ringnet.generator import suite_instances
from ringnet.solver import solve


def main() -> None:
    suites = [
        suite_instances("paper", tsplib_dir=data("tsplib"), seed=seed, assign=assign)
        for assign in ("spread", "random")
        for seed in range(3)
    ]
    table = Table("Row", "Proved", "Median, s", "Slowest, s")
    for variants in zip(*suites, strict=True):
        results = [solve(instance, "exact", time_limit=60) for instance in variants]
        proved, seconds = sum(result.status == "optimal" for result in results), [result.seconds for result in results]
        name = label(variants[0])
        table.row(name, f"{proved} of {len(results)}", f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")
        table.require(proved == len(results) and max(seconds) < 10, f"{name} proved in 10 s")
    table.close()


if __name__ == "__main__":
    main()
