"""Plugins for the town instance that behave, or misbehave, in one way each."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from plugins import Braggart, Denier, Forger, Scribbler, Witness  # noqa: F401
from town import DESIGN, edited

from ringnet import InputError


def trace(line):
    with open(Path(os.environ["FAKE_FOLDER"], "trace"), "a") as file:
        file.write(f"{line}\n")


class Honest:
    """Waits while the file hold-SEED exists, then submits a design."""

    def solve(self, instance, run):
        trace(f"{instance.name} {run.options.seed} {os.getpid()} {os.getppid()}")
        while Path(os.environ["FAKE_FOLDER"], f"hold-{run.options.seed}").exists():
            time.sleep(0.02)
        run.submit(DESIGN)
        run.submit_bound(run.options.seed)


class Ruinous(Witness):
    """Its process dies in the check, as if it had run out of memory."""

    def solve(self, instance, run):
        super().solve(instance, run)
        sys.modules["__main__"].check_file = lambda *_: os._exit(1)


class Echo:
    def solve(self, instance, run):
        options = run.options
        run.notes.append(f"{options.backend} {options.threads} {options.gap} {os.environ['OMP_NUM_THREADS']}")
        print("to the log")


class Raising:
    def solve(self, instance, run):
        run.submit(DESIGN)
        raise ZeroDivisionError("oops")


class Killed:
    def solve(self, instance, run):
        os.kill(os.getpid(), signal.SIGKILL)


class Frozen:
    """Starts a child, then hangs in C code that holds the interpreter lock."""

    def solve(self, instance, run):
        child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(100)"])
        trace(f"{os.getpid()} {child.pid} {os.getpgid(0)}")
        while True:
            ctypes.PyDLL(None).sleep(100)


class Sleeping:
    def solve(self, instance, run):
        time.sleep(100)


class Broken:
    def solve(self, instance, run):
        run.submit(edited(remove=[(1, 2)]))


class Cheating:
    def solve(self, instance, run):
        run.submit(DESIGN.replace(cost=1))


class Boasting:
    def solve(self, instance, run):
        run.submit(DESIGN)
        run.submit_bound(2 * run.cost)


class Denying:
    def solve(self, instance, run):
        run.submit_infeasible("it looks hard")


class Refusing:
    def prepare(self, instance, options, announce):
        raise InputError("too large for me")

    def solve(self, instance, run):
        raise AssertionError("not reached")


class Compiling(Honest):
    def prepare(self, instance, options, announce):
        cache = Path(os.environ["FAKE_FOLDER"], "cache")
        if not cache.exists():
            announce("compiling once")
            trace("compiled")
            time.sleep(2.5)
            cache.touch()
