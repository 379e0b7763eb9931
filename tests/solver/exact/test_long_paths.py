import math

import pytest
from oracle import awkward_instance, dear_instance, exact_optimum, instance_with_required
from truth import faults

from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.solver.builtin.stages import Stages
from ringnet.solver.engine.exact import long_paths
from ringnet.validator import check_proof


@pytest.fixture
def always(monkeypatch):
    """Every path counts as long, and the tree over edges goes on to its end."""
    monkeypatch.setattr(long_paths, "LONG", 0)
    monkeypatch.setattr(long_paths.EdgeTree, "promising", property(lambda tree: not (tree.finished or tree.given_up)))


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("make", [awkward_instance, instance_with_required, dear_instance])
def test_the_tree_over_edges_proves_nothing_false(make, seed, always, monkeypatch):
    instance = make(seed)
    assert not faults(instance, solve(instance, "exact", iterations=0, proof=True))
    monkeypatch.setattr(Stages, "prove_paths", lambda *_: None)
    alone, best = solve(instance, "exact", iterations=0, proof=True), exact_optimum(instance)
    proved = check_proof(instance, alone.proof)
    assert not proved.rejected
    assert best is None or (alone.lower_bound or 0) <= proved.bound <= best


@pytest.mark.parametrize("seed", range(3))
def test_edges_and_columns_prove_the_same_optimum(seed, monkeypatch):
    instance = generate(random=45, layers=[3, 3], max_edges=[2, 14], metric="euc_2d", seed=seed)
    monkeypatch.setattr(long_paths, "LONG", math.inf)
    by_columns = solve(instance, "exact")
    monkeypatch.setattr(long_paths, "LONG", 0)
    result = solve(instance, "exact", iterations=0, proof=True)
    assert result.cost == by_columns.cost == check_proof(instance, result.proof).bound


def test_long_routes_are_proved_at_their_published_optimum_without_columns(data, monkeypatch):
    file = sorted((data / "xml100").glob("XML100_???6_*.vrp"))[2]
    monkeypatch.setattr(Stages, "prove_paths", lambda *_: None)
    instance, published = generate(file), float(file.with_suffix(".sol").read_text().split("Cost")[1])
    result = solve(instance, "exact", proof=True)
    assert result.cost == check_proof(instance, result.proof).bound == published
