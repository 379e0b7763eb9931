import csv
import math
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from matplotlib import rc_context
from matplotlib.image import imread
from town import town

from ringnet.pipeline.batch import Row
from ringnet.pipeline.batch.entrants import Entrant
from ringnet.pipeline.batch.job import BatchInstance, Job, Settings
from ringnet.pipeline.batch.markup import to_latex, to_markdown, to_text
from ringnet.pipeline.batch.profiles import cost_excesses, time_ratios, write_profiles
from ringnet.pipeline.batch.store import write_results
from ringnet.pipeline.batch.summary import by_instance, by_solver, side_by_side

AWKWARD = r"=<b>|*x*_[y](z)`$\frac$ & 5% #{~^}--"


def row(instance, solver, seed, status, cost=None, bound=None, seconds=1.0):
    verified = cost is not None and status != "false cost"
    figures = {"cost": cost, "lower_bound": bound, "seconds": seconds, "verified": verified}
    return Row(instance=instance, solver=solver, seed=seed, status=status, note="", **figures)


ROWS = [
    row("p", "a", 0, "optimal", 100, 100, seconds=2),
    row("p", "a", 1, "feasible", 120, 90, seconds=10),
    row("p", "b", 0, "false bound", 110, 110),
    row("p", "b", 1, "false cost", 100),
    row("q", "a", 0, "infeasible", seconds=6),
    row("q", "b", 0, "infeasible", seconds=2),
]
BEST = {"p": 100, "q": None}


def test_the_figures_leave_refuted_claims_out():
    assert by_instance(ROWS).rows == [
        ("p", "a", "100.00", "110.00", "100.00", "12.50", "6.00", "1/2", "0"),
        ("p", "b", "110.00", "110.00", "-", "-", "1.00", "0/2", "2"),
        ("q", "a", "infeasible", "-", "-", "-", "6.00", "1/1", "0"),
        ("q", "b", "infeasible", "-", "-", "-", "2.00", "1/1", "0"),
    ]
    assert by_solver(ROWS, BEST).rows == [
        ("a", "2/3", "10.00", "12.50", "6.00", "2/3", "0"),
        ("b", "1/3", "10.00", "-", "1.33", "1/3", "2"),
    ]


def test_markdown_has_instances_by_row_and_solvers_by_column():
    bound_only = [row(name, "lp", 0, "unknown", bound=80) for name in "pq"]
    one_seed = [row(name, "c", 0, "feasible", 125, 100) for name in "pq"]
    instances = {"p": town(), "q": town(bounds={2: (1, 7), 3: (1, 11)})}
    lines = to_markdown([side_by_side(ROWS + bound_only + one_seed, instances, BEST)], "caption").splitlines()
    header, _, *body = (line[2:-2].split(" | ") for line in lines if line.startswith("|"))
    assert list(zip(header, *body, strict=True)) == [
        ("instance", "p", "q"),
        ("max edges", "2,3", "7,11"),
        ("best known", "100.00", "-"),
        ("a best", "100.00", "infeasible"),
        ("a mean", "110.00", "-"),
        ("a bound", "100.00", "-"),
        ("a gap %", "12.50", "-"),
        ("a time s", "6.00", "6.00"),
        ("a proved", "1/2", "1/1"),
        ("b best", "110.00", "infeasible"),
        ("b mean", "110.00", "-"),
        ("b time s", "1.00", "2.00"),
        ("b proved", "0/2", "1/1"),
        ("b failed", "2", "0"),
        ("lp bound", "80.000", "80.000"),
        ("lp time s", "1.00", "1.00"),
        ("lp proved", "0/1", "0/1"),
        ("c best", "125.00", "125.00"),
        ("c bound", "100.00", "100.00"),
        ("c gap %", "20.00", "20.00"),
        ("c time s", "1.00", "1.00"),
        ("c proved", "0/1", "0/1"),
    ]


def test_the_profiles_compare_with_the_best_on_each_problem():
    assert time_ratios(ROWS) == {"a": [1, math.inf, 3], "b": [math.inf, math.inf, 1]}
    assert cost_excesses(ROWS, BEST) == {"a": [0, pytest.approx(20)], "b": [pytest.approx(10), math.inf]}


def test_names_stay_text():
    rows, best = [row(AWKWARD, name, 0, "unknown") for name in ("a\nb\x1b", AWKWARD)], {AWKWARD: None}
    tables = [by_instance(rows), by_solver(rows, best), side_by_side(rows, {AWKWARD: town()}, best)]
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(to_markdown(tables, "caption"))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for cell in cells for child in cell} == {"text"}
    assert {AWKWARD, "a?b?", f"{AWKWARD} proved"} <= {cell[0].content for cell in cells}
    assert f"{AWKWARD}  a?b?" in to_text(tables)
    assert (
        r"=\textless{}b\textgreater{}\textbar{}{*}x{*}\_{[}y{]}(z){`}\$\textbackslash{}frac\$ \& 5\% "
        r"\#\{\textasciitilde{}\textasciicircum{}\}-{}- & a?b? & "
    ) in to_latex(tables, "caption")


@pytest.mark.filterwarnings("error")
def test_the_plot_survives_no_result_and_odd_names(tmp_path):
    names = (AWKWARD, "$x^2$", "_hidden", "東京")
    with rc_context({"svg.fonttype": "none"}):
        write_profiles([row("p", name, 0, "crash") for name in names], {"p": None}, [tmp_path / "profile.svg"])
    assert {text.text for text in ElementTree.parse(tmp_path / "profile.svg").iterfind(".//{*}text")} >= set(names)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\t=A1", "a\r=A1", "a\n=A1", 'a",=A1'])
def test_no_cell_of_the_results_is_a_formula(tmp_path, text):
    job = Job(BatchInstance(text, "0" * 64, town()), Entrant(text, text), 0, Settings())
    write_results(tmp_path, [(job, replace(row(text, text, 0, "crash"), note=text))])
    with open(tmp_path / "results.csv", newline="") as file:
        header, cells = csv.reader(file)
    assert len(cells) == len(header)
    assert sum(text[-3:] in cell for cell in cells) == 3
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_the_command_writes_every_output(lab):
    Path("town.yaml").rename("=1+1.yaml")
    arguments = ("=1+1.yaml", "--solver", "honest", "--external", "../[red]x=false {instance} {solution}", "-o", "out")
    bench = lab.start("ringnet.cli", "bench", *arguments, stdout=subprocess.PIPE, text=True)
    assert bench.wait() == 0
    output = bench.stdout.read()
    assert "1 of 2 runs failed:\n  =1+1, ../[red]x, seed 0: crash" in output
    assert output.split()[:4] == ["instance", "solver", "best", "mean"]
    assert [row["instance"] for row in lab.results()] == ["'=1+1"] * 2
    assert "| =1+1 | 2,3 |" in Path("out/summary.md").read_text()
    assert "=1+1 & honest &" in Path("out/summary.tex").read_text()
    assert Path("out/profile.pdf").read_bytes().startswith(b"%PDF")
    assert imread("out/profile.png").std() > 0
