"""A Numba that has renamed an undocumented name must still compile kernels, and only once."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ringnet.compiling import internals

SOURCE = Path(__file__).parents[2] / "core" / "compiling"
NAMES = ("_cache", "_reduce", "_get_module_for_linking", "_defined_symbols", "InTreeCacheLocator")
HARMLESS = ("_nrt", "_compilation_chain_init_hook", "get_call_template")  # the cache does without them

# Renames the names in its arguments throughout Numba's source, as that is imported.
SCRIPT = r"""
import re, sys
from importlib.machinery import SourceFileLoader
words, get_code = re.compile(r"\b(%s)\b" % "|".join(sys.argv[1:])), SourceFileLoader.get_code
def renamed(loader, module):
    if module.startswith("numba."):
        source = loader.get_source(module)
        if any(name in source for name in sys.argv[1:]) and words.search(source):
            return compile(words.sub(r"\1_renamed", source), loader.path, "exec")
    return get_code(loader, module)
SourceFileLoader.get_code = renamed

import numpy as np
from ringnet.compiling import announcing_compilation
from ringnet.compiling.internals import has_internals
from toy import Box, total
told, box = [], Box(np.arange(4))
with announcing_compilation(told.append):
    print(total(box), total(box), "compiled" if told else "loaded", "ours" if has_internals() else "numba's")
"""
TOY = """
from typing import NamedTuple
from ringnet.compiling import kernel, kernel_inner
from ringnet.solver.engine.kernels.reference import by_reference
from toy_constants import PLACE
class Box(NamedTuple):
    values: object
@kernel_inner
def item(box, at):
    return box.values[at]
@kernel
def total(box):
    return item(by_reference(box), PLACE) + item(by_reference(box), 1)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    (tmp_path / "toy_constants.py").write_text("PLACE = 2")

    def renaming(*names):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT, *names]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return renaming


def test_numbas_own_cache_takes_over_and_sees_edits_in_other_files(run, tmp_path):
    assert run(NAMES[0]) == "3 3 compiled numba's"
    for name in NAMES[1:]:
        assert run(name) == "3 3 loaded numba's", name
    (tmp_path / "toy_constants.py").write_text("PLACE = 3")
    assert run(NAMES[0]) == "4 4 compiled numba's"


def test_names_that_only_save_time_are_done_without(run):
    assert run(*HARMLESS) == "3 3 compiled ours"
    assert run(*HARMLESS) == "3 3 loaded ours"


def test_the_installed_numba_has_every_name():
    assert internals.has_internals()
    assert internals.has_option("_nrt") and not internals.has_option("_no_such_option")


def test_every_private_name_in_use_is_looked_for():
    listed = sum(internals.IN_MODULES.values(), internals.OF_A_DISPATCHER + internals.OF_A_LIBRARY)
    known = {name for path in listed for name in path.split(".")} | set(HARMLESS)
    ours = {"_dispatcher", "_file_name", "_fingerprints", "_note_fingerprint", "_outdated", "_places", "_replace"}
    used = set()
    for file in ("cache.py", "dispatchers.py", "linking.py", "packing.py"):
        for node in ast.walk(ast.parse((SOURCE / file).read_text())):
            used |= {node.attr} if isinstance(node, ast.Attribute) else set()
            used |= {getattr(item, "name", "") for item in node.body} if isinstance(node, ast.ClassDef) else set()
    assert {name for name in used if name.startswith("_") and not name.endswith("__")} - ours <= known
