"""`search` beside AILS-II and FILO2 on the unit-demand XL instances, one core each, the peers at their defaults.

    python benchmarks/search_xl.py [--ails AILSII.jar] [--filo2 filo2] [--time-limit 60] [--jobs 2] [--only n1094 ...]

No solver is told the best known cost. FILO2 stops by iterations, so pilot runs find the number that takes it about
as long as the time limit. If it ends early, the other two get no more time than it took.
"""

import argparse
import csv
import math
import multiprocessing
import os
import re
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from common import Table, data

from ringnet.generator import generate
from ringnet.solver import solve

HELD_OUT = ("XL-n1094-k157", "XL-n2541-k121", "XL-n5526-k553")  # keep these out of all tuning
PILOT_ITERATIONS = 4000
ATTEMPTS, SHORTEST, LONGEST = 3, 0.9, 1.15  # for a run of FILO2 that takes between these shares of the limit
MOST_BEHIND = 0.0005


class Row(NamedTuple):
    seconds: float  # of `search` and AILS-II
    filo2_seconds: float | None
    costs: dict[str, float]


def by_ails(jar: Path, file: Path, seconds: float) -> float:
    """It prints each better cost with its time, and may run too long. Its first cost counts even if it comes late."""
    command = ["java", "-Duser.language=en", "-jar", jar, "-file", file, "-rounded", "true"]
    for limit in (seconds, 2 * seconds, 4 * seconds):
        options = ["-limit", str(limit), "-stoppingCriterion", "Time"]
        output = subprocess.run([*command, *options], check=True, capture_output=True, text=True).stdout
        if found := re.findall(r"solution quality: (\S+) .* time: (\S+)", output):
            return min((float(cost) for cost, at in found if float(at) <= seconds), default=float(found[0][0]))
    raise RuntimeError(f"AILS-II gave no cost for {file.name} in {limit:.0f} s")


def by_filo2(program: Path, file: Path, iterations: int, seed: int) -> tuple[float, float]:
    """The cost and the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--coreopt-iterations", str(iterations), "--seed", str(seed), "--outpath", f"{folder}/"]
        began = time.perf_counter()
        subprocess.run([program.absolute(), file, *options], check=True, capture_output=True)
        return float(next(Path(folder).glob("*.out")).read_text().split()[0]), time.perf_counter() - began


def by_filo2_in(program: Path, file: Path, seconds: float, seed: int) -> tuple[float, float]:
    """Its time grows faster than its iterations, so each run's number comes from a power law through the last two."""
    setup, iterations, power = by_filo2(program, file, 1, seed)[1], PILOT_ITERATIONS, 1.3
    cost, took = by_filo2(program, file, iterations, seed)
    for aim in (setup + (seconds - setup) / 3, *[1.03 * seconds] * ATTEMPTS):
        before, growth = max(0.01, took - setup), max(0.01, aim - setup) / max(0.01, took - setup)
        iterations = math.ceil(iterations * growth ** (1 / power))
        cost, took = by_filo2(program, file, iterations, seed)
        if SHORTEST * seconds <= took <= LONGEST * seconds:
            break
        if growth > 1.5 and took - setup > before:
            power = max(1.0, power * math.log((took - setup) / before) / math.log(growth))
    return cost, took


def compare(file: Path, options: argparse.Namespace) -> Row:
    seconds, took, peers = options.time_limit, None, {}
    if options.filo2:
        peers["FILO2"], took = by_filo2_in(options.filo2, file, seconds, options.seed)
        seconds = min(seconds, took)
    if options.ails:
        peers["AILS-II"] = by_ails(options.ails, file, seconds)
    ours = solve(generate(file), "search", time_limit=seconds, seed=options.seed, threads=1).cost
    return Row(seconds, took, {"`search`": ours, **peers})


def take_a_core(cores: "multiprocessing.SimpleQueue[int]") -> None:
    """Java would compile and collect garbage on the others."""
    if hasattr(os, "sched_setaffinity"):
        allowed = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {allowed[cores.get() % len(allowed)]})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ails", type=Path, help="the jar of AILS-II")
    parser.add_argument("--filo2", type=Path, help="the program FILO2")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time, each on a core of its own")
    parser.add_argument("--only", nargs="+", default=[""], help="parts of the instances' names")
    options = parser.parse_args()
    records = csv.DictReader(data("xl/best-known.csv").read_text().splitlines())
    best = {row["instance"]: int(row["best_known"]) for row in records}
    names = [name for name in best if any(part in name for part in options.only)]
    if not names:
        parser.error(f"--only matches none of {', '.join(best)}")
    peers = [name for name, given in (("AILS-II", options.ails), ("FILO2", options.filo2)) if given]
    solvers, cores = ["`search`", *peers], multiprocessing.SimpleQueue()
    for core in range(options.jobs):
        cores.put(core)

    table, gaps = Table("Instance", "Best known", *solvers, "Seconds", "FILO2's seconds"), {}
    with ProcessPoolExecutor(options.jobs, initializer=take_a_core, initargs=(cores,)) as pool:
        rows = pool.map(partial(compare, options=options), [data(f"xl/{name}.vrp") for name in names])
        for name, row in zip(names, rows, strict=True):
            ours, *theirs = gaps[name] = [row.costs[solver] / best[name] - 1 for solver in solvers]
            times = f"{row.seconds:.0f}", f"{row.filo2_seconds:.0f}" if row.filo2_seconds else ""
            shown = f"{name}, held out" if name in HELD_OUT else name
            table.row(shown, best[name], *(f"{gap:.3%}" for gap in gaps[name]), *times)
            table.require(all(ours <= gap + MOST_BEHIND for gap in theirs), f"within 0.05 points of each on {name}")
    for title, part in (("Mean, held out", [name for name in names if name in HELD_OUT]), ("Mean", names)):
        if part:
            means = [statistics.mean(column) for column in zip(*map(gaps.get, part), strict=True)]
            table.row(title, "", *(f"{mean:.3%}" for mean in means), "", "")
    for peer, mean in zip(peers, means[1:], strict=True):
        table.require(means[0] <= mean / 2, f"half the mean gap of {peer}")
    table.close()


if __name__ == "__main__":
    main()
