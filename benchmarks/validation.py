"""Time `ringnet validate` as a whole process: one solution, many solutions, and one large instance.

    python benchmarks/validation.py [--solutions 1000] [--large 100000] [--repeats 5]

Times are medians, after one run that warms the caches. `--json` adds the certificate's NetworkX check.
The exit code is 1 if a target is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path as FilePath

import numpy as np

from ringnet import Instance, Path, Solution, write_instance, write_solution
from ringnet.generator import generate
from ringnet.validator import validate


def random_design(instance: Instance, rng: np.random.Generator) -> Solution:
    """Shuffle each layer of a dense instance into paths, and hang each path on a path of the layer above."""
    ids = np.array(instance.ids)
    above = [ring := rng.permutation(ids[instance.layer_nodes(1)])]
    paths = []
    for layer, (_, most) in instance.bounds.items():
        nodes = rng.permutation(ids[instance.layer_nodes(layer)])
        groups = np.array_split(nodes, -(-len(nodes) // (most + 1)))
        paths += [Path(layer, rng.choice(above[rng.integers(len(above))], 2, replace=False), group) for group in groups]
        above = groups
    design = Solution(ring=ring, paths=paths)
    return design.replace(cost=validate(instance, design).cost)


def write_case(folder: FilePath, nodes: int, solutions: int, suffix: str) -> list[str]:
    """Write an instance and different designs for it, and return their names."""
    layers = [max(5, nodes // 1500), max(20, nodes // 14)]
    instance = generate(random=nodes, layers=layers, max_edges=[4, 6], assign="random")
    names = [f"{nodes}-{name}{suffix}" for name in ("instance", *range(solutions))]
    write_instance(instance, folder / names[0])
    rng = np.random.default_rng(0)
    for name in names[1:]:
        write_solution(random_design(instance, rng), folder / name)
    return names


def timings(folder: FilePath, arguments: list[str], runs: int) -> Iterator[float]:
    # An installed package has its bytecode; a checkout gets it in the first run.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-m", "ringnet.cli", "validate", *arguments]
    for _ in range(runs):
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)
        yield time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solutions", type=int, default=1000, help="of the 100-node instance, in one call")
    parser.add_argument("--large", type=int, default=100_000, help="nodes of the large instance")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    missed = []
    with tempfile.TemporaryDirectory() as name:
        folder = FilePath(name)
        small = write_case(folder, 100, options.solutions, ".yaml")
        large = write_case(folder, options.large, 1, ".json")
        print("| Case | Seconds | With `--json` | Target |\n| --- | ---: | ---: | ---: |")
        for case, files, target in (
            ("100 nodes, YAML", small[:2], 0.5),
            (f"100 nodes, {options.solutions:,} solutions, YAML", small, 5),
            (f"{options.large:,} nodes, JSON", large, 5),
        ):
            plain, certified = (
                statistics.median(list(timings(folder, files + flags, 1 + options.repeats))[1:])
                for flags in ([], ["--json"])
            )
            print(f"| {case} | {plain:.2f} | {certified:.2f} | {target} |", flush=True)
            missed += [case] * (plain >= target) + [f"{case} with --json"] * (certified >= target)
    if missed:
        sys.exit(f"missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
