"""The child process: build the model, solve it through CVXPY, write the answer. Its argument is the job's folder."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ringnet.solver.flow.backends import BACKENDS
from ringnet.solver.flow.job import ANSWER_FILE, JOB_FILE, BackendAnswer, BackendJob
from ringnet.solver.flow.model import FlowModel, build_model

_PR_SET_PDEATHSIG = 1


def work(job: BackendJob, folder: Path, starting: Callable[[], object] = lambda: None) -> BackendAnswer:
    """Do the job. `starting` is called just before the back end takes over, when all libraries are loaded."""
    backend = BACKENDS[job.backend]
    model = build_model(job.instance)
    if reason := model.contradiction():
        return BackendAnswer("infeasible", reason=reason)
    problem = _problem(model, job)
    del model
    # The steps of `problem.solve`, but for the last: it raises at a limit and so discards the design and the bound.
    data, chain, _ = problem.get_problem_data(backend.cvxpy_name)
    if not np.array_equal(data["c"][: len(job.objective)], job.objective):
        raise RuntimeError("CVXPY has reordered the variables")
    began = time.monotonic()
    seconds = (job.deadline - began) * (1 - backend.reserve) - 0.1
    if seconds <= 0:
        return BackendAnswer("stopped")
    chain.solver.import_solver()
    starting()
    raw = chain.solve_via_data(problem, data, verbose=True, solver_opts=backend.options(job, seconds, folder))
    answer = backend.read(job, raw)
    # CBC counts processor time, so either clock may be the one that ran out.
    if backend.errs_when_stopped and max(time.monotonic() - began, time.process_time()) > 0.9 * seconds:
        answer = BackendAnswer("stopped", answer.x)
    if answer.status == "infeasible":
        return BackendAnswer("infeasible")
    x = None if answer.x is None or len(answer.x) < len(job.objective) else answer.x[: len(job.objective)]
    return answer._replace(x=x)


def _problem(model: FlowModel, job: BackendJob) -> Any:
    import cvxpy

    split, upper = model.columns.num_binary, model.upper
    # CBC and SCIP ignore `bounds` on boolean variables, so the model never restricts one that way.
    binary = cvxpy.Variable(split, bounds=[0, 1]) if job.relaxed else cvxpy.Variable(split, boolean=True)
    flow = cvxpy.Variable(len(upper) - split, bounds=[np.zeros(len(upper) - split), upper[split:]])
    constraints = []
    for sense in ("=", "<=", ">="):
        families = [family for family in model.families if family.sense == sense]
        matrix = sparse.vstack([family.matrix for family in families], format="csc")
        left = matrix[:, :split] @ binary + matrix[:, split:] @ flow - np.concatenate([f.rhs for f in families])
        constraints.append(left == 0 if sense == "=" else left <= 0 if sense == "<=" else left >= 0)
    costs = np.pad(job.objective, (0, split - len(job.objective)))
    return cvxpy.Problem(cvxpy.Minimize(costs @ binary), constraints)  # no constant, which dual bounds would omit


def _die_with_parent() -> None:
    """Have Linux kill this process when its parent ends."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def _starting() -> None:
    """From here on, SIGINT is for the back end's own handler, if it has one, and the end of standard input is fatal.

    That covers other systems, and a parent that was gone already. It comes no sooner because on Windows a thread that
    waits for standard input hangs the loading of native libraries.
    """

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def main(folder: Path) -> None:
    _die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # until the back end starts there is nothing to save
    job = pickle.loads((folder / JOB_FILE).read_bytes())
    answer = work(job, folder, _starting)
    (folder / ANSWER_FILE).write_bytes(pickle.dumps(answer))
    os._exit(0)  # freeing a large model takes longer than the parent will wait


if __name__ == "__main__":
    main(Path(sys.argv[1]))
