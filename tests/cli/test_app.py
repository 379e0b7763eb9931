import os
import sys
from importlib import import_module

import pytest

from ringnet.cli.app import COMMANDS


@pytest.mark.parametrize("columns", ["50", "80", "200"])
def test_help_lists_each_command_with_whole_sentences(ringnet, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", columns)
    listing = " ".join(ringnet("--help").out.partition("Commands:")[2].split())
    assert "..." not in listing
    for name in COMMANDS:
        summary = " ".join(import_module(f"ringnet.cli.{name}").command.__doc__.split("\n\n")[0].split())
        assert summary.endswith(".")
        assert f"{name}{summary}".replace(" ", "") in listing.replace(" ", "")


@pytest.mark.parametrize("lacking", ["fcntl", "killpg"])
def test_bench_says_so_on_a_system_that_cannot_run_it(ringnet, monkeypatch, lacking):
    if lacking == "fcntl":
        monkeypatch.setitem(sys.modules, "fcntl", None)
    else:
        monkeypatch.delattr(os, "killpg", raising=False)
    done = ringnet("bench town.yaml --solver honest -o out")
    assert done.code == 2
    assert done.err == "error: a batch needs process groups and file locks: run it on Linux, macOS or WSL\n"
    assert not os.path.exists("out")
