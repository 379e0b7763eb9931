"""Running a solver under supervision: the clock, Ctrl-C, progress, and the check of its answer."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from queue import SimpleQueue

from ringnet import Instance, RingnetError, Solution, write_proof
from ringnet.files.formats.proofs import PROOF_FORMAT
from ringnet.ids import NodeId
from ringnet.optimality import TOLERANCE
from ringnet.solver.protocol import Options, RejectedAnswer, Run, Solver, SolverError
from ringnet.solver.registry import load_solver
from ringnet.solver.result import Progress, Result
from ringnet.validator import explain_infeasibility, structure, validate

Callback = Callable[[Progress], bool | None]

TICK = 0.2  # seconds between progress reports
GRACE = 1.5  # seconds that a stopped solver gets to hand in its best design


def solve(
    instance: Instance,
    solver: str | Solver = "auto",
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    start: Solution | None = None,
    keep: Solution | Iterable[Iterable[NodeId]] | None = None,
    backend: str | None = None,
    proof: bool | str | PathLike[str] = False,
    progress: Callback | None = None,
) -> Result:
    """Find a design. Ctrl-C ends the run and returns the best one so far.

    Args:
        solver: The name of an installed solver, or a solver object.
        time_limit: Seconds, compilation not counted. Without one, each solver has its own point to stop.
        gap: Stop once (cost - lower bound) / cost is at most this.
        threads: How many cores to use; by default the solver chooses.
        iterations: A limit on the search's iterations, which makes its design reproducible.
        start: A design to begin from. If it is feasible, the result is no worse.
        keep: A solution, or pairs of ids, whose edges the design must hold. Status and bound are then about such
            designs only, and the solution names its instance "... with kept links".
        backend: The MIP back end of `flow`.
        proof: Whether the result is to hold a proof of its bound or of infeasibility, for `check_proof`; or a file to
            write it to as well. It is not checked here, and a solver may have none.
        progress: Called several times a second, in the calling thread. Returning True stops the run.
    """
    if keep is not None and len((kept := instance.keeping(keep)).required) > len(instance.required):
        instance = kept.replace(name=f"{instance.name} with kept links")
    options = Options(
        time_limit=time_limit,
        gap=gap,
        seed=seed,
        threads=threads,
        iterations=iterations,
        start=start,
        backend=backend,
        proof=bool(proof),
    )
    result = _solve(instance, solver, options, progress or (lambda _: None))
    if result.proof is not None and not isinstance(proof, bool):
        write_proof(result.proof, proof)
    return result


def _solve(instance: Instance, solver: str | Solver, options: Options, report: Callback) -> Result:
    name = solver if isinstance(solver, str) else type(solver).__name__
    plugin = load_solver(solver) if isinstance(solver, str) else solver
    if reasons := explain_infeasibility(instance):
        evident = {"format": PROOF_FORMAT, "evident": True} if options.proof else None
        return Result(status="infeasible", solver=name, seconds=0.0, notes=tuple(reasons), proof=evident)

    interrupted = _prepare(plugin, name, instance, options, report)
    run = Run(instance, options)
    if options.start is not None:
        _offer_start(instance, options.start.replace(cost=None), run)
    if not interrupted:
        interrupted = _supervise(_SolverThread(name, lambda: plugin.solve(instance, run)), run, report)
    with run._lock:
        result = _result(instance, name, run, interrupted)
    return _with_proof(result, run) if options.proof else result


def _with_proof(result: Result, run: Run) -> Result:
    if run._proof is None:
        return replace(result, notes=(*result.notes, f'solver "{result.solver}" gave no proof'))
    try:
        return replace(result, proof=dict(run._proof() if callable(run._proof) else run._proof))
    except Exception as error:  # the design must not be lost over it
        return replace(result, notes=(*result.notes, f"the proof could not be made: {type(error).__name__}: {error}"))


def _offer_start(instance: Instance, start: Solution, run: Run) -> None:
    verdict = validate(instance, start)
    if verdict.feasible:
        run.submit(start)
    else:
        run.notes += [f"the start is not feasible as it stands: {verdict.violations[0]}", *verdict.notes]


class _SolverThread:
    """A solver's method in a thread of its own, so that the caller stays free for signals and the clock."""

    def __init__(self, solver: str, work: Callable[[], None]) -> None:
        self._solver = solver
        self._error: BaseException | None = None
        self._done = threading.Event()
        threading.Thread(target=self._perform, args=(work,), name=f"ringnet-{solver}", daemon=True).start()

    def _perform(self, work: Callable[[], None]) -> None:
        try:
            work()
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()

    def wait(self, seconds: float) -> bool:
        """Whether the work has ended. Its error, if any, is raised here."""
        done = self._done.wait(seconds)
        if isinstance(self._error, RejectedAnswer):
            raise RejectedAnswer(f'solver "{self._solver}": {self._error}', self._error.fault) from self._error
        if isinstance(self._error, RingnetError):
            raise self._error
        if self._error is not None:
            cause = f"{type(self._error).__name__}: {self._error}"
            raise SolverError(f'solver "{self._solver}" failed: {cause}') from self._error
        return done


def _prepare(plugin: Solver, name: str, instance: Instance, options: Options, report: Callback) -> bool:
    """Let the solver compile, and pass its notices on. Returns whether the user broke off."""
    prepare = getattr(plugin, "prepare", None)
    if prepare is None:
        return False
    notices: SimpleQueue[str] = SimpleQueue()
    task = _SolverThread(name, lambda: prepare(instance, options, notices.put))
    try:
        done = False
        while not done:
            done = task.wait(TICK)
            while not notices.empty():
                if report(Progress(seconds=0.0, stage=notices.get(), preparing=True)):
                    return True
    except KeyboardInterrupt:
        return True
    return False


def _supervise(task: _SolverThread, run: Run, report: Callback) -> bool:
    """Report progress until the solver returns or is out of time. Returns whether the user broke off."""
    interrupted = False
    try:
        while not interrupted and run.remaining > 0:
            interrupted = bool(report(run._progress()))
            if not interrupted and task.wait(min(TICK, run.remaining)):
                break
    except KeyboardInterrupt:
        interrupted = True
    finally:
        run.stop()
    deadline = time.monotonic() + GRACE
    while True:
        try:
            if not task.wait(max(0.0, deadline - time.monotonic())):
                run.notes.append("the solver did not stop when asked; this is what it had submitted by then")
            return interrupted
        except KeyboardInterrupt:  # an impatient second Ctrl-C must not lose the design
            interrupted = True


def _checked_cost(instance: Instance, name: str, solution: Solution) -> float:
    """Validate once more, since a plugin can set the run's attributes without `submit`."""
    verdict = validate(instance, solution)
    if not verdict.feasible or verdict.cost is None:
        raise RejectedAnswer(f'solver "{name}" gave an infeasible design: {verdict.violations[0]}')
    return verdict.cost


def _result(instance: Instance, name: str, run: Run, interrupted: bool) -> Result:
    solution, cost, bound, notes = run.solution, None, run.lower_bound, tuple(map(str, run.notes))
    if solution is None:
        status = "unknown"
        if run.infeasible is not None:
            status, bound, notes = "infeasible", None, (run.infeasible, *notes)
    else:
        cost = run.cost = _checked_cost(instance, name, solution)
        if run.infeasible is not None:
            raise RejectedAnswer(f'solver "{name}" called the instance infeasible, but it has a design', "false proof")
        if bound is not None and bound > cost * (1 + TOLERANCE):
            message = f'solver "{name}" gave the lower bound {bound}, above a design that costs {cost}'
            raise RejectedAnswer(message, "false bound")
        bound = 0.0 if cost == 0 else None if bound is None else min(bound, cost)
        status = "optimal" if cost == 0 or run._is_optimal() else "feasible"
        solution = structure(instance, solution)
        solution = solution.replace(instance=instance.name, status=status, cost=cost, lower_bound=bound)
    return Result(
        status=status,
        solver=name,
        seconds=run.elapsed,
        solution=solution,
        cost=cost,
        lower_bound=bound,
        interrupted=interrupted,
        notes=notes,
    )
