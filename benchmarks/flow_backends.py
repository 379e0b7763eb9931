"""Whether each back end of `flow` proves the 30-node reference instance, and the largest size it proves in 60 s.

    python benchmarks/flow_backends.py [--backends glpk cbc highs scip]

The reference instance is the first rung of a ladder of dense random instances. If it is proved within the time limit,
the ladder goes up until a size is not proved; otherwise it goes down until one is. Runs go one at a time on one core,
and take at most --budget seconds a back end: six minutes for the default three. Time left over goes to the next.
The exit code is 1 if a back end does not prove the reference instance at its stated cost.
"""

import argparse
import math
import os
import sys
import time
from pathlib import Path

from ringnet import Instance, read_instance, read_solution
from ringnet.generator import generate
from ringnet.solver import Result, solve

REFERENCE = Path(os.environ.get("RINGNET_DATA", "../shared")) / "reference" / "rand30-3-10-384-d-b4-6"
FEWEST_NODES = 8


def rung(nodes: int, seed: int) -> Instance:
    """Layers in the proportions of the paper's 30- and 45-node instances, with its bounds 4 and 6."""
    return generate(random=nodes, layers=[max(3, nodes // 9), nodes // 3], max_edges=[4, 6], seed=seed)


def attempt(instance: Instance, backend: str, time_limit: float) -> Result:
    result = solve(instance, "flow", backend=backend, time_limit=time_limit, threads=1)
    if result.interrupted:
        raise SystemExit("interrupted")
    figures = f"cost {result.cost}, bound {result.lower_bound}, {result.seconds:.1f} s"
    print(f"{backend} {instance.name}: {result.status}, {figures}", file=sys.stderr, flush=True)
    return result


def on_reference(backend: str, deadline: float) -> Result:
    result = attempt(read_instance(f"{REFERENCE}.yaml"), backend, deadline - time.monotonic())
    stated = read_solution(f"{REFERENCE}.solution.yaml").cost
    if result.status == "optimal" and not math.isclose(result.cost, stated, rel_tol=1e-6):
        raise SystemExit(f"{backend} proved {result.cost}, but the reference optimum is {stated}")
    return result


def ladder(backend: str, reference: Result | None, deadline: float, options: argparse.Namespace) -> tuple[str, str]:
    """The largest size that is proved within the time limit, and what became of the size after it."""
    largest = beyond = None
    nodes, result = options.start or 30, reference
    while not (largest and beyond) and nodes >= FEWEST_NODES:
        limit = options.time_limit
        if result is None:
            limit = min(limit, deadline - time.monotonic())
            if limit <= 0:
                break
            result = attempt(rung(nodes, options.seed), backend, limit)
        if result.status == "optimal" and result.seconds <= options.time_limit:
            largest = f"{nodes} nodes in {result.seconds:.1f} s"
            nodes += options.step
        elif limit < options.time_limit:
            return largest or "none found", f"{nodes} nodes undecided: the budget left only {limit:.0f} s"
        else:
            beyond = f"{nodes} nodes not proved"
            nodes -= options.step
        result = None
    return largest or "none found", beyond or f"{nodes} nodes undecided: the budget was spent"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--backends", nargs="+", default=["glpk", "cbc", "highs"], help="scip is an extra")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds in which a size must be proved")
    parser.add_argument("--budget", type=float, default=120, help="seconds for all runs of one back end")
    parser.add_argument("--start", type=int, metavar="NODES", help="begin at this size, not at the reference instance")
    parser.add_argument("--step", type=int, default=5, help="nodes from one size to the next")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.start is None and not Path(f"{REFERENCE}.yaml").exists():
        parser.error(f"{REFERENCE}.yaml is missing; set RINGNET_DATA, or do without it: --start 30")
    if options.step < 1 or not 0 < options.time_limit <= options.budget:
        parser.error("the step and the time limit must be positive, and the budget at least the time limit")
    return options


def main() -> None:
    options = parse_options()
    rows, unproved, deadline = [], [], time.monotonic()
    for backend in options.backends:
        deadline += options.budget
        reference = None if options.start else on_reference(backend, deadline)
        if reference is None:
            verdict = "not run"
        elif reference.status == "optimal":
            verdict = f"proved in {reference.seconds:.1f} s"
        else:
            verdict = f"not proved in {reference.seconds:.0f} s"
            unproved.append(backend)
        rows.append([backend, verdict, *ladder(backend, reference, deadline, options)])
    heading = ["Back end", "30-node reference", f"Largest proved in {options.time_limit:g} s", "Next size"]
    for row in [heading, ["---"] * len(heading), *rows]:
        print(f"| {' | '.join(row)} |")
    if unproved:
        raise SystemExit(f"the reference instance was not proved by {', '.join(unproved)}")


if __name__ == "__main__":
    main()
