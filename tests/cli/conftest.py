import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import plugins
import pytest
from town import COST, DESIGN, town

from ringnet import write_instance, write_solution
from ringnet.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with town.yaml and design.yaml, and the fake solvers installed."""
    plugins.install(tmp_path / "site")
    monkeypatch.syspath_prepend(tmp_path / "site")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    write_instance(town(), "town.yaml")
    write_solution(DESIGN.replace(cost=COST), "design.yaml")


@pytest.fixture
def ringnet(capsys):
    """Run a command line in this process."""

    def call(line):
        with pytest.raises(SystemExit) as ending:
            main(line.split())
        out, err = capsys.readouterr()
        fields = {row[:12].strip(): row[13:] for row in out.splitlines()}
        return SimpleNamespace(code=ending.value.code, out=out, err=err, fields=fields)

    return call


@pytest.fixture
def spawn(tmp_path):
    """Start a command line as a process of its own."""
    path = [str(tmp_path / "site"), str(Path(plugins.__file__).parent), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, path)), "TERM": "xterm", "COLUMNS": "200"}
    # A test runner in the background ignores SIGINT, and its children would inherit that.
    script = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); from ringnet.cli import main; main()"
    started = []

    def start(line, stderr=subprocess.PIPE, **options):
        command = [sys.executable, "-c", script, *line.split()]
        options |= {"env": environment, "stdout": subprocess.PIPE, "stderr": stderr, "text": True}
        started.append(subprocess.Popen(command, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
