"""Time and peak memory of writing and reading instances and solutions, in JSON and YAML.

python benchmarks/file_formats.py [--nodes 10000 100000]
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ringnet import Instance, Solution, read_instance, read_solution, write_instance, write_solution
from ringnet import Path as DesignPath

RING, HUBS, PATH_NODES = 10, 90, 10


def subjects(size: int) -> dict[str, Instance | Solution]:
    """A dense instance, one with about three priced edges a node, and a solution of that size."""
    rng = np.random.default_rng(0)
    dense = Instance(
        ids=range(size),
        layers=np.repeat([1, 2, 3], [RING, HUBS, size - RING - HUBS]),
        bounds={2: (1, HUBS), 3: (1, PATH_NODES)},
        coords=rng.uniform(0, 10_000, (size, 2)),
        metric="euclidean",
    )
    edges = [(node, node + step) for step in (1, 2, 3) for node in range(size - step)]
    sparse = dense.replace(edges=edges, edge_costs=rng.uniform(0, 100, len(edges)))
    paths = [DesignPath(2, (0, 1), range(RING, RING + HUBS))]
    for start in range(RING + HUBS, size, PATH_NODES):
        paths.append(DesignPath(3, (RING, RING + 1), range(start, min(start + PATH_NODES, size))))
    return {"dense": dense, "sparse": sparse, "solution": Solution(ring=range(RING), paths=paths)}


def measured(action: Callable[[], object]) -> str:
    """Two table cells: seconds and, from a second run since tracing is slow, the peak of memory allocated."""
    start = time.perf_counter()
    action()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:.3f} | {peak / 2**20:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, nargs="+", default=[10_000, 100_000], help="each over 100")
    sizes = parser.parse_args().nodes
    print("| File | Nodes | Write, s | Write, MiB | Read, s | Read, MiB |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            for name, subject in subjects(size).items():
                write, read = (write_solution, read_solution) if name == "solution" else (write_instance, read_instance)
                for file in (Path(folder, f"{name}.json"), Path(folder, f"{name}.yaml")):
                    writing, reading = measured(partial(write, subject, file)), measured(partial(read, file))
                    print(f"| {file.name} | {size:,} | {writing} | {reading} |", flush=True)


if __name__ == "__main__":
    main()
