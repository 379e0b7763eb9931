"""The branch-and-bound tree over the paths, shared among threads."""

import heapq
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.branching import History
from ringnet.solver.engine.exact.columns import to_columns
from ringnet.solver.engine.exact.generation import Interrupted
from ringnet.solver.engine.exact.master import Snapshot
from ringnet.solver.engine.exact.node import TreeNode
from ringnet.solver.engine.exact.node_solver import NodeSolver
from ringnet.solver.engine.exact.rows import count_row, edge_row
from ringnet.solver.engine.exact.scope import Labelled
from ringnet.solver.engine.model.budget import Incumbent
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import goal_of_paths
from ringnet.solver.engine.proof.record import Branch

MEMORY = 1.5e9  # bytes of open nodes, beyond which the tree goes depth first and stops growing


class Tree:
    """Grows below `root`, and takes the node of least bound first. Better designs go to `best`.

    `given_up` counts the nodes that could be neither closed nor split. Their bounds stay in the tree's.
    """

    def __init__(self, network: Network, best: Incumbent, root: Branch) -> None:
        self.solved = self.given_up = 0
        self._network, self._best, self.goal = network, best, goal_of_paths(network, best)
        self._history: History = {}
        self._halt = np.zeros(1, dtype=np.bool_)
        self._change = threading.Condition()
        self._made = 0
        self._open: list[tuple[Fraction, int, TreeNode]] = []
        self._busy: dict[int, TreeNode] = {}
        self._closed: list[Fraction] = []  # the least bound of the nodes that are done with
        self._push(_root(network, best, root))

    @property
    def finished(self) -> bool:
        with self._change:
            return not self._open and not self._busy

    @property
    def bound(self) -> Fraction | float:
        """No design's paths cost less. Infinite if there is no design."""
        with self._change:
            nodes = [*self._busy.values(), *(node for _, _, node in self._open[:1])]
            return self.goal().reported(min(self._closed + [node.branch.bound for node in nodes]))

    def grow(
        self,
        threads: int,
        seconds_left: Callable[[], float],
        report: Callable[[], None],
        search: Callable[[float, Callable[[], bool]], None] | None = None,
    ) -> None:
        """Work until the tree is finished or no time is left.

        `search` looks for designs for so many seconds, or until it is told to stop. It has a second thread while only
        the root is there to work on, and otherwise a share of the first.
        """
        self._halt[0] = False

        def halted() -> bool:
            return bool(self._halt[0])

        def work(number: int) -> None:
            if number == 1 and search is not None:
                search(1e9, lambda: self.solved > 0 or halted())
            turns = search is not None and number == min(1, threads - 1)
            self._work(seconds_left, (lambda seconds: search(seconds, halted)) if turns and search else None)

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

    def _work(self, seconds_left: Callable[[], float], search: Callable[[float], None] | None) -> None:
        solver = None
        while (node := self._take()) is not None:
            shared = self._network, self._best, self.goal, self._history, self._halt
            solver = solver or NodeSolver(*shared, seconds_left, search)
            try:
                children = solver.solve(node)
            except Interrupted:
                children = [node] if self._halt[0] or seconds_left() < 0.1 else []
            with self._change:
                del self._busy[id(node)]
                self.solved += 1
                if not children:
                    self._closed = [min([*self._closed, node.branch.bound])]
                    self.given_up += not self.goal().is_met(node.branch.bound)
                for child in children:
                    self._push(child)
                self._change.notify_all()

    def _take(self) -> TreeNode | None:
        with self._change:
            self._change.wait_for(lambda: self._open or not self._busy or self._halt[0])
            if self._halt[0] or not self._open:
                return None
            if len(self._open) * self._open[0][2].nbytes > MEMORY:
                node = self._open.pop(min(range(len(self._open)), key=lambda at: self._open[at][1]))[2]
                heapq.heapify(self._open)
            else:
                node = heapq.heappop(self._open)[2]
            self._busy[id(node)] = node
            return node

    def _push(self, node: TreeNode) -> None:
        self._made += 1
        heapq.heappush(self._open, (node.branch.bound, -self._made, node))


def _root(network: Network, best: Incumbent, branch: Branch) -> TreeNode:
    """With a row for each layer's least number of paths, and one for each required edge."""
    allowed = Allowed.everything(network)
    rows = [replace(count_row(k), lower=network.fewest_paths(k)) for k in network.path_layers]
    rows += [replace(edge_row(int(network.layer[v]), (u, v)), lower=1.0) for u, v in sorted(allowed.forced)]
    columns = to_columns(network, best.design.walks(network) if best.design else ())
    return TreeNode(branch, Snapshot(tuple(rows), columns), Labelled(allowed), len(rows))
