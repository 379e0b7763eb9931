"""How soon `search` has a feasible design for generated sparse instances. It sees the instance only.

    python benchmarks/search_sparse.py [--sizes 50 200 500 1000 2000] [--seeds 1]

Each size comes with 3 and 4 layers, short and long paths, min 1 and above, both rules for layers, and 3 and 4 edges
a node below the ring.
"""

import argparse
import statistics
from collections.abc import Iterator
from itertools import product

from common import Table

from ringnet import InputError, Instance
from ringnet.generator import generate
from ringnet.solver import solve

BOUNDS = [((1, 1), (4, 6)), ((1, 1), (7, 11)), ((2, 3), (4, 6)), ((1, 1, 1), (3, 4, 6))]  # min and max


def instances(nodes: int, seeds: int) -> Iterator[tuple[dict, Instance]]:
    for (least, most), assign, degree, seed in product(BOUNDS, ("spread", "random"), (3, None), range(seeds)):
        layers = [max(3, nodes // 50), *([nodes // 12] if len(most) == 3 else []), nodes // 5]
        edges = degree and degree * (nodes - layers[0]) + layers[0] * (layers[0] - 1) // 2
        recipe = {"layers": layers, "min_edges": least, "max_edges": most, "assign": assign, "seed": seed}
        try:
            yield {**recipe, "edges": edges}, generate(random=nodes, sparse=True, edges=edges, **recipe)
        except InputError as error:
            print(f"not generated: {error}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs="+", default=[50, 200, 500, 1000, 2000])
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()

    table = Table("Nodes", "With a design in 10 s", "Median, s", "Slowest, s")
    for nodes in options.sizes:
        seconds, found = [], 0
        for recipe, instance in instances(nodes, options.seeds):
            result = solve(instance, "search", time_limit=10, threads=1, progress=lambda now: now.cost is not None)
            table.require(result.solution is not None, f"a design for {nodes} nodes, {recipe}")
            found += result.solution is not None
            seconds.append(result.seconds)
        table.row(nodes, f"{found} of {len(seconds)}", f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")
    table.close()


if __name__ == "__main__":
    main()
