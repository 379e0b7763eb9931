"""The schemas and the readers give the same answer on every small change to a valid file."""

import json
from copy import deepcopy

import pytest
import yaml
from jsonschema import Draft202012Validator

from ringnet import InputError, read_instance, read_solution
from ringnet.metrics import METRICS
from ringnet.schemas import load_schema

READERS = {"instance": read_instance, "solution": read_solution}
REMOVED = object()
VALUES = [REMOVED, None, True, -1, 0, 2, 2.0, 2.5, 1e200, "", "word", "haversine", "euc_3d", [], [1, 2], {}]

# Relations between entries, which a JSON Schema cannot state. Each schema's description lists them.
BEYOND_SCHEMAS = (
    *("listed twice", "bounds twice", "not among the nodes", "to itself", "not neighbours"),
    *("has no nodes", "has no bounds", "max: must be at least", "not an edge of the instance"),
)


def trails(value, trail=()):
    """The places in a document. Of a list, the first entry and the last stand for all."""
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else sorted({0, len(value) - 1}):
            yield (*trail, step)
            yield from trails(value[step], (*trail, step))
        if isinstance(value, dict):
            yield (*trail, "z")


def changed(document, trail, value):
    parent = document = deepcopy(document)
    for step in trail[:-1]:
        parent = parent[step]
    if value is not REMOVED:
        parent[trail[-1]] = value
    elif trail[-1] != "z":
        del parent[trail[-1]]
    return document


@pytest.mark.filterwarnings("ignore:.*z is ignored")
@pytest.mark.parametrize(
    "form", ["instance-marked", "instance-sparse", "instance-dense", "solution-paths", "solution-edges"]
)
def test_schema_and_reader_agree(form, samples, saved):
    kind = form.partition("-")[0]
    document = json.loads((samples / f"{kind}-{2 if form == 'instance-marked' else 1}.json").read_bytes())
    if form == "instance-dense":
        del document["edges"]
    if form == "solution-edges":
        document = {"edges": [[1, 2], [2, "a"]]}
    schema = Draft202012Validator(load_schema(kind))
    outcomes = set()
    for trail in trails(document):
        for value in VALUES:
            mutant = changed(document, trail, value)
            try:
                READERS[kind](saved("mutant.json", json.dumps(mutant)))
                refusal = None
            except InputError as error:
                refusal = str(error)
            if not (refusal and any(cause in refusal for cause in BEYOND_SCHEMAS)):
                assert schema.is_valid(mutant) == (refusal is None), (trail, value, refusal)
                outcomes.add(refusal is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_version_1_samples_fit(kind, suffix, samples):
    Draft202012Validator.check_schema(load_schema(kind))
    Draft202012Validator(load_schema(kind)).validate(yaml.safe_load((samples / f"{kind}-1.{suffix}").read_bytes()))


def test_the_schema_lists_every_metric():
    assert load_schema("instance")["properties"]["metric"]["enum"] == list(METRICS)


def test_an_unknown_schema():
    with pytest.raises(ValueError, match=r"choose from .*instance"):
        load_schema("instances")
