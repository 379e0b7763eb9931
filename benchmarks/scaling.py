"""Time and peak memory of `ringnet generate` and `ringnet validate`, as whole processes, on dense JSON instances.

    python benchmarks/scaling.py [--sizes 10000 100000] [--repeats 3] [--solver search] [--time-limit 5]

Times are the median of the repeats. The exit code is 1 if a figure grows over 1.3 times as fast as the number of nodes
(13-fold for ten times the nodes), or if validating takes 5 s or more.
"""

# A child's peak memory counts its parent's from before the exec, so this script does not import ringnet.
import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

MOST_GROWTH = 1.3
MOST_VALIDATE_SECONDS = 5.0
RSS_BYTES = 1 if sys.platform == "darwin" else 1024


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def ringnet(*arguments: object) -> Usage:
    """Run one command, which must succeed."""
    command = [sys.executable, "-m", "ringnet.cli", *map(str, arguments)]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, resources = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"ringnet {' '.join(command[3:])} ended with exit code {process.returncode}")
    return Usage(time.perf_counter() - began, resources.ru_maxrss * RSS_BYTES / 1e6)


def repeated(repeats: int, *arguments: object) -> Usage:
    runs = [ringnet(*arguments) for _ in range(repeats)]
    return Usage(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def measure(nodes: int, options: argparse.Namespace) -> tuple[Usage, Usage]:
    """Generate an instance, solve it unmeasured, and validate the design."""
    shape = ["--random", nodes, "--layers", f"{max(3, nodes // 1500)},{max(2, nodes // 14)}", "--max-edges", "7,11"]
    with tempfile.TemporaryDirectory() as folder:
        instance, solution = Path(folder, "instance.json"), Path(folder, "solution.json")
        generating = repeated(options.repeats, "generate", *shape, "-o", instance)
        ringnet("solve", instance, "--solver", options.solver, "--time-limit", options.time_limit, "-o", solution)
        return generating, repeated(options.repeats, "validate", instance, solution)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs=2, default=[10_000, 100_000], metavar=("SMALL", "LARGE"))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--solver", default="search", help="makes the design that is validated")
    parser.add_argument("--time-limit", type=float, default=5, help="of that solver")
    options = parser.parse_args()
    small, large = sorted(options.sizes)

    print("| Nodes | generate, s | generate, MB | validate, s | validate, MB |\n" + "| ---: " * 5 + "|")
    rows = []
    for nodes in (small, large):
        generating, validating = measure(nodes, options)
        rows.append([*generating, *validating])
        print("| {:,} | {:.2f} | {:.0f} | {:.2f} | {:.0f} |".format(nodes, *rows[-1]), flush=True)
    growth = [after / before for before, after in zip(*rows, strict=True)]
    print("| Growth | " + " | ".join(f"{factor:.1f}x" for factor in growth) + " |")
    if max(growth) > (allowed := MOST_GROWTH * large / small):
        sys.exit(f"missed: growth of at most {allowed:g}-fold")
    if validating.seconds >= MOST_VALIDATE_SECONDS:
        sys.exit(f"missed: validating in under {MOST_VALIDATE_SECONDS:g} s")


if __name__ == "__main__":
    main()
