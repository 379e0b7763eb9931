"""The files of a checkout that hold the records: the list that the package ships, designs, proofs, and the page."""

import gzip
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ringnet import InputError, Solution
from ringnet.files.formats.proofs import proof_bytes
from ringnet.files.formats.solutions import solution_document
from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.emit import document_text
from ringnet.pipeline.records.table import page_with
from ringnet.validator.standard.records import Record, read_records, records_text

LIST = Path("validator", "standard", "records.json")
FOLDER = Path("records")
DESIGNS, PROOFS = FOLDER / "designs", FOLDER / "proofs"
PAGE = Path("docs", "standard-set.md")
LARGEST_PROOF = 200_000  # bytes. Only those of open instances are kept: a run cut off by the clock cannot be repeated.


class Checkout:
    def __init__(self, root: Path) -> None:
        self._root = root
        if missing := [part for part in (LIST, DESIGNS, PAGE) if not (root / part).exists()]:
            raise InputError(f"{root.absolute()} is no checkout of ringnet: it lacks {missing[0]}; give --checkout DIR")

    def records(self) -> tuple[Record, ...]:
        return read_records(self._root / LIST)

    def design_file(self, name: str) -> Path:
        return self._root / DESIGNS / f"{name}.solution.json.gz"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Wait for other writers, where the system has file locks. It frees the lock however this process ends."""
        with ExitStack() as stack:
            if os.name == "posix":
                import fcntl

                folder = os.open(self._root / DESIGNS, os.O_RDONLY)
                stack.callback(os.close, folder)
                fcntl.flock(folder, fcntl.LOCK_EX)
            yield

    def store(
        self, records: Sequence[Record], changed: Record, design: Solution | None, proof: Mapping[str, Any] | None
    ) -> None:
        """Write all files or none. The list comes last, so that a killed command is completed by repeating it."""
        files: dict[Path, bytes | None] = {}
        if design is not None:
            text = document_text(solution_document(design), "design.json")
            files[self.design_file(changed.name)] = gzip.compress(text.encode(), mtime=0)
        proof_file = self._root / PROOFS / f"{changed.name}.proof.json.gz"
        if changed.optimal:
            files[proof_file] = None
        elif proof is not None:
            packed = proof_bytes(proof, proof_file)
            files[proof_file] = packed if len(packed) <= LARGEST_PROOF else None
        files[self._root / PAGE] = page_with(records, self._root / PAGE).encode()
        files[self._root / LIST] = records_text(records).encode()
        with ExitStack() as undo:
            for path, content in files.items():
                before = path.read_bytes() if path.exists() else None
                _put(path, content)
                undo.callback(_put, path, before)
            undo.pop_all()


def _put(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink(missing_ok=True)
    else:
        write_atomically(path, content)
