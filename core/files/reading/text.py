"""Opening a user's file: the one place that knows about sizes, compression, encodings and line ends."""

import codecs
import gc
import gzip
import io
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePath

from ringnet import limits
from ringnet.files.reading.messages import FilePath, fault, shown

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"


def read_text(path: FilePath) -> str:
    """Return a file's text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, gzipped or not."""
    return decode_text(read_bytes(path), path)


def decode_text(data: bytes, path: FilePath, encoding: str | None = None, remedy: str = "save it as UTF-8") -> str:
    """The text of a file's bytes. `encoding` holds unless they mark themselves as Unicode; `remedy` ends a message."""
    if data.startswith((ZIP_MARK, XLS_MARK)):
        raise fault(path, None, "is a workbook or an archive, not a text file; save the sheet as CSV")
    text = _decode(data, path, encoding, remedy).lstrip("\ufeff").rstrip("\x1a")
    text = _unix_lines(text)
    if "\0" in text:
        raise fault(path, line_at(text, text.index("\0")), "holds a zero byte, so it is damaged or not a text file")
    if not text or text.isspace():
        raise fault(path, None, "the file is empty")
    if len(text) > limits.MAX_VALUES and sum(map(text.count, ",;\t\n[{")) > limits.MAX_VALUES:
        raise fault(path, None, f"holds more than the limit of {limits.MAX_VALUES:,} values")
    return text


def line_at(text: str, offset: int) -> int:
    """The number of the line that holds a character."""
    return text.count("\n", 0, offset) + 1


def plain_name(path: FilePath) -> PurePath:
    """The file's name without `.gz`."""
    name = PurePath(path)
    return PurePath(name.stem if name.suffix.lower() == ".gz" else name.name)


def check_node_count(count: int, path: FilePath, line: int | None = None) -> None:
    """Refuse more nodes than the limit."""
    if count > limits.MAX_NODES:
        raise fault(path, line, f"{count:,} nodes are more than the limit of {limits.MAX_NODES:,}")


def check_edge_count(count: int, path: FilePath) -> None:
    """Refuse more listed edges than the limit."""
    if count > limits.MAX_EDGES:
        raise fault(path, None, f"{count:,} edges are more than the limit of {limits.MAX_EDGES:,}")


@contextmanager
def loading(path: FilePath) -> Iterator[None]:
    """Surround the parsing of a file. Parsers make millions of objects and no cycles, so the collector rests."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise fault(path, None, "is too large for the memory available") from None
    finally:
        if collecting:
            gc.enable()


def read_bytes(path: FilePath) -> bytes:
    """A file's bytes, unpacked if it is gzipped."""
    try:
        with open(path, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, path)
            data = b"".join(_chunks(file, path))
        if data.startswith(b"\x1f\x8b"):
            for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), path):
                pass  # measure it before keeping any of it
            data = gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise fault(path, None, f"cannot be read: {getattr(error, 'strerror', None) or error}") from error
    return data


def _chunks(file: io.BufferedIOBase, path: FilePath) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(2**18):
        size += len(chunk)
        _check_size(size, path)
        yield chunk


def _check_size(size: int, path: FilePath) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise fault(path, None, f"is larger than the limit of {limits.MAX_FILE_BYTES / 2**20:g} MiB")


def _unix_lines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that zero bytes in every other place give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > 8 * min(even, odd) + min(len(data), 4096) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Whether this is damaged or mixed UTF-8. In a code page, bytes spell a UTF-8 character only by rare chance."""
    valid = data.decode("utf-8", "ignore")
    characters = len(valid) - len(valid.encode("ascii", "ignore"))
    return 4 * characters >= len(data) - len(valid.encode())


def _decode_as(data: bytes, path: FilePath, encoding: str) -> str:
    """Of two files under one option, one may be UTF-8 all the same."""
    if not data.isascii():
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8")
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise fault(path, line, f"is not valid {encoding} here; name another --encoding") from None


def _decode(data: bytes, path: FilePath, encoding: str | None, remedy: str) -> str:
    marked = _marked_encoding(data)
    if encoding and not marked:
        return _decode_as(data, path, encoding)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        before = _unix_lines(data[: error.start].decode(marked or "utf-8", "replace"))
    line = line_at(before, len(before))
    if marked or _mostly_utf8(data):
        cause = f"is damaged: it stops being valid {(marked or 'utf-8').upper()} here"
        raise fault(path, line, cause if marked else f"{cause}; if it is in another encoding, {remedy}")
    try:
        text = _unix_lines(data.decode("cp1252"))
    except UnicodeDecodeError:
        raise fault(path, line, f"is neither UTF-8, UTF-16 nor Windows-1252 text; {remedy}") from None
    if "\0" not in text:
        sample = text[max(text.rfind("\n", 0, len(before)) + 1, len(before) - 20) :][:50].partition("\n")[0]
        advice = f"not UTF-8, so read as Windows-1252: {shown(sample)}. If that looks wrong, {remedy}"
        warnings.warn(f"{path}, line {line}: {advice}", stacklevel=2)
    return text
