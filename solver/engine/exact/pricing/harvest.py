"""The best columns that a labelling has found, and what it may have missed."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY, blank_columns
from ringnet.solver.engine.kernels.jit import Array, kernel_inner
from ringnet.solver.engine.model.network import Network

NEGATIVE = -256.0  # a reduced cost above this counts as zero: it is the LP's tolerance and the duals' rounding
STATE = np.dtype(
    [(name, "f8") for name in ("limit", "cut", "missed")]
    + [(name, "i8") for name in ("width", "begin", "end", "stamp", "lane", "task", "made", "listing", "listed")]
)


class Harvest(NamedTuple):
    """By task: `columns`, their reduced costs, and `keys` that tell most sets of nodes apart, for variety's sake.

    `state[0]` belongs to the labelling at work. It wants paths below `limit`, and keeps `width` labels of a kind;
    `missed` is the least completion bound of those that it has left out. `halt[0]` breaks it off.
    """

    columns: Array
    values: Array
    keys: Array
    state: Array
    halt: Array


def make_harvest(network: Network, tasks: int, each: int, width: int, halt: Array) -> Harvest:
    state = np.zeros(1, dtype=STATE)
    state["width"] = width
    columns = blank_columns(network, tasks * each).reshape(tasks, each, -1)
    return Harvest(columns, np.zeros((tasks, each)), np.zeros((tasks, each), dtype=np.uint64), state, halt)


@kernel_inner
def make_room(harvest: Harvest, key: np.uint64, value: float) -> int:
    """The blank column for a new path: in place of the one with its key, or the task's worst. NOBODY if it is worse."""
    state = harvest.state[0]
    values, keys, spot = harvest.values[state.task], harvest.keys[state.task], 0
    for other in range(len(values)):
        if keys[other] == key:
            spot = other
            break
        if values[other] > values[spot]:
            spot = other
    if value >= values[spot]:
        return NOBODY
    values[spot], keys[spot], worst = value, key, -np.inf
    for other in values:
        worst = max(worst, other)
    state.limit = min(state.limit, worst)
    for at in range(harvest.columns.shape[2]):
        harvest.columns[state.task, spot, at] = NOBODY
    return spot
