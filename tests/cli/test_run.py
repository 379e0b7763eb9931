import json
from hashlib import sha256
from pathlib import Path

import oracle
import pytest
from town import COST, town

from ringnet import __version__, read_instance, write_instance

FILES = {"instance.yaml", "solution.yaml", "certificate.json", "report.html", "design-links.csv"}


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def test_from_random_points_to_a_certified_optimum(ringnet):
    recipe = "--random 9 --layers 3,3 --max-edges 2,2 --seed 4"
    done = ringnet(f"run {recipe} --solver flow -o out")
    files = contents("out")
    certificate = json.loads(files["certificate.json"])
    assert (done.code, done.fields["status"], set(files)) == (0, "optimal", FILES)
    assert certificate["cost"] == pytest.approx(oracle.optimum(read_instance("out/instance.yaml")))
    for kind in ("instance", "solution"):
        assert certificate[f"{kind}_sha256"] == sha256(files[certificate[kind]]).hexdigest()
    assert ringnet(f"generate {recipe} -o alone.yaml").code == 0
    assert Path("alone.yaml").read_bytes() == files["instance.yaml"]


def test_from_a_site_list(ringnet):
    sites = town()
    rows = [
        f"{node},{x},{y},{layer}" for node, (x, y), layer in zip(sites.ids, sites.coords, sites.layers, strict=True)
    ]
    Path("sites.csv").write_text("\n".join(["id,x,y,layer", *rows]))
    done = ringnet("run sites.csv --max-edges 2,3 --solver honest -o out")
    assert done.code == 0 and float(done.fields["cost"]) == pytest.approx(COST) and set(contents("out")) == FILES


def test_an_instance_in_the_folder_keeps_its_comments_until_another_takes_its_place(ringnet):
    own = "# prices of May\n" + Path("town.yaml").read_text()
    Path("instance.yaml").write_text(own)
    assert ringnet("run instance.yaml --solver honest -o .").code == 0
    assert Path("instance.yaml").read_text() == own
    write_instance(town(name="other"), "other.json")
    assert ringnet("run other.json --solver idle --start solution.yaml -o .").code == 0
    assert read_instance("instance.yaml") == town(name="other")


@pytest.mark.parametrize(("solver", "code"), [("refuter", 1), ("idle", 3)])
def test_without_a_design_there_is_no_solution_and_no_certificate(ringnet, solver, code):
    assert ringnet(f"run town.yaml --solver {solver} -o out").code == code
    assert set(contents("out")) == {"instance.yaml", "report.html"}


@pytest.mark.parametrize(("solver", "code"), [("refuter", 1), ("liar", 2), ("idle", 3)])
def test_a_run_without_a_design_leaves_an_earlier_one_whole(ringnet, solver, code):
    ringnet("run town.yaml --solver honest -o out")
    before = contents("out")
    write_instance(town(name="other"), "other.yaml")
    assert ringnet(f"run other.yaml --solver {solver} -o out").code == code
    assert contents("out") == before and set(before) == FILES


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-o out", "give an instance"),
        ("town.yaml --layers 3,4 --sparse -o out", "cannot go with --layers, --sparse"),
        ("--random 20 --layers 3;4 -o out", "--layers"),
        ("absent.tsp --layers 3,4 -o out", "absent.tsp"),
        ("town.yaml -o design.yaml", "is not a folder"),
        ("town.yaml --time-limit 0 -o out", "time limit"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(ringnet, arguments, words):
    done = ringnet(f"run {arguments} --solver honest")
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1) and words in done.err
    assert not Path("out").exists()


def test_help_and_version(ringnet):
    assert ringnet("--version").out == f"ringnet {__version__}\n"
    listed = ringnet("--help").out.split()
    assert {"generate", "solve", "validate", "run", "bench", "plot", "export", "solvers"} <= set(listed)
    assert ringnet("slove").code == 2


def test_a_bug_does_not_exit_as_if_the_instance_were_infeasible(ringnet, monkeypatch):
    monkeypatch.setattr("ringnet.pipeline.single.plot", lambda *_, **__: 1 / 0)
    done = ringnet("run town.yaml --solver honest -o out")
    assert done.code == 2 and "unexpected ZeroDivisionError" in done.err and Path("out/solution.yaml").exists()
