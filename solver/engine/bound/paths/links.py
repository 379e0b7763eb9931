"""Link rows, which give condition (iv), and their multipliers as pricing reads them.

For a node v and a family of hub pairs: the paths through v that hang on one of the pairs weigh no more than the paths
above that hold one. So the row's multiplier is a *toll* for the former and a *reward* for the latter.
Every family here is a *star*: its pairs share a hub. Other families add little, and slow the pricing down.
"""

from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.kernels.jit import Array, kernel_inline

PAIRS = 6  # in a family, at most

# A family of hub pairs, and how far the walk in work has got with it.
FAMILY = np.dtype(
    [
        ("reward", np.int64),  # for holding one of the pairs
        ("touched", np.int64),  # a bit for each pair of which the walk holds a hub, or -1 once it holds both of one
        ("hope", np.int64),  # the part of the reward that the walk has been credited with
    ],
)
# A hub's part in a family: the bits of its pairs, and its credit in completion bounds. A pair's add up to the reward.
MEMBER = np.dtype([("family", np.int32), ("pairs", np.int32), ("credit", np.int64)])


class Tolls(NamedTuple):
    """What nodes cost extra under certain pairs of hubs."""

    starts: Array  # node v has the entries `starts[v]` to `starts[v + 1] - 1`
    pairs: Array  # by entry, the key of its pair; several of a node may have the same
    amounts: Array  # by entry, the toll


class Rewards(NamedTuple):
    """What paths earn for holding certain pairs of hubs."""

    starts: Array  # hub v has the members `starts[v]` to `starts[v + 1] - 1`
    members: Array  # MEMBER
    families: Array  # FAMILY


@kernel_inline
def pair_key(a: int, b: int) -> int:
    return min(a, b) << 32 | max(a, b)


def make_tolls(links: Array, amounts: Array, first: int, size: int) -> Tolls:
    """The tolls of `size` nodes from `first` on. A row of `links` is a node and its pairs' keys, filled up with 0."""
    rows, places = np.nonzero((links[:, 1:] > 0) & ((links[:, :1] >= first) & (links[:, :1] < first + size)))
    order = np.argsort(links[rows, 0], kind="stable")
    rows, places = rows[order], places[order]
    return Tolls(np.searchsorted(links[rows, 0], first + np.arange(size + 1)), links[rows, places + 1], amounts[rows])


def make_rewards(pairs: Array, amounts: Array, first: int, size: int) -> Rewards:
    """The rewards of `size` hubs from `first` on, for the stars that the rows of `pairs` give."""
    rows, places = np.nonzero((pairs >> 32 >= first) & (pairs >> 32 < first + size))
    hubs = np.concatenate([pairs[rows, places] >> 32, pairs[rows, places] & 0xFFFFFFFF]) - first
    keys, member, degree = np.unique(hubs << 32 | np.tile(rows, 2), return_inverse=True, return_counts=True)
    members, families = np.zeros(len(keys), dtype=MEMBER), np.zeros(len(pairs), dtype=FAMILY)
    members["family"], families["reward"] = keys & 0xFFFFFFFF, amounts
    members["pairs"] = np.bincount(member, np.tile(1 << places, 2), len(keys))
    halves = np.where(degree > 1, 2, 0)  # the centre of a star takes all, its leaves none
    halves[np.bincount(rows, minlength=len(pairs))[members["family"]] == 1] = 1
    members["credit"] = (halves * amounts[members["family"]] + 1) // 2
    return Rewards(np.searchsorted(keys >> 32, np.arange(size + 1)), members, families)


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """Where each different row first stands, and which of these each row equals."""
    whole = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.shape[1] * rows.itemsize))).ravel()
    return np.unique(whole, return_index=True, return_inverse=True)[1:]
