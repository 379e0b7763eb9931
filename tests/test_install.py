"""What `make` and CI install."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def versions(pins):
    return {canonicalize_name(name): version for name, version in re.findall(r"^(\S+)==(\S+)", pins, re.MULTILINE)}


def test_every_dependency_has_a_pin_within_its_range():
    pins = versions((ROOT / "constraints.txt").read_text(encoding="utf-8"))
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            if requirement.name not in ("ringnet", "setuptools"):
                assert pins[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize("name", ["numba", "llvmlite"])
def test_no_untested_minor_version_of_the_compiler_is_allowed(name):
    major, minor, *_ = versions((ROOT / "constraints.txt").read_text(encoding="utf-8"))[name].split(".")
    allowed = next(found.specifier for found in map(Requirement, PROJECT["dependencies"]) if found.name == name)
    assert f"{major}.{minor}.99" in allowed and f"{major}.{int(minor) + 1}.0" not in allowed


def test_ci_takes_every_dependency_at_its_floor():
    floors = versions(subprocess.check_output([sys.executable, ".ci/floors.py", "pyproject.toml"], cwd=ROOT, text=True))
    for requirement in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["gis"]):
        assert f">={floors[canonicalize_name(requirement.name)]}" in map(str, requirement.specifier)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize(
    ("refused", "calls", "installed"), [("never", 1, True), ("constraints", 2, True), ("", 2, False)]
)
def test_make_takes_the_ranges_where_the_pins_have_no_wheels(tmp_path, refused, calls, installed):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    tools = tmp_path / ".venv" / "bin"
    tools.mkdir(parents=True)
    (tools / "python").touch()
    (tools / "pip").write_text(f'#!/bin/sh\necho "$*" >>calls\ncase "$*" in *{refused}*) exit 1;; esac\n')
    (tools / "pip").chmod(0o755)
    command = ["make", "install", "PACKAGES=Makefile", "CONSTRAINTS=-c constraints.txt"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (done.returncode == 0) == (tmp_path / ".venv" / "installed").exists() == installed
    first, *others = (tmp_path / "calls").read_text().splitlines()
    assert "-c constraints.txt --only-binary :all:" in first
    assert ["--prefer-binary" in call and "constraints" not in call for call in others] == [True] * (calls - 1)
