"""Random changes to one or two chains. A site changes its layer by moving to a chain of another layer."""

from typing import NamedTuple

import numpy as np

from ringnet.compiling import kernel_inline, kernel_inner
from ringnet.generator.fitting.prices import Array, NearSites
from ringnet.generator.fitting.state import NONE, RING, FitState, below
from ringnet.instance import Ints

OLD, NEW = 0, 2  # the first of two rows each

_ROW = np.dtype([(name, np.int64) for name in ("chain", "length", "layer", "inner", "backwards")])


class ChainMove(NamedTuple):
    """Two chains before and after a change, as four rows of sites. A row may be empty."""

    sites: Ints
    rows: Array
    hints: Ints  # for `choose_hubs`: the old hubs of both chains, and the two sites that the move started from


def empty_move(count: int) -> ChainMove:
    return ChainMove(np.zeros((4, count), dtype=np.int64), np.zeros(4, _ROW), np.full(6, NONE))


@kernel_inner
def propose(near: NearSites, state: FitState, move: ChainMove) -> bool:
    """Fill in `move`, and leave the design as it is. False if the draw gave no move."""
    sites, totals, rows = state.sites, state.totals, move.rows
    u = below(totals, len(sites))
    if below(totals, 8) == 0:  # the upper layers have few sites, and these matter more
        u = _hub_over(state, u, 1 + below(totals, len(state.layers) - 1))
    v = _near_site(near, totals, u)
    if not near.exhaustive and below(totals, 4) == 0:  # in an upper layer, a site's peers are not among its nearest
        v = _hub_over(state, _near_site(near, totals, _near_site(near, totals, v)), sites[u].layer)
    kind, last_layer = below(totals, 100), len(state.layers) - 1
    if kind < 3:
        v = below(totals, len(sites))
    i = _read(state, move, OLD, u)
    size, layer = rows[OLD].length, rows[OLD].layer
    if kind >= 94:
        v = move.sites[OLD, below(totals, size)]
    move.hints[4], move.hints[5] = u, v

    if 80 <= kind < 94 or sites[u].chain == sites[v].chain:
        other = state.spare[totals[0].spare - 1]
        rows[OLD + 1].chain, rows[OLD + 1].length, rows[OLD + 1].layer = other, 0, last_layer
        rows[NEW + 1].length, rows[NEW + 1].layer = 0, min(max(layer - 1 + below(totals, 3), 2), last_layer)
        if 80 <= kind < 94:  # a piece becomes a path of its own
            stop = size if below(totals, 2) else i + 1 + below(totals, size - i)
            _extend(move, NEW, OLD, 0, i)
            _extend(move, NEW, OLD, stop, size)
            _extend(move, NEW + 1, OLD, i, stop)
            return True
        return _reorder(totals, move, i, _position(move, OLD, v))

    j = _read(state, move, OLD + 1, v)
    if kind < 2:  # the chains trade layers
        _extend(move, NEW, OLD + 1, 0, rows[OLD + 1].length)
        _extend(move, NEW + 1, OLD, 0, size)
        return True
    _exchange(near, state, move, i, j)
    row = NEW + below(totals, 16)
    if row <= NEW + 1 and rows[row].layer > 1:
        rows[row].layer = min(max(rows[row].layer - 1 + 2 * below(totals, 2), 2), last_layer)
    return True


@kernel_inline
def _reorder(totals: Array, move: ChainMove, i: int, j: int) -> bool:
    """Make positions i and j of one chain neighbours, by turning the sites between or moving those from j on."""
    size = move.rows[OLD].length
    i, j = min(i, j), max(i, j)
    if j - i < 2:
        return False
    stop, kind = j + 1 + below(totals, size - j), below(totals, 3)
    _extend(move, NEW, OLD, 0, i + (kind > 0))
    if kind == 0:
        _extend(move, NEW, OLD, j - 1, i - 1)
        stop = j
    elif kind == 1:
        _extend(move, NEW, OLD, j, i)
        stop = j + 1
    else:
        _extend(move, NEW, OLD, j, stop)
        _extend(move, NEW, OLD, i + 1, j)
    _extend(move, NEW, OLD, stop, size)
    return True


@kernel_inline
def _exchange(near: NearSites, state: FitState, move: ChainMove, i: int, j: int) -> None:
    """A piece of the second chain, from position j on, trades places with a piece of the first after or at i."""
    totals, size, other_size = state.totals, move.rows[OLD].length, move.rows[OLD + 1].length
    kind = below(totals, 3)
    other_stop = j + 1 if kind == 0 else other_size if kind == 1 else j + 1 + below(totals, other_size - j)
    start, kind = i + 1, below(totals, 6)
    if kind == 0:
        start, stop = i, min(size, i + other_stop - j)
    elif kind == 1:
        stop = start
    elif kind == 2:
        stop = size
    else:  # if it can be done, go on from the piece to a site that is near it
        resumed = _near_site(near, totals, move.sites[OLD + 1, other_stop - 1])
        stop = _position(move, OLD, resumed)
        if stop < start:
            stop = start + below(totals, size - i)
    _extend(move, NEW, OLD, 0, start)
    _extend(move, NEW, OLD + 1, j, other_stop)
    _extend(move, NEW, OLD, stop, size)
    _extend(move, NEW + 1, OLD + 1, 0, j)
    if below(totals, 2):
        start, stop = stop - 1, start - 1
    _extend(move, NEW + 1, OLD, start, stop)
    _extend(move, NEW + 1, OLD + 1, other_stop, other_size)


@kernel_inner
def _read(state: FitState, move: ChainMove, row: int, site: int) -> int:
    """Copy a site's chain into an old row, in a random direction, and clear its new row. Returns the site's position.

    The ring is read from that site on.
    """
    sites, chain = state.sites, state.sites[site].chain
    record, forwards = state.chains[chain], below(state.totals, 2)
    first = record.head if forwards else record.tail
    here, position = site if chain == RING else first, 0
    for at in range(record.length):
        move.sites[row, at] = here
        if here == site:
            position = at
        here = sites[here].after if forwards else sites[here].before
        if here == NONE:
            here = first
    move.rows[row].chain, move.rows[row].length, move.rows[row].layer = chain, record.length, record.layer
    move.rows[row].backwards = 1 - forwards
    move.rows[NEW + row].length, move.rows[NEW + row].layer = 0, record.layer
    move.hints[2 * row], move.hints[2 * row + 1] = state.ends[2 * chain].hub, state.ends[2 * chain + 1].hub
    state.totals[0].work += record.length
    return position


@kernel_inner
def _extend(move: ChainMove, row: int, source: int, start: int, stop: int) -> None:
    """Append the positions from `start` up to `stop` of another row, backwards if `stop` is the lower."""
    length, step = move.rows[row].length, 1 if stop > start else -1
    for at in range(abs(stop - start)):
        move.sites[row, length + at] = move.sites[source, start + step * at]
    move.rows[row].length = length + abs(stop - start)


@kernel_inline
def _position(move: ChainMove, row: int, site: int) -> int:
    for at in range(move.rows[row].length):
        if move.sites[row, at] == site:
            return at
    return NONE


@kernel_inner
def _near_site(near: NearSites, totals: Array, site: int) -> int:
    """The caller has made sure that every site has one."""
    return near.sites[near.starts[site] + below(totals, near.starts[site + 1] - near.starts[site])]


@kernel_inner
def _hub_over(state: FitState, site: int, layer: int) -> int:
    """Climb from a site by random uplinks of its paths, until `layer` or a missing uplink."""
    while state.sites[site].layer > layer:
        hub = state.ends[2 * state.sites[site].chain + below(state.totals, 2)].hub
        if hub == NONE:
            break
        site = hub
    return site
