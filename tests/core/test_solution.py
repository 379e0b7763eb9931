import pickle

import pytest

from ringnet import InputError, Path, Solution

DESIGN = Solution(ring=[1, 2, "3"], paths=[Path(2, [1, 2], ["a", "b"])], cost=4)
EDGES = [[1, 2], [2, 3], [3, 1], [1, "a"], ["a", "b"], ["b", 2]]


def test_ring_and_paths_imply_the_edges():
    assert DESIGN.edges.tolist() == EDGES


def test_repeated_edges_are_kept_for_the_validator():
    assert Solution(edges=[(1, 2), (2, 1)]).edges.tolist() == [[1, 2], [2, 1]]
    assert Solution(ring=[1, 2], paths=[]).edges.tolist() == [[1, 2], [2, 1]]


def test_the_two_forms_agree_in_any_order_and_direction():
    assert Solution(ring=DESIGN.ring, paths=DESIGN.paths, edges=[e[::-1] for e in EDGES[::-1]], cost=4) == DESIGN


@pytest.mark.parametrize("edges", [EDGES[1:], [*EDGES, [2, 1]]], ids=["missing", "repeated"])
def test_the_two_forms_must_agree(edges):
    with pytest.raises(InputError, match="disagree: edge 1-2"):
        Solution(ring=DESIGN.ring, paths=DESIGN.paths, edges=edges)


def test_replace_swaps_one_form_for_the_other():
    listed = DESIGN.replace(edges=EDGES[:2])
    assert (listed.ring, listed.paths, listed.cost, listed.edges.tolist()) == (None, None, 4, EDGES[:2])
    assert listed.replace(ring=DESIGN.ring, paths=DESIGN.paths) == DESIGN


@pytest.mark.parametrize("solution", [DESIGN, Solution(edges=EDGES), Solution(edges=[])])
def test_immutable_and_picklable(solution):
    copy = pickle.loads(pickle.dumps(solution))
    assert copy == solution and hash(copy) == hash(solution)
    assert not copy.edges.flags.writeable
    with pytest.raises(AttributeError):
        copy.cost = 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs ring and paths, or edges"),
        ({"edges": [(1, 2, 3)]}, "two ends"),
        ({"edges": EDGES, "status": "best"}, "optimal"),
        ({"edges": EDGES, "lower_bound": float("nan")}, "lower_bound must be a finite number"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        Solution(**arguments)
