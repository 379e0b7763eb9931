"""Whether Numba still has the undocumented names that `cache`, `packing` and `linking` are built on."""

from functools import cache
from importlib import import_module
from operator import attrgetter

from numba import njit

IN_MODULES = {
    "numba.core.caching": (
        "InTreeCacheLocator.ensure_cache_path",
        "InTreeCacheLocator.get_cache_path",
        "NullCache.load_overload",
        "NullCache.save_overload",
        "UserProvidedCacheLocator",
        "UserWideCacheLocator",
    ),
    "numba.core.codegen": ("JITCodeLibrary",),
    "numba.core.compiler": (
        "CompileResult._rebuild",
        "CompileResult._reduce",
        "Compiler.compile_extra",
        "Flags.no_compile",
        "Flags.nrt",
    ),
    "numba.core.environment": ("lookup_environment",),
    "numba.core.runtime": ("rtsys.initialize",),
    "numba.core.serialize": ("dumps",),
}
OF_A_DISPATCHER = ("_cache", "targetctx.insert_user_function", "targetctx.refresh")
OF_A_LIBRARY = (
    "_final_module",
    "_finalize_final_module",
    "_finalized",
    "_get_module_for_linking",
    "_optimize_final_module",
    "_optimize_functions",
    "codegen._data_layout",
    "codegen._engine._defined_symbols",
    "codegen._pass_builder",
    "codegen.magic_tuple",
    "codegen.set_env",
    "enable_object_caching",
)


@cache
def has_internals() -> bool:
    try:
        for module, names in IN_MODULES.items():
            attrgetter(*names)(import_module(module))
        dispatcher = njit(lambda: None)
        attrgetter(*OF_A_DISPATCHER)(dispatcher)
        attrgetter(*OF_A_LIBRARY)(dispatcher.targetctx.codegen().create_library("trial"))
    except (AttributeError, ImportError):
        return False
    return True


@cache
def has_option(name: str) -> bool:
    """Whether `njit` takes this option. It would refuse an unknown one only when it comes to compile."""
    try:
        return hasattr(njit(lambda: None).targetdescr.options, name)
    except AttributeError:
        return False
