"""A digest of all that goes into a kernel's machine code, and of little else.

Numba compiles in the values of the globals that a kernel names, and the kernels that it calls. The digest follows the
same names, so it changes with a constant or callee in any file, but not with comments, line numbers or other functions.
"""

import sys
from collections.abc import Iterator
from enum import Enum
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import config, types
from numba.extending import is_jitted

LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy"}  # their versions stand for their contents
PLAIN = {type(None), bool, int, float, complex, str, bytes}  # their repr says all
# Numba's settings that change the code. Its own cache would serve unchecked code under NUMBA_BOUNDSCHECK=1.
SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT", "DEBUG_NRT", "USING_SVML")


def settings() -> list[str]:
    return [repr(getattr(config, name, None)) for name in SETTINGS]


def fingerprint(*values: object) -> bytes:
    """Of kernels, Numba types and constants. It is the same in every process."""
    walk = _Walk()
    walk.add(values)
    return walk.digest.digest()


def kernels_within(kernel: Any) -> list[Any]:
    """A kernel and all that it calls, directly or not."""
    walk = _Walk()
    walk.add(kernel)
    return [value for _, value in walk.met.values() if is_jitted(value)]


class _Walk:
    def __init__(self) -> None:
        self.digest = sha256()
        self.met: dict[int, tuple[int, object]] = {}  # by id: its number, and itself so that the id stays taken

    def write(self, *words: object) -> None:
        self.digest.update(repr(words).encode())

    def add(self, value: Any) -> None:
        if type(value) in PLAIN or (type(value) in (tuple, list) and PLAIN.issuperset(map(type, value))):
            self.write(value)
        elif isinstance(value, Enum):
            self.add((type(value), value.name))
        elif isinstance(value, np.dtype):
            self.write(str(value))
        elif isinstance(value, np.ndarray | np.generic):
            self.write(str(value.dtype), value.shape, value.strides, sha256(value.tobytes()).digest())
        elif isinstance(value, tuple | list):
            self.write(type(value).__name__, len(value))
            for item in value if type(value) in (tuple, list) else (type(value), *value):
                self.add(item)
        elif isinstance(value, dict):
            self.add(list(value.items()))
        elif isinstance(value, set | frozenset):
            self.write(sorted(map(fingerprint, value)))
        elif isinstance(value, CodeType):
            self.add_code(value)
        elif isinstance(value, types.Type):
            self.add_numba_type(value)
        elif isinstance(value, ModuleType):
            self.write(value.__name__)
        elif id(value) in self.met:
            self.write("again", self.met[id(value)][0])
        else:
            self.met[id(value)] = len(self.met), value
            self.add_definition(value)

    def add_definition(self, value: Any) -> None:
        module = getattr(value, "__module__", None) or type(value).__module__
        self.write(module, getattr(value, "__qualname__", None) or getattr(value, "__name__", None) or repr(value))
        if not _is_ours(module):
            return
        if is_jitted(value):
            self.add((value.targetoptions, value.locals))
            self.add_function(value.py_func)
        elif isinstance(value, type) and issubclass(value, Enum):
            self.add({name: member.value for name, member in value.__members__.items()})
        elif isinstance(value, type) and hasattr(value, "_fields"):
            self.add((value._fields, getattr(value, "_field_defaults", None)))
        else:
            # An extension of Numba. Its typing and lowering are registered, not named, so all of its file counts.
            self.write(source_digest(module))
            if isinstance(function := getattr(value, "__wrapped__", value), FunctionType):
                self.add_function(function)

    def add_numba_type(self, kind: Any) -> None:
        """A type's name leaves things out, such as the order of a named tuple's fields."""
        self.add(type(kind))
        if isinstance(kind, types.Omitted):
            self.add(kind.value)
        elif isinstance(kind, types.Dispatcher):
            self.add(kind.dispatcher)
        else:
            self.add(kind.key)
            if _is_ours(type(kind).__module__):
                self.add([part for part in vars(kind).values() if isinstance(part, types.Type)])

    def add_function(self, function: Any) -> None:
        self.add_code(function.__code__, function.__doc__)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        self.add((function.__defaults__, function.__kwdefaults__, cells))
        self.add_named(function.__globals__, sorted(set(_names(function.__code__))), set())

    def add_code(self, code: CodeType, docstring: str | None = None) -> None:
        self.write(code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, code.co_argcount)
        self.add([None if constant is docstring else constant for constant in code.co_consts])

    def add_named(self, namespace: dict[str, Any], names: list[str], entered: set[str]) -> None:
        """What the names mean in a namespace, and in the modules found there, as in `metrics.EARTH_RADIUS_KM`."""
        for name in names:
            if name in namespace:
                self.add((name, value := namespace[name]))
                if isinstance(value, ModuleType) and _is_ours(value.__name__) and value.__name__ not in entered:
                    self.add_named(vars(value), names, entered | {value.__name__})


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] not in LIBRARIES


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


@cache
def source_digest(module: str) -> bytes:
    """Of a module's file. Raises OSError if there is none to read."""
    return sha256(Path(getattr(sys.modules.get(module), "__file__", None) or "").read_bytes()).digest()
