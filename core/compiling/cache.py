"""Keeping compiled kernels on disk."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching


@cache
def _sources_digest(folder: Path) -> str:
    """Of the kernels in a folder and in those above it, and of those that all of the engine shares."""
    root = Path(__file__).parents[1]
    folders = [root / "solver/engine/kernels", root / "solver/engine/model"]
    folders += [place for place in (folder, *folder.parents) if place.is_relative_to(root)]
    files = sorted(file for place in folders for file in place.glob("*.py"))
    sources = [source for file in files if b"@kernel" in (source := file.read_bytes())]
    return hashlib.sha256(b"".join(sources)).hexdigest()


class KernelCache(caching.FunctionCache):
    """Numba watches only a function's own file, yet the compiled code holds its callees from other files too."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        return (
            *super()._index_key(signature, codegen),
            _sources_digest(Path(self._py_func.__code__.co_filename).parent),
        )
