"""The best columns that a labelling has found, and what it may have missed."""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.columns import NOBODY, blank_columns
from ringnet.solver.engine.kernels.jit import Array, kernel_inner
from ringnet.solver.engine.model.network import Network

NEGATIVE = -256.0  # a reduced cost above this counts as zero: it is the LP's tolerance and the duals' rounding
# How the labelling at work stands.
STATE = np.dtype(
    [
        ("limit", np.float64),  # it wants the paths of a reduced cost below this
        ("cut", np.float64),  # it makes no more labels of this length with a bound from here on
        ("missed", np.float64),  # the least completion bound of the labels that it has left out
        ("width", np.int64),  # the most labels of a kind that it keeps
        ("begin", np.int64),  # the first of the labels being made
        ("end", np.int64),  # and one past the last
        ("stamp", np.int64),  # marks the entries of the hash table that are in use
        ("lane", np.int64),  # the lane with its completion bounds
        ("task", np.int64),  # the task that it works on
        ("made", np.int64),  # labels so far, as a measure of the work
        ("listing", np.int64),  # whether it is to find every path, and not only the best
        ("listed", np.int64),  # paths found so far, if so
    ],
)


class Harvest(NamedTuple):
    """The best columns of each task, and the state of the labelling that finds them."""

    columns: Array  # by task and rank
    values: Array  # their reduced costs
    keys: Array  # hashes of their sets of nodes; a task keeps one column of each, for variety's sake
    state: Array  # one STATE
    halt: Array  # one flag, which breaks the labelling off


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
