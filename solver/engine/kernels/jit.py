"""How kernels are compiled and cached, and the random numbers they draw."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types
from numba.core import caching, event
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]
Record = Any  # one element of a structured array; kernels read its fields as attributes


@cache
def _sources_digest(folder: Path) -> str:
    """Of the kernels in a folder and in those above it, up to the engine's, and of those that all share."""
    engine = Path(__file__).parents[1]
    folders = [engine / "kernels", engine / "model"]
    folders += [place for place in (folder, *folder.parents) if place.is_relative_to(engine)]
    files = sorted(file for place in folders for file in place.glob("*.py"))
    sources = [source for file in files if b"@kernel" in (source := file.read_bytes())]
    return hashlib.sha256(b"".join(sources)).hexdigest()


class _Cache(caching.FunctionCache):
    """Numba watches only a function's own file, yet the compiled code holds its callees from other files too."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        return (
            *super()._index_key(signature, codegen),
            _sources_digest(Path(self._py_func.__code__.co_filename).parent),
        )


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    with suppress(RuntimeError):  # no writable folder: compile in each process
        dispatcher._cache = _Cache(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: template(tuple(map(_widened, arguments)), keywords)
    return cast(Function, dispatcher)


def _widened(kind: Any) -> Any:
    """One compiled version serves all signed integers. Numba would make one per width and per constant."""
    kind = types.unliteral(kind) if isinstance(kind, types.Literal) else kind
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. Without reference counts, passing tuples of arrays is cheap."""
    return _compiled(function, _nrt=False)


def kernel_inner(function: Function) -> Function:
    """Like `kernel`, for a function that only kernels call. It compiles faster; Python must never call it."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True)


def kernel_inline(function: Function) -> Function:
    """Like `kernel_inner`, for a short function of a hot loop that is to be inlined into its callers."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def kernel_allocating(function: Function) -> Function:
    """Compile a function that creates arrays."""
    return _compiled(function, _nrt=True)


@contextmanager
def announcing_compilation(announce: Callable[[str], None]) -> Iterator[None]:
    """Tell the user, once, if a kernel has to be compiled because the cache does not hold it."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                announce("Compiling the solver. This happens once and is not charged to the time limit.")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def random_state(*seed: int) -> Array:
    """The state for `uniform` and `below`."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@kernel_inline
def scramble(value: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel_inline
def uniform(state: Array) -> float:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(state[0]) >> np.uint64(11))) * 2.0**-53


@kernel_inline
def below(state: Array, limit: int) -> int:
    return int(uniform(state) * limit)
