import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from town import town

from ringnet import write_instance
from ringnet.pipeline.batch import run_batch

HERE = Path(__file__).parent
FAKES = "Honest Echo Raising Killed Frozen Sleeping Broken Cheating Boasting Denying Refusing Compiling Absent"
FAKES += " Witness Braggart Forger Scribbler Denier Ruinous"


class Lab:
    """A working folder with town.yaml, in which the fake solvers are installed."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def run(self, *solvers, instances=("town.yaml",), output="out", **options):
        return run_batch(instances, output, solvers=solvers, **options)

    def start(self, *arguments, **options):
        self.processes.append(subprocess.Popen([sys.executable, "-m", *arguments], **options))
        return self.processes[-1]

    def trace(self):
        file = self.folder / "trace"
        return [line.split() for line in file.read_text().splitlines()] if file.exists() else []

    def results(self, output="out"):
        file = self.folder / output / "results.csv"
        return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines())) if file.exists() else []

    def wait_until(self, condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.02)

    def wait_until_dead(self, pids):
        def dead(pid):
            try:
                return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        self.wait_until(lambda: all(map(dead, pids)))


@pytest.fixture
def lab(tmp_path, monkeypatch):
    metadata = tmp_path / "site" / "fakes-1.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: fakes\nVersion: 1\n")
    points = [f"{name.lower()} = fake_solvers:{name}\n" for name in FAKES.split()]
    (metadata / "entry_points.txt").write_text("[ringnet.solvers]\n" + "".join(points))
    paths = [metadata.parent, HERE / "fakes", HERE.parents[1] / "support"]
    monkeypatch.syspath_prepend(metadata.parent)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, paths)), prepend=os.pathsep)
    monkeypatch.setenv("FAKE_FOLDER", str(tmp_path))
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.chdir(tmp_path)
    write_instance(town(), "town.yaml")
    lab = Lab(tmp_path)
    yield lab
    for process in lab.processes:
        process.kill()
        process.communicate()


@pytest.fixture
def no_plot(monkeypatch):
    """Drawing takes longer than a fake solver's run, and has tests of its own."""
    monkeypatch.setattr("ringnet.pipeline.batch.profiles.write_profiles", lambda *_: None)
