"""What a proof of optimality costs: the time to write it, the time to check it, and its size.

    python benchmarks/proof_costs.py [--only reference dear-links paper frontier] [--each]

The time with a proof includes writing the gzipped file, and that of the check includes reading it.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from common import Table, data, label, references
from exact_frontier import CASES, instance_of

from ringnet import Instance, read_instance, read_proof, write_proof
from ringnet.generator import suite_instances
from ringnet.solver import solve
from ringnet.validator import validate

SETS: dict[str, Callable[[], Iterable[Instance]]] = {
    "reference": lambda: (instance for _, instance, _ in references()),
    "dear-links": lambda: map(read_instance, sorted(data("dear-links").glob("*.json"))),
    "paper": lambda: suite_instances("paper", tsplib_dir=data("tsplib")),
    "frontier": lambda: map(instance_of, CASES),
}


class Measured(NamedTuple):
    proved: bool
    without: float  # seconds
    with_proof: float
    check: float
    size: int  # bytes


def measure(instance: Instance, file: Path) -> Measured:
    times = [time.perf_counter()]
    solve(instance, "exact", time_limit=600)
    times.append(time.perf_counter())
    result = solve(instance, "exact", time_limit=600, proof=True)
    write_proof(result.proof, file)
    times.append(time.perf_counter())
    verdict = validate(instance, result.solution, proof=read_proof(file))
    times.append(time.perf_counter())
    return Measured(verdict.proved_optimal, *(times[at + 1] - times[at] for at in range(3)), file.stat().st_size)


def report(table: Table, name: str, runs: list[Measured]) -> Measured:
    proved, without, with_proof, check, sizes = zip(*runs, strict=True)
    total = Measured(all(proved), sum(without), sum(with_proof), sum(check), max(sizes))
    seconds = (f"{value:.2f}" for value in total[1:4])
    table.row(name, f"{sum(proved)} of {len(runs)}", *seconds, f"{total.size / 1000:.0f}")
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=list(SETS), choices=list(SETS))
    parser.add_argument("--each", action="store_true", help="a row for each instance too")
    options = parser.parse_args()

    table = Table("Set", "Checked optimal", "Solving, s", "With a proof, s", "Checking, s", "Largest proof, kB")
    everything: list[Measured] = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "proof.json.gz")
        measure(references()[-1][1], file)  # loads the kernels
        for name in options.only:
            runs = []
            for instance in SETS[name]():
                runs.append(measure(instance, file))
                if options.each:
                    report(table, label(instance), runs[-1:])
            report(table, name, runs)
            everything += runs
    total = report(table, "All", everything)
    table.require(total.proved, "checked optimality for all")
    table.require(total.with_proof <= 1.3 * total.without, "at most 1.3 times as long with a proof")
    table.require(total.check <= total.without, "checking no slower than solving")
    table.require(total.size <= 2e6, "no proof above 2 MB")
    table.close()


if __name__ == "__main__":
    main()
