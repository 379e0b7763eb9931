"""Exported models, read and solved by programs that know nothing of ringnet."""

import re
import shutil
import subprocess
from pathlib import Path

import highspy
import networkx as nx
import oracle
import pytest

from ringnet import InputError, read_instance, read_solution, write_instance
from ringnet.cli import main
from ringnet.solver.flow import export, relaxation
from ringnet.validator import validate

SAMPLES = Path(__file__).parent / "samples"


def loaded(model):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(model)) == highspy.HighsStatus.kOk
    return highs


def stand_alone(program, model):
    """Solve the model and return the program's own solution file."""
    solution = model.with_suffix(".sol")
    if program == "highs":
        highs = loaded(model)
        highs.run()
        highs.writeSolution(str(solution), 0)
        return solution
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    arguments = {
        "cbc": [model, "solve", "solution", solution],
        "glpsol": ["--lp" if model.suffix == ".lp" else "--freemps", model, "-o", solution],
    }
    subprocess.run([program, *arguments[program]], check=True, capture_output=True, timeout=120)
    return solution


def ringnet(*arguments):
    with pytest.raises(SystemExit) as end:
        main(list(map(str, arguments)))
    return end.value.code


@pytest.mark.parametrize("program", ["highs", "cbc", "glpsol"])
@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize(("seed", "required"), [*((seed, False) for seed in (0, 1, 4, 5, 18)), (2, True), (44, True)])
def test_a_stand_alone_solver_finds_the_optimum(tmp_path, program, extension, seed, required):
    instance = oracle.instance_with_required(seed) if required else oracle.awkward_instance(seed)
    export(instance, tmp_path / f"model.{extension}")
    solution = stand_alone(program, tmp_path / f"model.{extension}")
    if (optimum := oracle.optimum(instance)) is None:
        assert any(word in solution.read_text().lower() for word in ("infeasible", "integer empty"))
    else:
        verdict = validate(instance, read_solution(solution))
        assert not verdict.violations
        assert verdict.cost == pytest.approx(optimum)


@pytest.mark.parametrize("program", ["highs", "cbc", "glpsol"])
@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize(
    "ids",
    [
        ["a b", "a_b", "Zürich", "1e3", -3, "x+y<=1", "no.1", "End", "007"],
        ["n" * 300, "n" * 301, "n" * 47, "m" * 47, "m" * 48, "Петропавловск-Камчатский", ".N1", 1, "東京" * 9],
    ],
    ids=["odd", "long"],
)
def test_awkward_names_through_the_commands(dense, tmp_path, program, extension, ids):
    write_instance(dense((3, 2, 4)).replace(ids=ids, name="two\nlines \\ ü"), instance := tmp_path / "town.yaml")
    assert ringnet("export", instance, "-o", model := tmp_path / f"model.{extension}") == 0
    assert ringnet("validate", instance, stand_alone(program, model)) == 0


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_the_file_holds_the_model_that_flow_solves(in_process, dense, tmp_path, extension):
    instance = dense((3, 5, 6), (2, 2))
    export(instance, tmp_path / f"model.{extension}")
    highs = loaded(tmp_path / f"model.{extension}")
    lp = highs.getLp()
    assert len(set(lp.col_names_)) == lp.num_col_ and len(set(lp.row_names_)) == lp.num_row_
    assert sorted(filter(None, lp.col_cost_)) == sorted(instance.all_edges()[1])
    highs.setOptionValue("solve_relaxation", True)
    highs.setOptionValue("threads", 1)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(relaxation(instance))


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_a_node_without_links_makes_the_file_infeasible(dense, tmp_path, extension):
    instance = dense((3, 2, 3))
    edges, _ = instance.all_edges()
    export(instance.replace(edges=edges[(edges != 7).all(axis=1)]), tmp_path / f"model.{extension}")
    assert "Infeasible" in stand_alone("highs", tmp_path / f"model.{extension}").read_text()


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_version_1_is_written_as_it_always_was(tmp_path, extension):
    export(read_instance(SAMPLES / "seven.yaml"), tmp_path / f"seven.{extension}")
    assert (tmp_path / f"seven.{extension}").read_text() == (SAMPLES / f"seven.{extension}").read_text()


def test_graphml(dense, tmp_path):
    export(instance := dense((3, 2, 4)), tmp_path / "graph.GraphML")
    graph = nx.read_graphml(tmp_path / "graph.GraphML")
    assert (len(graph), graph.number_of_edges()) == (instance.num_nodes, instance.num_edges)


def test_graphml_has_valid_ids_with_the_names_and_marks_as_data(dense, tmp_path):
    ids = ["a b", "a.20b", "a.20b_", "x/y", "(1)", "<&>", -3]
    export(dense((3, 2, 2)).replace(ids=ids, required=[(0, 3)], new=[(1, 2)]), tmp_path / "graph.graphml")
    graph = nx.read_graphml(tmp_path / "graph.graphml")
    assert all(re.fullmatch(r"[-.:\w]+", node) for node in graph)
    label = dict(graph.nodes(data="label"))
    assert list(label.values()) == list(map(str, ids))
    for mark, ends in (("required", {"a b", "x/y"}), ("new", {"a.20b", "a.20b_"})):
        assert [{label[u], label[v]} for u, v, value in graph.edges(data=mark) if value] == [ends]


def test_refusals_leave_no_file(dense, tmp_path):
    instance = dense((3, 2, 2))
    for changed, name, message in [
        (instance, "model.txt", r"must end in \.lp, \.mps or \.graphml"),
        (instance.replace(edges=[]), "model.lp", "has no edges"),
        (instance.replace(edges=[(0, 1), (1, 2)], edge_costs=[1, 1e20]), "model.mps", r"2-3 costs 1e\+20"),
    ]:
        with pytest.raises(InputError, match=message):
            export(changed, tmp_path / name)
    assert not list(tmp_path.iterdir())
