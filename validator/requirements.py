"""Proofs that no design can hold all of an instance's required edges."""

from collections.abc import Iterator

import numpy as np

from ringnet import Instance, Solution
from ringnet.instance import Ints
from ringnet.validator.design import Design
from ringnet.validator.layered import LayeredGraph, components, counted, where


class Required(Design):
    """The required edges as a partial design. A piece is a *chain*, and *closed* if both ends have an uplink."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, Solution(edges=np.array(instance.ids, dtype=object)[instance.required]))
        self.is_closed = self.tally(self.piece[self.uplinks[:, 0]]) == 2

    def usable(self, edges: Ints) -> Ints:
        """The edges that are left once sites with two required links, or a required uplink, take no more of them."""
        u, v = np.where((self.layer[edges[:, 0]] < self.layer[edges[:, 1]])[:, None], edges[:, ::-1], edges).T
        full = self.degree + self.uplink_count >= 2
        barred = full[u] | np.where(self.layer[u] == self.layer[v], full[v], self.uplink_count[u] > 0)
        return np.concatenate([self.distinct, edges[~barred & ~self.instance.is_required(u, v)]])


def contradictions(required: Required, links: LayeredGraph | None) -> Iterator[str]:
    """The reasons of the first kind that has any; each kind relies on those before it. `links` are a sparse graph's."""
    for reasons in (
        _crowded_sites(required),
        _cycles(required),
        _chain_lengths(required),
        _shared_paths(required, links),
        _leftovers(required),
    ):
        if first := next(reasons, None):
            yield first
            yield from reasons
            return


def _crowded_sites(required: Required) -> Iterator[str]:
    """A site has two links within its layer or upwards, at most one of them upwards."""
    for node in where((required.degree + required.uplink_count > 2) | (required.uplink_count > 1)):
        hubs, others = required.hubs[node], required.neighbours[node] + required.hubs[node]
        if len(others) > 2:
            scope = "on the ring" if required.layer[node] == 1 else "within its layer or to the layer above"
            found = f"{len(others)} required links {scope} (to {required.name(others)}), but can take only 2"
        else:
            found = (
                f"2 required uplinks (to {required.name(hubs)}), but can take only 1, as a path has at least 2 sites"
            )
        yield f"{required.site_name(node)} has {found}"


def _cycles(required: Required) -> Iterator[str]:
    """The only cycle within a layer is the whole ring."""
    ring_size = int((required.layer == 1).sum())
    for piece in where(required.has_cycle):
        cycle = f"the required links close the cycle {required.piece_name(piece)} in layer {required.layer[piece]}"
        if required.layer[piece] > 1:
            yield f"{cycle}, which must consist of paths"
        elif required.piece_size[piece] < ring_size:
            yield f"{cycle}, but the ring must pass through all {ring_size} sites of that layer"


def _chain_lengths(required: Required) -> Iterator[str]:
    """A chain is part of a path, and a closed one is all of it."""
    low, high = required.bounds
    length = required.piece_edges
    for piece in where((required.layer > 1) & ((length > high) | (required.is_closed & (length < low)))):
        layer = int(required.layer[piece])
        bounds = required.instance.bounds[layer]
        chain = f"the required links form the layer-{layer} chain {required.piece_name(piece)}"
        if length[piece] > high[piece]:
            yield f"{chain} of {length[piece]} edges, but max is {bounds.max}"
        else:
            yield f"{chain} of {counted(length[piece], 'edge')} with an uplink at each end, but min is {bounds.min}"


def _shared_paths(required: Required, links: LayeredGraph | None) -> Iterator[str]:
    """Sites that must share a path form a group. Two uplinks of a group put their hubs into one group, a layer up."""
    ties = required.within[:0]
    _, high = required.bounds
    for layer in range(required.instance.num_layers, 1, -1):
        group = components(required.count, np.concatenate([required.within, ties]))
        size = required.tally(group)
        nodes, hubs = required.uplinks[required.layer[required.uplinks[:, 0]] == layer].T
        ends = required.tally(group[nodes])
        too_many = (size > high + 1) | (ends > 2)
        too_many[group[required.is_closed & (required.piece_size < size[group])]] = True
        for first in where(too_many & (required.layer == layer)):
            if size[first] > high[first] + 1:
                obstacle = f"a path there holds at most {high[first] + 1} sites"
            elif ends[first] > 2:
                obstacle = f"they have {ends[first]} required uplinks, and a path has 2"
            else:
                obstacle = "some of them form a whole required path without the others"
            yield f"{_together(required, group, first)}, but {obstacle}"

        order = np.argsort(group[nodes], kind="stable")
        order = order[ends[group[nodes[order]]] == 2]
        nodes, ties = nodes[order].reshape(-1, 2), hubs[order].reshape(-1, 2)
        apart = np.zeros(len(ties), dtype=bool) if links is None else np.diff(links.piece[ties]).ravel() != 0
        for at in where((ties[:, 0] == ties[:, 1]) | apart):
            if apart[at]:
                obstacle = f"hubs {required.name(ties[at].tolist(), ' and ')}, which no layer-{layer - 1} path can join"
            else:
                obstacle = f"hub {required.name(ties[at, :1].tolist())}, and a path needs two different hubs"
            yield f"{_together(required, group, group[nodes[at, 0]])}, but its required uplinks go to {obstacle}"


def _together(required: Required, group: Ints, first: int) -> str:
    members, layer = where(group == first), required.layer[first]
    if len(members) == required.piece_size[first]:
        return f"the required links form the layer-{layer} path {required.piece_name(first)}"
    return (
        f"the required uplinks of layer {layer + 1} need both their hubs on one path, "
        f"so layer-{layer} sites {required.name(members)} must share one"
    )


def _leftovers(required: Required) -> Iterator[str]:
    """The sites outside closed chains must fill whole paths, and enough of them to take their required uplinks."""
    is_open = ~required.is_closed[required.piece]
    for layer, (low, high) in required.instance.bounds.items():
        rest = is_open & (required.layer == layer)
        sites, uplinks = int(rest.sum()), int(required.uplink_count[rest].sum())
        beside = " beside its whole required paths" if sites < (required.layer == layer).sum() else ""
        has = f"layer {layer} has {counted(sites, 'site')}{beside}"
        if -(-sites // (high + 1)) * (low + 1) > sites:
            yield f"{has}, but no paths of {low + 1} to {high + 1} sites (min {low}, max {high} edges) add up to that"
        elif (paths := -(-uplinks // 2)) * (low + 1) > sites:
            yield f"{has}, but their {uplinks} required uplinks need {paths} paths of at least {low + 1} sites each"
