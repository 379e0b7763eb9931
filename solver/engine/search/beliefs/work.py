"""A count of work, which limits the belief propagation without a clock."""

from collections.abc import Callable
from dataclasses import dataclass

WORK_PER_STEP = 700  # so much takes about as long as one step of the annealer


@dataclass
class Work:
    """A unit is one step of the listing, or one node of one path in a round of messages."""

    limit: float
    stopped: Callable[[], bool]
    done: int = 0

    @property
    def over(self) -> bool:
        return self.done >= self.limit or self.stopped()
