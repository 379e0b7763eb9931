"""A few required links that no choice of layers lets one design hold.

Layers are given to the links' ends by backtracking with conflict-directed backjumping (Prosser, 1993). If all choices
fail, the links that were involved are the contradiction, and those that it can do without are dropped one by one.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ringnet.generator.fitting.placement import Link, Placement
from ringnet.generator.fitting.task import FitTask

_MOST_WORK = 3_000_000  # sites visited: about a second, for the search and again for dropping links
_FIRST_ALLOWANCE = 20_000  # of work before the first restart; it doubles with each
_WORK_PER_LINK = 200  # on top of both, so that a long list can be placed at all
_MOST_LAYERS = 100  # the check of a path recurses once for each layer below it


def contradiction(task: FitTask, links: Sequence[Link] | None = None) -> list[Link] | None:
    """Some of the links, by default of the required ones, that no design holds together. None proves nothing."""
    if links is None:
        links = [(u, v) for u, v in task.catalogue.required.tolist()]
    if not links or len(task.limits) > _MOST_LAYERS:
        return None
    most_work = _MOST_WORK + _WORK_PER_LINK * len(links)
    refuter = _Refuter(task)
    if (core := refuter.refute(links, most_work)) is None:
        return None
    most_work += refuter.work
    for link in sorted(core, key=lambda link: sum(refuter.clashes[site] for site in link)):
        if link in core and refuter.work < most_work:
            others = [other for other in core if other != link]
            core = refuter.refute(others, refuter.work + (most_work - refuter.work) // 4) or core
    return core


class _Trial(NamedTuple):
    """The state of the backtracking at one site."""

    site: int
    layers: Iterator[int]  # those not yet tried
    blamed: set[int]  # the earlier sites that the tried ones clashed with
    involved: set[int]  # all sites of those clashes, later ones included


class _Refuter:
    """Backtracks with restarts. Each begins with the sites that have clashed most often."""

    def __init__(self, task: FitTask) -> None:
        self.work = 0
        self.clashes: Counter[int] = Counter()
        self._task = task

    def refute(self, links: Sequence[Link], most_work: int) -> list[Link] | None:
        """The links that show that there are no layers; None if there are some, or `work` reaches `most_work`."""
        allowance = _FIRST_ALLOWANCE + _WORK_PER_LINK * len(links)
        while self.work < most_work:
            placement = Placement(self._task, links)
            involved = self._backtrack(placement, min(allowance, most_work - self.work))
            self.work += placement.work
            if involved is not None:
                return [link for link in links if involved.issuperset(link)] or None
            allowance *= 2
        return None

    def _backtrack(self, placement: Placement, allowance: int) -> set[int] | None:
        """The sites involved in the failure of every choice: none if one succeeds. None if the work runs out."""
        order = self._order(placement.neighbours)
        trials: list[_Trial] = []
        placed = True
        while placement.work < allowance:
            if placed and len(trials) == len(order):
                return set()
            if placed:
                trials.append(self._trial(order[len(trials)]))
            trial = trials[-1]
            if (layer := next(trial.layers, None)) is not None:
                clash = placement.place(trial.site, layer) or set()
                placed = not clash
                self.clashes.update(clash)
                trial.blamed.update(clash - {trial.site})
                trial.involved.update(clash)
                continue
            if not trial.blamed:
                return trial.involved
            trials.pop()
            while trials[-1].site not in trial.blamed:
                placement.remove(trials.pop().site)
            culprit = trials[-1]
            placement.remove(culprit.site)
            culprit.blamed.update(trial.blamed - {culprit.site})
            culprit.involved.update(trial.involved)
        return None

    def _trial(self, site: int) -> _Trial:
        """The last layer comes first, since it has the most room."""
        fixed = int(self._task.fixed[site])
        return _Trial(site, iter([fixed] if fixed else range(len(self._task.limits), 0, -1)), set(), set())

    def _order(self, neighbours: dict[int, list[int]]) -> list[int]:
        """Next comes the site with the most links to those before it, so that a clash shows early."""
        links_back = dict.fromkeys(neighbours, 0)  # of the sites that are not yet in the order

        def entry(site: int) -> tuple[int, ...]:
            return -links_back[site], -self.clashes[site], -len(neighbours[site]), site

        order, heap = [], sorted(map(entry, neighbours))
        while heap:
            site = heapq.heappop(heap)[-1]
            if links_back.pop(site, None) is None:
                continue
            order.append(site)
            for other in neighbours[site]:
                if other in links_back:
                    links_back[other] += 1
                    heapq.heappush(heap, entry(other))
        return order
