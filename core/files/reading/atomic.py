"""Writing a file so that it is either complete or as it was before."""

import os
import shutil
from pathlib import Path

from ringnet.files.reading.messages import FilePath, fault


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write bytes, or text as UTF-8, creating missing folders. A link is followed, and a file keeps its mode."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a pipe or device cannot be replaced
        else:
            _replace(Path(os.path.realpath(target)), content)
    except OSError as error:
        raise fault(path, None, f"cannot be written: {error.strerror or error}") from error


def _replace(target: Path, content: bytes) -> None:
    if not target.parent.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)
