"""Keeping compiled kernels on disk.

A file holds one kernel for one signature and platform: the kernel's fingerprint, a checksum, and the code. It is
replaced in one step and there is no index, so processes need no lock. A file that does not check out counts as absent.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, config

from ringnet.compiling.fingerprint import fingerprint, kernels_within, settings, source_digest
from ringnet.compiling.packing import packed, unpacked
from ringnet.errors import RingnetError
from ringnet.files.reading.atomic import write_atomically

# The modules that decide what a file holds.
MAKERS = ("ringnet.compiling.dispatchers", "ringnet.compiling.linking", "ringnet.compiling.packing")
DIGEST_BYTES = sha256().digest_size


class InnerCache(caching.NullCache):
    """Keeps no code, since an inner kernel's is part of its callers'. It only watches the kernel's fingerprint."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._fingerprints: set[bytes] = set()  # as they were whenever this process loaded or compiled the kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._note_fingerprint()

    def _note_fingerprint(self) -> bytes:
        """Empty if the kernel uses an extension without a source file."""
        try:
            kernel = fingerprint(self._dispatcher)
        except OSError:
            kernel = b""
        self._fingerprints.add(kernel)
        return kernel

    def _outdated(self) -> bool:
        """Whether this process holds code for the kernel from before one of its constants was assigned anew."""
        return bool(self._fingerprints) and self._fingerprints != {fingerprint(self._dispatcher)}


class KernelCache(InnerCache):
    """What a Numba dispatcher asks before it compiles, and tells afterwards."""

    @property
    def cache_path(self) -> str | None:
        """The folder that is written to, if there is one."""
        return next((place.get_cache_path() for place in self._places() if _writable(place)), None)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Look in each folder up to the first that can be written, since that is where a missing kernel goes."""
        if not (kernel := self._note_fingerprint()):
            return None
        for place in self._places():
            with suppress(Exception):  # whatever is wrong with the file, compiling sets it right
                content = Path(place.get_cache_path(), self._file_name(signature, context.codegen())).read_bytes()
                body = content[2 * DIGEST_BYTES :]
                if content.startswith(_header(kernel, signature, body)):
                    return unpacked(body, context)
            if _writable(place):
                break
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        folder = self.cache_path
        if folder is None or compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        with suppress(OSError, RingnetError):  # as on a full disk
            caches = (kernel._cache for kernel in kernels_within(self._dispatcher))
            if any(cache._outdated() for cache in caches if isinstance(cache, InnerCache)):
                return
            body = packed(compiled)
            file = Path(folder, self._file_name(signature, compiled.codegen))
            write_atomically(file, _header(fingerprint(self._dispatcher), signature, body) + body)

    def _places(self) -> Iterator[Any]:
        """Numba's: NUMBA_CACHE_DIR, beside the source, the user's cache folder."""
        function = self._dispatcher.py_func
        source = function.__code__.co_filename
        if config.CACHE_DIR:
            yield caching.UserProvidedCacheLocator(function, source)
        if Path(source).is_file():
            yield caching.InTreeCacheLocator(function, source)
        yield caching.UserWideCacheLocator(function, source)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        """An edit keeps the name, so that old code does not pile up."""
        function = self._dispatcher.py_func
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
        variant = repr((function.__qualname__, str(signature), versions, settings(), codegen.magic_tuple()))
        module = function.__module__.rpartition(".")[2]
        return f"{module}.{function.__name__}-{sha256(variant.encode()).hexdigest()[:24]}.nbc"


def _header(kernel: bytes, signature: Any, body: bytes) -> bytes:
    return fingerprint(kernel, signature, [*map(source_digest, MAKERS)]) + sha256(body).digest()


def _writable(place: Any) -> bool:
    try:
        place.ensure_cache_path()
    except OSError:
        return False
    return True
