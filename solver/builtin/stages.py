"""The stages that the built-in solvers are made of, and what they hand in to the run."""

import math
import os
import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, Self

from ringnet import Instance
from ringnet.optimality import TOLERANCE
from ringnet.solver.builtin.bounding import TURN, Allowance, Bounding
from ringnet.solver.engine.bound.degrees import degree_step
from ringnet.solver.engine.bound.required import required_step
from ringnet.solver.engine.exact.districts import ExactDistricts
from ringnet.solver.engine.exact.long_paths import EdgeTree, has_long_paths
from ringnet.solver.engine.exact.tree import Tree
from ringnet.solver.engine.model.budget import Budget, Incumbent
from ringnet.solver.engine.model.design import Design, from_solution, to_solution
from ringnet.solver.engine.model.meter import Meter
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.goals import STRICTER
from ringnet.solver.engine.proof.record import Branch, Step, document
from ringnet.solver.engine.ring.ring import QUICK_ROOT, Ring
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.paths import default_steps, search_paths
from ringnet.solver.protocol import Run

REPORTED_EVERY = 20  # validating designs may take one part in this many of the time
ENDING = 5  # times a handing in: the last design is handed in, validated again and structured
HUGE = 100_000  # nodes; beyond this even the simplest bound takes seconds, so it waits for the first design
SEARCH_TURN = 0.2  # of the time of the tree over edges
RING_HUNT = 120.0  # seconds, at a time, in which a run without a deadline looks for a first ring
LEAST_FOR_RING = 0.2  # of the time, if the ring wants it,
LEAST_FOR_LARGE_RING = 0.03  # or this, if it is unlikely to be proved and its gap hardly counts
RING_WEIGHT = 5  # of the ring's gap against the paths', whose bound is still crude when the ring has its turn
BOUND_RATE = 0.3  # the part of a lone thread's time that the bounds take, until they have had their share
BOUND_SHARE = 0.25  # of a lone thread's budget, unless a solver asks for less


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Stages:
    """The ring and the paths are independent, so each has its own best design and bound.

    A `share` is the part of the remaining time that a stage may take. `deadline` is a time on the run's clock.
    Use it in a `with` statement, which ends the work on the bounds whatever happens.
    """

    def __init__(self, instance: Instance, run: Run, threads: int) -> None:
        self.run, self.threads, self.network = run, threads, Network(instance, threads)
        self.deadline = run.options.time_limit or math.inf
        self.best = Incumbent(lambda _design, _cost: self._hand_in(surely=False), self.network)
        self._tree: Tree | None = None
        self._edge_tree: EdgeTree | None = None
        self._bounding: Bounding | None = None
        self._searches = 0
        self._handed: tuple[object, object] = None, None
        self._lock = threading.RLock()
        self._handing_in = self._handed_in_at = 0.0
        order, self._start = None, Design.empty(self.network.size)
        if run.options.start is not None:
            order, self._start = from_solution(self.network, run.options.start)
        self.ring = Ring(self.network, run.options.seed, order)
        self._root, self._unsplit = Branch(), Branch()  # two proofs for the paths: the tree's, and a single step
        run.submit_proof(self._proof)
        if self.network.size <= HUGE:
            self._bound_simply()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_bounding()

    @property
    def ring_share(self) -> float:
        return min(0.9, max(LEAST_FOR_RING, 1.5 * self.ring.size / self.network.size))

    @property
    def steps(self) -> int:
        """The search's steps if no time limit rules it."""
        iterations = self.run.options.iterations
        return default_steps(self.network) if iterations is None else iterations

    def begin(self, repair_share: float) -> None:
        """Get a whole design quickly, and then a short ring. Whether there is any ring is asked first."""
        self._find_ring(share=0.5)
        self._announce("first design")
        seconds_left = self._timer(repair_share)
        steps = (
            max(self.steps, 100_000, 200 * self.network.size)
            if repair_share < 1 or self.deadline == math.inf
            else math.inf
        )
        annealer = first_design(self.network, self._start, self.run.options.seed, steps, lambda: seconds_left() <= 0)
        self._start = annealer.current()
        if not annealer.faults:
            self.best.offer(self._start, self._start.cost(self.network))
        self._announce("ring")
        self.ring.shorten(self._timer(self.ring_share / 2))
        self._hand_in(surely=False)
        if self.network.size > HUGE and self._timer(1.0)() > 0:
            self._bound_simply()

    def prove_ring(self, share: float, nodes: float = math.inf) -> None:
        """Raise the ring's bound, with at most so many tree nodes. If a time limit rules the run, also search on.

        Unless the ring is given all the time, it gets less than its `share` if most of the gap lies with the paths, and
        its search no more than the ring has of the nodes. Without any ring, the hunt for one may take all the time.
        """
        self._find_ring(share=1.0)
        ring, skipped = self.ring, self.run.options.iterations == 0 and self.ring.beyond_proof
        if ring.order is None or ring.settled or skipped:
            return
        self._announce("ring")
        seconds_left = searching = self._timer(share)
        if share < 1:
            searching = self._timer(min(share, ring.size / self.network.size))
        began, remaining = self.run.elapsed, self._timer(1.0)()

        def reporting() -> float:
            self._hand_in(surely=False)
            self._hand_in_bound()
            if share < 1 and self._clocked:
                return min(seconds_left(), began + self._ring_merit * remaining - self.run.elapsed)
            return seconds_left()

        ring.prove(reporting, nodes, searching if self._uses_all_time else lambda: 0.0)
        reporting()

    def start_bounding(self, steps: float, share: float = BOUND_SHARE, delay: float = 0.0) -> None:
        """From now on the bounds take turns with the other stages: one of several threads, or a share of the only one.

        That is a share of the search's `steps` if they are finite, and otherwise of the time.
        """
        rate, share = (1.0, 1.0) if self.threads > 1 else (BOUND_RATE, share)
        start, seconds = self.run.elapsed + delay, math.inf if steps < math.inf else self.deadline - self.run.elapsed
        allowance = Allowance(start=start, rate=rate, seconds=share * seconds, work=share * steps / self.threads)
        self._bounding = Bounding(self.network, self.run, allowance, self._take_step)

    def finish_bounding(self) -> None:
        if self._bounding is not None and not self._bounds_are_outdone:
            self._announce("bound")
            seconds_left = self._timer(1.0)
            self._bounding.finish(lambda: 0.0 if self.run.stopped else seconds_left())

    def search(self, steps: float, share: float = 1.0, exact_districts: bool = False) -> None:
        self._announce("search")
        until = self.run.elapsed + self._timer(share)() if self._clocked else math.inf

        def settled() -> bool:
            return self._clocked and self._paths_are_settled

        def report(made: int, cost: float) -> None:
            done = made / steps if share == 1 and steps else self._share_of_deadline
            self.run.announce("search", done=done, current=cost + self.ring.length)

        budget = Budget(self.run, steps, until, self.threads, settled, self._lend, meter=Meter(report))
        if exact_districts:
            budget = replace(budget, between_rounds=ExactDistricts(self.network, self.best, budget).take_turn)
        search_paths(self.network, self._start, budget, self.best)

    def prove_long_paths(self, share: float) -> None:
        """Branch and cut over edges for as long as that looks promising, with turns of the search in between."""
        if not has_long_paths(self.network, self.best.design):
            return
        tree = self._edge_tree = EdgeTree(self.network, self.best)
        seconds_left = self._timer(share)

        def reporting() -> float:
            self._announce(f"exact, {tree.solved} nodes")
            self._hand_in_bound()
            return 0.0 if tree.given_up else seconds_left()

        while tree.promising and seconds_left() > 0:
            began = self.run.elapsed
            tree.advance(reporting, tree.solved + 1)
            if not tree.finished and self.run.options.iterations != 0:
                self._search_on(min(SEARCH_TURN * (self.run.elapsed - began), seconds_left()), lambda: False)
        self._hand_in_bound()

    def prove_paths(self, enough: Callable[[], bool] = lambda: False, share: float = 1.0) -> None:
        """Branch, cut and price. While there is only the root to work on, a second thread goes on searching."""
        if self._edge_tree is not None and self._edge_tree.settled:
            return
        tree = self._tree = self._tree or Tree(self.network, self.best, self._root)
        seconds_left, overseer = self._timer(share), threading.get_ident()

        def left() -> float:
            """The tree's threads come by rarely, so their turns are long. The overseer has no core to lend."""
            if threading.get_ident() != overseer and self._tree_lends:
                self._lend(min(1.0, seconds_left()))
            return 0.0 if enough() else seconds_left()

        def report() -> None:
            self._announce(f"exact, {tree.solved} nodes")
            self._hand_in_bound()

        tree.grow(self.threads, left, report, None if self.run.options.iterations == 0 else self._search_on)

    def end(self) -> None:
        """What the paths have left of a time limit goes to the ring."""
        self._stop_bounding()
        if self._uses_all_time:
            self.prove_ring(1.0)
        self._hand_in(surely=True)
        self._hand_in_bound()
        if self.ring.order is not None and not self.ring.settled:
            self.run.notes.append(f"the ring of {self.ring.size} nodes is not proved shortest")
        if given_up := self.ring.given_up + (self._tree.given_up if self._tree else 0):
            reason = "the LP solver failed, or the pricing ran out of room"
            self.run.notes.append(f"{given_up} tree nodes were given up ({reason}); the bound includes theirs")

    def _announce(self, stage: str) -> None:
        self.run.announce(stage, done=self._share_of_deadline)

    @property
    def _share_of_deadline(self) -> float | None:
        """Without a deadline, the search's steps say how much is done."""
        return self.run.elapsed / self.deadline if self.deadline < math.inf else None

    def _find_ring(self, share: float) -> None:
        if self.ring.order is None:
            self._announce("ring")
            seconds_left = self._timer(share)
            give_up = self.run.elapsed + RING_HUNT if self.deadline == math.inf else math.inf
            self.ring.find(lambda: min(seconds_left(), give_up - self.run.elapsed))
            self._hand_in(surely=False)
            self._hand_in_bound()

    def _search_on(self, seconds: float, done: Callable[[], bool]) -> None:
        self._searches += 1  # the number of steps seeds the search
        budget = Budget(self.run, 2.0**50 + self._searches, self.run.elapsed + seconds, 1, done, self._lend)
        search_paths(self.network, self._start, budget, self.best)

    def _bound_simply(self) -> None:
        for step in (degree_step(self.network, self.network.path_layers), required_step(self.network)):
            if step is not None:
                self._root.add(step)
                self._unsplit.add(step)
        self._hand_in_bound()

    def _lend(self, longest: float = TURN) -> None:
        if self._bounding is not None and not self._bounds_are_outdone:
            self._bounding.take_turn(longest)

    def _stop_bounding(self) -> None:
        if self._bounding is not None:
            self._bounding.close()

    def _take_step(self, step: Step) -> None:
        self._unsplit.add(step)
        self._hand_in_bound()
        self._hand_in(surely=False)

    @property
    def _tree_lends(self) -> bool:
        """While a second thread only searches, it is that one's time which the bounds get."""
        searching = self._tree is not None and self._tree.solved == 0 and self.run.options.iterations != 0
        return self.threads == 1 or not searching

    @property
    def _bounds_are_outdone(self) -> bool:
        """A tree that has got ahead of the Lagrangian bound has all its rows, and more."""
        settled = self._edge_tree is not None and self._edge_tree.settled
        return settled or self._root.bound > self._unsplit.bound or self._root.split is not None

    @property
    def _ring_merit(self) -> float:
        """The part of the time that the ring's gap is worth."""
        ring = RING_WEIGHT * max(self.ring.length - self.ring.bound, 0.0)
        paths = self.best.cost - self._paths_proof[0]
        least = LEAST_FOR_RING if self.ring.size <= QUICK_ROOT else LEAST_FOR_LARGE_RING
        return max(least, ring / (ring + paths)) if paths > 0 else 1.0

    @property
    def _paths_are_settled(self) -> bool:
        return self._paths_proof[0] >= self.best.cost * (1 - TOLERANCE / STRICTER)

    @property
    def _uses_all_time(self) -> bool:
        """Whether the caller's own time limit rules the run, and not just a solver's patience."""
        return self._clocked and self.run.options.time_limit is not None

    @property
    def _clocked(self) -> bool:
        """With an iteration limit, a time limit only cuts the run short: that keeps the design reproducible."""
        return self.run.options.iterations is None and self.deadline < math.inf

    def _timer(self, share: float) -> Callable[[], float]:
        """The seconds left to a stage that starts now. Time is kept back for validating the last design."""
        now, end = self.run.elapsed, self.deadline - ENDING * self._handing_in
        until = now + (share if self.run.options.iterations is None else 1.0) * (end - now)
        return lambda: 0.0 if self._stopped else until - self.run.elapsed

    @property
    def _stopped(self) -> bool:
        """Without a gap to stop at, the trees go on to their own goals, which are stricter than the run's."""
        return self.run.stopped and (self.run.options.gap > 0 or self.run.remaining == 0 or bool(self.run.infeasible))

    def _hand_in(self, surely: bool) -> None:
        with self._lock:
            run, design, cost = self.run, self.best.design, self.best.cost + self.ring.length
            order = self.ring.order
            if design is None or order is None or (design is self._handed[0] and order is self._handed[1]):
                return
            run.announce(run.stage, cost)
            began = run.elapsed
            close = cost - (run.lower_bound or 0.0) <= run.options.gap * cost
            if surely or close or began - self._handed_in_at >= REPORTED_EVERY * (self._handing_in - 0.02):
                run.submit(to_solution(self.network, order, design))
                self._handed = design, order
                self._handed_in_at, self._handing_in = run.elapsed, run.elapsed - began

    @property
    def _paths_proof(self) -> tuple[Fraction | float, Branch]:
        """The highest bound, and what proves it."""
        single = Fraction(math.ceil(self._unsplit.bound)) if self.network.whole_costs else self._unsplit.bound
        trees = [(self._tree.bound, self._root)] if self._tree else []
        trees += [(self._edge_tree.proved, self._edge_tree.root)] if self._edge_tree else []
        return max([*trees, (single, self._unsplit)], key=lambda proof: proof[0])

    def _proof(self) -> dict[str, Any]:
        return document(self.network, self.ring.root, self._paths_proof[1])

    def _hand_in_bound(self) -> None:
        ring, paths = self.ring.bound, self._paths_proof[0]
        if ring == math.inf:
            self.run.submit_infeasible("no ring passes through all the nodes of layer 1")
        elif paths == math.inf:
            self.run.submit_infeasible("an exhaustive search shows that no paths meet conditions (ii) to (v)")
        else:
            self.run.submit_bound(ring + paths)
