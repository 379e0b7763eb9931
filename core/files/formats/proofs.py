"""Proof files: JSON, gzipped if the name ends in `.gz`. What they say is for the validator to check."""

import gzip
import json
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.messages import FilePath, fault
from ringnet.files.reading.text import loading, read_text

PROOF_FORMAT = "ringnet-proof/1"


def read_proof(path: FilePath) -> dict[str, Any]:
    """Return a proof file as plain data, for `ringnet.validator.check_proof`."""
    with loading(path):
        text = read_text(path)
        try:
            proof = json.loads(text)
        except json.JSONDecodeError as error:
            raise fault(path, error.lineno, f"not valid JSON: {error.msg}, column {error.colno}") from None
        except (RecursionError, ValueError):
            raise fault(path, None, "is nested too deeply, or holds an endless number") from None
    found = proof.get("format") if isinstance(proof, dict) else None
    if not isinstance(found, str) or not found.startswith("ringnet-proof/"):
        raise fault(path, None, 'is not a proof: it lacks "format": "ringnet-proof/1"')
    return proof


def write_proof(proof: Mapping[str, Any], path: FilePath) -> None:
    """Write a proof atomically. The same proof gives the same bytes."""
    write_atomically(path, proof_bytes(proof, path))


def proof_bytes(proof: Mapping[str, Any], path: FilePath) -> bytes:
    """What `write_proof` writes."""
    try:
        text = json.dumps(proof, separators=(",", ":"), allow_nan=False).encode() + b"\n"
    except (TypeError, ValueError, RecursionError) as error:
        raise fault(path, None, f"cannot be written: the proof is not plain JSON data: {error}") from None
    return gzip.compress(text, 4, mtime=0) if PurePath(path).suffix.lower() == ".gz" else text
