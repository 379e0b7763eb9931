"""Rows, and the steps over edges and trees, beside the formulas of docs/proofs.md worked out on all edges."""

import math
import random
from contextlib import nullcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from enumeration import Model, layered_ids, pair
from oracle import instance_with_required, splits
from specimens import by_geometry, prism_instance

from ringnet import Instance
from ringnet.generator import generate
from ringnet.metrics import METRICS
from ringnet.validator.proof import problem
from ringnet.validator.proof.problem import Problem, ProofCase
from ringnet.validator.proof.rows import read_row
from ringnet.validator.proof.rules import Rejected
from ringnet.validator.proof.steps import ProofStep
from ringnet.validator.proof.tree import _check_step, _sides


def awkward_places(metric, seed):
    """Layers of any size, in clusters of any width, with nodes in one place, at the poles and at antipodes."""
    rng = random.Random(f"{metric} {seed}")
    layers = [k for k in (1, 2, 3) for _ in range(rng.randint(3, 14))]
    if on_earth := metric in ("geo", "haversine"):
        centres, width = [(0, 0, 0), (180, 0, 0), (-180, 0, 0), (0, 90, 0), (90, -90, 0), (12.3, 45.6, 0)], 1
    else:
        width = rng.choice([1e-160, 1e-3, 1, 1, 10, 10, 1e3, 1e15, 1e98])
        centres = [[width * rng.randint(-5, 5) for _ in range(3)] for _ in range(4)]
    centres, spreads = rng.sample(centres, rng.randint(1, 4)), rng.sample([0, 1e-12, 1e-6, 0.25, 1, 9], 2)
    coords = np.array(
        [[own + width * rng.choice(spreads) * rng.randint(-3, 3) for own in rng.choice(centres)] for _ in layers]
    )
    coords[:, 1] = coords[:, 1].clip(-90, 90) if on_earth else coords[:, 1]
    required = [(v, v + 1) for v in range(len(layers) - 1) if seed % 3 == 0 and rng.random() < 0.2]
    shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: (1, 3), 3: (1, 3)}}
    return Instance(**shape, coords=coords, metric=metric, required=required)


class Trial:
    """A step with random multipliers of about the size of the costs, which have up to so many `bits`.

    With `split`, the step lies on some side of a split on each of its `subtour` rows.
    """

    def __init__(self, instance, part, kinds, seed, bits, split=False):
        rng, self.model, self.part = random.Random(seed), Model(instance, layered_ids(instance)), part
        self.layers = range(1, 2) if part == "ring" else range(2, instance.num_layers + 1)
        self.nodes = [v for layer in self.layers for v in self.model.members[layer]]
        costs = {edge: cost for edge, cost in self.model.cost.items() if edge[1] in self.nodes}
        scale = rng.randint(2, bits) - math.frexp(max(costs.values()))[1]
        self.costs = {edge: math.floor(Fraction(cost) * Fraction(2) ** scale) for edge, cost in costs.items()}
        sizes = list(self.costs.values())
        self.prizes = {v: rng.choice(sizes) // rng.choice([1, 2, 2, 2, -3]) + rng.randint(0, 1) for v in self.nodes}
        self.rows, self.splits, self.value, multipliers = [], [], 0, []
        for layer in rng.choices(self.layers, k=rng.randint(0, 3)):
            row = self.model.random_row(rng, rng.choice([k for k in kinds if k in self.model.kinds(layer)]), layer)
            low, high = self.model.limits(row)
            if split and row["kind"] == "subtour":
                at, side = rng.randint(0, high + 1), rng.randrange(2)
                low, high = (at + 1, high) if side else (low, min(at, high))
                self.splits.append(([len(self.rows), at], side))
            ends = zip((1, -1), (low, high), strict=True)
            sign, limit = rng.choice([own for own in ends if own[1] is not None])
            self.rows.append((row, multiplier := sign * rng.choice(sizes)))
            self.value += multiplier * limit
            multipliers.append([len(multipliers), multiplier])
        self.entry = {"scale": scale, "nodes": [*self.prizes.values()], "rows": multipliers}
        self.value += 2 * sum(self.prizes.values())

    def checked(self, unlisted, **more):
        with by_geometry() if unlisted else nullcontext():
            problem = Problem(self.model.instance, self.model.ids, np.array([False]))
        edges = None if unlisted else problem.edges.where(np.isin(problem.edges.v, self.nodes))
        rows = [read_row(problem, row) for row, _ in self.rows]
        case = ProofCase(edges, problem.required)
        for split, side in self.splits:
            case = _sides(problem, rows, case, split)[side]
        return _check_step(ProofStep(problem, rows, case, self.layers, self.entry | more), self.part)

    def is_uplink(self, edge):
        return self.model.layer[edge[0]] != self.model.layer[edge[1]]

    def reduced(self, edge):
        reduced = self.costs[edge] - sum(self.prizes[v] for v in edge[self.is_uplink(edge) :])
        for row, multiplier in self.rows:
            if row["kind"] == "paths":
                reduced += -multiplier // 2 * (self.is_uplink(edge) and self.model.layer[edge[1]] == row["layer"])
            elif row["kind"] == "band":
                reduced -= multiplier * (row["costs"][0] <= self.model.cost[edge] <= row["costs"][1])
            else:
                sets = [row["nodes"]] if "nodes" in row else [row["handle"], *row["teeth"]]
                reduced -= multiplier * sum(set(edge) <= set(members) for members in sets)
        return reduced

    def over_edges(self):
        own = [(edge, self.reduced(edge)) for edge in self.costs]
        within = [r for edge, r in own if not self.is_uplink(edge) and (r < 0 or edge in self.model.required)]
        uplinks = [min([0, *(r for edge, r in own if edge[1] == v and self.is_uplink(edge))]) for v in self.nodes]
        return self.value + sum(within) + sum(uplinks)

    def over_trees(self, special):
        graph = nx.Graph((*edge, {"weight": self.reduced(edge)}) for edge in self.costs)
        tree = sum(own["weight"] for _, _, own in nx.minimum_spanning_edges(graph))
        return self.value + tree + sorted(own["weight"] for own in graph[special].values())[1]


@pytest.mark.parametrize("metric", METRICS)
def test_geometry_finds_every_negative_edge(metric, seeds=range(4)):
    for seed in seeds:
        for part, kinds in [("ring", ["subtour", "comb"]), ("paths", ["paths", "subtour"])]:
            trial = Trial(awkward_places(metric, seed), part, kinds, seed, bits=53)
            wanted, found = trial.over_edges(), trial.checked(True, over="edges")[0]
            assert found <= wanted if trial.model.required else found == wanted
            assert trial.checked(False, over="edges")[0] == wanted


@pytest.mark.parametrize("metric", METRICS)
def test_the_spanning_tree_is_no_dearer_than_kruskals(metric, seeds=range(6)):
    for seed in seeds:
        trial = Trial(awkward_places(metric, seed), "ring", ["edge"], seed, bits=33)
        special = seed % len(trial.nodes)
        wanted, left_out = trial.over_trees(special), -sum(min(multiplier, 0) for _, multiplier in trial.rows)
        assert wanted - left_out <= trial.checked(False, over="trees", special=special)[0] <= wanted
        assert trial.checked(True, over="trees", special=special)[0] <= wanted


@pytest.mark.parametrize("part", ["ring", "paths"])
def test_geometry_takes_a_side_of_a_split_unless_a_set_is_rewarded(part):
    rewarded = []
    for seed in range(24):
        trial = Trial(awkward_places("euc_2d", 3 * seed + 1), part, ["subtour"], seed, bits=53, split=True)
        assert trial.checked(False, over="edges")[0] == trial.over_edges()
        rewarded.append(any(multiplier > 0 for _, multiplier in trial.rows))
        with pytest.raises(Rejected, match="no reward") if rewarded[-1] else nullcontext():
            assert trial.checked(True, over="edges")[0] == trial.over_edges()
    assert set(rewarded) == {False, True}


@pytest.mark.parametrize("seed", range(16))
def test_a_slack_over_edges_keeps_what_the_format_says(seed):
    instance = instance_with_required(seed)
    for part, kinds in [("ring", ["subtour", "comb", "band"]), ("paths", ["subtour", "paths", "band"])]:
        trial = Trial(instance, part, kinds, seed, bits=20, split=True)
        slack = max(1, sorted(map(trial.reduced, trial.costs))[-2] + seed % 2)
        value, case = trial.checked(False, over="edges", slack=slack)
        kept = {e for e in trial.costs if trial.reduced(e) < slack or trial.is_uplink(e) or e in trial.model.required}
        assert value == trial.over_edges()
        assert set(map(pair, case.edges.u.tolist(), case.edges.v.tolist())) == kept


@pytest.mark.parametrize("make", [instance_with_required, prism_instance])
def test_each_row_has_the_range_of_the_format(make):
    for seed in range(12):
        instance, rng = make(seed), random.Random(seed)
        model = Model(instance, layered_ids(instance))
        problem = Problem(instance, model.ids, np.array([False]))
        for row in (model.random_row(rng, kind, k) for k in model.members for kind in model.kinds(k) * 3):
            derived = read_row(problem, row)
            assert (derived.low, derived.high) == model.limits(row), row


@pytest.mark.parametrize("bounds", [(1, 1), (1, 2), (2, 3), (1, 4), (3, 7), (1, 99)])
def test_no_split_of_a_layer_into_paths_has_more_edges_in_a_set_than_its_subtour_row(bounds):
    """A path has the most edges inside a set if it visits the set's nodes one after the other."""
    layers, own = [1] * 3 + [2] * 2 + [3] * 8, tuple(range(5, 13))
    instance = Instance(ids=range(13), layers=layers, bounds={2: (1, 1), 3: bounds}, edges=[])
    problem = Problem(instance, [*range(13)], np.array([False]))
    for count in range(1, len(own) + 1):
        inside = set(own[:count])
        most = max(sum(max(0, len(inside.intersection(path)) - 1) for path in paths) for paths in splits(own, *bounds))
        limit = read_row(problem, {"kind": "subtour", "nodes": [*inside]}).high
        assert limit == most if bounds[0] == 1 else limit >= most


def test_a_small_part_of_a_large_dense_instance_has_exactly_its_edges_listed(monkeypatch):
    instance = generate(random=45, layers=[30, 3, 5], max_edges=[2, 2, 3])
    ids, never = layered_ids(instance), np.zeros(1, dtype=bool)
    wanted = problem.Problem(instance, ids, never).edges_of("paths")
    monkeypatch.setattr(problem, "MOST_LISTED_EDGES", len(wanted.u) + 1)
    large = problem.Problem(instance, ids, never)
    assert large.edges is None and large.edges_of("ring") is None
    assert sorted(zip(*large.edges_of("paths"), strict=True)) == sorted(zip(*wanted, strict=True))
