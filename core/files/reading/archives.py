"""Zip archives, which workbooks and KMZ files are, within the limit on a file's size."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ringnet import limits
from ringnet.files.reading.messages import FilePath, complaint, fault

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class Archive:
    """An archive whose members, unpacked, are within the limit and have the sizes and checksums that it states."""

    def __init__(self, data: bytes, path: FilePath) -> None:
        self._path = path
        with self._reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        if sum(member.file_size for member in members) > limits.MAX_FILE_BYTES:
            raise fault(path, None, f"unpacked, is larger than the limit of {limits.MAX_FILE_BYTES / 2**20:g} MiB")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise fault(path, None, "is packed by another method than deflate; unpack it first")
        with self._reading():
            for member in members:
                self._check(member)
        self.names = [member.filename for member in members if not member.filename.startswith("__MACOSX/")]

    def read(self, name: str) -> bytes:
        with self._reading():
            return self._zip.read(name)

    def _check(self, member: zipfile.ZipInfo) -> None:
        """Ask for a byte more than is stated, since another library may unpack the member without regard to that."""
        stated, size = member.file_size, 0
        member.file_size += 1
        with self._zip.open(member) as file:
            while chunk := file.read(2**18):
                size += len(chunk)
        member.file_size = stated
        if size != stated:
            raise zipfile.BadZipFile("a member has another size than stated")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise fault(self._path, None, f"is a damaged or encrypted archive: {complaint(error)}") from None
