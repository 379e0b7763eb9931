"""The checker's pricing beside the enumeration of all paths, under random rows, multipliers, hints and splits."""

import random
from collections import Counter
from functools import cache
from itertools import count

import numpy as np
import pytest
from enumeration import Model, document, layered_ids
from oracle import awkward_instance, instance_with_required
from prover import random_memory
from specimens import by_geometry, dense_instance

from ringnet.generator import generate
from ringnet.metrics import METRICS
from ringnet.validator import check_proof
from ringnet.validator.proof import pricing, tree

SCALE = 6


@cache
def root(make, seed, most=1500):
    """The first instance from a seed on that has some paths, but not too many."""
    for instance in map(make, count(seed, 1000)):
        case = Model(instance, layered_ids(instance)).root("paths", most=most)
        if case and case.columns:
            return case


class Trial:
    """A proof with one leaf of interest, and the case that it stands for."""

    def __init__(self, case, seed):
        self.case, self.rng, self.model = case, random.Random(seed), case.model
        self.layers = list(self.model.instance.bounds)
        self.rows = [{"kind": "paths", "layer": layer} for layer in self.layers]
        self.before, self.steps, self.after = [], [], []

    def new_row(self, kinds):
        layer = self.rng.choice(self.layers)
        kind = self.rng.choice([kind for kind in kinds if kind in self.model.kinds(layer)])
        self.rows.append(self.model.random_row(self.rng, kind, layer))
        return len(self.rows) - 1

    def split(self):
        number, side = self.new_row(["edge", "together"]), self.rng.randrange(2)
        self.before += [{"steps": self.steps, "split": [number, 0]}, *[{}] * side]
        self.after += [{}] * (1 - side)
        self.case, self.steps = self.case.sides(self.rows, number, 0)[side], []

    def step(self, kinds=("edge", "band"), sets=(), **more):
        """Add a step whose least reduced cost is 0 in each layer. Returns the entries of the `paths` rows."""
        rng, size = self.rng, 1 + int(np.median(list(self.model.cost.values())) * 2**SCALE)
        step = {
            "over": "paths",
            "scale": SCALE,
            "nodes": [rng.randint(0, 2 * size) for _ in self.case.nodes],
            "rows": [],
        }
        kinds = ["capacity", "rank1", "rank1", *kinds, *(sets or rng.choice([["link"], ["link", "link", "together"]]))]
        for number in (self.new_row(kinds) for _ in range(12 if sets else rng.choice([0, 3, 8]))):
            signs = [
                sign
                for sign, limit in zip((1, -1), self.case.limits(self.rows, number), strict=True)
                if limit is not None
            ]
            step["rows"].append([number, rng.choice(signs) * rng.randint(1, 2 * size)])
        if rng.random() < 0.3:
            step["ends"] = [rng.randint(0, size) for _ in self.case.nodes]
        hints = {"memory": random_memory(rng, self.case), "watched": rng.randint(0, 4), "elementary": True}
        self.steps.append(step | hints | more)
        return self.case.settle(self.rows, self.steps[-1])

    def slack(self):
        """Give the last step a slack at or just above the reduced cost of some path."""
        reduced = self.case.reduced(self.rows, self.steps[-1]).tolist()
        self.steps[-1]["slack"] = max(1, self.rng.choice(reduced or [0]) + self.rng.randrange(2))

    def check(self):
        paths = [*self.before, {"steps": self.steps}, *self.after]
        return check_proof(self.model.instance, document(self.model.ids, self.rows, paths=paths))

    def refuses_one_unit_more(self, entries):
        for entry in entries:
            entry[1] += 1
            assert 'rule "pricing"' in str(self.check().rejected)
            entry[1] -= 1

    def has_listed(self, listed):
        wanted, found = {}, {}
        for column, cost in zip(self.case.columns, self.case.costs(SCALE).tolist(), strict=True):
            wanted.setdefault((column.hubs, frozenset(column.nodes)), []).append(cost)
        for hubs, paths in listed.items():
            first = self.model.members[self.model.layer[hubs[0]] + 1][0]
            for nodes, cost in zip(paths.nodes, paths.cost.tolist(), strict=True):
                found.setdefault((hubs, frozenset((nodes[nodes >= 0] + first).tolist())), []).append(cost)
        assert {key: min(costs) for key, costs in found.items()} == {key: min(costs) for key, costs in wanted.items()}


@pytest.fixture
def left(monkeypatch):
    """The cases that the checker's steps leave."""
    cases, check = [], tree._check_step

    def spy(step, part):
        value, case = check(step, part)
        cases.append(case)
        return value, case

    monkeypatch.setattr(tree, "_check_step", spy)
    return cases


@pytest.mark.parametrize("seed", range(24))
def test_it_rejects_exactly_when_a_path_is_negative(seed):
    for draw in range(3):
        trial = Trial(root(awkward_instance, seed), f"{seed} {draw}")
        for _ in range(draw):
            trial.split()
        entries = trial.step()
        assert trial.check().rejected is None
        trial.refuses_one_unit_more(entries)


@pytest.mark.parametrize("seed", range(8))
def test_so_it_does_when_the_labels_outgrow_their_space(seed, monkeypatch):
    """Paths are then grown from one first node at a time."""
    make = pricing.Pricing._work_space
    monkeypatch.setattr(
        pricing.Pricing, "_work_space", lambda own, size: make(own, size if hasattr(own, "_work") else 2)
    )
    monkeypatch.setattr(pricing, "MANY_LABELS", 2)
    test_it_rejects_exactly_when_a_path_is_negative(seed)


@pytest.mark.parametrize("seed", range(24))
def test_no_hint_hides_a_negative_path_and_full_memory_is_exact(seed):
    for draw in range(3):
        trial = Trial(root(awkward_instance, seed), f"hints {seed} {draw}")
        entries = trial.step(
            elementary=False, memory=[trial.model.members[trial.model.layer[v]] for v in trial.case.nodes]
        )
        assert trial.check().rejected is None
        trial.refuses_one_unit_more(entries[-1:])
        trial.steps[-1]["memory"] = random_memory(trial.rng, trial.case)
        for row in trial.rows:
            row["memory"] = row.get("memory", [])[::2]
        trial.refuses_one_unit_more(entries[-1:])


@pytest.mark.parametrize("seed", range(24))
def test_a_slack_keeps_every_path_below_it(seed, left):
    for draw in range(3):
        trial = Trial(root(awkward_instance, seed), f"slack {seed} {draw}")
        trial.step()
        trial.slack()
        assert trial.check().rejected is None
        below = trial.case.keeping(trial.case.reduced(trial.rows, trial.steps[-1]) < trial.steps[-1]["slack"]).columns
        assert {column.hubs for column in below} <= left[-1].pairs
        edges = set(zip(left[-1].edges.u.tolist(), left[-1].edges.v.tolist(), strict=True))
        assert {edge for column in below for edge in column.edges} <= edges


@pytest.mark.parametrize("seed", range(30))
def test_the_list_is_that_of_the_definition_and_is_priced_exactly(seed, left):
    trial = Trial(root(instance_with_required if seed % 3 == 0 else awkward_instance, seed), f"list {seed}")
    trial.split()
    trial.step(["edge"], list=True)
    for _ in range(2):
        trial.slack()
        trial.case = trial.case.listing(trial.rows, trial.steps[-1])
        assert trial.check().rejected is None
        trial.has_listed(left[-1].listed)
        trial.split()
        entries = trial.step([])
        assert trial.check().rejected is None
        trial.refuses_one_unit_more(entries)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_list_that_comes_in_several_batches_has_the_paths_of_all(seed, left, monkeypatch):
    """The labels of one pair of hubs do not fit their space, though those from any one first node do."""
    trial, batches = Trial(root(long_paths, seed, 2000), f"batches {seed}"), Counter()
    trial.step(["edge"], list=True, slack=2**40)
    make, below = pricing.Pricing._work_space, pricing.Pricing.paths_below

    def counted(*arguments, listing):
        for pair, paths in below(*arguments, listing=listing):
            batches[pair] += listing
            yield pair, paths

    monkeypatch.setattr(pricing.Pricing, "paths_below", counted)
    monkeypatch.setattr(pricing.Pricing, "_work_space", lambda own, _: make(own, 256))
    monkeypatch.setattr(pricing, "MOST_LABELS", 256)
    assert trial.check().rejected is None
    assert max(batches.values()) == 6
    trial.has_listed(left[-1].listed)


def long_paths(seed):
    """Six nodes in the last layer, on paths of up to six."""
    least, most = [(1, 5), (1, 4), (2, 5), (1, 3), (2, 3), (3, 5)][seed % 6]
    return generate(random=11, layers=[3, 2], min_edges=[1, least], max_edges=[1, most], seed=seed)


@pytest.mark.parametrize("seed", range(18))
def test_labels_from_the_other_end_cut_off_no_path(seed, left):
    """They serve the last layer under `rank1` rows. With little memory, the multipliers must leave room for walks."""
    for draw in range(4):
        trial = Trial(root(long_paths, seed, 2000), f"ends {seed} {draw}")
        memory = [trial.model.members[trial.model.layer[v]] for v in trial.case.nodes]
        entries = trial.step(["edge"], ["rank1", "rank1", "link"], elementary=False, memory=memory)
        trial.refuses_one_unit_more(entries[-1:])
        if draw % 2:
            trial.steps[-1]["memory"] = random_memory(trial.rng, trial.case)
            for row in trial.rows:
                row["memory"] = row.get("memory", [])[::2]
            trial.refuses_one_unit_more(entries[-1:])
            entries[-1][1] -= 10**9
        trial.steps[-1]["list"] = True
        trial.slack()
        trial.case = trial.case.listing(trial.rows, trial.steps[-1])
        assert trial.check().rejected is None
        trial.has_listed(left[-1].listed)


@pytest.mark.parametrize("seed", range(2 * len(METRICS)))
@by_geometry()
def test_the_sieve_rejects_exactly_when_a_path_is_negative(seed):
    for draw in range(2):
        trial = Trial(root(dense_instance, seed), f"sieve {seed} {draw}")
        entries = trial.step(["edge"], watched=draw)
        assert trial.check().rejected is None
        trial.refuses_one_unit_more(entries)


def wide_ring(seed):
    """Six hubs for four nodes of layer 2, some of which have a required uplink."""
    instance = generate(random=13, layers=[6, 4], max_edges=[2, 2], seed=seed)
    ring, below = instance.layer_nodes(1), instance.layer_nodes(2)
    return instance.replace(required=[(ring[seed % 6], below[0])] if seed % 2 else None)


@pytest.mark.parametrize("seed", range(16))
def test_a_large_ring_is_priced_on_few_uplinks_and_misses_no_path(seed, left, monkeypatch):
    monkeypatch.setattr(pricing, "FEW_RING_NODES", 0)
    trial = Trial(root(wide_ring, seed), f"wide {seed}")
    trial.split()
    entries = trial.step(["edge"] * 6 + ["band"])
    assert trial.check().rejected is None
    trial.refuses_one_unit_more(entries)

    trial.slack()
    assert trial.check().rejected is None
    below = trial.case.keeping(trial.case.reduced(trial.rows, trial.steps[-1]) < trial.steps[-1]["slack"]).columns
    kept = set(zip(left[-1].edges.u.tolist(), left[-1].edges.v.tolist(), strict=True))
    assert {edge for column in below for edge in column.edges} <= kept
    assert sum(u < 6 for u, _ in kept) >= 6 * 4 - 1  # all uplinks to the ring, but one that the split may remove

    trial.steps = []
    trial.step(["edge"] * 6, list=True)
    trial.slack()
    trial.case = trial.case.listing(trial.rows, trial.steps[-1])
    assert trial.check().rejected is None
    entries = trial.step([])
    assert trial.check().rejected is None
    trial.refuses_one_unit_more(entries)
