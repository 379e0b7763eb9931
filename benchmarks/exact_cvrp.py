"""`exact` beside VRPSolverEasy on the unit-demand XML100 instances. One core each.

    python benchmarks/exact_cvrp.py [--peer PYTHON] [--time-limit 60] [--only TEXT...] [--jobs 1]

PYTHON is an interpreter that has VRPSolverEasy 0.1.3. The peer is told the optimum; `exact` is not. An unfinished run
counts as twice the limit. The last two instances of each class of route length are reported apart, as held out.
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from os.path import abspath
from pathlib import Path

from common import Table, data

from ringnet.files.sources.sites import read_sites
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.validator import check_proof

PEER = """
import json, math, sys, time
from VRPSolverEasy.src import solver
points, capacity, optimum, limit = json.load(sys.stdin)
model = solver.Model()
model.add_vehicle_type(1, start_point_id=0, end_point_id=0, max_number=len(points), capacity=capacity, var_cost_dist=1)
model.add_depot(id=0)
for v in range(1, len(points)):
    model.add_customer(id=v, demand=1)
    for u in range(v):
        model.add_link(start_point_id=u, end_point_id=v, distance=int(math.dist(points[u], points[v]) + 0.5))
model.set_parameters(time_limit=limit, upper_bound=optimum + 1, solver_name="CLP", print_level=-2)
began = time.perf_counter()
model.solve()
print(json.dumps([model.status == 0, time.perf_counter() - began]))
"""


def optimum(file: Path) -> int:
    return round(float(file.with_suffix(".sol").read_text().split("Cost")[1]))


def ours(file: Path, limit: float) -> tuple[float, str]:
    """Seconds, infinite without a proof; and what the checker makes of the result."""
    instance = generate(file)
    result = solve(instance, "exact", time_limit=limit, threads=1, proof=True)
    if result.status != "optimal":
        return math.inf, f"gap {result.gap:.2%}"
    proved = check_proof(instance, result.proof)
    if proved.bound != result.cost:
        return math.inf, f"not confirmed: {proved.rejected}"
    return result.seconds, "checked" if result.cost == optimum(file) else f"checked, at {result.cost:.0f}"


def theirs(python: str, file: Path, limit: float) -> float:
    sites = read_sites(file)
    points = sites.coords[[sites.depot, *(v for v in range(len(sites.ids)) if v != sites.depot)]].tolist()
    task = json.dumps([points, sites.capacity, optimum(file), limit])
    try:
        with tempfile.TemporaryDirectory() as folder:  # the peer writes its tree there
            command = [python, "-c", PEER]
            done = subprocess.run(command, input=task, capture_output=True, text=True, timeout=limit + 5, cwd=folder)
    except subprocess.TimeoutExpired:
        return math.inf
    done.check_returncode()
    proved, seconds = json.loads(done.stdout.splitlines()[-1])
    return seconds if proved and seconds <= limit else math.inf


def both(file: Path, python: str | None, limit: float) -> tuple[float, str, float]:
    return *ours(file, limit), theirs(python, file, limit) if python else math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", metavar="PYTHON", type=abspath)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="part of a name")
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    options = parser.parse_args()

    files = sorted(data("xml100").glob("*.vrp"), key=lambda file: (file.stem.split("_")[1][-1], file.stem))
    held_out = {file for at, file in enumerate(files) if at % 6 >= 4}
    files = [file for file in files if any(text in file.stem for text in options.only)]
    table, seconds = Table("Instance", "`exact`, s", "Result", "VRPSolverEasy, s"), {}
    with ProcessPoolExecutor(options.jobs) as pool:
        runs = pool.map(both, files, repeat(options.peer), repeat(options.time_limit))
        for file, (own, outcome, peer) in zip(files, runs, strict=True):
            table.row(file.stem, f"{own:.1f}", outcome, f"{peer:.1f}" if options.peer else "")
            table.require(outcome == "checked" or outcome.startswith("gap"), f"the optimum of {file.stem}")
            seconds[file] = own, peer
    for name, part in (("Tuned on", set(files) - held_out), ("Held out", set(files) & held_out), ("All", files)):
        sides = list(zip(*(seconds[file] for file in part), strict=True)) or [(math.inf,)] * 2
        proofs = [sum(map(math.isfinite, side)) for side in sides]
        means = [statistics.geometric_mean(min(time, 2 * options.time_limit) for time in side) for side in sides]
        own, peer = (f"{count} proved, geometric mean {mean:.1f}" for count, mean in zip(proofs, means, strict=True))
        table.row(f"{name}, {len(part)}", own, "", peer if options.peer else "")
    table.require(proofs[0] > proofs[1], "more proofs than the peer")
    table.require(means[0] <= means[1] / 2, "half the peer's time")
    table.close()


if __name__ == "__main__":
    main()
