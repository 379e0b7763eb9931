"""Ctrl-C, SIGTERM and SIGHUP, from the first import to the last file."""

import ast
import os
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import pytest
from town import DESIGN, town

import ringnet as package
from ringnet import read_solution
from ringnet.solver import solve

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")

CODES = {"SIGINT": 130, "SIGTERM": 143, "SIGHUP": 129}


def is_the_design(file):
    return set(map(frozenset, read_solution(file).edges.tolist())) == set(map(frozenset, DESIGN.edges.tolist()))


def handlers():
    return [signal.getsignal(getattr(signal, name)) for name in CODES]


def heed_signals():
    """A test runner in the background or under nohup ignores some, and its children would inherit that."""
    for name in CODES:
        signal.signal(getattr(signal, name), signal.default_int_handler if name == "SIGINT" else signal.SIG_DFL)


@pytest.fixture(autouse=True)
def default_handlers():
    before = handlers()
    heed_signals()
    yield
    for name, handler in zip(CODES, before, strict=True):
        signal.signal(getattr(signal, name), handler)


def during_validate(monkeypatch, action):
    monkeypatch.setattr("ringnet.cli.validate.command", lambda: action())


def test_sigterm_to_the_process_and_its_group_saves_the_design_and_the_report(spawn):
    process = spawn("run town.yaml --solver patient -o out", start_new_session=True)
    assert process.stdout.readline() == "solving\n"
    time.sleep(0.3)  # for the main thread to take up its watch
    process.terminate()
    os.killpg(process.pid, signal.SIGTERM)
    out, err = process.communicate(timeout=60)
    assert process.returncode == 0 and "interrupted" in out and "Traceback" not in err
    assert is_the_design("out/solution.yaml") and Path("out/report.html").exists()


def test_a_closed_terminal_saves_the_design(spawn):
    screen, terminal = os.openpty()
    process = spawn("solve town.yaml --solver patient -o s.yaml", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"title" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    time.sleep(0.3)  # a shell takes a moment to pass the signal on, and progress is written meanwhile
    process.send_signal(signal.SIGHUP)
    assert process.wait(60) == 0 and is_the_design("s.yaml")


@pytest.mark.parametrize(("name", "checked"), [("SIGINT", True), ("SIGTERM", False)])
def test_sigterm_skips_the_check_of_the_proof(ringnet, monkeypatch, name, checked):
    def signalled(*arguments, **options):
        result = solve(*arguments, **options)
        signal.raise_signal(getattr(signal, name))
        return result

    monkeypatch.setattr("ringnet.pipeline.single.solve", signalled)
    done = ringnet("run town.yaml --solver witness -o out")
    assert done.code == 0 and done.fields["proof"].startswith("checked") == checked
    assert is_the_design("out/solution.yaml") and Path("out/proof.json.gz").exists()


@pytest.mark.parametrize("name", CODES)
def test_a_command_tidies_up_undisturbed_and_exits_with_the_signals_code(ringnet, monkeypatch, name):
    steps, before = [], handlers()

    def work():
        try:
            signal.raise_signal(getattr(signal, name))
            steps.append("went on")
        finally:
            signal.raise_signal(getattr(signal, name))
            steps.append("tidied up")

    during_validate(monkeypatch, work)
    done = ringnet("validate")
    assert (done.code, done.err, steps) == (CODES[name], "", ["tidied up"]) and handlers() == before


def test_a_signal_that_turns_into_another_error_is_still_a_signal(ringnet, monkeypatch):
    def work():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None

    during_validate(monkeypatch, work)
    done = ringnet("validate")
    assert (done.code, done.err) == (130, "")


def test_a_signal_that_strikes_in_a_finaliser_is_not_lost(ringnet, monkeypatch):
    class Struck:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work():
        Struck()
        for _ in range(3000):
            time.sleep(0.01)

    during_validate(monkeypatch, work)
    done = ringnet("validate")
    assert (done.code, done.err) == (143, "")


def test_an_ignored_signal_and_a_callers_handler_are_left_alone(ringnet, monkeypatch):
    seen = []
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda number, _: seen.append(number))
    during_validate(monkeypatch, lambda: [signal.raise_signal(number) for number in (signal.SIGHUP, signal.SIGTERM)])
    assert ringnet("validate").code == 0 and seen == [signal.SIGTERM]


def test_the_library_installs_no_handler():
    seen, before = [], handlers()
    solve(town(), "honest", progress=lambda _: seen.append(handlers()))
    assert seen and all(during == before for during in seen)


# Sends the signal when a module is imported: the first one after `ringnet.cli`, or one of a given name.
SIGNAL_ON_IMPORT = """
import os, sys

def strike(event, arguments):
    if event == "import" and "ringnet" in sys.modules and "sent" not in os.environ:
        if arguments[0] == {module!r} or ({module!r} == "first" and arguments[0] != "ringnet.cli"):
            os.environ["sent"] = "yes"
            os.kill(os.getpid(), {number})

sys.addaudithook(strike)
"""


@pytest.mark.parametrize(
    "start", [[Path(sysconfig.get_path("scripts"), "ringnet")], ["-m", "ringnet.cli"]], ids=["script", "module"]
)
@pytest.mark.parametrize(("module", "name"), [("first", "SIGINT"), ("numpy", "SIGINT"), ("typer", "SIGTERM")])
def test_a_signal_during_the_first_imports_ends_the_command_quietly(start, module, name):
    Path("sitecustomize.py").write_text(SIGNAL_ON_IMPORT.format(module=module, number=int(getattr(signal, name))))
    command = [sys.executable, *start, "validate", "town.yaml", "design.yaml"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": "."}, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (CODES[name], "", "")


def test_the_names_that_are_imported_on_first_use_are_those_that_type_checkers_see():
    imports = [node for node in ast.walk(ast.parse(Path(package.__file__).read_text())) if type(node) is ast.ImportFrom]
    typed = {alias.name: node.module for node in imports for alias in node.names if node.module != "importlib"}
    assert sorted(typed) == sorted(package.__all__) and set(typed) <= set(dir(package))
    assert all(getattr(package, name) is getattr(sys.modules[module], name) for name, module in typed.items())
    assert not hasattr(package, "no_such_name")
