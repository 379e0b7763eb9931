"""`--keep`, and what is suggested when links admit no design."""

import csv
import json
from pathlib import Path

import oracle
import pytest
from town import DESIGN, town

from ringnet import read_instance, read_solution, write_instance
from ringnet.solver import solve
from ringnet.validator import validate


def test_kept_links_give_the_optimum_that_holds_them(ringnet):
    instance = town(ids=range(8), layers=[1, 1, 1, 2, 2, 3, 3, 3], coords=town().coords[:8])
    used = set(map(frozenset, oracle.optimal_design(instance).edges))
    u, v = next(pair for pair in [(0, 3), (1, 3), (2, 3)] if frozenset(pair) not in used)
    write_instance(instance, "small.yaml")
    Path("built.txt").write_text(f"{u} {v}\n")
    assert ringnet("solve small.yaml --keep built.txt --solver flow -o out.yaml").fields["status"] == "optimal"
    design = read_solution("out.yaml")
    assert design.cost == pytest.approx(oracle.optimum(instance.replace(required=[(u, v)])))
    assert design.cost > oracle.optimum(instance)
    assert 'for instance "town with kept links"' in validate(instance, design).notes[0]


def test_run_saves_and_certifies_the_requirement(ringnet):
    Path("built.csv").write_text("from,to\n2,1\n7,12\n")
    done = ringnet("run town.yaml --keep built.csv --solver honest -o out")
    assert done.code == 0 and "the required links" in done.fields["certified"]
    assert read_instance("out/instance.yaml") == town(required=[(0, 1), (6, 11)])
    assert json.loads(Path("out/certificate.json").read_text())["conditions"]["required"] == "passed"
    with open("out/design-links.csv") as table:
        required = [(row["from"], row["to"]) for row in csv.DictReader(table) if row["status"] == "required"]
    assert required == [("1", "2"), ("7", "12")]
    assert ringnet("run town.yaml --keep out/design-links.csv --solver honest -o out").code == 0
    assert len(read_instance("out/instance.yaml").required) == len(DESIGN.edges)


def test_contradictory_links_are_explained(ringnet):
    Path("built.txt").write_text("1 2\n1 3\n1 4\n")
    done = ringnet("solve town.yaml --keep built.txt --solver idle -o out.yaml")
    assert done.code == 1 and "3 required links" in done.fields["reason"]
    assert solve(town(), "idle", keep=[(1, 2), (1, 3), (1, 4)]).status == "infeasible"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve town.yaml --keep gone.csv -o out.yaml", "gone.csv: link 1-99 cannot be kept: the instance has no site"),
        ("run town.yaml --keep gone.csv -o out", "gone.csv: link 1-99"),
        ("solve town.yaml --keep gone.csv -o gone.csv", "is an input"),
        ("run instance.yaml --keep design.yaml -o .", "is an input"),
        ("run sites.csv --links design-links.csv -o .", "is an input"),
    ],
)
def test_a_refusal_changes_no_file(ringnet, line, words):
    write_instance(town(), "instance.yaml")
    for name in ("gone.csv", "design-links.csv"):
        Path(name).write_text("1,2\n1,99\n")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = ringnet(f"{line} --solver honest")
    assert done.code == 2 and words in done.err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


@pytest.mark.parametrize("command", ["generate -o out.yaml", "run --solver idle -o out"])
def test_layers_that_do_not_suit_the_links_point_to_assign_fit(ringnet, command):
    Path("sites.csv").write_text("id,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in enumerate(town().coords, 1)))
    Path("links.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in DESIGN.edges))
    assert "--assign fit" in ringnet(f"{command} sites.csv --links links.csv --layers 6,5 --max-edges 2,3").err
    assert "--assign fit" not in ringnet(f"{command} sites.csv --layers 6,5 --max-edges 2,3").err
