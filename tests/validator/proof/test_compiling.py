"""What the checker compiles, and that it reaches the same results without compiling anything."""

import importlib
import json
import os
import pickle
import pkgutil
import subprocess
import sys

import pytest
from forgeries import try_forgery
from specimens import specimens

from ringnet.validator import proof as package

MODULES = [importlib.import_module(f"{package.__name__}.{own.name}") for own in pkgutil.iter_modules(package.__path__)]
FOR_SMALL_PROOFS = ["walks._fill_steps", "walks.spread", "labels.grow", "labels.add_nodes"]
FOR_GEOMETRY = ["cells.gather", "sieve._find_uplinks", "sieve._extend", "sieve._below", "spanning_steps._leave_groups"]
CALLED_FROM_PYTHON = FOR_SMALL_PROOFS + FOR_GEOMETRY
FORGERIES = 20


@pytest.fixture(scope="module")
def proofs():
    """Between them they list paths, price a list, and take steps over trees and paths by geometry."""
    return [specimen for seed in (0, 1, 4) for specimen in specimens(seed)]


def kernels():
    """By name, with the types of arguments for which each is ready in this process."""
    own = ((module, name, value) for module in MODULES for name, value in vars(module).items())
    return {
        f"{module.__name__.rpartition('.')[2]}.{name}": value.signatures
        for module, name, value in own
        if hasattr(value, "signatures") and value.__module__ == module.__name__
    }


def findings(proofs):
    true = [str(specimen.checked()) for specimen in proofs]
    return true + [try_forgery(proofs[seed % len(proofs)], seed).verdict for seed in range(FORGERIES)]


def in_a_new_process(expression, proofs, **settings):
    script = "import json, pickle, sys; from test_compiling import *; proofs = pickle.load(sys.stdin.buffer)"
    path = os.pathsep.join([os.path.dirname(__file__), *sys.path])
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", f"{script}; print(json.dumps({expression}))"],
        input=pickle.dumps(proofs),
        env=os.environ | {"PYTHONPATH": path, **settings},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.mark.forges_proofs
def test_as_plain_python_it_finds_the_same(proofs):
    compiled = findings(proofs)
    assert "pricing" in compiled and all(ready for name, ready in kernels().items() if name in CALLED_FROM_PYTHON)
    assert in_a_new_process("[findings(proofs), kernels()]", proofs, NUMBA_DISABLE_JIT="1") == [compiled, {}]


def test_each_kernel_that_python_calls_has_one_signature(proofs):
    for specimen in proofs:
        specimen.checked()
    assert {name: len(kernels()[name]) for name in CALLED_FROM_PYTHON} == dict.fromkeys(CALLED_FROM_PYTHON, 1)


def test_a_small_proof_needs_no_kernel_for_geometry(proofs):
    expression = "[own.checked() for own in proofs] and [name for name, ready in kernels().items() if ready]"
    used = in_a_new_process(expression, [specimen for specimen in proofs if not specimen.unlisted])
    assert set(FOR_SMALL_PROOFS) <= set(used) and {name.partition(".")[0] for name in used} == {"walks", "labels"}
