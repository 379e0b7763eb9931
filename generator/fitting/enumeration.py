"""Every ring and path that the links of a thin network allow."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ringnet.generator.fitting.task import FitTask
from ringnet.rules import PathRule

_MOST_SITES = 300  # beyond this, even a thin network has too many long walks


class Chain(NamedTuple):
    """A path from hub to hub, or the ring with its first site again at the end."""

    layer: int
    walk: tuple[int, ...]

    @property
    def sites(self) -> tuple[int, ...]:
        return self.walk[1:] if self.layer == 1 else self.walk[1:-1]


def all_chains(task: FitTask, most_walks: int) -> list[Chain] | None:
    """Of all layers, but for paths with a hub that no chain above can hold. None if there are too many."""
    if len(task.fixed) > _MOST_SITES:
        return None
    neighbours: list[list[int]] = [[] for _ in task.fixed]
    for u, v in task.catalogue.links.pairs.tolist():
        neighbours[u].append(v)
        neighbours[v].append(u)
    chains: list[Chain] = []
    hubs = list(range(len(task.fixed)))
    for layer in range(1, len(task.limits) + 1):
        if (found := _chains(task, neighbours, layer, hubs, most_walks)) is None or len(chains) + len(
            found
        ) > most_walks:
            return None
        chains += found
        hubs = sorted({site for chain in found for site in chain.sites})
    return chains


def _chains(
    task: FitTask, neighbours: list[list[int]], layer: int, hubs: list[int], most_walks: int
) -> list[Chain] | None:
    """Each chain of a layer once, or None if there are too many. A path runs from its lower hub to its higher."""
    allowed = ((task.fixed == 0) | (task.fixed == layer)).tolist()
    least, most = (2, task.limits[0] - 1) if layer == 1 else PathRule.of(task.bounds[layer])
    most, is_hub = min(most, task.limits[layer - 1]), set(hubs)

    def walks() -> Iterator[tuple[int, ...]]:
        stack: list[tuple[int, ...]] = [(site,) for site in hubs if layer > 1 or allowed[site]]
        while stack:
            yield (walk := stack.pop())
            if len(walk) <= most:
                onwards = (site for site in neighbours[walk[-1]] if allowed[site] and site not in walk)
                stack += [(*walk, site) for site in onwards if layer > 1 or site > walk[0]]

    found, remaining = [], walks()
    for walk in islice(remaining, most_walks):
        for end in neighbours[walk[-1]] if len(walk) > least else ():
            closes = end == walk[0] and walk[1] < walk[-1]
            if closes if layer == 1 else end > walk[0] and end in is_hub and end not in walk:
                found.append(Chain(layer, (*walk, end)))
        if len(found) > most_walks:
            return None
    return None if next(remaining, None) else found
