import hashlib
import json
import shutil
from pathlib import Path

import jsonschema
import pytest

from ringnet import InputError, read_instance
from ringnet.generator import check_manifest, suite_instances, write_suite
from ringnet.schemas import load_schema

VERSION_1 = Path(__file__).parent / "version1"
ENTRY = {"file": "a.yaml", "sha256": "0" * 64}


def test_the_manifest_holds_the_digests_of_the_suite_s_instances(examples, tmp_path):
    files = write_suite(examples / "suite.yaml", tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    jsonschema.validate(manifest, load_schema("manifest"))
    digests = [(file.name, hashlib.sha256(file.read_bytes()).hexdigest()) for file in files]
    assert [(entry["file"], entry["sha256"]) for entry in manifest["instances"]] == digests
    assert list(map(read_instance, files)) == suite_instances(examples / "suite.yaml")
    assert check_manifest(tmp_path) == []


def test_the_version_1_sample_passes_with_its_suite_file_beside_it():
    assert check_manifest(VERSION_1) == []


def test_changed_missing_and_added_instances_are_each_named(examples, tmp_path):
    changed, missing, *_ = write_suite(examples / "suite.yaml", tmp_path)
    changed.write_text(changed.read_text().replace("max: 6", "max: 7"))
    missing.rename(tmp_path / "added.yaml")
    (tmp_path / "README.md").write_text("A set.")
    faults = [fault.split(" (")[0] for fault in check_manifest(tmp_path)]
    assert faults == [f"{changed}: changed", f"{missing}: missing", f"{tmp_path / 'added.yaml'}: not in the manifest"]


def test_instances_left_from_another_suite_are_kept_and_pointed_out(examples, tmp_path):
    shutil.copytree(VERSION_1, tmp_path / "set")
    with pytest.warns(UserWarning, match="also holds clust10.* and 1 more"):
        write_suite(examples / "suite.yaml", tmp_path / "set")
    assert len(check_manifest(tmp_path / "set")) == 2


def test_a_folder_without_a_manifest_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"found no manifest\.json"):
        check_manifest(tmp_path)


@pytest.mark.parametrize(
    ("entries", "reason"),
    [
        ([], "the list is empty"),
        ([ENTRY | {"file": "../a.yaml"}], "without a folder"),
        ([ENTRY | {"sha256": "abc"}], "64 hexadecimal"),
        ([ENTRY | {"nodes": "many"}], "nodes"),
        ([{"file": "a.yaml"}], '"sha256" is missing'),
    ],
)
def test_reader_and_schema_refuse_the_same_faults(save, entries, reason):
    manifest = {"format": "ringnet-manifest/1", "instances": entries}
    with pytest.raises(InputError, match=reason):
        check_manifest(save("manifest.json", json.dumps(manifest)).parent)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(manifest, load_schema("manifest"))
