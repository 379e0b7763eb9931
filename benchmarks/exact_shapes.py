"""`exact` on one core, on eight generated shapes of 100 to 400 nodes, with random layers and with clustered sites.

    python benchmarks/exact_shapes.py [--seed 0] [--time-limit 60] [--jobs 1]

Every proof is checked. The solver was tuned on seeds 0 to 7; others are unseen data.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

from common import Table

from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.validator import validate

SHAPES = [  # nodes, layers, most edges on a path
    (100, (5, 20), (7, 11)),
    (100, (4, 12), (10, 20)),
    (150, (6, 30), (4, 6)),
    (200, (8, 40), (7, 11)),
    (200, (5, 20, 50), (4, 4, 6)),
    (250, (8, 50), (4, 6)),
    (300, (10, 60), (7, 11)),
    (400, (10, 70), (4, 8)),
]
KINDS = {"Random layers": {"assign": "random"}, "Clustered": {"distribution": "clustered"}}


def outcome(shape: tuple[int, tuple[int, ...], tuple[int, ...]], kind: str, seed: int, limit: float) -> str:
    instance = generate(random=shape[0], layers=shape[1], max_edges=shape[2], seed=seed, **KINDS[kind])
    result = solve(instance, "exact", time_limit=limit, threads=1, proof=True)
    verdict = validate(instance, result.solution, proof=result.proof)
    if verdict.proved_gap is None:
        return "not checked" if "proof" in verdict.unchecked else "rejected"
    return f"proved in {result.seconds:.1f} s" if verdict.proved_optimal else f"gap {verdict.proved_gap:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    options = parser.parse_args()

    table, proved = Table("Nodes", "Layers", "Most edges", *KINDS), 0
    shapes, kinds = zip(*((shape, kind) for shape in SHAPES for kind in KINDS), strict=True)
    with ProcessPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(outcome, shapes, kinds, repeat(options.seed), repeat(options.time_limit))
        for nodes, *lists in SHAPES:
            cells = [next(outcomes) for _ in KINDS]
            table.row(nodes, *(",".join(map(str, numbers)) for numbers in lists), *cells)
            table.require(not {"rejected", "not checked"} & set(cells), "every proof accepted")
            proved += sum(cell.startswith("proved") for cell in cells)
    table.require(proved >= 14, f"14 of 16 proved, not {proved}")
    table.close()


if __name__ == "__main__":
    main()
