"""Damaged files end a command with exit code 2 and one message that names the place, under a memory cap."""

import json
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ringnet import InputError, limits, read_instance, read_solution
from ringnet.files.sources.sites import read_links, read_sites

SAMPLES = Path(__file__).parent / "samples"
SOLVER_FILES = [f"solvers/{name}.sol" for name in ("cbc", "cplex", "glpk", "gurobi", "highs", "highs-pretty")]

# For each sample, a pattern whose matches are numbers that the reader needs.
NUMBERS = {
    "instance-1.yaml": r"(?:[xy]|layer|min|max): (-?[0-9.]+)",
    "instance-1.json": r'"(?:[xy]|layer|min|max)": (-?[0-9.]+)',
    "solution-1.yaml": r"(?:cost|bound|layer): ([0-9.]+)",
    "solution-1.json": r'(?:cost|bound|layer)": ([0-9.]+)',
    "sites.csv": r",(-?[0-9.]+)",
    "links.csv": r"(?m),([0-9.]+)$",
    "five.tsp": r" (-?[0-9.]+)",
    "solvers/gurobi.sol": r"link_\S+ (\S+)",
}
NOT_NUMBERS = ["NaN", ".nan", "Infinity", "-inf", "1e999", "9" * 5000, "true", '"x"', "[1]", "{}", "1.2.3", "\0"]


def examples(count):
    return settings(max_examples=count, deadline=None, derandomize=True, database=None)


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.fixture(scope="module")
def refusal(folder):
    """A function that gives a file to the command that reads its kind, and returns the line and cause reported."""
    if sys.platform != "linux":
        pytest.skip("the memory cap needs Linux")
    script, environment = Path(__file__).with_name("capped_commands.py"), os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}

    def refuse(name, text, size=None):
        file, output = folder / Path(name).name, folder / "output.yaml"
        file.write_text(text, encoding="utf-8")
        if size:
            os.truncate(file, size)
        generate = ["generate", "--max-edges", "2,3", "-o", output]
        command = {
            "instance-1": ["validate", file, SAMPLES / "solution-1.yaml"],
            "sites": [*generate, file],
            "five": [*generate, file, "--layers", "3,2"],
            "links": [*generate, SAMPLES / "sites.csv", "--links", file],
        }.get(file.stem, ["validate", SAMPLES / "instance-1.yaml", file])
        print(json.dumps(list(map(str, command))), file=process.stdin, flush=True)
        code, message = json.loads(process.stdout.readline())
        found = re.fullmatch(rf"error: {re.escape(str(file))}(?:, line (\d+))?: (.{{5,300}})\n", message)
        assert code == 2 and found and "memory" not in found[2] and not output.exists(), message
        return found[1] and int(found[1]), found[2]

    with subprocess.Popen([sys.executable, script], env=environment, **pipes) as process:
        yield refuse


@pytest.mark.parametrize("name", NUMBERS)
@examples(25)
@given(data=st.data(), junk=st.sampled_from(NOT_NUMBERS))
def test_a_number_replaced_by_something_else(refusal, name, data, junk):
    assume((name, junk) != ("links.csv", "Infinity"))  # the price of a link that cannot be had
    text = sample(name)
    start, end = data.draw(st.sampled_from([found.span(1) for found in re.finditer(NUMBERS[name], text)]))
    assert refusal(name, text[:start] + junk + text[end:])[0] == text.count("\n", 0, start) + 1


@pytest.mark.parametrize("name", ["instance-1.json", "solution-1.json", "solvers/cplex.sol"])
@examples(25)
@given(data=st.data())
def test_cut_short_anywhere(refusal, name, data):
    text = sample(name).rstrip()
    text = text[: data.draw(st.integers(1, len(text) - 1))]
    assert refusal(name, text)[0] >= text.rstrip().count("\n") + 1


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("instance-1.yaml", 9, 15),
        ("instance-1.yaml", 17, 25),
        ("instance-1.json", 11, 16),
        ("sites.csv", 2, 8),
        ("five.tsp", 7, 11),
    ],
)
def test_a_repeated_node_or_edge(refusal, name, first, last):
    lines = sample(name).splitlines(keepends=True)
    for line in range(first, last + 1):
        text = "".join(lines[:line] + lines[line - 1 :]).replace("DIMENSION: 5", "DIMENSION: 6")
        place, cause = refusal(name, text)
        assert place == line + 1 and "listed twice" in cause


@examples(25)
@given(size=st.integers(6, limits.MAX_NODES) | st.integers(limits.MAX_NODES, 10**30), explicit=st.booleans())
def test_a_huge_declared_size(refusal, size, explicit):
    text = sample("five.tsp").replace("DIMENSION: 5", f"DIMENSION: {size}")
    if explicit:
        text = text.replace("EUC_2D\nNODE_COORD", "EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT")
    line, cause = refusal("five.tsp", text)
    assert line and re.search("DIMENSION|limit", cause)


def test_a_huge_layer_number(refusal):
    text = sample("instance-1.yaml").replace("id: 7, layer: 3", f"id: 7, layer: {10**15}")
    assert refusal("instance-1.yaml", text)[0] == 15


def test_aliases_that_multiply(refusal):
    levels = [f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 10)}]" for level in range(12)]
    line, cause = refusal("instance-1.yaml", "\n".join(["a0: &a0 [0]", *levels]))
    assert line == 7 and "aliases expand" in cause


@pytest.mark.parametrize("name", ["instance-1.yaml", "instance-1.json", "solution-1.json"])
def test_endless_nesting(refusal, name):
    assert refusal(name, '{"edges":\n' + "[" * 10**6) == (2, "nested deeper than the limit of 32 levels")


def test_a_file_larger_than_the_memory(refusal):
    assert refusal("instance-1.json", "{", size=2**31) == (None, "is larger than the limit of 512 MiB")


@pytest.mark.parametrize("name", dict.fromkeys([*NUMBERS, "edges.csv", *SOLVER_FILES]))
@examples(40)
@given(rng=st.randoms(use_true_random=True))
def test_random_damage_is_read_or_refused_but_crashes_nothing(folder, name, rng):
    content = bytearray(sample(name).encode())
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 5, 1000])] = rng.choices(
            b"\"'[]{},:;-&*!#\n\t .0e\xc3\xff", k=rng.randrange(3)
        )
    file = folder / Path(name).name
    file.write_bytes(content)
    readers = {"instance-1": read_instance, "sites": read_sites, "five": read_sites}
    readers["links"] = lambda path: read_links(path, read_sites(SAMPLES / "sites.csv"))
    try:
        with warnings.catch_warnings(action="ignore"):
            readers.get(file.stem, read_solution)(file)
    except InputError as error:
        assert str(error).startswith(str(file)) and "\n" not in str(error)
