"""Follow what a running back end writes: bounds in its log, and HiGHS's file of improving solutions."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ringnet.solver.flow.backends import BACKENDS
from ringnet.solver.flow.job import INCUMBENTS_FILE, LOG_FILE, BackendAnswer, BackendJob


class Monitor:
    def __init__(self, job: BackendJob, folder: Path) -> None:
        self.last_line = ""
        self._job = job
        self._folder = folder
        self._read = {LOG_FILE: 0, INCUMBENTS_FILE: 0}
        self._x = np.zeros(len(job.objective))
        self._awaited = 0

    def news(self) -> Iterator[BackendAnswer]:
        """The bounds and designs that were written since the last call."""
        for line in self._new_lines(LOG_FILE):
            self.last_line = line.strip() or self.last_line
            if (bound := BACKENDS[self._job.backend].bound_in(line)) is not None:
                yield BackendAnswer("stopped", bound=bound)
        yield from self._incumbents()

    def _incumbents(self) -> Iterator[BackendAnswer]:
        """A record is `# Columns -N` and then N lines that end in a value and its column."""
        for line in self._new_lines(INCUMBENTS_FILE):
            if header := re.match(r"# Columns -(\d+)", line):
                self._x, self._awaited = np.zeros_like(self._x), int(header[1])
            elif self._awaited > 0:
                *_, value, column = line.split()
                if int(column) < len(self._x):
                    self._x[int(column)] = float(value)
                self._awaited -= 1
                if self._awaited == 0:
                    yield BackendAnswer("stopped", self._x)

    def _new_lines(self, name: str) -> list[str]:
        """Whole lines only: half a number is another number."""
        try:
            with (self._folder / name).open("rb") as file:
                file.seek(self._read[name])
                data = file.read()
        except FileNotFoundError:
            return []
        whole = data[: data.rfind(b"\n") + 1]
        self._read[name] += len(whole)
        return whole.decode(errors="replace").splitlines()
