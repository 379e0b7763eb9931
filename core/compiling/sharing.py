"""Compiling on several cores.

Numba compiles one kernel at a time in a process. So child processes take over parts of the work and leave the code in
the cache, from which the parent loads it. The parent runs every part that it needs in the end, so it depends on no
child: what one has failed to do is compiled then.
"""

import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from numba import config

from ringnet.compiling import announcing_compilation
from ringnet.compiling.child import DONE
from ringnet.compiling.internals import has_internals

MOST_PROCESSES = 4  # with more, the dearest part alone sets the time
PATIENCE = 120.0  # seconds that the parent waits for its children once it has nothing else to do


class Part(NamedTuple):
    """Kernels that are compiled together. Parts should share few kernels, or those may be compiled twice."""

    title: str  # for the user
    run: Callable[[], None]  # calls the kernels on tiny data; a child imports it by its module and name
    needed: bool = True  # if not, it is compiled only while several cores are compiling anyway, and is not loaded


def compile_parts(parts: Sequence[Part], cores: int, announce: Callable[[str], None]) -> None:
    """Load the parts' kernels, or compile them on up to so many cores, taking them in their order.

    The first part that is needed never goes to a child, so its function may be a closure.
    """
    if config.DISABLE_JIT:
        return
    team = _Team(parts, min(cores, MOST_PROCESSES), announce)
    with announcing_compilation(announce, begin=team.begin):
        try:
            team.work()
        finally:
            team.dismiss()
        for part in team.left_to_children:
            if part.needed:
                part.run()


class _Team:
    """This process and its children. Each takes the next part as soon as it is free."""

    def __init__(self, parts: Sequence[Part], size: int, announce: Callable[[str], None]) -> None:
        self.left_to_children: list[Part] = []
        self._parts, self._size, self._announce = parts, size, announce
        self._waiting = deque(part for part in parts if part.needed)
        self._total, self._finished = len(self._waiting), 0
        self._compiling = False
        self._children: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []
        self._lock = threading.Lock()

    def begin(self, cached: bool) -> None:
        """Start the children, now that something has to be compiled. Only our own cache is safe to fill together."""
        self._compiling = True
        if self._size < 2 or not cached or not has_internals() or getattr(sys, "frozen", False):
            return
        extra = [part for part in self._parts if not part.needed]
        self._waiting = deque(sorted([*self._waiting, *extra], key=self._parts.index))
        self._total += len(extra)
        with suppress(OSError, RuntimeError):  # the system has no process or thread to spare
            for _ in range(min(self._size - 1, len(self._waiting))):
                child = _start_child()
                feeder = threading.Thread(target=self._feed, args=(child,), daemon=True)
                self._children.append((child, feeder))
                feeder.start()

    def work(self) -> None:
        for part in self._turns():
            part.run()
            self._report(part)
        deadline = time.monotonic() + PATIENCE
        for _, feeder in self._children:
            if feeder.is_alive():
                feeder.join(max(0.0, deadline - time.monotonic()))

    def dismiss(self) -> None:
        self._waiting.clear()
        for child, feeder in self._children:
            with suppress(OSError), child:  # closes the pipes and waits
                child.kill()
                if feeder.is_alive():
                    feeder.join()

    def _turns(self) -> Iterator[Part]:
        with suppress(IndexError):
            while True:
                yield self._waiting.popleft()

    def _feed(self, child: "subprocess.Popen[bytes]") -> None:
        assert child.stdin is not None and child.stdout is not None
        for part in self._turns():
            self.left_to_children.append(part)
            try:
                child.stdin.write(f"{part.run.__module__}:{part.run.__qualname__}\n".encode())
            except OSError:
                return
            if not any(line.rstrip().endswith(DONE) for line in child.stdout):
                return
            self._report(part)

    def _report(self, part: Part) -> None:
        with self._lock:
            self._finished += 1
            if self._compiling:
                self._announce(f"Compiled part {self._finished} of {self._total}: {part.title}.")


def _start_child() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable or "", "-P", "-c", "from ringnet.compiling.child import main; main()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
    )
