"""How hot loops, the kernels, are compiled. Importing this loads Numba, so do it only where one is about to run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast
from weakref import WeakSet

from numba import config
from numba.core import event

from ringnet.compiling.dispatchers import dispatcher_for
from ringnet.compiling.interpreting import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])

_kernels: WeakSet[Any] = WeakSet()  # those that Python calls


def _compiled(function: Function, inner: bool = False, allocating: bool = False, inline: bool = False) -> Function:
    if config.DISABLE_JIT:
        return function if inner else cast(Function, interpreted(function))
    dispatcher = dispatcher_for(function, inner=inner, allocating=allocating, inline=inline)
    if not inner:
        _kernels.add(dispatcher)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. Without reference counts, passing tuples of arrays is cheap."""
    return _compiled(function)


def kernel_inner(function: Function) -> Function:
    """Like `kernel`, for a function that only kernels call. It compiles faster; Python must never call it."""
    return _compiled(function, inner=True)


def kernel_inline(function: Function) -> Function:
    """Like `kernel_inner`, for a short function of a hot loop that is to be inlined into its callers."""
    return _compiled(function, inner=True, inline=True)


def kernel_allocating(function: Function) -> Function:
    """Compile a function that creates arrays."""
    return _compiled(function, allocating=True)


def or_interpreted(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    """Decorate an `@intrinsic` with the Python function that takes its place under NUMBA_DISABLE_JIT=1."""
    return lambda compiled: plain if config.DISABLE_JIT else compiled


@contextmanager
def announcing_compilation(
    announce: Callable[[str], None], what: str = "the solver", begin: Callable[[bool], None] = lambda _: None
) -> Iterator[None]:
    """Tell the user, once, if a kernel has to be compiled because the cache does not hold it.

    `begin` is called at that moment too, and told whether the result will be kept in a cache folder.
    """

    class Listener(event.Listener):
        told = False

        def on_start(self, started: Any) -> None:
            dispatcher = started.data["dispatcher"]
            if self.told or dispatcher not in _kernels:
                return
            self.told = True
            if kept := dispatcher.stats.cache_path is not None:
                announce(f"Compiling {what}. This happens once and is not charged to the time limit.")
            else:
                announce(f"Compiling {what}. No cache folder can be written; to keep the result, set NUMBA_CACHE_DIR.")
            begin(kept)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
