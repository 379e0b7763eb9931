"""`ringnet solve` on 30 nodes as a whole process, once compiled, and which imports its time goes to."""

import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

from common import Table

from ringnet import write_instance
from ringnet.generator import generate

TARGET_SECONDS = 1.0
SEEDS = range(5)
REPEATS = 3
LIBRARIES_SHOWN = 12


def timed(*arguments: str) -> tuple[float, float]:
    """Wall and CPU seconds of a Python process: the median of several."""
    runs = []
    for _ in range(REPEATS):
        before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        wall, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
        runs.append((wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime))
    return median(wall for wall, _ in runs), median(cpu for _, cpu in runs)


def import_seconds(*arguments: str) -> Counter[str]:
    """By library, and within SciPy by subpackage, without what each imports from others."""
    done = subprocess.run([sys.executable, "-X", "importtime", *arguments], check=True, capture_output=True, text=True)
    seconds: Counter[str] = Counter()
    for line in done.stderr.splitlines():
        own, *others = line.removeprefix("import time:").split("|")
        if own.strip().isdigit():
            parts = others[-1].strip().split(".")
            library = "standard library" if parts[0] in sys.stdlib_module_names else parts[0]
            seconds[".".join(parts[:2]) if library == "scipy" else library] += int(own) / 1e6
    return seconds


def main(folder: Path) -> None:
    solves = []
    for seed in SEEDS:
        file = folder / f"{seed}.yaml"
        write_instance(generate(random=30, layers=[4, 10], max_edges=[4, 6], seed=seed), file)
        solves.append(("-m", "ringnet.cli", "solve", str(file), "-o", str(folder / "solution.yaml")))
    subprocess.run([sys.executable, *solves[0]], check=True, capture_output=True)  # compiles, if need be

    imports = Table("Import", "Seconds")
    for library, seconds in import_seconds(*solves[0]).most_common(LIBRARIES_SHOWN):
        imports.row(library, f"{seconds:.3f}")
    print()
    table = Table("Process", "Wall s", "CPU s")
    table.row("import numba, highspy", *(f"{value:.2f}" for value in timed("-c", "import numba, highspy")))
    for seed, arguments in zip(SEEDS, solves, strict=True):
        wall, cpu = timed(*arguments)
        table.row(f"solve, seed {seed}", f"{wall:.2f}", f"{cpu:.2f}")
        table.require(wall <= TARGET_SECONDS, f"seed {seed} within {TARGET_SECONDS:g} s")
    table.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
