import gzip
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml

from ringnet import InputError, read_instance
from ringnet.generator import generate, suite_instances, write_suite
from ringnet.generator.grids import BUILT_IN
from ringnet.metrics import METRICS
from ringnet.schemas import load_schema

VERSION_1 = Path(__file__).parent / "version1"
BASE = {"format": "ringnet-suite/1", "random": 12, "layers": [3, 4], "max_edges": [3, 4]}
TABLE_1 = [
    ("rand30-3-10-384-d", 30, 384, 4, 6),
    ("rand35-3-10-529-d", 35, 529, 4, 4),
    ("rand35-3-10-529-d", 35, 529, 4, 6),
    ("rand45-5-15-865-d", 45, 865, 4, 6),
    ("rand45-5-15-197-s", 45, 197, 4, 6),
    ("att48-4-10-992-d", 48, 992, 4, 6),
    ("att48-4-10-167-s", 48, 167, 4, 6),
    ("berlin52-5-15-1166-d", 52, 1166, 4, 6),
    ("berlin52-5-15-201-s", 52, 201, 4, 6),
    ("eil76-5-20-2595-d", 76, 2595, 7, 11),
    ("eil76-5-20-281-s", 76, 281, 7, 11),
]


@pytest.fixture
def suite(save):
    """Write BASE with some keys changed or, by None, removed."""
    return lambda **changes: save("suite.json", json.dumps(document(changes), indent=1))


def document(changes):
    return {key: value for key, value in (BASE | changes).items() if value is not None}


def names(path, **arguments):
    return [instance.name for instance in suite_instances(path, **arguments)]


@pytest.mark.parametrize(("seed", "assign", "tail"), [(None, None, ""), (2, "random", "-random-seed2")])
def test_the_paper_suite_has_the_rows_of_table_1(data, seed, assign, tail):
    instances = suite_instances("paper", tsplib_dir=data / "tsplib", seed=seed, assign=assign)
    for instance, (name, nodes, edges, middle, last) in zip(instances, TABLE_1, strict=True):
        assert instance.name == f"{name}-b{middle}-{last}{tail}"
        assert (instance.num_nodes, len(instance.all_edges()[0])) == (nodes, edges)
        assert dict(instance.bounds) == {2: (1, middle), 3: (1, last)}
        assert instance.metric == "euclidean"
    for dense, sparse in zip(instances[3::2], instances[4::2], strict=True):
        assert np.array_equal(sparse.layers, dense.layers)
        assert np.array_equal(sparse.edge_costs, dense.cost(*sparse.edges.T))


def test_tsplib_files_may_be_packed(data, tmp_path):
    for name in ("att48.tsp", "berlin52.tsp", "eil76.tsp"):
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress((data / "tsplib" / name).read_bytes()))
    assert names("paper", tsplib_dir=tmp_path) == names("paper", tsplib_dir=data / "tsplib")


def test_extending_the_paper_suite_replaces_its_settings(data, suite):
    path = suite(extends="paper", random=None, layers=None, max_edges=None, seeds=[1, 2], density="dense")
    expected = [f"{row[0]}-b{row[3]}-{row[4]}-seed{seed}" for row in TABLE_1 if row[0][-1] == "d" for seed in (1, 2)]
    assert names(path, tsplib_dir=data / "tsplib") == expected


def test_missing_tsplib_files_are_named_with_where_to_get_them(tmp_path):
    with pytest.raises(InputError, match=r"att48.tsp, berlin52.tsp, eil76.tsp.*uni-heidelberg.*--tsplib-dir"):
        write_suite("paper", tmp_path / "set", tsplib_dir=tmp_path)
    assert not (tmp_path / "set").exists()


def test_a_grid_gives_every_combination_as_generate_would(suite):
    instances = suite_instances(suite(max_edges=[[3, 4], [2, 2]], density=["dense", 25], seeds=[0, 5]))
    combinations = [(top, edges, seed) for top in ([3, 4], [2, 2]) for edges in (None, 25) for seed in (0, 5)]
    for instance, (top, edges, seed) in zip(instances, combinations, strict=True):
        assert instance == generate(random=12, layers=[3, 4], max_edges=top, edges=edges, seed=seed, name=instance.name)
    assert instances[-1].name == "rand12-3-4-25-s-b2-2-seed5"


def test_grids_override_the_top_level_and_arguments_override_both(suite, save):
    save("town.csv", "id,x,y\n" + "".join(f"{at},{at},{at * at}\n" for at in range(10)))
    path = suite(seeds=[1, 2], distribution="clustered", grids=[{"seeds": 3}, {"source": "town.csv"}])
    assert names(path) == ["clust12-3-4-51-d-b3-4-seed3", *(f"town-3-4-36-d-b3-4-seed{seed}" for seed in (1, 2))]
    assert names(path, seed=0, assign="first") == ["clust12-3-4-51-d-b3-4-first", "town-3-4-36-d-b3-4-first"]


def test_different_instances_cannot_share_a_name(suite):
    with pytest.raises(InputError, match=r'grids entry 2: two instances would be named.*"label"'):
        suite_instances(suite(grids=[{}, {"metric": "att"}]))
    assert len(names(suite(grids=[{}, {}, {"metric": "att", "label": "att"}]))) == 2


def test_a_name_cannot_lead_out_of_the_folder(suite, tmp_path):
    [file] = write_suite(suite(label="/../../up"), tmp_path / "set")
    assert file.resolve().parent == (tmp_path / "set").resolve()
    assert read_instance(file).name.endswith("/../../up")


def test_an_impossible_grid_is_named_and_nothing_is_written(save, tmp_path):
    text = "format: ringnet-suite/1\nlayers: [3, 4]\nmax_edges: [3, 3]\ngrids:\n- {random: 12}\n- {random: 8}\n"
    with pytest.raises(InputError, match=r"suite.yaml, line 6: grids entry 2: .*layer 3 has 1 node"):
        write_suite(save("suite.yaml", text), tmp_path / "set")
    assert not (tmp_path / "set").exists()


def test_an_endless_grid_is_refused(suite):
    with pytest.raises(InputError, match="1,000,000 combinations"):
        suite_instances(suite(random=list(range(12, 1012)), seeds=list(range(1000))))


def test_an_unknown_suite_is_told_the_built_in_ones():
    with pytest.raises(InputError, match=r"papre: no such suite file.*paper"):
        suite_instances("papre")


def test_the_version_1_sample_still_reads():
    assert names(VERSION_1 / "suite.yaml") == [f"clust10-3-3-{m}-b2-3-min2-1-first-seed4-a" for m in ("33-d", "20-s")]


def test_the_schema_accepts_the_shipped_suites_and_knows_every_metric(examples):
    schema = load_schema("suite")
    for path in (*BUILT_IN.values(), examples / "suite.yaml", VERSION_1 / "suite.yaml"):
        jsonschema.validate(yaml.safe_load(path.read_text(encoding="utf-8")), schema)
    assert schema["$defs"]["settings"]["properties"]["metric"]["enum"] == list(METRICS)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"format": None}, '"format" is missing'),
        ({"format": "ringnet-suite/2"}, "a newer ringnet"),
        ({"seed": 1}, 'did you mean "seeds"'),
        ({"seeds": []}, "seeds: the list is empty"),
        ({"seeds": [1.5]}, "seeds entry 1: expected a whole number"),
        ({"source": "a.tsp"}, "not both"),
        ({"random": 0}, "random: must be at least 1"),
        ({"layers": 3}, "layers: expected a list"),
        ({"layers": [3]}, "at least two numbers"),
        ({"layers": [[3, 4], 5]}, "layers entry 2: expected a list"),
        ({"density": "thin"}, "density.*unknown"),
        ({"density": True}, "density: expected a whole number"),
        ({"metric": ["att"]}, "metric: expected text"),
        ({"label": ""}, "label: expected text"),
        ({"extends": "book"}, "extends.*unknown"),
        ({"grids": []}, "grids: the list is empty"),
        ({"grids": [{"name": "a"}]}, "grids entry 1, name: unknown key"),
    ],
)
def test_reader_and_schema_refuse_the_same_faults(suite, changes, reason):
    with pytest.raises(InputError, match=reason) as caught:
        suite_instances(suite(**changes))
    assert "suite.json" in str(caught.value)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document(changes), load_schema("suite"))
