"""Whether the layers that some sites were given let a design hold the required links among them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ringnet.generator.fitting.task import FitTask
from ringnet.rules import PathRule

Link = tuple[int, int]
Clash = set[int]  # sites that cannot all be in the layers that they were given


class _PathMates(NamedTuple):
    """Sites of one layer that must share a path: they are linked, or they are the two hubs of a path below."""

    sites: set[int]
    uplinks: list[Link]  # their required ones, as (site, hub)
    witnesses: Clash  # the sites from whose layers this follows


class Placement:
    """Layers for the ends of some required links, given and taken back one site at a time.

    A clash is certain. That there is none proves nothing, since the rest of the design is not looked at.
    """

    def __init__(self, task: FitTask, links: Iterable[Link]) -> None:
        self.work = 0  # sites visited, which stands in for time
        self.neighbours: dict[int, list[int]] = {}
        for u, v in links:
            self.neighbours.setdefault(u, []).append(v)
            self.neighbours.setdefault(v, []).append(u)
        self._rules = {layer: PathRule.of(edges) for layer, edges in task.bounds.items()}
        self._layer: dict[int, int] = {}
        self._members: list[set[int]] = [set() for _ in range(len(task.limits) + 1)]
        self._mates: dict[int, _PathMates] = {}  # by site; they hold until the next site is placed

        bystanders = np.bincount(np.delete(task.fixed, list(self.neighbours)), minlength=len(self._members)).tolist()
        self._ring_has_bystander = bystanders[1] > 0
        fewest = [3, *(rule.least for rule in self._rules.values())]
        spare = len(task.fixed) - sum(fewest)  # once every layer has its ring or one path
        self._room = [0] + [
            min(limit, least + spare) - taken
            for limit, least, taken in zip(task.limits, fewest, bystanders[1:], strict=True)
        ]

    def place(self, site: int, layer: int) -> Clash | None:
        """Put a site into a layer, unless that clashes with the sites placed before."""
        self._layer[site] = layer
        self._members[layer].add(site)
        self._mates.clear()
        clash = self._at_sites(site) or self._in_layer(site) or self._on_paths(site)
        self.work += len(self.neighbours[site]) + len(clash or ())
        if clash:
            self.remove(site)
        return clash

    def remove(self, site: int) -> None:
        self._members[self._layer.pop(site)].remove(site)

    def _linked(self, site: int, step: int) -> list[int]:
        """The placed neighbours that lie `step` layers further down."""
        self.work += len(self.neighbours[site])
        layer = self._layer[site] + step
        return [other for other in self.neighbours[site] if self._layer.get(other) == layer]

    def _at_sites(self, site: int) -> Clash | None:
        """No link skips a layer. A site has two links within its layer or upwards, at most one of them upwards."""
        placed = [other for other in self.neighbours[site] if other in self._layer]
        for other in placed:
            if abs(self._layer[other] - self._layer[site]) > 1:
                return {site, other}
        for end in (site, *placed):
            peers, hubs = self._linked(end, 0), self._linked(end, -1)
            if len(hubs) > 1:
                return {end, *hubs}
            if len(peers) + len(hubs) > 2:
                return {end, *peers, *hubs}
        return None

    def _in_layer(self, site: int) -> Clash | None:
        """The only cycle within a layer is the whole ring, and a layer's size is limited."""
        layer = self._layer[site]
        members = self._members[layer]
        chain, is_cycle = self._chain(site)
        if is_cycle and (layer > 1 or self._ring_has_bystander):
            return chain
        if layer == 1 and (other := next((other for other in members if other not in chain), None)) is not None:
            if is_cycle:
                return chain | {other}
            earlier, is_cycle = self._chain(other)
            if is_cycle:
                return earlier | {site}
        return set(members) if len(members) > self._room[layer] else None

    def _chain(self, site: int) -> tuple[set[int], bool]:
        """The sites that required links within the layer join to this one, and whether they form a cycle."""
        chain, waiting, is_cycle = {site}, [site], True
        while waiting:
            peers = self._linked(waiting.pop(), 0)
            is_cycle &= len(peers) == 2
            waiting += [peer for peer in peers if peer not in chain]
            chain.update(peers)
        return chain, is_cycle

    def _on_paths(self, site: int) -> Clash | None:
        """Check the paths that hang on the site, its own, and those above that it hangs on."""
        affected = self._linked(site, 1)
        while self._layer[site] > 1:
            affected.append(site)
            if len(uplinks := self._path_mates(site).uplinks) < 2:
                break
            site = uplinks[0][1]
        return next((mates.witnesses for mates in map(self._path_mates, affected) if not self._fit(mates)), None)

    def _path_mates(self, site: int) -> _PathMates:
        if site in self._mates:
            return self._mates[site]
        mates, waiting = _PathMates({site}, [], {site}), [site]
        while waiting:
            member = waiting.pop()
            mates.uplinks.extend((member, hub) for hub in self._linked(member, -1))
            joined = self._linked(member, 0)
            for below in map(self._path_mates, self._linked(member, 1)):
                if len(below.uplinks) > 1:
                    joined += [hub for _, hub in below.uplinks]
                    mates.witnesses.update(below.witnesses)
            waiting += set(joined) - mates.sites
            mates.sites.update(joined)
        mates.witnesses.update(mates.sites, (hub for _, hub in mates.uplinks))
        self._mates.update(dict.fromkeys(mates.sites, mates))
        return mates

    def _fit(self, mates: _PathMates) -> bool:
        """Whether they can be one path, which has two uplinks, to different hubs."""
        rule = self._rules[self._layer[next(iter(mates.sites))]]
        if rule.room(len(mates.sites)) < 0 or len(mates.uplinks) > 2:
            return False
        if len(mates.uplinks) < 2:
            return True
        (head, head_hub), (tail, tail_hub) = mates.uplinks
        chain, _ = self._chain(head)
        is_whole_path = tail in chain
        return head_hub != tail_hub and (not is_whole_path or (chain == mates.sites and rule.fits(len(chain))))
