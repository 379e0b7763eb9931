"""Try to improve the records of the standard set's open instances, with ringnet's own commands.

    python benchmarks/standard_records.py [--seconds 60] [--seed 0] [--nodes 0 10000] [--solvers exact search]

Each solver gets about so many seconds on each instance, on one thread: `search` as a number of iterations, so that
its design can be made again, and `exact` (where it applies) as a time limit. `ringnet record` checks the results and
takes only what is better. Repeating the command resumes it; other seconds or another seed make new runs. Several
copies may run at once, each with its own --work.
"""

import argparse
import shlex
import subprocess
import sys
from pathlib import Path

from ringnet import read_instance
from ringnet.pipeline.records.checkout import FOLDER, Checkout
from ringnet.solver.engine.exact.size import fits

ROOT = Path(__file__).resolve().parents[1]
STEPS_PER_SECOND = 100_000
OUTPUTS = ("design.json", "proof.json.gz")


def ringnet(work: Path, line: str, *more: object, accepted: tuple[int, ...] = (0,)) -> str:
    command = [sys.executable, "-m", "ringnet.cli", *shlex.split(line), *map(str, more)]
    done = subprocess.run(command, cwd=work, capture_output=True, text=True)
    if done.returncode not in accepted:
        raise RuntimeError(f"ringnet {line} ended with exit code {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def attempt(work: Path, name: str, solver: str, seconds: int, seed: int) -> None:
    instance, start = f"standard/{name}.yaml", Checkout(ROOT).design_file(name)
    small = fits(read_instance(work / instance))
    if solver == "search":
        solver = "search" if small else "auto"  # which then searches too, and spends more on the bound
        effort = f"--iterations {seconds * STEPS_PER_SECOND}"
    elif small:
        effort = f"--time-limit {seconds}" + f" --start {start.relative_to(ROOT).as_posix()}" * start.exists()
    else:
        return
    design, proof = OUTPUTS
    for output in OUTPUTS:
        (work / output).unlink(missing_ok=True)
    line = f"solve {instance} --solver {solver} {effort} --seed {seed} --threads 1 -o {design} --proof {proof}"
    ringnet(work, line, accepted=(0, 3))
    results = f"{design * (work / design).exists()} --proof {proof} --check-limit {max(300, 10 * seconds)}"
    said = ringnet(work, f"record {instance} {results}", "--by", f"ringnet {line}", "--checkout", ROOT, accepted=(0, 1))
    if said.startswith("refused") and "no better" not in said:
        raise RuntimeError(f"ringnet {line}: {said}")
    figures = (row.strip() for row in said.splitlines() if not row.startswith("    by"))
    print(f"{solver}: {'; '.join(figures)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--nodes", type=int, nargs=2, default=[0, 10_000], metavar=("LEAST", "MOST"))
    parser.add_argument("--solvers", nargs="+", choices=["exact", "search"], default=["search", "exact"])
    parser.add_argument("--work", type=Path, default=ROOT / "out" / "records", help="for the set, and what is done")
    options = parser.parse_args()

    work, checkout = options.work, Checkout(ROOT)
    (work / "done").mkdir(parents=True, exist_ok=True)
    if not (work / FOLDER).is_symlink():
        (work / FOLDER).symlink_to(ROOT / FOLDER)
    if not (work / "standard" / "manifest.json").exists():
        ringnet(work, "generate --suite standard -o standard")
    (least, most), failures = options.nodes, 0
    for at, name in [(at, one.name) for at, one in enumerate(checkout.records()) if least <= one.nodes <= most]:
        for solver in options.solvers:
            done = work / "done" / f"{name}-{solver}-{options.seconds}-{options.seed}"
            if not done.exists() and not checkout.records()[at].optimal:
                try:
                    attempt(work, name, solver, options.seconds, options.seed)
                    done.touch()
                except RuntimeError as error:
                    print(error, file=sys.stderr, flush=True)
                    failures += 1
    sys.exit(f"{failures} runs failed" if failures else 0)


if __name__ == "__main__":
    main()
