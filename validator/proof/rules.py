"""Refusing a proof, the checker's limits, and the functions through which every value of a proof is read."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

INFINITE = 2**61  # above every sum that the rule `overflow` admits; twice this still fits 64 bits
MOST_LISTED_EDGES = 3_000_000  # a larger dense instance is searched by geometry
MOST_NEAR_EDGES = 30_000_000  # that such a search may return
MOST_STATES = 200_000_000  # nodes x places on a path x memories, or arcs x memories, of one layer; 8 bytes each
MOST_LABELS = 2**25  # for one pair of hubs; about 100 bytes each
MOST_LISTED_NODES = 200_000_000  # on all the paths that one step lists; 4 bytes each
MOST_TABLE_BYTES = 2**31  # that the rows of one step take up in one layer
MOST_WAITING_BYTES = 2**32  # of the cases of a tree that wait for their turn
ENTRY_BYTES = 100  # about, for an entry of a dict or a set
LIMITS = ("size", "time", "too-dense")  # the rules that say what the checker can do, not what is true


class Rejected(Exception):
    """The proof breaks a rule, or goes beyond a limit of the checker."""

    def __init__(self, rule: str, message: str) -> None:
        super().__init__(f'rule "{rule}": {message}')
        self.rule = rule

    def at(self, place: str) -> "Rejected":
        """Put the place in the proof before the message, and return this exception."""
        self.args = (f"{place}, {self}",)
        return self


def require(holds: object, rule: str, message: str) -> None:
    """Reject the proof under the named rule of docs/proofs.md, unless the condition holds."""
    if not holds:
        raise Rejected(rule, message)


def mapping(value: Any, what: str) -> dict[str, Any]:
    """Return the value, which must be a JSON object. `what` names it in the message."""
    require(type(value) is dict, "format", f"{what} must be an object")
    return value


def sequence(value: Any, what: str, length: int | None = None) -> list[Any]:
    """Return the value, which must be a list, and of the given length if there is one."""
    fits = type(value) is list and length in (None, len(value))
    require(fits, "format", f"{what} must be a list" + ("" if length is None else f" of {length} entries"))
    return value


def whole(value: Any, what: str, low: int, high: int) -> int:
    """Return the value, which must be an integer from `low` to `high`."""
    require(type(value) is int and low <= value <= high, "format", f"{what} must be a whole number, {low} to {high}")
    return value


def wholes(value: Any, what: str, low: int, high: int, length: int | None = None) -> Array:
    """Return as an array the value, which must be a list of integers from `low` to `high`."""
    numbers = sequence(value, what, length)
    fits = set(map(type, numbers)) <= {int} and (not numbers or low <= min(numbers) <= max(numbers) <= high)
    require(fits, "format", f"{what} must be whole numbers, {low} to {high}")
    return np.array(numbers, dtype=np.int64)
