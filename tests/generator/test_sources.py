"""What the generator says about its sources, and the options that settle how they are read."""

import json
import logging
import re
import warnings
from importlib.resources import files as package_files

import numpy as np
import pytest
import source_files as files

from ringnet import InputError, read_instance, write_instance
from ringnet.cli import main
from ringnet.cli.generate_options import instance_from
from ringnet.generator import generate, suite_instances
from ringnet.generator.recipe import Recipe
from ringnet.generator.sources import load_source
from ringnet.solver import solve

BOUNDS = {"max_edges": [2, 3]}
HUNGARIAN = "hely;szélesség;hosszúság, fok;szint\n" + "\n".join(f"{n}ő;{y};{x};{at}" for n, x, y, at in files.SITES)
COLUMNS = {"id": "hely", "latitude": "szélesség", "longitude": "hosszúság, fok", "layer": "szint"}


def site_list(header="name,lon,lat,layer", *more):
    return "\n".join([header, *(",".join(map(str, site)) for site in files.SITES), *more])


def remarks(source, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        load_source(Recipe(source, **options))
    return [str(warning.message) for warning in caught]


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code, capsys.readouterr().err


def test_a_clean_file_is_logged_and_not_warned_of(examples, caplog):
    with caplog.at_level(logging.INFO, "ringnet.generator"):
        assert remarks(examples / "sites.csv", links=examples / "links.csv") == []
    assert len(caplog.messages) == 2


def test_the_command_says_what_it_understood(capsys, save, tmp_path):
    links = save("links.csv", "Von;Nach;Preis (CHF)\nAue;Berg;12,5\nBerg;Dorf;700")
    arguments = [save("sites.csv", site_list()), "--links", links, "--max-edges", "2,3", "-o", tmp_path / "a.yaml"]
    first, second, *_ = command(capsys, "generate", *arguments)[1].splitlines()
    assert re.search('7 sites named by "name"; .* "lon" and "lat", distances in km; layers from "layer"', first)
    assert second.endswith('2 links between "Von" and "Nach"; costs from "Preis (CHF)", in CHF: 12.5 to 700')


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ("Ried,0,0,3", r'"Ried" lies 5,4\d\d km from all other sites; is 0, 0 a missing position'),
        ("Ried,48.2,13.1,3", '"Ried" lies .* latitude and longitude swapped'),
        ("Ried,-13.1,48.2,3", '"Ried" lies .* latitude and longitude right'),
    ],
)
def test_a_site_far_from_all_others(save, row, remark):
    (found,) = remarks(save("s.csv", site_list("name,lon,lat,layer", row)))
    assert re.search(remark, found)


def test_degrees_under_x_and_y(save):
    source = save("s.csv", site_list("name,x,y,layer"))
    assert "look like degrees" in remarks(source)[0]
    assert remarks(source, metric="haversine") == remarks(source, metric="euclidean") == []
    assert remarks(save("km.csv", site_list("name,x (km),y (km),layer"))) == []


@pytest.mark.parametrize(("side", "count"), [(1, 1), (1000, 0)])
def test_rounding_that_wipes_out_the_distances(save, side, count):
    points = np.random.RandomState(0).rand(30, 2) * side
    rows = "\n".join(f"{at} {x} {y}" for at, (x, y) in enumerate(points, 1))
    source = save("p.tsp", f"DIMENSION: 30\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}")
    assert sum("euc_2d rounds" in remark for remark in remarks(source)) == count
    assert remarks(source, metric="euclidean") == []


def test_a_site_without_a_place_needs_prices(save):
    source = save("s.csv", site_list("name,lon,lat,layer", "Ried,,,3"))
    with pytest.raises(InputError, match='no coordinates for "Ried"'):
        generate(source, **BOUNDS)
    with pytest.raises(InputError, match='line 2: the link "Ried"-"Hof" has no cost'):
        generate(source, links=save("l.csv", "from,to\nRied,Hof"), **BOUNDS)
    with pytest.warns(UserWarning, match='no coordinates for "Ried"'):
        assert generate(source, links=save("l.csv", "from,to,cost\nRied,Hof,4"), **BOUNDS).cost(6, 7) == 4


def test_the_options_reach_the_reader_the_provenance_and_suites(capsys, tmp_path):
    source, output = tmp_path / "s.csv", tmp_path / "a.json"
    source.write_bytes(HUNGARIAN.encode("cp1250"))
    code, errors = command(capsys, "generate", source, "-o", output)
    assert code == 2 and "--columns" in errors.splitlines()[-1]
    options = {"columns": COLUMNS, "decimal": "point", "encoding": "cp1250"}
    typed = ",".join(f"{role}={heading}" for role, heading in COLUMNS.items()).replace("latitude", "lat")
    flags = ["--columns", typed, "--decimal", "point", "--encoding", "cp1250", "--max-edges", "2,3"]
    assert command(capsys, "generate", source, *flags, "-o", output)[0] == 0
    instance = read_instance(output)
    assert instance.ids[0] == "Aueő" and instance.provenance["parameters"].items() >= options.items()
    assert generate(source, **instance.provenance["parameters"]) == instance
    (tmp_path / "suite.json").write_text(
        json.dumps({"format": "ringnet-suite/1", "source": "s.csv"} | BOUNDS | options)
    )
    assert suite_instances(tmp_path / "suite.json")[0].replace(name=instance.name) == instance


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"layr": "a"}}, 'did you mean "layer"'),
        ({"columns": "id=a"}, "headings by their roles"),
        ({"columns": {"cost": "a"}}, "has none; give --links"),
        ({"decimal": ","}, "choose from point, comma"),
        ({"encoding": "zip"}, "--encoding .* is unknown"),
    ],
)
def test_refused_options(save, options, message):
    with pytest.raises(InputError, match=message):
        generate(save("s.csv", site_list()), **options)


@pytest.mark.parametrize("write", [files.geojson, files.node_link])
def test_run_takes_a_json_source_as_well_as_a_json_instance(tmp_path, write):
    (tmp_path / "net.json").write_bytes(write())
    instance, is_finished = instance_from(tmp_path / "net.json", 0, max_edges="2,3")
    assert (instance.num_edges, is_finished) == (9, False)
    write_instance(instance, tmp_path / "net.json")
    assert instance_from(tmp_path / "net.json", 0) == (instance, True)


def test_topohubs_files_as_they_are():
    pytest.importorskip("topohub")
    file = package_files("topohub") / "data" / "sndlib" / "germany50.json"
    with pytest.warns(UserWarning, match="columns not used"):
        sites, links = load_source(Recipe(file, layers=(4, 25)))
    edges = json.loads(file.read_text(encoding="utf-8"))["edges"]
    assert (sites.ids[0], sites.metric) == ("Aachen", "haversine")
    assert links.pairs.tolist() == [[edge["source"], edge["target"]] for edge in edges]
    assert links.costs.tolist() == [edge["dist"] for edge in edges]


def test_every_planners_file_gets_its_answer(data, capsys, tmp_path, monkeypatch):
    table = (data / "planner-files" / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(.*?)` \| `(.*?)` \| (.*) \|$", table, re.MULTILINE)
    assert len(rows) == 32
    for folder, arguments, answer in rows:
        monkeypatch.chdir(data / "planner-files" / folder)
        code, errors = command(capsys, "generate", *arguments.split(), "--max-edges", "2,3", "-o", tmp_path / "a.json")
        cost = solve(read_instance(tmp_path / "a.json"), solver="exact").solution.cost
        optimum, note = re.search(r"optimum ([0-9.]+)", answer), re.search(r"a note with `(.*?)`", answer)
        is_noted = note and re.search(f"^note: .*{note[1]}", errors, re.MULTILINE)
        assert code == 0 and (is_noted or cost == pytest.approx(float(optimum[1]), rel=1e-6)), folder
