"""The manifest of a benchmark set: its files and their SHA-256 digests."""

import re
from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path

from ringnet._version import __version__
from ringnet.errors import InputError
from ringnet.files.reading.documents import DOCUMENT_SUFFIXES, open_document
from ringnet.files.reading.emit import write_document
from ringnet.files.reading.text import read_text
from ringnet.generator.provenance import file_digest
from ringnet.instance import Instance

FORMAT = "ringnet-manifest/1"
MANIFEST = "manifest.json"

_OTHER_FORMAT = re.compile(r"""(?im)(?:^|[{,])[ \t]*["']?format["']?\s*:\s*["']?ringnet-(?!instance/)""")


def write_manifest(folder: Path, suite: str, files: Mapping[Path, Instance]) -> None:
    entries = [
        {"file": path.name, "sha256": file_digest(path), "nodes": instance.num_nodes, "edges": instance.num_edges}
        for path, instance in files.items()
    ]
    write_document({"format": FORMAT, "suite": suite, "version": __version__, "instances": entries}, folder / MANIFEST)


def check_manifest(folder: str | PathLike[str]) -> list[str]:
    """One line for each file of a set that is missing, changed or not listed; empty if the set is intact.

    Raises:
        InputError: The folder has no manifest that can be read.
    """
    folder = Path(folder)
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: found no {MANIFEST}; give the folder that generate --suite wrote")
    digests = _read_digests(folder / MANIFEST)
    faults = []
    for name, digest in digests.items():
        if not (folder / name).is_file():
            faults.append(f"{folder / name}: missing")
        elif file_digest(folder / name) != digest:
            faults.append(f"{folder / name}: changed (its SHA-256 digest is not the manifest's)")
    return faults + [f"{folder / name}: not in the manifest" for name in unlisted_files(folder, digests)]


def unlisted_files(folder: Path, listed: Collection[str]) -> list[str]:
    """The other files of a folder that a batch would take for members of the set."""
    others = (path for path in sorted(folder.iterdir()) if path.name not in listed and not path.name.startswith("."))
    return [path.name for path in others if _may_be_instance(path)]


def _may_be_instance(path: Path) -> bool:
    if path.suffix.lower() not in DOCUMENT_SUFFIXES or path.name == MANIFEST or not path.is_file():
        return False
    try:
        return not _OTHER_FORMAT.search(read_text(path))
    except InputError:
        return True


def _read_digests(path: Path) -> dict[str, str]:
    root = open_document(path)
    root.check_format(FORMAT)
    keys = root.mapping(("format", "instances"), ("suite", "version"))
    for key in keys.keys() & {"suite", "version"}:
        keys[key].text()
    digests: dict[str, str] = {}
    for entry in keys["instances"].items():
        members = entry.mapping(("file", "sha256"), ("nodes", "edges"))
        name, digest = members.pop("file").text(), members.pop("sha256").text()
        if not re.fullmatch(r"[^/\\]{1,255}", name):
            raise entry.error("the file must be given by its name, without a folder")
        if name in digests:
            raise entry.error("the file is listed twice")
        if not re.fullmatch("[0-9a-f]{64}", digest):
            raise entry.error("sha256 must be 64 hexadecimal digits in lower case")
        for count in members.values():
            count.integer()
        digests[name] = digest
    if not digests:
        raise keys["instances"].error("the list is empty")
    return digests
