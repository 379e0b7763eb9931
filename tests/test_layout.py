"""Which folder may import which."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest
from setuptools import Distribution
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
# A folder's parts, from the top down. Each may import only from those after it. "*" stands for the loose files.
ONE_WAY = {
    "solver": ["builtin", "flow", "engine", "*"],
    "solver/engine": ["exact", "search", "ring", "edges", "bound", "proof", "model", "kernels"],
    "core/files": ["sources", "formats", "reading"],
}
LOOSE_FILES = {"solver": {"protocol", "registry", "result", "solving"}, "solver/engine": set(), "core/files": set()}


def package_of(folder):
    parts = Path(folder).parts
    return ".".join(["ringnet", *parts[parts[0] == "core" :]])


def imported_names(source, package):
    """The full names that a module's import statements reach, wherever in it they stand."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return names


def imported_folders(source, package):
    ours = [[*name.split("."), ""][1] for name in imported_names(source, package) if name.split(".")[0] == "ringnet"]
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
        package = package_of(file.parent.relative_to(ROOT))
        forbidden = imported_folders(file.read_text(encoding="utf-8"), package) - MAY_IMPORT[folder] - {folder}
        assert not forbidden, f"{file.relative_to(ROOT)} imports {forbidden}"


def test_the_validator_does_its_own_reasoning_about_paths():
    for file in (ROOT / "validator").rglob("*.py"):
        names = imported_names(file.read_text(encoding="utf-8"), package_of(file.parent.relative_to(ROOT)))
        assert not [name for name in names if name.startswith("ringnet.rules")], file.relative_to(ROOT)


def upward_imports(folder, source, package):
    """What a module in `package` imports from parts of `folder` that stand above its own."""
    order, prefix = ONE_WAY[folder], package_of(folder) + "."

    def rank(name):
        part = name.removeprefix(prefix).split(".")[0]
        return order.index(part if part in order else "*") if part in order or "*" in order else len(order)

    return [name for name in imported_names(source, package) if name.startswith(prefix) and rank(name) < rank(package)]


@pytest.mark.parametrize(
    ("folder", "package", "source", "upward"),
    [
        ("solver", "ringnet.solver", "from ringnet.solver.engine import model", True),
        ("solver", "ringnet.solver.flow", "from .. import builtin", True),
        ("solver", "ringnet.solver.engine.model", "from ringnet.solver import Run", False),
        ("solver/engine", "ringnet.solver.engine.model", "def f():\n from ..exact.cuts import links", True),
        ("solver/engine", "ringnet.solver.engine.exact.cuts", "from ..rows import Row", False),
    ],
)
def test_an_upward_import_is_seen(folder, package, source, upward):
    assert bool(upward_imports(folder, source, package)) == upward


@pytest.mark.parametrize("folder", ONE_WAY)
def test_imports_within_a_folder_run_one_way(folder):
    for file in (ROOT / folder).rglob("*.py"):
        package = package_of(file.parent.relative_to(ROOT))
        upward = upward_imports(folder, file.read_text(encoding="utf-8"), package)
        assert not upward, f"{file.relative_to(ROOT)} imports {upward}"


@pytest.mark.parametrize("folder", ONE_WAY)
def test_a_folder_has_only_its_listed_parts(folder):
    assert {file.stem for file in (ROOT / folder).glob("*.py")} == LOOSE_FILES[folder] | {"__init__"}
    assert {file.parent.name for file in (ROOT / folder).glob("*/*.py")} <= set(ONE_WAY[folder])


def test_every_folder_of_code_is_an_installed_package(monkeypatch):
    monkeypatch.chdir(ROOT)
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    distribution = Distribution(
        {"name": "ringnet", "package_dir": settings["package-dir"], "packages": settings.get("packages")}
    )
    distribution.set_defaults()
    folders = {file.parent for top in MAY_IMPORT for file in Path(top).rglob("*.py")}
    assert set(map(package_of, folders)) <= set(distribution.packages)
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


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
