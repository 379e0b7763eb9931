"""Which folder may import which."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
from town import DESIGN, town

from ringnet import write_instance, write_solution

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "schemas": set(),
    "core": {"schemas"},
    "generator": {"core"},
    "validator": {"core"},
    "solver": {"core", "validator"},
    "report": {"core", "validator"},
    "pipeline": {"core", "generator", "validator", "solver", "report"},
    "cli": {"core", "generator", "validator", "solver", "report", "pipeline"},
}


def imported_folders(source, package):
    """The folders that a module's import statements reach, wherever in it they stand."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    ours = [[*name.split("."), ""][1] for name in names if name.split(".")[0] == "ringnet"]
    return {part if part in MAY_IMPORT else "core" for part in ours}


@pytest.mark.parametrize(
    ("source", "folders"),
    [
        ("import numpy, ringnet.solver.flow", {"solver"}),
        ("def f():\n from ringnet import solver, Instance", {"solver", "core"}),
        ("from ..generator import generate", {"generator"}),
        ("import ringnet", {"core"}),
    ],
)
def test_every_way_to_import_is_seen(source, folders):
    assert imported_folders(source, "ringnet.validator") == folders


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder):
    files = sorted((ROOT / folder).rglob("*.py"))
    assert files
    for file in files:
        parts = file.parent.relative_to(ROOT).parts
        package = ".".join(["ringnet", *parts[folder == "core" :]])
        forbidden = imported_folders(file.read_text(encoding="utf-8"), package) - MAY_IMPORT[folder] - {folder}
        assert not forbidden, f"{file.relative_to(ROOT)} imports {forbidden}"


@pytest.mark.parametrize("arguments", ["--help", "validate town.yaml design.yaml"])
def test_help_and_validate_load_nothing_heavy(arguments, tmp_path):
    write_instance(town(), tmp_path / "town.yaml")
    write_solution(DESIGN, tmp_path / "design.yaml")
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from ringnet.cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments.split()], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "ringnet.cli.app" in loaded
    assert not loaded & {"numba", "cvxpy", "matplotlib", "highspy", "scipy", "networkx"}
    assert not loaded & {"ringnet.solver", "ringnet.generator"}
