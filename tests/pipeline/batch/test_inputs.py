import hashlib
import json
from pathlib import Path

import pytest
from town import DESIGN, edited, town

from ringnet import InputError, write_instance, write_solution
from ringnet.generator import write_suite
from ringnet.pipeline.batch.inputs import read_cases
from ringnet.validator import validate

SUITE = Path(__file__).parents[3] / "examples" / "suite.yaml"


def test_solutions_are_not_instances_but_give_known_costs(tmp_path):
    for name in ("a.yaml", "b.v2.json"):
        write_instance(town(), tmp_path / name)
    write_solution(DESIGN.replace(cost=1), tmp_path / "a.solution.yaml")
    write_solution(edited(remove=[(1, 2)]), tmp_path / "b.v2.solution.json")
    write_solution(DESIGN, tmp_path / "design.json")
    (tmp_path / "suite.yaml").write_bytes(SUITE.read_bytes())
    (tmp_path / "notes.txt").write_text("anything")
    notices = []
    cases = read_cases([tmp_path, tmp_path / "a.yaml"], notices.append)
    assert [(case.label, case.known_cost) for case in cases] == [("a", validate(town(), DESIGN).cost), ("b.v2", None)]
    assert cases[0].digest == hashlib.sha256((tmp_path / "a.yaml").read_bytes()).hexdigest()
    assert len(notices) == 1 and "b.v2.solution.json is not a feasible design" in notices[0]


def test_files_of_one_name_get_different_labels(tmp_path):
    names = ["x/instance.yaml", "y/instance.yaml", "y/instance.json", "y/town.yaml"]
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write_instance(town(), tmp_path / name)
    assert [case.label for case in read_cases([tmp_path / name for name in names], print)] == [*names[:3], "town"]


def test_a_set_is_checked_against_its_manifest(tmp_path):
    write_suite(SUITE, tmp_path)
    files = [tmp_path / entry["file"] for entry in json.loads((tmp_path / "manifest.json").read_text())["instances"]]
    assert files != sorted(files)
    assert [case.label for case in read_cases([tmp_path], print)] == [file.stem for file in files]
    write_instance(town(), files[0])
    with pytest.raises(InputError, match=f"does not match its manifest: .*{files[0].name}"):
        read_cases([tmp_path], print)
    assert len(read_cases(tmp_path.iterdir(), print)) == len(files)


def test_an_empty_folder_or_a_bad_file_is_named(tmp_path):
    with pytest.raises(InputError, match="holds no instance files"):
        read_cases([tmp_path], print)
    (tmp_path / "bad.yaml").write_text("nodes: 3\n")
    with pytest.raises(InputError, match=r"bad\.yaml"):
        read_cases([tmp_path], print)
