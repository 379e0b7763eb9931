"""Under NUMBA_DISABLE_JIT=1 the kernels run as plain Python, and give what they give when compiled."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from ringnet.compiling import kernel
from ringnet.compiling.interpreting import interpreted
from ringnet.generator import generate
from ringnet.solver import solve

SCRIPT = """
import sys
from ringnet.generator import generate
from ringnet.solver import solve
print(solve(generate(random=16, layers=[4, 5], max_edges=[3, 4]), sys.argv[1], iterations=100, threads=1).cost)
"""


class Store(NamedTuple):
    items: np.ndarray
    word: np.ndarray


def stir(store):
    store.items[1] = store.items[0]
    item = store.items[1]
    item.size += 1
    store.word[0] *= np.uint64(0x9E3779B97F4A7C15)
    total = 0
    for size in store.items.size_twice:
        total += size * size
    return total, 1 << item.size, store.word[0]


def test_records_narrow_integers_and_overflow_mean_what_they_do_when_compiled(recwarn):
    def store():
        return Store(np.array([(40, 10**6), (0, 0)], [("size", "i4"), ("size_twice", "i4")]), np.full(1, 7, np.uint64))

    plain, compiled = interpreted(stir)(store()), kernel(stir)(store())
    assert plain == compiled == (2 * 10**12, 2**41, 7 * 0x9E3779B97F4A7C15 % 2**64)
    assert set(map(type, plain)) == {int} and not recwarn


@pytest.mark.parametrize("solver", ["search", "exact"])
def test_a_solver_finds_the_same_cost(solver):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", SCRIPT, solver]
    done = subprocess.run(command, env={**os.environ, "NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    instance = generate(random=16, layers=[4, 5], max_edges=[3, 4])
    assert float(done.stdout) == solve(instance, solver, iterations=100, threads=1).cost
