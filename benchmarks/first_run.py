"""The README's example as in a new install: with an empty cache of kernels, and then once more with the full one."""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import Table

TOWNS = Path(__file__).parents[1] / "examples" / "towns.csv"
TARGET_SHARE = 0.5  # of the other release's first run


def timed(program: list[str], folder: Path) -> tuple[float, float]:
    """Wall and CPU seconds of the example, with its child processes. The cache is in the folder."""
    command = [*program, "run", str(TOWNS), "--max-edges", "4,6", "-o", str(folder / "out")]
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": str(folder)}, check=True, capture_output=True)
    wall, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def first_run(name: str, program: list[str], table: Table) -> float:
    with tempfile.TemporaryDirectory() as folder:
        first, second = timed(program, Path(folder)), timed(program, Path(folder))
    table.row(name, *(f"{seconds:.1f}" for seconds in (*first, *second)))
    return first[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="RINGNET", help="the `ringnet` executable of a release to compare with")
    other = parser.parse_args().against
    table = Table("Release", "First run, wall s", "CPU s", "Second run, wall s", "CPU s")
    seconds = first_run("this one", [sys.executable, "-m", "ringnet.cli"], table)
    if other is not None:
        share = seconds / first_run("the other", [other], table)
        print(f"\nThe first run takes {share:.2f} of the other's time.")
        table.require(share <= TARGET_SHARE, f"at most {TARGET_SHARE:g} of the other's time")
    table.close()


if __name__ == "__main__":
    main()
