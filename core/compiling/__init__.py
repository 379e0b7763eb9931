"""How hot loops, the kernels, are compiled. Importing this loads Numba, so do it only where one is about to run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba import config, njit, types
from numba.core import event

from ringnet.compiling.cache import KernelCache
from ringnet.compiling.interpreting import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **options: bool) -> Function:
    if config.DISABLE_JIT:
        return function if options.get("no_cpython_wrapper") else cast(Function, interpreted(function))
    dispatcher = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    dispatcher._cache = KernelCache(dispatcher)
    dispatcher._compilation_chain_init_hook = lambda: None  # a scan for Numba's extensions, which compiling repeats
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


def or_interpreted(plain: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorate an `@intrinsic` with the Python function that takes its place under NUMBA_DISABLE_JIT=1."""
    return lambda compiled: cast(Function, plain) if config.DISABLE_JIT else compiled


@contextmanager
def announcing_compilation(announce: Callable[[str], None], what: str = "the solver") -> Iterator[None]:
    """Tell the user, once, if a kernel has to be compiled because the cache does not hold it."""

    class Listener(event.Listener):
        told = False

        def on_start(self, started: Any) -> None:
            cache = getattr(started.data["dispatcher"], "_cache", None)
            if self.told or not isinstance(cache, KernelCache):
                return
            self.told = True
            if cache.cache_path is None:
                announce(f"Compiling {what}. No cache folder can be written; to keep the result, set NUMBA_CACHE_DIR.")
            else:
                announce(f"Compiling {what}. This happens once and is not charged to the time limit.")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
