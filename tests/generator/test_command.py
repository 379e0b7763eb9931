import os
import shutil
import subprocess
import sys

import pytest

from ringnet import read_instance
from ringnet.cli import main
from ringnet.generator import generate


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, examples):
    """Run `ringnet generate` beside a copy of the example files; return its exit code, output and errors."""
    for name in ("sites.csv", "links.csv", "suite.yaml"):
        shutil.copy(examples / name, tmp_path)
    monkeypatch.chdir(tmp_path)

    def command(line):
        with pytest.raises(SystemExit) as ending:
            main(["generate", *line.split()])
        return ending.value.code, *capsys.readouterr()

    return command


def test_every_option_reaches_the_generator(command):
    shape = "--random 40 --distribution clustered --layers 3,6,10 --min-edges 2,1,2 --max-edges 3,4,5 --sparse"
    outcome = command(f"{shape} --edges 99 --assign random --metric att --seed 3 --name mine -o a.json")
    assert outcome == (0, "a.json: mine, 3+6+10+21 nodes, 99 edges\n", "")
    sizes = {"random": 40, "layers": [3, 6, 10], "min_edges": [2, 1, 2], "max_edges": [3, 4, 5], "edges": 99}
    expected = generate(**sizes, distribution="clustered", assign="random", metric="att", seed=3, name="mine")
    assert read_instance("a.json") == expected


def test_links_that_strand_a_site_are_explained(command, tmp_path):
    line = "sites.csv --links links.csv --max-edges 4,6 -o a.yaml"
    code, _, errors = command(line)
    assert code == 0 and "note:" not in errors
    links = (tmp_path / "links.csv").read_text().splitlines()
    (tmp_path / "links.csv").write_text("\n".join(link for link in links if "Eelwater" not in link))
    code, _, errors = command(line)
    assert code == 0
    assert "admit no design" in errors and "Eelwater" in errors


def test_check_exits_with_1_once_a_file_changes(command, tmp_path):
    code, output, _ = command("--suite suite.yaml -o set")
    files = output.splitlines()
    assert (code, len(files)) == (0, 8)
    assert command("--check set")[0] == 0
    (tmp_path / files[3]).write_text("")
    code, output, _ = command("--check set")
    assert code == 1
    assert output.startswith(f"{files[3]}: changed")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("--random 30 --layers 3,10", "say where to write"),
        ("--random 30 --layers 3;10 -o out", "commas between"),
        ("--random 30 --layers 2,10 -o out", "a ring needs at least 3"),
        ("--random 30 --layers 3,10 --edges 0 -o out", "too few"),
        ("--random 30 --layers 3,10 --tsplib-dir . -o out", "goes with --suite"),
        ("--suite paper --layers 3,10 -o out", "--suite cannot go with --layers"),
        ("--suite paper -o out", "berlin52.tsp"),
        ("--suite suite.yaml --assign best -o out", '--assign "best" is unknown'),
        ("--suite suite.yaml -o sites.csv", "is a file"),
        ("--check . -o out", "--check cannot go with --output"),
    ],
)
def test_bad_usage_gets_one_line_and_writes_nothing(command, tmp_path, line, reason):
    code, output, errors = command(line)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert reason in errors
    assert not (tmp_path / "out").exists()


def test_the_paper_suite_is_identical_to_the_byte_across_processes_and_folders(data, tmp_path):
    for name in ("att48.tsp", "berlin52.tsp", "eil76.tsp"):
        shutil.copy(data / "tsplib" / name, tmp_path)
    sets = []
    for run, sources in enumerate([data / "tsplib", tmp_path], 1):
        arguments = ["generate", "--suite", "paper", "--tsplib-dir", sources, "-o", tmp_path / str(run)]
        environment = os.environ | {"PYTHONHASHSEED": str(run)}
        subprocess.run([sys.executable, "-m", "ringnet.cli", *arguments], env=environment, check=True)
        sets.append({file.name: file.read_bytes() for file in (tmp_path / str(run)).iterdir()})
    assert len(sets[0]) == 12
    assert sets[0] == sets[1]
