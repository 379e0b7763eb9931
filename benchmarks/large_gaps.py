"""The gap, (cost - checked bound) / cost, on large instances, with the time of the check and the peak memory.

    python benchmarks/large_gaps.py [--only spread random sparse 10k usa13509 100k] [--seeds 0 1 2] [--beside-search]

Each run is `ringnet solve --threads 2 --proof` and then `ringnet validate --proof`, as whole processes. A seed serves
the generator and the solver, and runs above two minutes have one seed. `--only 1m ring` are further cases.
`--beside-search` adds how much dearer the design is than that of `--solver search --threads 1` in the same time.
"""

import argparse
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from common import Table, data
from scaling import ringnet

MOST_DEARER = 0.002
SHORT = 120  # seconds


class Case(NamedTuple):
    options: str
    seconds: int
    gap: float
    megabytes: int = 2000
    check_seconds: int = 60


CASES = {
    "spread": Case("--random 1000 --layers 12,120 --max-edges 7,11", 60, 0.015),
    "random": Case("--random 1000 --layers 12,120 --max-edges 4,6 --assign random", 60, 0.03),
    "sparse": Case("--random 1000 --layers 12,120 --max-edges 7,11 --sparse", 60, 0.03),
    "10k": Case("--random 10000 --layers 40,714 --max-edges 7,11", 120, 0.03),
    "usa13509": Case("--layers 30,1000 --max-edges 7,11", 120, 0.03),
    "100k": Case("--random 100000 --layers 60,7000 --max-edges 7,11", 300, 0.05),
}
FURTHER = {
    "1m": Case("--random 1000000 --layers 200,70000 --max-edges 7,11", 600, 0.1, 4000, 300),
    "ring": Case("--random 10010 --layers 10000,5 --max-edges 2,2", 60, 0.03),
}


def certified(instance: Path, solution: Path, *options: object) -> tuple[dict, float, float]:
    """The certificate, and the seconds and megabytes that it took."""
    certificate = solution.with_name("certificate.json")
    usage = ringnet("validate", instance, solution, "--certificate", certificate, *options)
    return json.loads(certificate.read_text(encoding="utf-8")), *usage


def add_row(table: Table, name: str, case: Case, seed: int, beside_search: bool, folder: Path) -> None:
    instance, solution, proof = (folder / file for file in ("instance.json", "solution.json", "proof.json"))
    source = [data(f"tsplib/{name}.tsp")] if "--random" not in case.options else []
    ringnet("generate", *source, *case.options.split(), "--seed", seed, "-o", instance)
    solve = "solve", instance, "--time-limit", case.seconds, "--seed", seed, "-o", solution
    solving = ringnet(*solve, "--threads", 2, "--proof", proof)
    found, seconds, megabytes = certified(instance, solution, "--proof", proof)
    cells = [f"{found['cost']:,.0f}", f"{found['proved_bound']:,.0f}", f"{found['proved_gap']:.2%}", f"{case.gap:.1%}"]
    cells += [f"{solving.megabytes:.0f}", f"{seconds:.1f}", f"{megabytes:.0f}"]
    run = f"{name}, seed {seed}"
    if beside_search:
        ringnet(*solve, "--solver", "search", "--threads", 1)
        dearer = found["cost"] / certified(instance, solution)[0]["cost"] - 1
        cells.append(f"{dearer:+.2%}")
        table.require(dearer <= MOST_DEARER, f"at most {MOST_DEARER:.1%} above the search on {run}")
    table.row(name, case.seconds, seed, *cells)
    table.require(found["proved_gap"] <= case.gap, f"a gap of {case.gap:.1%} on {run}")
    table.require(max(solving.megabytes, megabytes) <= case.megabytes, f"{case.megabytes} MB on {run}")
    table.require(seconds <= case.check_seconds, f"a check in {case.check_seconds} s on {run}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=[*CASES, *FURTHER], default=list(CASES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--beside-search", action="store_true")
    parser.add_argument("--time-limit", type=int, help="in place of each case's own")
    options = parser.parse_args()
    heading = "Instance", "Seconds", "Seed", "Cost", "Checked bound", "Gap", "Target", "MB", "Check, s", "Check, MB"
    table = Table(*heading, *["Above the search"] * options.beside_search)
    for name in options.only:
        case = (CASES | FURTHER)[name]
        case = case._replace(seconds=options.time_limit or case.seconds)
        for seed in options.seeds if case.seconds <= SHORT else options.seeds[:1]:
            with tempfile.TemporaryDirectory() as folder:
                add_row(table, name, case, seed, options.beside_search, Path(folder))
    table.close()


if __name__ == "__main__":
    main()
