"""Refusing an output file before the work is done, not after."""

import os
from pathlib import Path

from ringnet import InputError


def check_destination(path: Path, *inputs: Path | None) -> None:
    """Raise InputError if `path` plainly cannot be written, or is one of `inputs`. Nothing is created."""
    if path.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if path.is_file() and any(file is not None and file.exists() and path.samefile(file) for file in inputs):
        raise InputError(f"{path}: is an input of this command, so choose another name for the output")
    if path.exists() and not path.is_file():
        return  # a pipe or device
    folder = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written: {folder} is not a folder")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot be written: no permission to write in {folder}")
