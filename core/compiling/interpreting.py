"""Running kernels as plain Python, as NUMBA_DISABLE_JIT=1 asks, with the meaning that they have when compiled.

NumPy and Numba differ in three ways that kernels rely on. Numba reads the fields of a record as attributes, it does
arithmetic on narrow integers in 64 bits, and it lets numbers wrap round or become infinite without a warning.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that Python can call. The kernels that it calls in turn get its arguments, and need no such wrapper."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        named = {name: _entering(value) for name, value in keywords.items()}
        with np.errstate(all="ignore"):
            return _leaving(function(*map(_entering, arguments), **named))

    return call


class _KernelArray(np.ndarray):
    """A view of an array whose elements behave as they do in compiled code."""

    def __getitem__(self, index: Any) -> Any:
        return _entering(super().__getitem__(index))

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getattr__(self, field: str) -> Any:
        if field not in (self.dtype.names or ()):
            raise AttributeError(field)
        return self[field]

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, _stored(value))


class _KernelRecord:
    """An element of a structured array. Unlike in `numpy.record`, a field may be named `size`, `base` or `flags`."""

    _element: np.void

    def __init__(self, element: np.void) -> None:
        vars(self)["_element"] = element

    def __getitem__(self, field: str) -> Any:
        return _entering(self._element[field])

    def __setitem__(self, field: str, value: Any) -> None:
        self._element[field] = _stored(value)

    __getattr__, __setattr__ = __getitem__, __setitem__


def _entering(value: Any) -> Any:
    if isinstance(value, np.integer):
        return np.int64(value) if value.itemsize < 8 else value
    if isinstance(value, np.ndarray):
        return value.view(_KernelArray)
    if isinstance(value, np.void):
        return _KernelRecord(value)
    return _each(_entering, value) if isinstance(value, tuple) else value


def _stored(value: Any) -> Any:
    """NumPy cuts an integer to the width of its place, as Numba does, only if it comes as an array."""
    if isinstance(value, int | np.integer):
        return np.array((int(value) + 2**63) % 2**64 - 2**63)
    return value._element if isinstance(value, _KernelRecord) else value


def _leaving(value: Any) -> Any:
    """Compiled kernels return Python's numbers, which do not overflow in the caller's arithmetic."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, _KernelArray):
        return value.view(np.ndarray)
    if isinstance(value, _KernelRecord):
        return value._element
    return _each(_leaving, value) if isinstance(value, tuple) else value


def _each(convert: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(items, "_make", tuple)(map(convert, items))
