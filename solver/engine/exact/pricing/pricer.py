"""One layer's pricing: from the master's duals to new columns and a bound on all the others."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import FIRST, NOBODY, blank_columns
from ringnet.solver.engine.exact.master import Duals
from ringnet.solver.engine.exact.pricing.batches import price_paths, price_walks
from ringnet.solver.engine.exact.pricing.elementary import make_work
from ringnet.solver.engine.exact.pricing.harvest import NEGATIVE, Harvest, make_harvest
from ringnet.solver.engine.exact.pricing.layers import NO_LISTING, Layer, Setting
from ringnet.solver.engine.exact.pricing.vectors import LANES
from ringnet.solver.engine.kernels.jit import Array

DEGREE = 10  # edges per node, at the least effort
ENOUGH = 300  # columns; the tasks that are left then wait for the next duals
MOST_LABELS = 6_000_000  # about 60 bytes each, per thread
WIDTHS = {False: (32, 128), True: (1, 4)}  # at the two lesser efforts: paths of one length, or ng-paths at one node


class Effort(Enum):
    """With FEW_EDGES the floor is minus infinity. With FEW_LABELS it is valid, but may be far too low.

    WIDENING keeps more and more labels until it has a column or has shown that there is none. FULL keeps all at once,
    in the last layer; above it, true paths are too many for that, and it widens too.
    """

    FEW_EDGES, FEW_LABELS, WIDENING, FULL = range(4)


class Priced(NamedTuple):
    """What the pricing of one layer has found."""

    columns: Array  # some of negative reduced cost, best first
    values: Array  # their reduced costs
    floor: float  # no allowed path has a lower reduced cost
    sets: Array | None = None  # the ng-sets that were used, which a proof's checker needs
    labels: int = 0  # how many it made, as a measure of the work


def price(layer: Layer, duals: Duals, allowed: Allowed, effort: Effort) -> Priced:
    """The tasks go in growing batches, and the rest is left out once there are enough columns."""
    degree = DEGREE if effort is Effort.FEW_EDGES else layer.size
    setting, width = (
        layer.setting(duals, allowed, degree, NEGATIVE),
        WIDTHS[layer.is_last][effort is not Effort.FEW_EDGES],
    )
    widest = MOST_LABELS // (1 if layer.is_last else layer.rule.most + 2)
    thorough = effort in (Effort.WIDENING, Effort.FULL)
    width = widest if effort is Effort.FULL and layer.is_last else 8 * width if thorough else width
    floors, labels = setting.floors, 0
    waiting = _in_turn(setting.tasks.ends, floors)
    columns, values, best = [blank_columns(layer.network, 0)], [np.zeros(0)], NEGATIVE
    while len(waiting) and sum(map(len, values)) < ENOUGH and not layer.halt[0]:
        batch, waiting = np.split(waiting, [6 * LANES << (len(values) - 1) // 2])
        batch = np.sort(batch)  # tasks that are side by side share most of their nodes
        harvest, missed = _label(layer, setting, batch, width)
        labels += int(harvest.state["made"][0])
        columns.append(harvest.columns[harvest.values < NEGATIVE])
        values.append(harvest.values[harvest.values < NEGATIVE])
        best = min(best, values[-1].min(initial=0.0))
        floors[batch] = np.maximum(floors[batch], missed)
        if thorough and not len(waiting) and best >= 100 * NEGATIVE and width < widest:
            waiting, width = np.flatnonzero(floors < best), min(8 * width, widest)
    found, reduced = np.concatenate(columns), np.concatenate(values)
    found[:, FIRST:] += np.where(found[:, FIRST:] == NOBODY, 0, layer.first).astype(np.int32)
    order = np.argsort(reduced, kind="stable")
    floor = min(best, floors.min(initial=0.0)) if degree >= layer.size else -np.inf
    return Priced(found[order], reduced[order], floor, setting.sets, labels)


def _label(layer: Layer, setting: Setting, batch: Array, width: int) -> tuple[Harvest, Array]:
    graph, prices, lanes = setting.graph, setting.prices, setting.lanes
    tasks, missed = setting.tasks._replace(ends=setting.tasks.ends[batch]), np.full(len(batch), -np.inf)
    harvest = make_harvest(layer.network, len(batch), max(4, ENOUGH // (4 * len(batch))), width, layer.halt)
    if layer.is_last:
        space = layer.space(setting, min(MOST_LABELS, width * layer.rule.most * layer.size + 2))
        price_walks(graph, prices, tasks, lanes, space, harvest, missed)
    else:
        work = make_work(layer.size, len(setting.duals.rows), width * (layer.rule.most + 2), width)
        price_paths(graph, prices, tasks, lanes, NO_LISTING, work, harvest, missed)
    return harvest, missed


def _in_turn(ends: Array, floors: Array) -> Array:
    """The tasks that may hold a column: first the most promising one of each terminal, then the second, and so on."""
    tasks = np.flatnonzero(floors < NEGATIVE)
    tasks = tasks[np.argsort(floors[tasks], kind="stable")]
    terminals = ends[tasks].ravel()
    grouped = np.argsort(terminals, kind="stable")
    ranks = np.empty_like(grouped)
    ranks[grouped] = np.arange(len(grouped)) - np.searchsorted(terminals[grouped], terminals[grouped])
    return tasks[np.argsort(ranks.reshape(-1, 2).sum(axis=1), kind="stable")]
