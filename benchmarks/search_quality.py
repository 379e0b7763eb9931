"""`search`, for 5 s on one core, against proved optima: the reference instances, sparse rows, and 4 and 5 layers.

    python benchmarks/search_quality.py [--only reference sparse deep shapes]

`shapes` are those of exact_shapes.py up to 300 nodes, and have no aim. A run is ended as soon as it reaches the
optimum, which the search itself is not told.
"""

import argparse
import math
import statistics

from common import Table, data, references, same
from exact_shapes import KINDS, SHAPES

from ringnet import Instance
from ringnet.generator import generate, suite_instances
from ringnet.solver import Result, solve

DEEP = [(60, (3, 8, 16), (3, 4, 6)), (100, (4, 10, 26), (4, 5, 7)), (90, (3, 6, 12, 24), (2, 3, 4, 6))]


def search(instance: Instance, optimum: float, seed: int) -> Result:
    return solve(instance, "search", time_limit=5, seed=seed, threads=1, progress=lambda now: same(now.cost, optimum))


def add_row(table: Table, name: str, runs: list[tuple[Result, float]]) -> tuple[int, list[float]]:
    hits = sum(same(result.cost, optimum) for result, optimum in runs)
    gaps = [math.inf if result.cost is None else max(0.0, result.cost / optimum - 1) for result, optimum in runs]
    seconds = statistics.median(result.seconds for result, _ in runs)
    table.row(name, f"{hits} of {len(runs)}", f"{statistics.mean(gaps):.3%}", f"{max(gaps):.3%}", f"{seconds:.1f}")
    return hits, gaps


def against_exact(table: Table, name: str, instances: list[Instance], aim: float = 0.001) -> None:
    runs = []
    for instance in instances:
        proof = solve(instance, "exact", time_limit=120)
        table.require(proof.status == "optimal", f"a proof for {instance.name}")
        runs.append((search(instance, proof.lower_bound, 1), proof.lower_bound))
    table.require(statistics.mean(add_row(table, name, runs)[1]) <= aim, f"{aim:.1%} on average for {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=["reference", "sparse", "deep", "shapes"])
    parts = parser.parse_args().only
    variants = [{"seed": seed, "assign": assign} for assign in ("spread", "random") for seed in range(3)]

    table = Table("Instances", "Runs at the optimum", "Mean gap", "Worst gap", "Median, s")
    for name, instance, optimum in references() if "reference" in parts else ():
        hits, gaps = add_row(table, name, [(search(instance, optimum, seed), optimum) for seed in range(10)])
        table.require(hits >= 9 and max(gaps) <= 0.005, f"the optimum of {name} for 9 seeds, and 0.5% for all")
    if "sparse" in parts:
        suites = [suite_instances("paper", tsplib_dir=data("tsplib"), **variant) for variant in variants]
        against_exact(table, "Sparse rows of Table 1", [row for suite in suites for row in suite if not row.is_dense])
    for nodes, layers, bounds in DEEP if "deep" in parts else ():
        shape = {"random": nodes, "layers": layers, "max_edges": bounds}
        instances = [generate(**shape, **variant, sparse=sparse) for variant in variants for sparse in (False, True)]
        against_exact(table, f"{len(layers) + 1} layers, {nodes} nodes, dense and sparse", instances)
    for kind, options in KINDS.items() if "shapes" in parts else ():
        shapes = [{"random": nodes, "layers": layers, "max_edges": bounds} for nodes, layers, bounds in SHAPES[:-1]]
        against_exact(table, f"{kind}, 100 to 300 nodes", [generate(**shape, **options) for shape in shapes], math.inf)
    table.close()


if __name__ == "__main__":
    main()
