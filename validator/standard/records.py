"""The best that is known of each standard instance."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from ringnet import InputError, Instance
from ringnet.files.reading.emit import document_text
from ringnet.files.reading.text import read_text
from ringnet.validator.standard.fingerprint import fingerprint

FORMAT = "ringnet-records/1"
SHIPPED = Path(__file__).with_name("records.json")


@dataclass(frozen=True)
class Record:
    """A standard instance's least known cost and highest checked bound, each with the command that obtained it."""

    name: str
    nodes: int
    edges: int
    best_known: int
    best_bound: int
    design_by: str
    bound_by: str
    fingerprint: str

    @property
    def optimal(self) -> bool:
        return self.best_bound == self.best_known

    def gap(self, cost: float) -> float:
        """(cost - best_known) / best_known: negative for a cost that beats the record."""
        return (cost - self.best_known) / self.best_known


def find_record(instance: Instance) -> Record | None:
    """The record of an instance of the standard set, which is recognised by its content; None for any other."""
    return record_among(shipped_records(), instance)


def record_among(records: Iterable[Record], instance: Instance) -> Record | None:
    for record in records:
        same_size = record.nodes == instance.num_nodes and record.edges == instance.num_edges
        if same_size and record.fingerprint == fingerprint(instance):
            return record
    return None


@cache
def shipped_records() -> tuple[Record, ...]:
    return read_records(SHIPPED)


def read_records(path: Path) -> tuple[Record, ...]:
    try:
        content = json.loads(read_text(path))
        if content["format"] == FORMAT:
            return tuple(Record(**entry) for entry in content["records"])
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(f"{path}: is damaged, or is not a file of the format {FORMAT}")


def records_text(records: Iterable[Record]) -> str:
    return document_text({"format": FORMAT, "records": list(map(asdict, records))}, SHIPPED)
