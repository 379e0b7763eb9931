"""Compilation must be over when the clock starts, whatever the instance."""

import subprocess
import sys

PRELUDE = """
import gc
from numba.core.dispatcher import Dispatcher
from ringnet.generator import generate
from ringnet.solver import Options, solve
from ringnet.solver.builtin.warm_up import _warm_checker, warm_up
from ringnet.validator import check_proof

def compiled():
    return {(item.py_func.__name__, len(item.signatures)) for item in gc.get_objects() if isinstance(item, Dispatcher)}
"""
SCRIPT = """
large_ring = generate(random=1100, layers=[1010, 30])
warm_up(large_ring, Options(), lambda notice: None, exact=False)
before = compiled()
for nodes, ring in ((300, 60), (2500, 5)):
    solve(generate(random=nodes, layers=[ring, nodes // 4]), "search", iterations=20000, threads=2)
solve(large_ring, "search", iterations=20000)
assert compiled() == before, compiled() - before

warm_up(generate(random=60, layers=[3, 8], sparse=True), Options(), lambda notice: None, exact=True)
before = compiled()
for sparse in (False, True):
    solve(generate(random=60, layers=[3, 8, 18], assign="random", sparse=sparse), "exact", iterations=0)
    solve(generate(random=2000, layers=[5, 300], sparse=sparse), "search", iterations=1000)
assert compiled() == before, compiled() - before
"""
CHECKING = """
instance = generate(random=50, layers=[6, 18], max_edges=[4, 6])
proof = solve(instance, "exact", proof=True).proof
_warm_checker()
before = compiled()
assert check_proof(instance, proof).bound > 0
assert compiled() == before, compiled() - before
"""


def test_no_kernel_is_compiled_or_loaded_after_the_warm_up():
    done = subprocess.run([sys.executable, "-c", PRELUDE + SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_checkers_part_has_the_kernels_that_a_small_proof_needs():
    done = subprocess.run([sys.executable, "-c", PRELUDE + CHECKING], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
