"""Instance and solution files in YAML and JSON."""

import json
import os
import sys
import tracemalloc

import numpy as np
import pytest
import yaml
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ringnet import InputError, Instance, Path, Solution, read_instance, read_solution, write_instance, write_solution
from ringnet.files.formats.instances import instance_document
from ringnet.ids import node_id

both_syntaxes = pytest.mark.parametrize("suffix", ["yaml", "json"])


@pytest.fixture
def edited(samples, saved):
    def edit(old, new, name="instance-1.yaml"):
        text = (samples / name).read_text(encoding="utf-8")
        assert old in text
        return saved(name, text.replace(old, new))

    return edit


@both_syntaxes
def test_version_1_opens(samples, valley, suffix):
    assert read_instance(samples / f"instance-1.{suffix}") == valley
    paths = [Path(2, [1, 2], ["Mühle", "Old Town"]), Path(3, ["Mühle", "Old Town"], [6, 7])]
    claims = {"instance": "valley", "status": "optimal", "cost": 1289, "lower_bound": 1288.9995}
    assert read_solution(samples / f"solution-1.{suffix}") == Solution(ring=[1, 2, 3], paths=paths, **claims)


@both_syntaxes
@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    ids=st.lists(st.text(min_size=1) | st.integers(), min_size=7, max_size=7, unique_by=node_id),
    costs=st.lists(st.floats(0, 1e100), min_size=9, max_size=9),
)
@example(ids=["NO", "010", "1e3", "1:30", "null", " a: b #", "2001-01-01"], costs=[1e-7, 1e22, 0.1] * 3)
def test_what_is_written_reads_back_here_and_elsewhere(tmp_path_factory, valley, suffix, ids, costs):
    file = tmp_path_factory.getbasetemp() / f"round-trip.{suffix}"
    instance = valley.replace(ids=ids, name=str(ids[0]), edge_costs=costs)
    write_instance(instance, file)
    assert read_instance(file) == instance
    assert (json.loads if suffix == "json" else yaml.safe_load)(file.read_bytes()) == instance_document(instance)
    solution = Solution(ring=ids[:3], paths=[Path(2, ids[:2], ids[3:])], cost=costs[0])
    write_solution(solution, file)
    assert read_solution(file) == solution


@pytest.mark.parametrize("typed", ["NO", "on", "010", "1e3", "1:30", "1.10", "0x1F", "true", "2001-01-01"])
def test_an_id_stays_as_typed(edited, typed):
    assert read_instance(edited("Old Town", typed)).ids[4] == typed


@pytest.mark.parametrize(("typed", "value"), [("1e3", 1000), ("010", 10), ('"10,5"', 10.5), ("+.5", 0.5)])
def test_spellings_of_a_number(edited, typed, value):
    assert read_instance(edited("10.5", typed)).cost(3, 4) == value


def test_anchors_and_merges(edited, valley):
    old = "- {layer: 2, min: 1, max: 2}\n- {layer: 3, min: 1, max: 3}"
    assert read_instance(edited(old, "- &b {layer: 2, min: 1, max: 2}\n- {<<: *b, layer: 3, max: 3}")) == valley


def test_an_unused_z_is_mentioned(edited):
    with pytest.warns(UserWarning, match="z is ignored"):
        read_instance(edited("x: 3, y: 4", "x: 3, y: 4, z: 5"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("edges:", "egdes:", 'line 16: egdes: unknown key; did you mean "edges"'),
        ("x: 3,", "x: 3, x: 4,", 'line 10: the key "x" is repeated'),
        ("x: 3,", "x: 3, X: 4,", 'line 10: .* the key "x" is repeated'),
        ("x: 3,", "x: 3,5,", "line 10: .* write decimals with a point"),
        ("x: 3,", "", 'line 10: nodes entry 2: the key "x" is missing'),
        ("10.5", "10,5", "line 21: .* decimal point"),
        ("10.5", "1:30", "line 21: .* not a number"),
        ("10.5", ".nan", "line 21: .* not a number"),
        ("10.5", "-1", "line 21: .* at least 0"),
        ("10.5", '"1,500"', "line 21: .* may mean 1.5 or 1500"),
        ("[2, 3]", "[2, 1]", "line 18: edges entry 2: edge 2-1 is listed twice"),
        ("[2, 3]", "[2, 9]", "line 18: .* node 9 is not among the nodes"),
        ("id: 2,", 'id: "1",', "line 10: .* node 1 is listed twice"),
        ("instance/1", "instance/3", "line 1: .* a newer ringnet"),
        ("instance/1", "solution/1", 'line 1: .* expected "ringnet-instance/1"'),
        ("valley", "!!python/name:len ''", "line 2: the YAML tag .* is not allowed"),
        ("edges:", "---\nedges:", "line 16: a second YAML document"),
    ],
)
def test_refusals(edited, old, new, message):
    with pytest.raises(InputError, match=message):
        read_instance(edited(old, new))


def test_a_repeated_json_key(edited):
    with pytest.raises(InputError, match='line 4: the key "name" is repeated'):
        read_instance(edited('"metric"', '"name"', "instance-1.json"))


@pytest.mark.parametrize(
    ("kind", "read", "write"),
    [("instance", read_instance, write_instance), ("solution", read_solution, write_solution)],
)
def test_written_yaml_cut_at_any_line_is_refused(samples, tmp_path, saved, kind, read, write):
    write(read(samples / f"{kind}-1.yaml"), tmp_path / "whole.yaml")
    lines = (tmp_path / "whole.yaml").read_bytes().splitlines(keepends=True)
    for count in range(2, len(lines)):
        with pytest.raises(InputError, match="cut short"):
            read(saved("cut.yaml", b"".join(lines[:count])))


def test_a_failed_write_leaves_the_old_file(valley, saved, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    file = saved("kept.yaml", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"kept\.yaml: cannot be written: No space"):
        write_instance(valley, file)
    assert (file.read_text(), list(file.parent.iterdir())) == ("old", [file])


def work_of_a_round_trip(size, file):
    """The function calls and the peak memory of writing and reading a sparse instance."""
    layers = np.arange(size) * 3 // size + 1
    edges = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    coords = np.random.default_rng(0).random((size, 2))
    instance = Instance(
        ids=range(size), layers=layers, bounds={2: (1, 2), 3: (1, 2)}, coords=coords, metric="euclidean", edges=edges
    )
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    tracemalloc.start()
    sys.setprofile(count)
    try:
        write_instance(instance, file)
        back = read_instance(file)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        sys.setprofile(None)
        tracemalloc.stop()
    assert back == instance
    return np.array([calls, peak])


@both_syntaxes
def test_work_and_memory_grow_linearly(tmp_path, suffix):
    small, large = (work_of_a_round_trip(size, tmp_path / f"chain.{suffix}") for size in (150, 1500))
    assert (large < 13 * small).all()
