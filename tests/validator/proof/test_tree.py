"""How the bounds of steps, sides and trees combine, on instances whose designs all cost the same."""

from fractions import Fraction
from itertools import combinations

import pytest
from enumeration import document

from ringnet import Instance
from ringnet.validator import Proved, check_proof

LAYERS = [1] * 3 + [2] * 2 + [3] * 2
EDGES = [(u, v) for u, v in combinations(range(7), 2) if LAYERS[v] - LAYERS[u] <= 1]
BAND, EDGE = {"kind": "band", "costs": [0, 99]}, {"kind": "edge", "nodes": [0, 1]}
INSIDE = {"kind": "subtour", "nodes": [3, 4]}


def proved(cost, rows=(), **trees):
    """Every design has three edges in the ring and six others."""
    shape = {"ids": range(7), "layers": LAYERS, "bounds": {2: (1, 1), 3: (1, 1)}}
    return check_proof(
        Instance(**shape, edges=EDGES, edge_costs=[cost] * len(EDGES)), document(range(7), rows, **trees)
    )


def step(nodes, *rows, scale=0, **more):
    return {"over": "edges", "scale": scale, "nodes": nodes, "rows": list(rows), **more}


def leaf(*steps):
    return {"steps": list(steps)}


def test_designs_set_aside_count_at_the_bound_plus_the_slack():
    """The slack removes all edges, so the second step could show anything."""
    assert proved(10, ring=[leaf(step([1, 0, 0], slack=5), step([99] * 3))]).bound == 2 + 5


@pytest.mark.parametrize(("at", "bound"), [(1, 20), (2, 30), (3, 30), (4, 20)])
def test_the_sides_of_a_split_leave_no_number_out(at, bound):
    """With x edges, the lower side shows 60 - 10x, and the upper side 10x."""
    sides = leaf(step([10] * 3, [0, -10])), leaf(step([0] * 3, [0, 10]))
    assert proved(10, [BAND], ring=[{"split": [0, at]}, *sides]).bound == bound


@pytest.mark.parametrize(("at", "bound"), [(0, 40), (1, 30)])
def test_a_split_gives_a_subtour_row_a_lower_limit(at, bound):
    """With x edges inside the set, the lower side shows 40 - 10x, and the upper side 30 + 10x."""
    sides = leaf(step([10, 10, 0, 0], [0, -10])), leaf(step([5, 5, 5, 5], [0, 10]))
    assert proved(10, [INSIDE], paths=[{"split": [0, at]}, *sides]).bound == bound


@pytest.mark.parametrize(
    ("lower", "upper"), [(leaf(step([0] * 4, [0, 1])), {}), ({}, leaf(step([0] * 4, [1, 1])))], ids=["side", "twin"]
)
def test_the_lower_limit_is_only_that_of_the_upper_side_and_of_that_row(lower, upper):
    assert 'rule "sign"' in proved(10, [INSIDE, INSIDE], paths=[{"split": [0, 0]}, lower, upper]).rejected


def test_a_split_does_not_reach_into_the_other_tree():
    trees = {"ring": [{"split": [0, 0]}, {}, {}], "paths": [leaf(step([0] * 4, [0, 1]))]}
    assert 'paths node 0, rule "sign"' in proved(10, [INSIDE], **trees).rejected


@pytest.mark.parametrize(
    ("part", "nodes", "steps"),
    [
        ("ring", [3, 4], [step([0] * 3, [0, 1])]),
        ("ring", [0, 1], [step([0] * 3, [0, 1], over="trees", special=0)]),
        ("paths", [0, 1], [step([0] * 4, [0, 1])]),
        ("paths", [3, 4], [step([0] * 4, [0, 1], over="paths")]),
        ("paths", [3, 4], [step([0] * 4, over="paths", slack=99, list=True), step([0] * 4, [0, 1], over="paths")]),
    ],
)
def test_a_subtour_row_stands_only_over_the_edges_of_its_part(part, nodes, steps):
    tree = [{"split": [0, 0]}, {}, leaf(*steps)]
    assert 'node 2, rule "kind"' in proved(10, [INSIDE | {"nodes": nodes}], **{part: tree}).rejected


@pytest.mark.parametrize("nodes", [[2, 3], [3, 2], [4, 5]])
def test_a_subtour_row_lies_in_one_layer(nodes):
    assert 'rule "layer"' in proved(10, [INSIDE | {"nodes": nodes}]).rejected


def test_a_split_of_an_edge_above_zero_removes_nothing():
    sides = [leaf(step([20] * 3))] * 2
    assert proved(10, [EDGE], ring=[{"split": [0, 1]}, *sides]).bound == 30


@pytest.mark.parametrize(("cost", "bound"), [(1, 1), (1.5, Fraction(1, 2))])
def test_only_whole_costs_round_a_bound_up(cost, bound):
    assert proved(cost, ring=[leaf(step([1, 0, 0], scale=2))]).bound == bound


def test_costs_are_rounded_down_in_a_band_too():
    sides = [leaf(step([2] * 3, [0, -1])), leaf(step([0] * 3, [0, 1]))]
    assert proved(1.5, [BAND], ring=[{"split": [0, 3]}, *sides]).bound == 3


@pytest.mark.parametrize("cost", [0, 2])
def test_a_design_with_more_edges_than_nodes_is_not_taken_for_none(cost):
    trees = {"ring": [leaf(step([cost // 2] * 3))], "paths": [leaf(step([cost // 2] * 4))]}
    rows = [{"kind": "paths", "layer": layer} for layer in (2, 3)]
    trees["paths"][0]["steps"][0]["rows"] = [[0, cost], [1, cost]]
    assert proved(cost, rows, **trees) == Proved(Fraction(9 * cost))


def test_what_the_ends_pay_is_taken_off_the_bound():
    assert proved(1, paths=[leaf(step([5, 0, 0, 0], over="paths", ends=[2, 0, 0, 0]))]).bound == 3
