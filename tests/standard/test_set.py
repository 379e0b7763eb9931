"""The standard set is the one that the records were made on, and the records are true."""

import hashlib
from collections import Counter
from pathlib import Path

import naive
import numpy as np
import pytest
from markdown_it import MarkdownIt
from standard import ROOT, disguised, instance_named

from ringnet import InputError, Instance, read_instance, read_proof, read_solution, write_instance
from ringnet.generator import check_manifest, suite_instances, write_suite
from ringnet.generator.standard.instances import standard_instance
from ringnet.generator.standard.plans import PLANS
from ringnet.validator import check_proof, find_record, validate
from ringnet.validator.standard.records import shipped_records

RECORDS = shipped_records()


def test_the_fingerprints_are_those_of_the_first_release():
    """Never update this digest: results that others have published are about these instances."""
    listing = "".join(f"{record.name} {record.fingerprint}\n" for record in RECORDS)
    assert (
        hashlib.sha256(listing.encode()).hexdigest()
        == "682422dcf078a0a8e914a3cda0452875ca4b8fa9aca0fc191e9b465cf1613c82"
    )
    assert [plan.name for plan in PLANS] == [record.name for record in RECORDS]


@pytest.mark.parametrize(("plan", "record"), [*zip(PLANS, RECORDS, strict=True)], ids=[plan.name for plan in PLANS])
def test_each_instance_has_its_fingerprint_and_a_design_of_the_recorded_cost(plan, record):
    instance = standard_instance(plan)
    assert find_record(instance) == find_record(disguised(instance, backwards=True)[0]) == record  # exposes any tie
    design = read_solution(ROOT / "records" / "designs" / f"{record.name}.solution.json.gz")
    verdict = validate(instance, design)
    assert not verdict.violations and verdict.cost == record.best_known
    assert 0 < record.best_bound <= record.best_known and record.design_by and record.bound_by
    if instance.num_nodes <= 100:
        assert naive.broken_conditions(instance, design.edges.tolist()) == (set(), record.best_known)


def test_the_designs_are_within_their_size():
    files = list((ROOT / "records" / "designs").iterdir())
    assert len(files) == len(RECORDS) and sum(file.stat().st_size for file in files) <= 2_000_000


def test_the_smallest_stored_proofs_show_the_recorded_bounds():
    open_records = {f"{record.name}.proof.json.gz": record for record in RECORDS if not record.optimal}
    files = sorted((ROOT / "records" / "proofs").iterdir(), key=lambda file: file.stat().st_size)
    assert files and {file.name for file in files} <= set(open_records)
    for file in files[:3]:
        record = open_records[file.name]
        assert check_proof(instance_named(record.name), read_proof(file)).bound == record.best_bound


def test_the_page_shows_the_records():
    page = (ROOT / "docs" / "standard-set.md").read_text(encoding="utf-8").partition("## The records")[2]
    cells = [token.content for token in MarkdownIt().enable("table").parse(page) if token.level > 2 and token.content]
    rows = [cells[at : at + 9] for at in range(9, len(cells), 9)]
    shown = [(row[0], int(row[6].replace(",", "")), int(row[7].replace(",", "")), row[8] == "solved") for row in rows]
    assert shown == [(one.name, one.best_known, one.best_bound, one.optimal) for one in RECORDS]
    assert f"{sum(not one.optimal for one in RECORDS)} are open" in page


@pytest.mark.parametrize("plans", [PLANS[:22], PLANS[22:44], PLANS[44:]], ids=["small", "medium", "large"])
def test_every_feature_varies_at_every_scale(plans):
    features = [
        (p.density, p.points, p.assign, len(p.sizes), max(p.min_edges) > 1, p.max_edges[-1] > 10) for p in plans
    ]
    counts = [Counter(values) for values in zip(*features, strict=True)]
    assert list(map(len, counts)) == [2, 3, 2, 3, 2, 2]
    assert min(min(count.values()) for count in counts) >= 5


def test_the_suite_is_written_with_a_manifest(tmp_path, monkeypatch):
    monkeypatch.setattr("ringnet.generator.suites.PLANS", PLANS[:3])
    files = write_suite("standard", tmp_path)
    assert check_manifest(tmp_path) == []
    assert [find_record(read_instance(file)).name for file in files] == [file.stem for file in files]
    assert list(map(read_instance, files)) == suite_instances("standard")


@pytest.mark.parametrize("option", [{"seed": 1}, {"assign": "random"}])
def test_the_suite_cannot_be_varied(option):
    with pytest.raises(InputError, match="the standard set is fixed"):
        suite_instances("standard", **option)


def listed(instance):
    edges, costs = instance.all_edges()
    return instance.replace(edges=edges, edge_costs=costs)


@pytest.mark.parametrize("name", ["S-n30-k5", "S-n31-k4", "S-n510-k5", "S-n930-k5"])
def test_another_form_is_recognised(name, tmp_path):
    instance = instance_named(name)
    write_instance(disguised(instance)[0], Path(tmp_path, "other.json"))
    forms = [read_instance(tmp_path / "other.json"), listed(instance)]
    if instance.num_edges <= 100_000:
        forms.append(listed(instance).replace(coords=None, metric=None))
    assert {find_record(form).name for form in forms} == {name}


def changes(instance: Instance):
    edges, costs = instance.all_edges()
    low, high = instance.bounds[2]
    swapped, last = instance.layers.copy(), instance.layer_nodes(instance.num_layers - 1)[-1]
    swapped[[last, -1]] = swapped[[-1, last]]
    yield instance.replace(bounds={**instance.bounds, 2: (low, high + 1)})
    yield instance.replace(required=edges[:1])
    yield instance.replace(edges=edges[1:], edge_costs=costs[1:])
    for change in (1, 0.25):
        yield instance.replace(edges=edges, edge_costs=costs + change * (np.arange(len(costs)) == 7))
    if instance.is_dense:
        yield instance.replace(metric="ceil_2d")
        yield instance.replace(layers=swapped)
        yield instance.replace(coords=instance.coords + 2 * np.eye(instance.num_nodes, 2))


@pytest.mark.parametrize("name", ["S-n30-k5", "S-n31-k4", "S-n930-k5"])
def test_another_problem_of_the_same_name_is_not(name):
    assert not any(map(find_record, changes(instance_named(name))))
