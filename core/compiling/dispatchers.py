"""Making a function into a Numba dispatcher: with our own linking and cache if Numba allows, else with Numba's."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit, types

from ringnet.compiling.fingerprint import settings
from ringnet.compiling.internals import has_internals, has_option

OPTIONAL = ("_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper")  # each only saves time


def dispatcher_for(function: Any, *, inner: bool, allocating: bool, inline: bool) -> Any:
    wanted = dict(zip(OPTIONAL, (allocating, inline, True, inner), strict=True))
    options = {name: value for name, value in wanted.items() if has_option(name)}
    make = _with_internals if has_internals() else _without_internals
    dispatcher = make(function, inner, {"nogil": True, "error_model": "numpy", **options})
    dispatcher._compilation_chain_init_hook = lambda: None  # a scan for Numba's extensions, which compiling repeats
    if template := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda arguments, keywords: template(tuple(map(_widened, arguments)), keywords)
    return dispatcher


def _with_internals(function: Any, inner: bool, options: dict[str, Any]) -> Any:
    from ringnet.compiling.cache import InnerCache, KernelCache
    from ringnet.compiling.linking import InnerCompiler, OuterCompiler

    dispatcher = njit(pipeline_class=InnerCompiler if inner else OuterCompiler, **options)(function)
    dispatcher._cache = (InnerCache if inner else KernelCache)(dispatcher)
    return dispatcher


def _without_internals(function: Any, inner: bool, options: dict[str, Any]) -> Any:
    """Numba's cache overlooks settings, and edits to other files. So they become part of the kernel's name."""
    if inner:
        return njit(**options)(function)
    package = ".".join(function.__module__.split(".")[:2])
    key = repr((settings(), _folder_digest("ringnet"), _folder_digest(package)))
    function.__qualname__ += f"_{sha256(key.encode()).hexdigest()[:16]}"
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written
        return njit(**options)(function)


@cache
def _folder_digest(module: str) -> bytes:
    """Of the source files beside a module and below it."""
    file = getattr(sys.modules.get(module), "__file__", None)
    sources = sorted(Path(file).parent.rglob("*.py")) if file else []
    return sha256(b"".join(source.read_bytes() for source in sources)).digest()


def _widened(kind: Any) -> Any:
    """One compiled version serves all signed integers. Numba would make one per width and per constant."""
    kind = types.unliteral(kind) if isinstance(kind, types.Literal) else kind
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind
