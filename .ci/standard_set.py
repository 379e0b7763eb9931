"""Generate the standard set in the current folder, and benchmark the installed example plugin against its records."""

import csv
import math
import sys
from pathlib import Path
from subprocess import run

RINGNET = Path(sys.executable).with_name("ringnet")
SMALL = [f"standard/{name}.yaml" for name in ("S-n30-k5", "S-n36-k4", "S-n48-k3")]

run([RINGNET, "generate", "--suite", "standard", "-o", "standard"], check=True)
assert len(list(Path("standard").glob("*.yaml"))) == 64
run([RINGNET, "bench", *SMALL, "--solver", "greedy", "--iterations", "10", "-o", "results"], check=True)

rows = list(csv.DictReader(Path("results/results.csv").read_text(encoding="utf-8").splitlines()))
assert len(rows) == len(SMALL)
for row in rows:
    cost, known, bound, gap = (float(row[column]) for column in ("cost", "best_known", "best_bound", "gap_to_best"))
    assert row["verified"] == "true" and 0 < bound == known <= cost and math.isclose(1 + gap, cost / known), row
assert "greedy to record %" in Path("results/summary.md").read_text(encoding="utf-8")
