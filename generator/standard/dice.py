"""Random whole numbers that depend on a name alone."""

import hashlib
from itertools import count


class Dice:
    """Throw i is the SHA-256 digest of `NAME/i`, as a big-endian number, modulo the number of choices."""

    def __init__(self, name: str) -> None:
        self._name, self._throws = name, count()

    def below(self, limit: int) -> int:
        return int.from_bytes(hashlib.sha256(f"{self._name}/{next(self._throws)}".encode()).digest(), "big") % limit

    def order(self, size: int) -> list[int]:
        """A permutation of 0..size-1."""
        return sorted(range(size), key=lambda _: self.below(2**64))
