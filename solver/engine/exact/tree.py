"""The branch-and-bound tree over the paths, shared among threads."""

import heapq
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from ringnet.solver.engine.bound.degrees import cheap_bound
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.branching import History
from ringnet.solver.engine.exact.columns import to_columns
from ringnet.solver.engine.exact.generation import Interrupted
from ringnet.solver.engine.exact.master import Snapshot
from ringnet.solver.engine.exact.node import Node, NodeSolver
from ringnet.solver.engine.exact.rows import Row
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.cutoff import rounded_up
from ringnet.solver.engine.model.network import Network

MEMORY = 1.5e9  # bytes of open nodes, beyond which the tree goes depth first and stops growing


class Tree:
    """Takes the node of least bound first. Better designs go to `best`."""

    def __init__(self, network: Network, best: Incumbent) -> None:
        self.solved = 0
        self._network, self._best = network, best
        self._ceiling = _ceiling(network)
        self._history: History = {}
        self._halt = np.zeros(1, dtype=np.bool_)
        self._change = threading.Condition()
        self._made = 0
        self._open: list[tuple[float, int, Node]] = []
        self._busy: dict[int, Node] = {}
        self._closed = math.inf  # the least bound of the nodes that are done with
        self._push(_root(network, best))

    @property
    def finished(self) -> bool:
        with self._change:
            return not self._open and not self._busy

    @property
    def bound(self) -> float:
        """No design's paths cost less. Infinite if there is no design."""
        with self._change:
            bound = min(self._closed, *(node.bound for node in self._busy.values()), self._best.cost)
            bound = min(bound, self._open[0][0]) if self._open else bound
        return math.inf if bound >= self._ceiling else rounded_up(bound, self._network.whole_costs)

    def grow(
        self,
        threads: int,
        seconds_left: Callable[[], float],
        report: Callable[[], None],
        meanwhile: Callable[[Callable[[], bool]], None] | None = None,
    ) -> None:
        """Work until the tree is finished or no time is left.

        While only the root is there to work on, a second thread runs `meanwhile`, and tells it when to stop.
        """
        self._halt[0] = False

        def work(number: int) -> None:
            if number == 1 and meanwhile is not None:
                meanwhile(lambda: self.solved > 0 or bool(self._halt[0]))
            self._work(seconds_left)

        with ThreadPoolExecutor(threads) as pool:
            jobs = [pool.submit(work, number) for number in range(threads)]
            try:
                while wait(jobs, 0.05, "FIRST_EXCEPTION").not_done and seconds_left() > 0:
                    if any(job.done() and job.exception() for job in jobs):
                        break
                    report()
            finally:
                with self._change:
                    self._halt[0] = True
                    self._change.notify_all()
        for job in jobs:
            job.result()
        report()

    def _work(self, seconds_left: Callable[[], float]) -> None:
        solver = None
        while (node := self._take()) is not None:
            solver = solver or NodeSolver(
                self._network, self._best, self._ceiling, self._history, self._halt, seconds_left
            )
            try:
                children = solver.solve(node)
            except Interrupted:
                children = [node] if self._halt[0] or seconds_left() < 0.1 else []
            with self._change:
                del self._busy[id(node)]
                self.solved += 1
                if not children:
                    self._closed = min(self._closed, node.bound)
                for child in children:
                    self._push(child)
                self._change.notify_all()

    def _take(self) -> Node | None:
        with self._change:
            self._change.wait_for(lambda: self._open or not self._busy or self._halt[0])
            if self._halt[0] or not self._open:
                return None
            sample = self._open[0][2]
            if len(self._open) * (sample.start.columns.nbytes + sample.allowed.edges.nbytes + 30_000) > MEMORY:
                node = self._open.pop(min(range(len(self._open)), key=lambda at: self._open[at][1]))[2]
                heapq.heapify(self._open)
            else:
                node = heapq.heappop(self._open)[2]
            self._busy[id(node)] = node
            return node

    def _push(self, node: Node) -> None:
        self._made += 1
        heapq.heappush(self._open, (node.bound, -self._made, node))


def _root(network: Network, best: Incumbent) -> Node:
    """With a row per layer for the least number of paths."""
    rows = tuple(
        Row(layer=layer, table=(1,), lower=float(-(-len(network.nodes(layer)) // network.most[layer])))
        for layer in network.path_layers
    )
    columns = to_columns(network, best.design.walks(network) if best.design else ())
    bound = sum(cheap_bound(network, layer) for layer in network.path_layers)
    return Node(bound, Snapshot(rows, columns), Allowed.everything(network), len(rows))


def _ceiling(network: Network) -> float:
    """More than any design's paths cost: each node answers for at most two edges, each no dearer than its dearest."""
    total = 0.0
    for layer in network.path_layers:
        costs = network.cost(
            network.nodes(layer)[:, None], np.arange(network.first[layer - 1], network.first[layer + 1])
        )
        total += 2 * float(np.where(np.isfinite(costs), costs, 0.0).max(axis=1).sum())
    return 1.01 * total or 1.0
