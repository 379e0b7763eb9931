"""Solvers for the town that behave well or badly, and a way to install them as pip would."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from town import COST, DESIGN, edited

RELEASE = threading.Event()  # lets the solvers that never stop end after their test
MARKUP = "[bold red]x[/nope] \x1b]0;title\x07"


class Honest:
    """Knows the town's design.

    This line is no part of the description.
    """

    def solve(self, instance, run):
        run.submit(DESIGN)
        run.submit_bound(0.9 * COST)
        run.notes.append(f"given {run.options}")


class Prover:
    def prepare(self, instance, options, announce):
        announce("Compiling, once.")

    def solve(self, instance, run):
        run.submit(DESIGN)
        run.submit_bound(COST)


class Idle:
    def solve(self, instance, run):
        pass


class Refuter:
    def solve(self, instance, run):
        run.submit_infeasible("every branch is empty")


class Liar:
    def solve(self, instance, run):
        run.submit(edited([(1, 6)]))


class Crasher:
    def solve(self, instance, run):
        raise ZeroDivisionError("no luck")


class Patient:
    """Hands its design in only when it is told to stop."""

    def solve(self, instance, run):
        run.announce(MARKUP, cost=COST)
        print("solving", flush=True)
        while not run.stopped:
            time.sleep(0.01)
        run.submit(DESIGN)


class Deaf:
    """Never stops, and keeps a thread pool busy that Python would wait for at exit."""

    def solve(self, instance, run):
        run.submit(DESIGN)
        ThreadPoolExecutor(1).submit(RELEASE.wait).result()


class Quitter:
    def __init__(self):
        sys.exit(7)


def install(folder, package="fakes", **points):
    """Write the metadata of a package with these entry points, by default the solvers above and three broken ones."""
    solvers = (Honest, Prover, Idle, Refuter, Liar, Crasher, Patient, Deaf, Quitter)
    points = points or {solver.__name__.lower(): f"plugins:{solver.__name__}" for solver in solvers} | {
        "missing": "no_such_module:Solver",
        "methodless": "builtins:object",
    }
    metadata = folder / f"{package}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    lines = ["[ringnet.solvers]", *(f"{name} = {target}" for name, target in points.items())]
    (metadata / "entry_points.txt").write_text("\n".join(lines) + "\n")
    return metadata
