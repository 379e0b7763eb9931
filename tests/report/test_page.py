import html
import re
import subprocess
import sys

import numpy as np
import pytest

from ringnet import write_instance, write_solution
from ringnet.cli import main
from ringnet.report import plot
from ringnet.validator import validate


@pytest.fixture
def section(tmp_path):
    """The cells of one of the page's tables, row by row, after its heading."""

    def read(instance, solution, name):
        plot(instance, solution, tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        body = re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]
        cells = (re.findall("<(?:td|th|h2)[^>]*>([^<]*)", line) for line in body.splitlines())
        return [list(map(html.unescape, row)) for row in cells if row]

    return read


def test_cost_by_layer_matches_the_stated_paths(network, section):
    instance, solution = network((4, 9, 13, 30))

    def length(*names):
        return np.hypot(*np.diff(instance.coords[[instance.index[name] for name in names]], axis=0).T).sum()

    rows = [[cell.replace(",", "") for cell in row] for row in section(instance, solution, "costs")[2:]]
    counts = section(instance, solution, "layers")[2:]
    assert float(rows[0][3]) == pytest.approx(length(*solution.ring, solution.ring[0]), abs=0.006)
    for layer in (2, 3, 4):
        paths = [path for path in solution.paths if path.layer == layer]
        links = sum(length(*path.nodes) for path in paths)
        whole = sum(length(path.hubs[0], *path.nodes, path.hubs[1]) for path in paths)
        assert list(map(float, rows[layer - 1])) == pytest.approx([layer, links, whole - links, whole], abs=0.006)
        assert counts[layer - 1][1:] == [str(sum(len(path.nodes) for path in paths)), str(len(paths)), "1 to 6"]
    assert float(rows[4][3]) == pytest.approx(validate(instance, solution).cost, abs=0.006)


@pytest.mark.parametrize(
    ("share", "gap"),
    [(1, "0.00%"), (0.99999, "under 0.01%"), (0.75, "25.00%"), (1.01, "none: the bound is false")],
)
def test_bound_status_and_gap_stand_only_among_the_claims(network, section, share, gap):
    instance, solution = network()
    solution = solution.replace(status="optimal", lower_bound=share * validate(instance, solution).cost)
    heading, status, _, shown = section(instance, solution, "claims")
    assert heading == ["Claimed by the solver, not checked"]
    assert (status, shown[1]) == (["Claimed status", "optimal"], gap)
    assert "optimal" not in str(section(instance, solution, "conditions")).lower()


def test_an_infeasible_design_has_no_gap_and_its_conditions_say_why(network, section, broken):
    instance, solution = network()
    solution = broken(solution).replace(lower_bound=1.0)
    assert section(instance, solution, "claims")[-1][1] == "none: the design is infeasible"
    outcomes = {row[0]: row[2] for row in section(instance, solution, "conditions")[1:]}
    assert "passed" in outcomes["(i)"]
    assert "1 violation" in outcomes["(iii)"]
    assert "1 violation" in outcomes["(edges)"]
    assert outcomes["(cost)"] == "not judged"


def test_an_impossible_instance_is_explained(network, section):
    instance, _ = network((4, 13, 34), bounds={2: (3, 3), 3: (1, 6)})
    assert "13" in section(instance, None, "reasons")[1][0]


def test_the_command_writes_html_without_matplotlib(network, tmp_path):
    instance, solution = network()
    write_instance(instance, tmp_path / "town.json")
    write_solution(solution, tmp_path / "design.json")
    command = [sys.executable, "-X", "importtime", "-m", "ringnet.cli", "plot", "town.json", "design.json"]
    done = subprocess.run([*command, "-o", "r.html"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Feasible, cost" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "ringnet.report.page" in done.stderr
    assert not re.search("matplotlib|numba|cvxpy", done.stderr)


@pytest.mark.parametrize(
    ("files", "code", "message"),
    [
        (["town.json", "faulty.json", "-o", "out.html"], 0, "wrote out.html"),
        (["town.json", "-o", "out.html"], 0, "wrote out.html"),
        (["town.json", "absent.json", "-o", "out.html"], 2, "absent.json"),
        (["absent.json", "-o", "out.jpg"], 2, "out.jpg: the name must end in"),
    ],
)
def test_the_command_fails_only_on_bad_input(network, broken, tmp_path, monkeypatch, capsys, files, code, message):
    monkeypatch.chdir(tmp_path)
    instance, solution = network()
    write_instance(instance, "town.json")
    write_solution(broken(solution), "faulty.json")
    with pytest.raises(SystemExit) as stop:
        main(["plot", *files])
    assert stop.value.code == code
    assert message in capsys.readouterr()[bool(code)]
    assert (tmp_path / files[-1]).exists() == (code == 0)
