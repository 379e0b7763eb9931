"""`--assign fit` and `--new-links` on the SNDlib and Topology Zoo networks of topohub.

    python benchmarks/backbones.py [--parts germany50 own new] [--every 1]

germany50: the whole `ringnet run`, after one run that compiles.
own: how many biconnected networks get a design on their own links, and how many are shown to have none.
new: how many networks of 10 or more sites get one with `--new-links 3`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx
import topohub
from common import Table

from ringnet import InputError
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.validator import validate

DATA = Path(topohub.__file__).parent / "data"
USUAL = {"layers": [4, 25], "max_edges": [9, 9]}
SHAPES = [USUAL, {"max_edges": [9, 9]}, {"max_edges": [30, 30]}, {"max_edges": [30, 30, 30]}]


def networks() -> dict[Path, nx.Graph]:
    files = [file for group in ("sndlib", "topozoo") for file in sorted((DATA / group).glob("*.json"))]
    edges = {file: json.loads(file.read_bytes())["edges"] for file in files}
    return {file: nx.Graph((edge["source"], edge["target"]) for edge in edges[file]) for file in files}


def flags(shape: dict) -> str:
    return " ".join(f"--{key.replace('_', '-')} {','.join(map(str, value))}" for key, value in shape.items())


def outcome(file: Path, **options: object) -> str:
    try:
        instance = generate(file, assign="fit", **options)
    except InputError as error:
        proved = "no layers let" in str(error) or "no design is possible" in str(error)
        return "none" if proved else "open"
    result = solve(instance, time_limit=30, progress=lambda now: now.cost is not None)
    return "design" if result.solution is not None and validate(instance, result.solution).feasible else "unsolved"


def germany50() -> Table:
    table = Table("Network", "Cost, km", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ringnet.cli", "run", DATA / "sndlib/germany50.json", "--assign", "fit"]
        for _ in range(2):
            start = time.perf_counter()
            subprocess.run([*command, *flags(USUAL).split(), "-o", folder], check=True, capture_output=True)
            seconds = time.perf_counter() - start
        cost = json.loads(Path(folder, "certificate.json").read_bytes())["cost"]
    table.row("germany50", f"{cost:.0f}", f"{seconds:.1f}")
    table.require(cost <= 5540 and seconds <= 30, "germany50 at 5,540 km within 30 s")
    return table


def own_links(files: list[Path]) -> Table:
    table = Table("Options", "Biconnected", "With a design", "Shown to have none", "Open")
    served = set()
    for shape in SHAPES:
        found = {file: outcome(file, **shape) for file in files}
        counts, still_open = Counter(found.values()), [file.stem for file in files if found[file] == "open"]
        served |= {file for file in files if found[file] == "design"}
        table.row(f"`{flags(shape)}`", len(files), counts["design"], counts["none"], ", ".join(still_open) or "-")
        table.require(not counts["unsolved"], f"the solver finds a design on fitted layers, {flags(shape)}")
    table.row("Any of these", len(files), len(served), "", "")
    return table


def new_links(files: list[Path]) -> Table:
    table = Table("Options", "Networks", "With a design", "Median, s", "Slowest, s")
    seconds, found = [], 0
    for file in files:
        start = time.perf_counter()
        served = outcome(file, new_links=3, **USUAL) == "design"
        seconds.append(time.perf_counter() - start)
        table.require(served, f"a design for {file.stem}")
        found += served
    times = f"{statistics.median(seconds):.1f}", f"{max(seconds):.1f}"
    table.row(f"`{flags(USUAL)} --new-links 3`", len(files), found, *times)
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--parts", nargs="+", choices=["germany50", "own", "new"], default=["germany50", "own", "new"])
    parser.add_argument("--every", type=int, default=1, help="take one network in so many")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)

    graphs = networks()
    parts = {
        "germany50": germany50,
        "own": lambda: own_links([file for file in graphs if nx.is_biconnected(graphs[file])][:: options.every]),
        "new": lambda: new_links([file for file in graphs if len(graphs[file]) >= 10][:: options.every]),
    }
    tables = []
    for part in options.parts:
        tables.append(parts[part]())
        print()
    for table in tables:
        table.close()


if __name__ == "__main__":
    main()
