"""`exact` on the reference instances, and beside `flow` with HiGHS on those of 35 to 52 nodes. One core each.

    python benchmarks/exact_reference.py [--cap 300]

A `flow` run that reaches the cap counts with the cap. `--cap 0` leaves `flow` out.
"""

import argparse

from common import Table, references, same

from ringnet.solver import solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cap", type=float, default=300, help="seconds for flow")
    options = parser.parse_args()

    table = Table("Instance", "Optimum", "`exact`, s", "`flow`, s", "`flow`'s gap", "Ratio")
    for name, instance, optimum in references():
        result = solve(instance, "exact", time_limit=30, threads=1)
        table.require(result.status == "optimal" and same(result.cost, optimum), f"{name} proved in 30 s")
        beside = ["", "", ""]
        if options.cap and 35 <= instance.num_nodes <= 52:
            flow = solve(instance, "flow", backend="highs", time_limit=options.cap, threads=1)
            seconds = min(flow.seconds, options.cap)
            gap = "no design" if flow.gap is None else f"{flow.gap:.1%}"
            beside = [f"{seconds:.0f}", gap, f"{seconds / result.seconds:.0f}"]
            table.require(flow.status != "optimal" or same(flow.cost, optimum), f"flow's optimum of {name}")
            table.require(seconds >= 100 * result.seconds, f"100 times as fast as flow on {name}")
        table.row(name, f"{result.cost:.2f}", f"{result.seconds:.2f}", *beside)
    table.close()


if __name__ == "__main__":
    main()
