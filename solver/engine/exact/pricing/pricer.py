"""One layer's pricing: from the master's duals to new columns and a bound on all the others."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import FIRST, NOBODY, blank_columns
from ringnet.solver.engine.exact.pricing.completion import LANES, Graph, Lanes, make_graph
from ringnet.solver.engine.exact.pricing.fixing import mark_useful
from ringnet.solver.engine.exact.pricing.labelling import LABEL, NEGATIVE, STATE, Work, label_tasks
from ringnet.solver.engine.exact.pricing.prices import Prices, make_prices
from ringnet.solver.engine.exact.pricing.tasks import Tasks, ring_terminals, screen
from ringnet.solver.engine.exact.rows import RowArrays
from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model.network import Network

DEGREE = 10  # edges per node, at the least effort
WIDTH = 32  # labels per length, at the least effort
MEMORY_BITS = 3  # neighbours that a node remembers in the completion bounds
ENOUGH = 300  # columns
MOST_LABELS = 12_000_000  # 40 bytes each, per thread
MOST_BOUNDS = 30_000_000  # 8 bytes each, per thread and layer


class Effort(Enum):
    """With FEW_EDGES the floor is minus infinity. With FEW_LABELS it is valid, but may be far too low."""

    FEW_EDGES, FEW_LABELS, FULL = range(3)


class Duals(NamedTuple):
    """A dual for each cover row and then for each of `rows`, in multiples of `unit`."""

    rows: RowArrays
    values: Array
    unit: float


class Priced(NamedTuple):
    """Columns of negative reduced cost, best first. No allowed path has a reduced cost below `floor`."""

    columns: Array
    values: Array
    floor: float


class Pricer:
    """Keeps its work space from call to call, and so belongs to one thread."""

    def __init__(self, network: Network, layer: int, halt: Array) -> None:
        self._network, self.layer, self._halt = network, layer, halt
        nodes, hubs = network.nodes(layer), network.nodes(layer - 1)
        self._size, self._least, self._most = len(nodes), int(network.least[layer]), int(network.most[layer])
        self.fewest_paths, self.most_paths = self._size / self._most, self._size // self._least
        self._edges = network.cost(nodes[:, None], nodes[None, :])
        self._uplinks = network.cost(hubs[:, None], nodes[None, :])
        self._hubs = np.repeat(hubs[:, None], self._size, axis=1)
        if layer == 2:
            self._ends, self._uplinks, self._hubs = ring_terminals(self._uplinks)
        self._reach = np.zeros((len(self._uplinks), self._most, self._size))
        self._bits = int(np.clip(np.log2(MOST_BOUNDS / (LANES * self._most * self._size)), 1, MEMORY_BITS))
        self._space = np.zeros(0)
        self.labels = 0  # made by the latest pricing

    def price(self, duals: Duals, allowed: Allowed, effort: Effort) -> Priced:
        """The tasks go in growing batches, and the rest is left out once there are enough columns."""
        degree, width = (DEGREE, WIDTH) if effort is Effort.FEW_EDGES else (self._size, 4 * WIDTH)
        graph, prices, tasks, lanes, floors = self._screened(duals, allowed, degree)
        widest = MOST_LABELS // (self._most + 2)
        waiting, self.labels = _in_turn(tasks.ends, floors), 0
        columns, values, best = [blank_columns(self._network, 0)], [np.zeros(0)], NEGATIVE
        while len(waiting) and sum(map(len, values)) < ENOUGH and not self._halt[0]:
            batch, waiting = np.split(waiting, [6 * LANES << (len(values) - 1) // 2])
            batch = np.sort(batch)  # tasks with a common hub share most of their nodes
            work, missed = self._work(duals, len(batch), width), np.full(len(batch), -np.inf)
            label_tasks(graph, prices, tasks._replace(ends=tasks.ends[batch]), lanes, work, missed)
            self.labels += int(work.state["made"][0])
            columns.append(work.found[work.values < NEGATIVE])
            values.append(work.values[work.values < NEGATIVE])
            best = min(best, values[-1].min(initial=0.0))
            floors[batch] = np.maximum(floors[batch], missed)
            if effort is Effort.FULL and not len(waiting) and best >= 100 * NEGATIVE and width < widest:
                waiting, width = np.flatnonzero(floors < best), min(8 * width, widest)
        found, reduced = np.concatenate(columns), np.concatenate(values)
        found[:, FIRST:] += np.where(found[:, FIRST:] == NOBODY, 0, self._network.first[self.layer]).astype(np.int32)
        order = np.argsort(reduced, kind="stable")
        return Priced(
            found[order], reduced[order], min(best, floors.min(initial=0.0)) if degree >= self._size else -np.inf
        )

    def fix(self, duals: Duals, allowed: Allowed, limit: float) -> None:
        """Forbid the edges and hub pairs that occur in no path of reduced cost below `limit`."""
        graph, prices, tasks, lanes, floors = self._screened(duals, allowed, self._size)
        tasks = tasks._replace(ends=tasks.ends[floors < limit])
        useful = np.zeros(len(tasks.ends), dtype=bool), np.zeros((self._size, self._size), dtype=bool)
        mark_useful(graph, prices, tasks, lanes, limit, useful, self._halt)
        if self._halt[0]:
            return
        span = allowed.span(self._network, self.layer)
        allowed.edges[span, span] = useful[1]
        if self.layer > 2:
            above, (a, b) = allowed.span(self._network, self.layer - 1), tasks.ends[useful[0]].T
            pairs = allowed.pairs[above, above]
            pairs[:] = False
            pairs[a, b] = pairs[b, a] = True

    def _screened(self, duals: Duals, allowed: Allowed, degree: int) -> tuple[Graph, Prices, Tasks, Lanes, Array]:
        network, span = self._network, allowed.span(self._network, self.layer)
        arcs = np.where(allowed.edges[span, span], self._edges / duals.unit, np.inf)
        of_rows = duals.values[len(allowed.edges) :]
        prices = make_prices(duals.rows, of_rows, duals.values[span], arcs, self.layer, network.first)
        graph = make_graph(arcs, prices.prizes + prices.credits, degree, self._bits, self._least, self._most)
        if self.layer == 2:
            ends = self._ends
        else:
            above = allowed.span(network, self.layer - 1)
            ends = np.argwhere(np.triu(allowed.pairs[above, above]))
        tasks = Tasks(np.ascontiguousarray(ends), self._uplinks / duals.unit, self._hubs, self._reach)
        lanes, floors = self._lanes(), np.zeros(len(ends))
        screen(graph, prices, tasks, lanes, floors)
        return graph, prices, tasks, lanes, floors

    def _lanes(self) -> Lanes:
        shape = self._most, self._size, 1 << self._bits, LANES
        count = self._most * self._size * LANES << self._bits
        if len(self._space) < count + LANES:
            self._space = np.zeros(count + LANES)
        skip = -self._space.ctypes.data // 8 % LANES  # so that an entry's lanes share a cache line
        visit, end = np.zeros((2, self._size, LANES))
        return Lanes(visit, end, np.zeros(self._size, dtype=bool), self._space[skip : skip + count].reshape(shape))

    def _work(self, duals: Duals, tasks: int, width: int) -> Work:
        each = min(30, max(4, ENOUGH // (4 * tasks)))
        state = np.zeros(1, dtype=STATE)
        state["width"] = width
        return Work(
            labels=np.empty(width * (self._most + 2) + 1, dtype=LABEL),
            slots=np.zeros(1 << (4 * width - 1).bit_length(), dtype=np.int64),
            visited=np.zeros(self._size, dtype=np.int8),
            held=np.zeros(len(duals.rows.heads), dtype=np.int32),
            state=state,
            found=blank_columns(self._network, tasks * each).reshape(tasks, each, -1),
            values=np.zeros((tasks, each)),
            keys=np.zeros((tasks, each), dtype=np.uint64),
            halt=self._halt,
        )


def _in_turn(ends: Array, floors: Array) -> Array:
    """The tasks that may hold a column: first the most promising one of each terminal, then the second, and so on."""
    tasks = np.flatnonzero(floors < NEGATIVE)
    tasks = tasks[np.argsort(floors[tasks], kind="stable")]
    terminals = ends[tasks].ravel()
    grouped = np.argsort(terminals, kind="stable")
    ranks = np.empty_like(grouped)
    ranks[grouped] = np.arange(len(grouped)) - np.searchsorted(terminals[grouped], terminals[grouped])
    return tasks[np.argsort(ranks.reshape(-1, 2).sum(axis=1), kind="stable")]
