import tracemalloc

import oracle
import pytest

from ringnet import InputError
from ringnet.solver import solve
from ringnet.solver.flow import export, relaxation
from ringnet.solver.flow.model import build_model
from ringnet.solver.flow.size import check_size, model_size


def coefficients(instance):
    return sum(family.matrix.nnz for family in build_model(instance).families)


@pytest.mark.parametrize("seed", range(10))
def test_the_estimate_is_never_too_low(seed):
    instance = oracle.awkward_instance(seed)
    assert coefficients(instance) <= model_size(instance)


def test_the_estimate_is_close_and_the_same_for_listed_edges(dense):
    instance = dense((5, 15, 25))
    assert coefficients(instance) <= model_size(instance) <= 1.1 * coefficients(instance)
    assert model_size(instance.replace(edges=instance.all_edges()[0])) == model_size(instance)


def test_a_dense_100_node_instance_is_within_the_limit(dense):
    assert check_size(dense((5, 20, 75))) is None


@pytest.mark.parametrize("use", ["solve", "relaxation", "export"])
def test_a_huge_model_is_refused_before_memory_is_spent(dense, tmp_path, use):
    instance = dense((10, 500, 20_000))
    calls = {
        "solve": lambda: solve(instance, "flow"),
        "relaxation": lambda: relaxation(instance),
        "export": lambda: export(instance, tmp_path / "model.lp"),
    }
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="coefficients, and the limit is"):
            calls[use]()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    assert not list(tmp_path.iterdir())
