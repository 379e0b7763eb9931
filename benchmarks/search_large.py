"""Large dense instances through `ringnet run`, as whole processes: generated, solved, certified and drawn.

    python benchmarks/search_large.py [--only usa13509 pla85900 random] [--threads 1]

usa13509 is run for 60 s and for 600 s. The others have no time limit, so the search stops by itself.
"""

import argparse
import tempfile

from common import Table, data
from scaling import ringnet

from ringnet import read_solution


def add_row(table: Table, name: str, *arguments: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        usage = ringnet("run", *arguments, "--max-edges", "7,11", "--solver", "search", "-o", folder)
        solution = read_solution(f"{folder}/solution.yaml")
    gap = 1 - solution.lower_bound / solution.cost
    table.row(name, f"{solution.cost:,.0f}", f"{gap:.1%}", f"{usage.seconds:.0f}", f"{usage.megabytes:.0f}")
    table.require(usage.megabytes < 2000, f"2 GB for {name}")
    table.require(usage.seconds < 300 or "--time-limit" in arguments, f"5 minutes for {name}")
    return solution.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=["usa13509", "pla85900", "random"])
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    threads = "--threads", options.threads

    table = Table("Instance", "Cost", "Gap", "Seconds", "MB")
    if "usa13509" in options.only:
        source = data("tsplib/usa13509.tsp"), "--layers", "30,1000", *threads
        short, long = (add_row(table, f"usa13509, {limit} s", *source, "--time-limit", limit) for limit in (60, 600))
        table.row("usa13509, 60 s above 600 s", f"{short / long - 1:.2%}", "", "", "")
        table.require(short <= 1.01 * long, "usa13509 within 1% after 60 s")
    if "pla85900" in options.only:
        add_row(table, "pla85900", data("tsplib/pla85900.tsp"), "--layers", "60,6000", *threads)
    if "random" in options.only:
        add_row(table, "100,000 random nodes", "--random", 100_000, "--layers", "60,7000", *threads)
    table.close()


if __name__ == "__main__":
    main()
