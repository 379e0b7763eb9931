"""The annealer's runs: where each starts, and how it cools. All effort is counted in work, never in seconds."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import RandomState

from ringnet.generator.fitting.annealing import anneal, empty_scratch, load
from ringnet.generator.fitting.moves import empty_move
from ringnet.generator.fitting.prices import MOST_COST, PER_REQUIRED, UNIT, tabulate
from ringnet.generator.fitting.state import NONE, FitState, empty_state
from ringnet.generator.fitting.task import FitTask, Fitted
from ringnet.generator.layers import spread_layers
from ringnet.generator.planting import random_walk
from ringnet.generator.shape import path_counts
from ringnet.instance import Ints

# A move takes about 50 units of work. The figures were tuned on the SNDlib and Topology Zoo networks and random points.
_RUN_WORK_PER_PAIR = 5000  # a run's work, over the square of the number of sites
_MOST_RUNS = 16
_MOST_WORK = 250_000_000  # of all runs, and beyond that:
_WORK_PER_SITE = 5000
_STAGES = 100  # of one temperature each, in the cooling and in the hot spell before it
_HOT, _COLD = 2.0, 0.08  # in typical links
_REHEATS = (1.0, 0.5, 2.0, 0.7)  # the temperatures at which the best design is taken up again, in turn
_AMPLE_WORK = 250_000  # for a site; with less, a run starts cooler, since it could not rebuild what it melts
_FINE = 1.4  # for a fault at the start of a run, over the temperature
_NO_DESIGN = 1 << 62


class LayerSearch:
    """Keeps the best design of all its runs. `on_stage` is called a hundred times or more in each."""

    def __init__(self, task: FitTask, rng: RandomState, on_stage: Callable[[], None] = lambda: None) -> None:
        count = task.catalogue.num_sites
        self._task, self._rng, self._on_stage = task, rng, on_stage
        self._prices, self._near = tabulate(task.catalogue)
        self._move, self._scratch = empty_move(count), empty_scratch(count)
        self._best, self._least = np.zeros((count, 3), dtype=np.int64), _NO_DESIGN
        self._kept: FitState | None = None  # the cheapest faultless state between two stages
        self._failures = 0
        most = _MOST_WORK + _WORK_PER_SITE * count
        self._work = min(_RUN_WORK_PER_PAIR * count * count, most)
        self.runs = min(most // self._work, _MOST_RUNS)  # that the effort allows

    @property
    def found(self) -> bool:
        return self._least < _NO_DESIGN

    def result(self) -> Fitted:
        """The best design, once one is `found`."""
        count = len(self._best)
        pairs = np.column_stack([np.repeat(np.arange(count), 2), self._best[:, 1:].ravel()])
        keys = np.unique(self._task.catalogue.keys(pairs))
        return Fitted(self._best[:, 0].copy(), np.column_stack(np.divmod(keys, count)))

    def start_afresh(self) -> None:
        """A run from spread layers. If they carry no design, it stays hot for long, where faults are mended."""
        task = self._task
        state = empty_state(task.fixed, task.limits, task.bounds, self._rng.randint(2**31))
        state.totals["faults"] = PER_REQUIRED * len(task.catalogue.required)
        load(self._prices, self._near, state, *_first_design(task, self._rng), self._move.hints)
        heat = _HOT * UNIT * min(1.0, max(0.1, self._work / len(task.fixed) / _AMPLE_WORK))
        if task.catalogue.factor is not None and not state.totals["faults"][0]:
            self._cool(state, heat / 2, 2 * _FINE * heat, self._work)
            return
        if not self.found:  # the links that a design needs may be far dearer than the typical one
            heat = min(heat * (1 << 2 * (self._failures // 2)), MOST_COST)
        fine = _FINE * heat
        for _ in range(_STAGES):
            faulty = self._stage(state, heat, fine, 2 * self._work // 3)
            heat, fine = heat * 0.995, fine * (1.002 if faulty else 0.99)
        self._cool(state, heat, fine, self._work // 3)
        self._failures += not self.found

    def resume(self, turn: int) -> None:
        """A run from the best design so far."""
        if self._kept is None:
            self.start_afresh()
            return
        state, heat = _copy(self._kept), _REHEATS[turn % len(_REHEATS)] * UNIT
        state.totals["random"] = self._rng.randint(2**31)
        self._cool(state, heat, 3 * _FINE * heat, self._work)

    def _cool(self, state: FitState, heat: float, fine: float, work: int) -> None:
        """The fine rises while there are faults, and sinks while there are none."""
        ratio = _cooling_ratio(heat, min(_COLD * UNIT, heat / 4))
        for _ in range(_STAGES):
            faulty = self._stage(state, heat, fine, work)
            heat, fine = heat * ratio, min(fine * (1.1 if faulty else 0.98), 4 * MOST_COST)

    def _stage(self, state: FitState, heat: float, fine: float, work: int) -> bool:
        """One stage's share of `work`. Returns whether it ends with faults."""
        totals = state.totals[0]
        totals["best"] = self._least
        arguments = self._prices, self._near, state, self._move, self._scratch, self._best
        anneal(*arguments, work // _STAGES, int(heat), int(fine))
        self._least = int(totals["best"])
        cheaper = self._kept is None or totals["cost"] < self._kept.totals["cost"][0]
        if self.runs > 1 and cheaper and not totals["faults"]:
            self._kept = _copy(state)
        self._on_stage()
        return bool(totals["faults"])


def _copy(state: FitState) -> FitState:
    return FitState(*(array.copy() for array in state))


def _cooling_ratio(hot: float, cold: float) -> float:
    """About (cold / hot) ** (1 / _STAGES), by square roots, which every machine rounds alike."""
    ratio = cold / hot
    for _ in range(7):
        ratio = math.sqrt(ratio)
    return 1 - (1 - ratio) * 2**7 / _STAGES


def _first_design(task: FitTask, rng: RandomState) -> tuple[Ints, Ints]:
    """The `order` and `plan` for `load`: spread layers, each walked and cut evenly. Pairs may be ones not on offer."""
    fixed, bounds, sizes = task.fixed, task.bounds, task.sizes
    space, layers, blank = task.catalogue.space, fixed.copy(), np.flatnonzero(fixed == 0)
    lacking = (np.array(sizes) - np.bincount(fixed, minlength=len(sizes) + 1)[1:]).tolist()
    if space is None:
        layers[rng.permutation(blank)] = np.repeat(np.arange(1, len(sizes) + 1), lacking)
    else:
        layers = spread_layers(space, fixed, lacking[:-1], rng)
    walks, plan = [], [np.array([[sizes[0], 1, NONE]])]
    for layer, size in enumerate(sizes, 1):
        members = np.flatnonzero(layers == layer)
        walks.append(rng.permutation(members) if space is None else random_walk(space, members, rng))
        if layer > 1:
            paths = path_counts(size, bounds[layer])[0]
            cuts = np.arange(paths + 1) * size // paths
            heads, above = walks[-1][cuts[:-1]], walks[-2]
            hubs = above[rng.randint(len(above), size=paths) if space is None else space.nearest(heads, above, 1)[:, 0]]
            plan.append(np.column_stack([np.diff(cuts), np.full(paths, layer), hubs]))
    return np.concatenate(walks), np.concatenate(plan)
