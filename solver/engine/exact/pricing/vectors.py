"""Arithmetic on all lanes at once, which Numba would not vectorise by itself.

An array here is contiguous, of doubles, with LANES as its last dimension. An entry is numbered across the others.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ringnet.solver.engine.kernels.jit import Array, or_interpreted

LANES = 8  # a lane is one target's place in a vector of doubles; eight fill a cache line


def _entry(context: Any, builder: Any, kind: Any, array: Any, number: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    start = builder.gep(data, [builder.mul(number, number.type(LANES))])
    return builder.bitcast(start, ir.VectorType(ir.DoubleType(), LANES).as_pointer())


def _plus(builder: Any, entry: Any, amount: Any) -> Any:
    amounts = ir.VectorType(ir.DoubleType(), LANES)(ir.Undefined)
    for lane in range(LANES):
        amounts = builder.insert_element(amounts, amount, ir.IntType(32)(lane))
    return builder.fadd(builder.load(entry, align=8), amounts)


def _lesser(builder: Any, old: Any, new: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", new, old), new, old)


def _update(target: Any, source: Any, combine: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, origin = (_entry(context, builder, signature.args[at], *arguments[at : at + 2]) for at in (0, 2))
        builder.store(combine(builder, builder.load(to, align=8), _plus(builder, origin, arguments[4])), to, align=8)

    return types.void(target, types.int64, source, types.int64, types.float64), generate


def _plain_update(combine: Callable[[Array, Array], Array]) -> Callable[..., None]:
    def update(target: Array, to: int, source: Array, origin: int, amount: float) -> None:
        entries = target.reshape(-1, LANES)
        entries[to] = combine(entries[to], source.reshape(-1, LANES)[origin] + amount)

    return update


def _plain_relax_many(target: Array, to: int, source: Array, origins: Array, amounts: Array, *span: int) -> None:
    for at in range(*span):
        relax(target, to, source, origins[at], amounts[at])


@or_interpreted(_plain_update(lambda _old, new: new))
@intrinsic
def copy_lanes(_: Any, target: Any, to: Any, source: Any, origin: Any, amount: Any) -> Any:
    """target[to] = source[origin] + amount"""
    return _update(target, source, lambda _builder, _old, new: new)


@or_interpreted(_plain_update(np.add))
@intrinsic
def add_lanes(_: Any, target: Any, to: Any, source: Any, origin: Any, amount: Any) -> Any:
    """target[to] += source[origin] + amount"""
    return _update(target, source, lambda builder, old, new: builder.fadd(old, new))


@or_interpreted(_plain_update(np.fmin))
@intrinsic
def relax(_: Any, target: Any, to: Any, source: Any, origin: Any, amount: Any) -> Any:
    """Lower target[to] to source[origin] + amount."""
    return _update(target, source, _lesser)


@or_interpreted(_plain_relax_many)
@intrinsic
def relax_many(_: Any, target: Any, to: Any, source: Any, origins: Any, amounts: Any, begin: Any, end: Any) -> Any:
    """`relax` for each of the 64-bit `origins[begin:end]` with its amount, keeping the least in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        entry = _entry(context, builder, target, *arguments[:2])
        least = cgutils.alloca_once_value(builder, builder.load(entry, align=8))
        lists = [context.make_array(signature.args[at])(context, builder, arguments[at]).data for at in (3, 4)]
        with cgutils.for_range(builder, arguments[6], start=arguments[5]) as loop:
            origin, amount = (builder.load(builder.gep(data, [loop.index])) for data in lists)
            new = _plus(builder, _entry(context, builder, source, arguments[2], origin), amount)
            builder.store(_lesser(builder, builder.load(least), new), least)
        builder.store(builder.load(least), entry, align=8)

    return types.void(target, types.int64, source, origins, amounts, types.int64, types.int64), generate
