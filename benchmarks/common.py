"""What the solvers' benchmarks share: the data folder, the reference optima, and tables that remember a miss."""

import math
import os
import resource
import sys
from pathlib import Path

from ringnet import Instance, read_instance, read_solution

RSS_BYTES = 1 if sys.platform == "darwin" else 1024


def data(name: str) -> Path:
    """A file or folder below RINGNET_DATA."""
    path = Path(os.environ.get("RINGNET_DATA", "../shared")) / name
    if not path.exists():
        sys.exit(f"{path} is missing; set RINGNET_DATA as docs/benchmarks.md describes")
    return path


def references() -> list[tuple[str, Instance, float]]:
    """Name, instance and optimum, the smallest first."""
    found = []
    for solution in sorted(data("reference").glob("*.solution.yaml")):
        name = solution.name.removesuffix(".solution.yaml")
        found.append((name, read_instance(solution.with_name(f"{name}.yaml")), read_solution(solution).cost))
    return sorted(found, key=lambda item: item[1].num_nodes)


def same(cost: float | None, optimum: float | None) -> bool:
    """None stands for no design."""
    if cost is None or optimum is None:
        return cost is optimum
    return math.isclose(cost, optimum, rel_tol=1e-6, abs_tol=1e-9)


def label(instance: Instance) -> str:
    return f"{instance.name}, b {','.join(str(bounds.max) for bounds in instance.bounds.values())}"


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_BYTES / 1e6


class Table:
    """Prints Markdown row by row. `close` ends the program with exit code 1 if a target was missed."""

    def __init__(self, *heading: str) -> None:
        self._missed: list[str] = []
        self.row(*heading)
        self.row("---", *["---:"] * (len(heading) - 1))

    def row(self, *cells: object) -> None:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)

    def require(self, met: bool, target: str) -> None:
        if not met:
            self._missed.append(target)

    def close(self) -> None:
        print(f"\nPeak memory: {peak_megabytes():.0f} MB")
        if self._missed:
            sys.exit(f"missed: {'; '.join(self._missed)}")
