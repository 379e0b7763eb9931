"""A compiled kernel as bytes and back, in Numba's own form less what only compiling needs.

Loading the kernels in Numba's way takes several times as long as solving a small instance.
"""

import pickle
from functools import cache
from typing import Any

import numba
from llvmlite import binding
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys


def packed(compiled: Any) -> bytes:
    module = compiled.library._get_module_for_linking()
    symbols = [(item.name, item.is_declaration) for item in (*module.functions, *module.global_variables)]
    needed = [name for name, declared in symbols if declared and not name.startswith("llvm.")]
    defined = [name for name, declared in symbols if not declared]
    library, *parts, environments = compiled._reduce()
    return bytes(serialize.dumps((needed, defined, library, [*parts, tuple(map(_light, environments))])))


def unpacked(data: bytes, context: Any) -> Any:
    needed, defined, (name, kind, (machine_code, bitcode)), parts = pickle.loads(data)
    _provide(needed, context)
    # Numba would parse the bitcode now, to learn the names. It is needed only if a caller comes to be compiled.
    context.codegen()._engine._defined_symbols.update(defined)
    compiled = CompileResult._rebuild(context, (name, kind, (machine_code, _empty_bitcode())), *parts)
    compiled.library._get_module_for_linking = cache(lambda: binding.parse_bitcode(bitcode))
    return compiled


def _provide(symbols: list[str], context: Any) -> None:
    """Set up only as much of Numba as the code links to."""
    if not all(map(binding.address_of_symbol, symbols)):
        rtsys.initialize(context)
    if not all(map(binding.address_of_symbol, symbols)):
        context.refresh()


@cache
def _empty_bitcode() -> bytes:
    return bytes(binding.parse_assembly("").as_bitcode())


def _light(environment: Any) -> Any:
    """Loading an environment imports its module, for globals that compiled code never reads. Numba's own are large."""
    if not environment.globals["__name__"].startswith("numba."):
        return environment
    light = type(environment)(vars(numba))
    light.env_name = environment.env_name
    light.consts.extend(environment.consts)
    return light
