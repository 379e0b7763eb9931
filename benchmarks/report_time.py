"""Time, memory and size of the HTML report as the design grows: python benchmarks/report_time.py [NODES ...]"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from ringnet import Instance, Solution
from ringnet.generator import generate
from ringnet.report import plot
from ringnet.solver import solve


def measure(instance: Instance, solution: Solution, file: Path) -> tuple[float, int]:
    """Seconds, and the peak of allocated bytes. Tracing slows Python, so the report is written once for each."""
    began = time.perf_counter()
    plot(instance, solution, file)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    plot(instance, solution, file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main(sizes: list[int]) -> None:
    print("| Nodes | Seconds to write | Peak MB allocated | File MB |\n| ---: | ---: | ---: | ---: |")
    for size in sizes:
        ring = min(20, max(3, size // 100))
        instance = generate(random=size, layers=[ring, max(4, size // 14)], max_edges=[7, 11])
        solution = solve(instance, "search", time_limit=max(2, size / 5000)).solution
        if solution is None:
            sys.exit(f"no design was found for {size} nodes")
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "report.html")
            seconds, peak = measure(instance, solution, file)
            print(f"| {size:,} | {seconds:.2f} | {peak / 1e6:.0f} | {file.stat().st_size / 1e6:.1f} |")


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [10_000, 100_000])
