"""Required and new edges: version 2 of the instance format, and `keeping`."""

import pytest
import yaml
from jsonschema import Draft202012Validator
from town import DESIGN, town

from ringnet import InputError, read_instance, write_instance
from ringnet.files.formats.solutions import read_edges_among
from ringnet.schemas import load_schema


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_version_2_is_read_and_written_as_it_always_was(valley, samples, tmp_path, suffix):
    sample, marked = samples / f"instance-2.{suffix}", valley.replace(required=[(0, 1), (3, 0)], new=[(5, 6)])
    assert read_instance(sample) == marked != valley
    write_instance(marked, tmp_path / sample.name)
    assert (tmp_path / sample.name).read_text("utf-8") == sample.read_text("utf-8")
    Draft202012Validator(load_schema("instance")).validate(yaml.safe_load(sample.read_bytes()))


@pytest.mark.parametrize(
    ("marks", "version"), [({"required": []}, 1), ({"required": [(0, 6)]}, 2), ({"new": [(0, 6)]}, 2)]
)
def test_version_2_is_written_only_if_it_is_needed(tmp_path, marks, version):
    write_instance(town(**marks), tmp_path / "town.yaml")
    assert (tmp_path / "town.yaml").read_text().startswith(f"format: ringnet-instance/{version}\n")
    assert read_instance(tmp_path / "town.yaml") == town(**marks)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("[1, 7]", "line 3: required entry 2: required edge 1-7 is not an edge"),
        ("[1, Mühl]", 'line 3: .*node "Mühl" is not among the nodes'),
        ("[1, 2, 5]", r"line 3: .*expected \[u, v\]"),
    ],
)
def test_a_wrong_required_edge_is_named_with_its_line(samples, saved, entry, message):
    text = f"required:\n- [2, 1]\n- {entry}\n" + (samples / "instance-1.yaml").read_text("utf-8")
    with pytest.raises(InputError, match=message):
        read_instance(saved("valley.yaml", text))


def test_keeping_adds_to_the_required_edges():
    assert town(required=[(4, 5)]).keeping([("2", 1), (1, 2)]) == town(required=[(0, 1), (4, 5)])
    assert len(town().keeping(DESIGN).required) == len(DESIGN.edges)
    assert town().keeping([]) == town()


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ([(1, 2), (2, "gone")], "link 2-gone cannot be kept: the instance has no site gone$"),
        ([(1, 6)], "joins layers 1 and 3"),
        ([(1, 1)], "to itself"),
        ([(3, "Mühle")], "not among the instance's edges"),
        ([(1, node) for node in range(20, 30)], "site 22; nor can 7 more$"),
    ],
)
def test_a_link_that_is_gone_is_not_passed_over(valley, links, message):
    with pytest.raises(InputError, match=message):
        valley.keeping(links)


@pytest.mark.filterwarnings("error")
def test_a_link_whose_sites_occur_once_is_no_heading(valley, saved):
    kept = read_edges_among(saved("kept.csv", "Mühle,Old Town\n1,2\n"), valley.index)
    assert kept.edges.tolist() == [["Mühle", "Old Town"], [1, 2]]
