"""Child processes compile some parts for their parent, and never outlive it."""

import importlib
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from numba import config

from ringnet.compiling import sharing
from ringnet.compiling.sharing import Part, compile_parts

PARTS = """
import os, time
from pathlib import Path
from ringnet.compiling import kernel
HERE, IN_CHILD = Path(__file__).parent, os.environ["TOY_PARENT"] != str(os.getpid())
@kernel
def double(value):
    return 2 * value
@kernel
def triple(value):
    return 3 * value
def first():
    double(1)
def first_and_wait():
    first()
    deadline = time.monotonic() + 120
    while not (HERE / "child").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
def second():
    if IN_CHILD:
        print("chatter")
        (HERE / "child").touch()
        exec(os.environ.get("TOY_FATE", ""))
    triple(1)
def extra():
    (HERE / "extra").touch()
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "toy_parts.py").write_text(PARTS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("TOY_PARENT", str(os.getpid()))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    before = set(psutil.Process().children())
    yield tmp_path
    sys.modules.pop("toy_parts", None)
    assert set(psutil.Process().children()) <= before


def prepare(first, cores):
    """The notices, and whether the second part's kernel came from the cache."""
    sys.modules.pop("toy_parts", None)
    toy, told = importlib.import_module("toy_parts"), []
    parts = [Part("one", getattr(toy, first)), Part("two", toy.second), Part("three", toy.extra, needed=False)]
    compile_parts(parts, cores, told.append)
    assert toy.double.signatures and toy.triple.signatures
    return told, bool(toy.triple.stats.cache_hits)


def forbid_children(monkeypatch):
    monkeypatch.setattr(sharing, "_start_child", lambda: pytest.fail("a child was started"))


def test_the_parent_loads_what_a_child_compiled_and_a_warm_start_has_none(folder, monkeypatch):
    told, loaded = prepare("first_and_wait", 2)
    assert loaded and "happens once" in told[0]
    assert [notice.partition(":")[0] for notice in told[1:]] == [f"Compiled part {n} of 3" for n in (1, 2, 3)]
    (folder / "extra").unlink()
    forbid_children(monkeypatch)
    assert prepare("first", 2) == ([], True)
    assert not (folder / "extra").exists()


@pytest.mark.parametrize("fate", ["1 / 0", "time.sleep(600)"])
def test_the_parent_compiles_what_a_child_does_not(folder, monkeypatch, fate):
    monkeypatch.setenv("TOY_FATE", fate)
    monkeypatch.setattr(sharing, "PATIENCE", 0.5)
    assert not prepare("first_and_wait", 2)[1]


def test_a_child_that_cannot_be_started_is_done_without(folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(folder / "missing"))
    assert not prepare("first", 2)[1]


def test_one_core_compiles_alone_and_only_what_is_needed(folder, monkeypatch):
    forbid_children(monkeypatch)
    assert prepare("first", 1)[0][1:] == ["Compiled part 1 of 2: one.", "Compiled part 2 of 2: two."]
    assert not (folder / "extra").exists()


def test_without_a_cache_folder_there_are_no_children(folder, monkeypatch):
    forbid_children(monkeypatch)
    monkeypatch.setattr("ringnet.compiling.cache._writable", lambda _: False)
    assert "No cache folder" in prepare("first", 2)[0][0]


def test_a_child_ends_with_its_parent_even_if_that_is_killed(folder):
    script = (
        "import os; os.environ['TOY_PARENT'] = str(os.getpid()); import toy_parts as toy\n"
        "from ringnet.compiling.sharing import Part, compile_parts\n"
        "compile_parts([Part('one', toy.first_and_wait), Part('two', toy.second)], 2, str)"
    )
    environment = {**os.environ, "TOY_FATE": "time.sleep(600)"}
    with subprocess.Popen([sys.executable, "-c", script], cwd=folder, env=environment) as parent:
        while not (folder / "child").exists():
            assert parent.poll() is None
            time.sleep(0.01)
        (child,) = psutil.Process(parent.pid).children()
        parent.send_signal(signal.SIGKILL)
    deadline = time.monotonic() + 60
    while is_alive(child):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
