"""The cache of compiled kernels, and the fingerprint that says when it is out of date."""

import importlib
import os
import subprocess
import sys

import numpy as np
import pytest
from numba import config, typeof
from numba.core import caching

from ringnet.compiling import announcing_compilation, fingerprint

SOURCES = {
    "toy_constants": """
from enum import IntEnum
from typing import NamedTuple
import numpy as np
NAMED = 1
DOTTED = 10
IN_INTRINSIC = 100
TABLE = np.array([1000, 0])
UNUSED = 5
class Level(IntEnum):
    LOW = 10000
class Pair(NamedTuple):
    left: int
    right: int
""",
    "toy_extension": """
from numba import types
from numba.extending import intrinsic
from toy_constants import IN_INTRINSIC
@intrinsic
def hundred(_):
    return types.int64(), lambda context, *_: context.get_constant(types.int64, IN_INTRINSIC + 0)
""",
    "toy_callee": """
import toy_constants
from ringnet.compiling import kernel_inner
from toy_constants import NAMED, TABLE, Level
from toy_extension import hundred
@kernel_inner
def parts(pair, extra=0):
    "A sum."
    return NAMED + toy_constants.DOTTED + hundred() + TABLE[0] + Level.LOW.value + pair.left + extra
def bystander():
    return 7
""",
    "toy": """
import numpy as np
from ringnet.compiling import kernel, kernel_allocating
from toy_callee import parts
from toy_constants import Pair
@kernel
def total(pair):
    return parts(pair)
@kernel
def outer(pair):
    return 1 + total(pair)
@kernel
def item(values, at):
    return values[at]
@kernel_allocating
def filled(size):
    return np.full(size, 3)
""",
}
TOTAL = 11111


class Toy:
    """Modules with kernels, imported anew for each use as a new process would."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in SOURCES.items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        file = self.folder / f"{name}.py"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def forget(self):
        for name in SOURCES:
            sys.modules.pop(name, None)
        fingerprint.source_digest.cache_clear()
        importlib.invalidate_caches()

    def module(self):
        self.forget()
        return importlib.import_module("toy")

    def key(self):
        toy = self.module()
        return fingerprint.fingerprint(toy.total, typeof(toy.Pair(0, 1)))

    def run(self):
        """The result, and what the user was told."""
        toy, told = self.module(), []
        with announcing_compilation(told.append):
            return toy.total(toy.Pair(0, 1)), told

    def files(self):
        return sorted(self.folder.parent.rglob("*.nbc"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    made = Toy(tmp_path / "source")
    monkeypatch.syspath_prepend(made.folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr(caching.UserWideCacheLocator, "get_cache_path", lambda _: str(tmp_path / "home"))
    yield made
    made.forget()


@pytest.mark.parametrize(
    "edit",
    [
        ("toy_constants", "NAMED = 1", "NAMED = 1.0"),
        ("toy_constants", "DOTTED = 10", "DOTTED = 20"),
        ("toy_constants", "IN_INTRINSIC = 100", "IN_INTRINSIC = 200"),
        ("toy_constants", "[1000, 0]", "[0, 1000]"),
        ("toy_constants", "LOW = 10000", "LOW = 20000"),
        ("toy_constants", "left: int\n    right: int", "right: int\n    left: int"),
        ("toy_extension", "+ 0", "+ 1"),
        ("toy_extension", "@intrinsic", "types.registered = True\n@intrinsic"),
        ("toy_callee", "+ extra", "- extra"),
        ("toy_callee", "extra=0", "extra=1"),
        ("toy_callee", "kernel_inner", "kernel_inline"),
    ],
)
def test_the_key_covers_what_a_kernel_reads(toy, edit):
    before = toy.key()
    toy.edit(*edit)
    assert toy.key() != before


def test_the_key_covers_nothing_else(toy):
    before = toy.key()
    toy.edit("toy_constants", "UNUSED = 5", "UNUSED = 6")
    toy.edit("toy_callee", "return 7", "return 8")
    toy.edit("toy_callee", '"A sum."', '"The sum."\n    # of the parts\n')
    toy.edit("toy", "values[at]", "values[at - 1]")
    assert toy.key() == before


def test_an_edit_in_another_file_takes_effect_and_leaves_no_old_code(toy):
    result, told = toy.run()
    assert result == TOTAL and "happens once" in told[0]
    assert toy.run() == (TOTAL, [])
    files = toy.files()
    toy.edit("toy_constants", "NAMED = 1", "NAMED = 2")
    assert toy.run()[0] == TOTAL + 1
    assert toy.files() == files


def test_a_new_caller_is_linked_with_a_cached_callee(toy):
    toy.run()
    module = toy.module()
    assert module.outer(module.Pair(0, 1)) == TOTAL + 1
    assert module.total.stats.cache_hits
    module = toy.module()
    assert module.outer(module.Pair(0, 1)) == TOTAL + 1
    assert module.outer.stats.cache_hits


def test_an_inner_kernel_may_print_but_python_may_not_call_it(toy, capsys):
    toy.edit("toy_callee", '"A sum."', "print(pair)")
    assert toy.run()[0] == TOTAL
    assert capsys.readouterr().out == "Pair(left=0, right=1)\n"
    with pytest.raises(TypeError):
        sys.modules["toy_callee"].parts(sys.modules["toy"].Pair(0, 1))


def test_a_constant_changed_at_run_time_does_not_spoil_the_cache(toy):
    module = toy.module()
    sys.modules["toy_callee"].NAMED = 5
    module.parts.get_call_template((typeof(module.Pair(0, 1)),), {})  # as typing a caller does
    sys.modules["toy_callee"].NAMED = 1
    assert module.total(module.Pair(0, 1)) == TOTAL + 4
    assert toy.run()[0] == TOTAL


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_a_damaged_cache_is_rebuilt(toy):
    toy.run()
    for damage in (lambda content: b"", lambda content: content[:-100], flipped):
        for file in toy.files():
            file.write_bytes(damage(file.read_bytes()))
        result, told = toy.run()
        assert result == TOTAL and told
        assert toy.run() == (TOTAL, [])


def test_an_unwritable_cache_is_done_without(toy, tmp_path):
    (toy.folder / "__pycache__").touch()  # a file in the folder's place stops root too
    (tmp_path / "home").touch()
    result, told = toy.run()
    assert result == TOTAL and "set NUMBA_CACHE_DIR" in told[0]
    assert not toy.files()


def test_a_cache_file_that_cannot_be_replaced_is_done_without(toy):
    toy.run()
    for file in toy.files():
        file.unlink()
        file.mkdir()
    assert toy.run()[0] == TOTAL


@pytest.mark.parametrize("named", [False, True])
def test_a_read_only_cache_is_used_and_completed_elsewhere(toy, tmp_path, monkeypatch, named):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "named") if named else "")
    toy.run()
    assert {file.relative_to(tmp_path).parts[0] for file in toy.files()} == {"named" if named else "source"}
    monkeypatch.setattr(caching.UserProvidedCacheLocator, "ensure_cache_path", refuse)
    monkeypatch.setattr(caching.InTreeCacheLocator, "ensure_cache_path", refuse)
    assert toy.run() == (TOTAL, [])
    toy.edit("toy_constants", "NAMED = 1", "NAMED = 2")
    assert toy.run()[0] == TOTAL + 1
    assert toy.run() == (TOTAL + 1, [])
    assert list((tmp_path / "home").glob("*.nbc"))


def test_bounds_checks_are_not_lost_to_the_cache(toy, monkeypatch):
    values = np.arange(4)[:2]
    monkeypatch.setattr(config, "BOUNDSCHECK", None)
    assert toy.module().item(values, 3) == 3
    monkeypatch.setattr(config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        toy.module().item(values, 3)


def test_processes_fill_one_cache_together_and_a_hit_loads_no_compiler(toy, tmp_path):
    script = "import sys, toy; print(toy.total(toy.Pair(0, 1)), *toy.filled(1), 'numba.np.linalg' in sys.modules)"

    def start(seed):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "named"), "PYTHONHASHSEED": str(seed)}
        command = [sys.executable, "-c", script]
        return subprocess.Popen(command, cwd=toy.folder, env=environment, stdout=subprocess.PIPE, text=True)

    for process in [start(1), start(2)]:
        assert process.communicate()[0].split()[:2] == [str(TOTAL), "3"]
    assert start(3).communicate()[0].split() == [str(TOTAL), "3", "False"]
    toy.edit("toy", "return parts(pair)", "return 2 * parts(pair)")
    assert start(4).communicate()[0].split() == [str(2 * TOTAL), "3", "True"]
