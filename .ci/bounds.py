"""Run the solvers and the checker on small and awkward instances. With NUMBA_BOUNDSCHECK=1, a stray index raises."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from forgeries import try_forgery
from oracle import awkward_instance, dear_instance, instance_with_required
from specimens import specimens
from truth import faults

from ringnet.compiling import kernel, kernel_inner
from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.validator import check_proof


@kernel_inner
def item(values, at):
    return values[at]


@kernel
def past_the_end(values):
    return item(values, len(values))


try:
    past_the_end(np.zeros(2)[:1])
except IndexError:
    pass
else:
    sys.exit("Kernels do not check their indices: set NUMBA_BOUNDSCHECK=1.")

for make in (awkward_instance, dear_instance, instance_with_required):
    for instance in map(make, range(10)):
        assert not (found := faults(instance, solve(instance, "exact", proof=True, threads=1))), found

proofs = [specimen for seed in range(6) for specimen in specimens(seed)]
assert all(specimen.checked().rejected is None for specimen in proofs)
assert all(try_forgery(proofs[seed % len(proofs)], seed).verdict != "false" for seed in range(100))

for sparse in (False, True):
    instance = generate(random=300, layers=[40, 30, 60], max_edges=[3, 4, 7], sparse=sparse)
    result = solve(instance, "search", iterations=20_000, proof=True, threads=1)
    assert 0 < check_proof(instance, result.proof).bound <= result.cost
