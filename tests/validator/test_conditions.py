import tracemalloc

import numpy as np
import pytest
from town import COST, DESIGN, edited, one_long_path, town

from ringnet import InputError, Path, Solution, read_instance, read_solution
from ringnet.validator import CONDITIONS, structure, validate

CASES = {
    "open ring": ([(1, 6)], [], [("i", {1}), ("i", {6})]),
    "chord": ([], [(1, 4)], [("i", {1}), ("i", {4})]),
    "ring skips a node": ([(5, 6), (6, 1)], [(5, 1)], [("i", {6})]),
    "two rings": ([(3, 4), (6, 1)], [(1, 3), (4, 6)], [("i", {1, 2, 3}), ("i", {4, 5, 6})]),
    "branch": ([(14, 15)], [(13, 15)], [("ii", {12, 13, 14, 15})]),
    "cycle": ([(10, 16), (11, 18)], [(16, 18)], [("ii", {16, 17, 18})]),
    "cycle with uplinks": ([], [(16, 18)], [("ii", {16, 17, 18})]),
    "node left out": ([(16, 17), (17, 18)], [(16, 18)], [("ii", {17})]),
    "missing uplink": ([(7, 12)], [], [("iii", {12})]),
    "second uplink": ([], [(8, 12)], [("iii", {12, 7, 8})]),
    "inner uplink": ([], [(8, 13)], [("iii", {13, 8})]),
    "both uplinks at one end": ([(9, 15)], [(9, 12)], [("iii", {12, 7, 9}), ("iii", {15})]),
    "one hub": ([(11, 18)], [(10, 18)], [("iii", {16, 17, 18, 10})]),
    "one hub on the ring": ([(5, 11)], [(3, 11)], [("iii", {10, 11, 3})]),
    "hubs on two paths": ([(11, 18)], [(8, 18)], [("iv", {16, 17, 18, 10, 8})]),
    "too long": ([(9, 15), (10, 16), (16, 17)], [(15, 16), (9, 16), (10, 17)], [("v", {12, 13, 14, 15, 16})]),
    "one-node path": ([(16, 17)], [(11, 16), (10, 17)], [("v", {16})]),
    "unknown node": ([], [(1, "x")], [("edges", {1, "x"})]),
    "repeated edge": ([], [(2, 1)], [("edges", {1, 2})]),
    "loop": ([], [(8, 8)], [("edges", {8})]),
    "skips a layer": ([], [(1, 13)], [("edges", {1, 13})]),
    "several at once": (
        [(1, 6), (11, 18)],
        [(8, 18), (8, 13)],
        [("i", {1}), ("i", {6}), ("iii", {13, 8}), ("iv", {16, 17, 18, 10, 8})],
    ),
}


@pytest.mark.parametrize(("remove", "add", "expected"), CASES.values(), ids=CASES)
def test_a_fault_is_named_with_its_nodes(remove, add, expected):
    verdict = validate(town(), edited(remove, add))
    assert not verdict.feasible
    assert [(violation.condition, set(violation.nodes)) for violation in verdict.violations] == expected
    for violation in verdict.violations:
        assert all(str(node) in violation.message for node in violation.nodes)
        assert verdict.conditions[violation.condition] == "violated"


def test_a_message_says_what_to_fix():
    (violation,) = validate(town(), edited([(11, 18)], [(8, 18)])).violations
    assert (
        str(violation) == "(iv) layer-3 path 16-17-18: hubs 10 and 8 lie on different layer-2 paths (10-11 and 7-8-9)"
    )


def test_a_feasible_design_passes():
    verdict = validate(town(), DESIGN.replace(cost=COST))
    assert verdict.feasible and verdict.cost == pytest.approx(COST)
    assert verdict.violations == verdict.notes == ()
    assert set(verdict.conditions.values()) == {"passed"}


def test_what_cannot_be_judged_is_not_called_passed():
    assert validate(town(), edited(add=[(16, 18)])).unchecked == ("iii", "iv", "v", "cost")
    assert validate(town(), edited([(7, 12)], cost=1)).unchecked == ("iv",)


def test_a_missing_required_edge_makes_a_design_infeasible():
    verdict = validate(town(required=[(0, 1), (11, 7)]), DESIGN)
    (fault,) = verdict.violations
    assert str(fault) == "(required) required edge 8-12 is missing from the design"
    assert not verdict.feasible and fault.nodes == (8, 12) and "requires" in CONDITIONS[fault.condition]


def test_a_path_below_min():
    verdict = validate(town(bounds={2: (2, 2), 3: (1, 3)}), DESIGN)
    assert [str(fault) for fault in verdict.violations] == ["(v) layer-2 path 10-11 has 1 edge; it needs at least 2"]


def test_two_nodes_make_no_ring():
    verdict = validate(town(layers=[1] * 2 + [2] * 9 + [3] * 7), Solution(ring=[1, 2]))
    assert "(i) layer 1 has 2 nodes; a ring needs 3" in map(str, verdict.violations)


def test_no_edges_at_all():
    verdict = validate(town(), Solution(edges=[]))
    assert verdict.cost == 0
    assert [fault.nodes for fault in verdict.violations] == [(node,) for node in range(1, 19)]


def test_an_edge_that_a_sparse_instance_lacks_is_one_fault_and_has_no_cost():
    verdict = validate(town(edges=DESIGN.edges[1:].astype(int) - 1), DESIGN.replace(cost=COST))
    assert [str(fault) for fault in verdict.violations] == ["(edges) edge 1-2 is not among the instance's edges"]
    assert verdict.cost is None and not verdict.feasible


def test_the_stated_grouping_is_not_believed():
    honest = DESIGN.paths[:3]
    assert validate(town(), DESIGN.replace(paths=[*honest, Path(2, (10, 11), [16, 17, 18])])).feasible
    assert not validate(town(), DESIGN.replace(paths=[*honest, Path(2, (1, 2), [16, 17, 18])])).feasible


@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1, 1e9])
@pytest.mark.parametrize(("factor", "false"), [(1 + 1e-8, False), (1 + 2e-6, True), (1 - 2e-6, True), (0, True)])
def test_the_cost_tolerance_is_scale_free(scale, factor, false):
    verdict = validate(town(coords=town().coords * scale), DESIGN.replace(cost=COST * scale * factor))
    assert verdict.feasible
    assert [fault.condition for fault in verdict.violations] == ["cost"] * false


@pytest.mark.parametrize(("claim", "false"), [(0, False), (1e-12, True)])
def test_a_free_design_costs_exactly_nothing(claim, false):
    assert len(validate(town(coords=np.zeros((18, 2))), DESIGN.replace(cost=claim)).violations) == false


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"lower_bound": COST + 1}, "is false"),
        ({"lower_bound": COST - 1, "status": "optimal"}, "does not follow"),
        ({"instance": "city"}, 'for instance "city", not "town"'),
    ],
)
def test_a_doubtful_claim_gets_a_note(claims, words):
    verdict = validate(town(), DESIGN.replace(**claims))
    assert not verdict.violations
    assert words in verdict.notes[0]


@pytest.mark.parametrize(("shift", "remedy"), [(-1, "add 1 to"), (1, "subtract 1 from")])
@pytest.mark.parametrize("design", [DESIGN, edited([(7, 12)])])
def test_ids_off_by_one_get_a_hint(design, shift, remedy):
    verdict = validate(town(), Solution(edges=design.edges + shift))
    (hint,) = verdict.notes
    assert not verdict.feasible
    assert "off by one" in hint and remedy in hint
    assert ("the design is feasible" in hint) == (design is DESIGN)


@pytest.mark.parametrize("wrong", [0, "x"])
def test_one_wrong_id_gets_no_hint(wrong):
    assert validate(town(), edited([(17, 18), (11, 18)], [(17, wrong), (11, wrong)])).notes == ()


def test_structure_recovers_ring_and_paths_and_keeps_the_claims():
    shuffled = np.random.default_rng(0).permutation(DESIGN.edges)[:, ::-1]
    assert structure(town(), Solution(edges=shuffled, status="optimal")) == DESIGN.replace(status="optimal")


def test_structure_refuses_an_infeasible_design():
    with pytest.raises(InputError, match=r"\(iii\)"):
        structure(town(), edited([(7, 12)]))


def test_a_long_path_needs_no_recursion_and_linear_memory():
    instance, design = one_long_path(20_000)
    tracemalloc.start()
    verdict = validate(instance, design)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert verdict.feasible and verdict.cost == 2 * 19_999
    assert peak < 500 * instance.num_nodes
    assert structure(instance, Solution(edges=design.edges)) == design
    (fault,) = validate(instance.replace(bounds={2: (1, 1), 3: (1, 5)}), design).violations
    assert len(fault.nodes) == 20_000 and len(fault.message) < 120


def test_the_reference_designs_pass_at_their_costs(data):
    files = sorted((data / "reference").glob("*.solution.yaml"))
    assert len(files) == 10
    for file in files:
        solution = read_solution(file)
        verdict = validate(read_instance(file.with_name(file.name.replace(".solution", ""))), solution)
        assert verdict.feasible and verdict.violations == verdict.notes == ()
        assert verdict.cost == pytest.approx(solution.cost, abs=1e-6)
