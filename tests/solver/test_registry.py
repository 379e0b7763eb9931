from importlib.metadata import distribution

import plugins
import pytest

from ringnet import InputError
from ringnet.solver import SolverError, available_solvers
from ringnet.solver.flow import FlowSolver
from ringnet.solver.registry import load_solver


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    plugins.install(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


BROKEN = {"missing": "no_such_module", "quitter": "SystemExit: 7", "methodless": "no solve method"}


def test_broken_plugins_are_listed_beside_working_ones(monkeypatch):
    monkeypatch.setattr("ringnet.solver.registry.distributions", lambda: [distribution("fakes")])
    found = {solver.name: solver for solver in available_solvers()}
    assert list(found) == sorted(found)
    assert {name for name, solver in found.items() if solver.error} == set(BROKEN)
    assert (found["honest"].description, found["idle"].description) == ("Knows the town's design.", "")


@pytest.mark.parametrize(("name", "cause"), BROKEN.items())
def test_a_broken_plugin_is_named_with_the_cause(name, cause):
    with pytest.raises(SolverError, match=f'"{name}" cannot be loaded.*{cause}'):
        load_solver(name)


def test_an_unknown_name_lists_plugins_and_built_in_solvers():
    with pytest.raises(InputError, match=r"installed: auto, .*exact, flow, .*honest, .*search"):
        load_solver("nobody")


def test_a_plugin_cannot_take_the_name_of_a_built_in_solver(tmp_path):
    plugins.install(tmp_path, "usurper", flow="plugins:Liar")
    assert isinstance(load_solver("flow"), FlowSolver)


@pytest.mark.parametrize("damage", [b"[ringnet.solvers]\nno target here\n", b"\xff\xfe\x00"])
def test_damaged_metadata_hides_no_other_solver(tmp_path, damage):
    (plugins.install(tmp_path, "damaged") / "entry_points.txt").write_bytes(damage)
    assert isinstance(load_solver("honest"), plugins.Honest)
