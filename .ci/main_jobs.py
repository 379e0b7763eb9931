"""Solve, draw and run a batch through the installed `ringnet`, in the current folder. Solvers must agree on a cost."""

import math
import subprocess

from distributed import LocalCluster

from ringnet import read_solution
from ringnet.generator import suite_instances
from ringnet.validator import find_record

SMALL = "--random 12 --layers 3,4 --max-edges 3,4"


def ringnet(line: str) -> str:
    return subprocess.run(["ringnet", *line.split()], check=True, stdout=subprocess.PIPE, text=True).stdout


def optimum(line: str) -> float:
    ringnet(f"{line} -o optimum.yaml")
    solution = read_solution("optimum.yaml")
    assert solution.status == "optimal" and solution.cost is not None, line
    return solution.cost


assert "..." not in ringnet("--help").partition("Commands:")[2]
ringnet("run --random 60 --layers 5,15 --max-edges 4,6 -o out")
assert "checked: optimal" in ringnet("validate out/instance.yaml out/solution.yaml --proof out/proof.json.gz")
ringnet("plot out/instance.yaml out/solution.yaml -o design.png")
ringnet("export out/instance.yaml -o graph.graphml")

assert all(map(find_record, suite_instances("standard"))), "these libraries give another standard set"

ringnet(f"run {SMALL} --solver flow -o small")
cost = optimum("solve small/instance.yaml --solver exact")
for backend in ("glpk", "cbc", "highs", "scip"):
    assert math.isclose(optimum(f"solve small/instance.yaml --solver flow --backend {backend}"), cost), backend

with LocalCluster(
    n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
) as cluster:
    summary = ringnet(f"bench small/instance.yaml --solver exact --scheduler {cluster.scheduler_address} -o batch")
assert "failed:" not in summary, summary
