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


def degree_proof(instance):
    """Each node has two edges, and pays half of its cheapest for each. Returns the proof and its bound."""
    order = sorted(range(instance.num_nodes), key=instance.layers.__getitem__)
    halves = [int(min(instance.cost(v, u) for u in order if u != v) / 2) for v in order]
    ring = len(instance.layer_nodes(1))
    trees = {
        part: [{"steps": [{"over": "edges", "scale": 0, "nodes": nodes}]}]
        for part, nodes in (("ring", halves[:ring]), ("paths", halves[ring:]))
    }
    return {"format": "ringnet-proof/1", "nodes": [instance.ids[v] for v in order], "rows": [], **trees}, 2 * sum(
        halves
    )


class Witness:
    """Proves the bound that it claims."""

    def solve(self, instance, run):
        proof, bound = degree_proof(instance)
        run.submit(DESIGN)
        run.submit_bound(bound)
        run.submit_proof(proof)


class Braggart(Witness):
    """Claims more than it proves."""

    def solve(self, instance, run):
        super().solve(instance, run)
        run.submit_bound(COST)


class Forger(Witness):
    def solve(self, instance, run):
        super().solve(instance, run)
        run.submit_proof(lambda: degree_proof(instance)[0] | {"paths": [{}, {}]})


class Scribbler(Witness):
    def solve(self, instance, run):
        super().solve(instance, run)
        run.submit_proof(degree_proof(instance)[0] | {"rows": {object()}})


class Denier:
    def solve(self, instance, run):
        run.submit_infeasible("it is evident")
        run.submit_proof({"format": "ringnet-proof/1", "evident": True})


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
    solvers += (Witness, Braggart, Forger, Scribbler, Denier)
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
