import os
import runpy
import shutil
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import oracle
import pytest
from town import town

from ringnet.solver import solve

PLUGIN = Path(__file__).parents[3] / "examples" / "plugin"


def install(source, target):
    """Without a network, and without touching the environment."""
    if entry_points(group="distutils.commands", name="bdist_wheel"):
        offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check")
        command = ("-m", "pip", "install", *offline, "--target", target, ".")
    else:  # setuptools before 70.1 cannot build the wheel that pip needs
        command = ("-c", "import setuptools; setuptools.setup()", "install", "--root", target, "--install-lib", "/")
    subprocess.run([sys.executable, *command], cwd=source, check=True)


@pytest.mark.usefixtures("no_plot")
def test_it_installs_and_joins_a_batch(lab, monkeypatch):
    shutil.copytree(PLUGIN, "source")
    install(lab.folder / "source", lab.folder / "target")
    monkeypatch.syspath_prepend(lab.folder / "target")
    monkeypatch.setenv("PYTHONPATH", str(lab.folder / "target"), prepend=os.pathsep)
    (row,) = lab.run("greedy").rows
    assert (row.status, row.verified) == ("feasible", True)
    assert 1 - 1e-9 <= row.cost / oracle.optimum(town()) < 1.2


def test_it_submits_only_sound_designs_on_awkward_instances():
    solver = runpy.run_path(str(PLUGIN / "ringnet_greedy.py"))["GreedySolver"]()
    found = 0
    for seed in range(30):
        instance = oracle.awkward_instance(seed)
        result = solve(instance, solver, iterations=5)
        if result.solution is not None:
            found += 1
            assert result.cost >= oracle.optimum(instance) * (1 - 1e-9)
    assert found >= 10
