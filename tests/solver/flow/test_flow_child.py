"""The child process: limits, interruption, failure and death."""

import os
import pickle
import re
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import oracle
import pytest

from ringnet import read_solution, write_instance
from ringnet.solver import Options, Run, SolverError, solve
from ringnet.solver.flow import FlowSolver, child, relaxation, solvers, worker
from ringnet.solver.flow.backends import BACKENDS
from ringnet.solver.flow.job import INCUMBENTS_FILE, LOG_FILE, BackendAnswer, BackendJob
from ringnet.solver.flow.monitor import Monitor
from ringnet.validator import validate


@pytest.fixture
def children(monkeypatch):
    started, start = [], child._start
    monkeypatch.setattr(child, "_start", lambda *arguments: started.append(start(*arguments)) or started[-1])
    return started


def pretend(monkeypatch, code):
    monkeypatch.setattr(child, "_COMMAND", (sys.executable, "-c", code))


def job_for(instance, backend, seconds=100):
    return BackendJob(instance, instance.all_edges()[1], backend, False, time.monotonic() + seconds, 0.0, 0, 1)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("backend", ["highs", "glpk", "cbc"])
def test_solves_in_silence_through_the_child(capfd, backend):
    instance = oracle.awkward_instance(18)
    result = solve(instance, "flow", backend=backend)
    assert (result.status, result.cost) == ("optimal", pytest.approx(oracle.optimum(instance)))
    assert tuple(capfd.readouterr()) == ("", "")


@pytest.mark.parametrize("backend", ["highs", "glpk", "cbc"])
def test_a_limit_without_a_design_is_neither_a_design_nor_a_proof(dense, in_process, monkeypatch, backend):
    options = BACKENDS[backend].options
    monkeypatch.setattr(BACKENDS[backend], "options", lambda job, seconds, folder: options(job, 0.002, folder))
    monkeypatch.setattr(time, "process_time", lambda: 1e9)
    run = Run(instance := dense((3, 6, 10)), Options(backend=backend))
    FlowSolver().solve(instance, run)
    assert (run.solution, run.infeasible) == (None, None)


def test_cbc_is_not_believed_once_its_time_is_up(dense, tmp_path, in_process, monkeypatch):
    job = job_for(dense((2, 2, 2)), "cbc", seconds=1e5)
    assert worker.work(job, tmp_path).status == "infeasible"
    monkeypatch.setattr(time, "process_time", lambda: 1e5)
    assert worker.work(job, tmp_path).status == "stopped"


@pytest.mark.parametrize(("backend", "status"), [("cbc", "stopped"), ("scip", "infeasible")])
def test_cbc_alone_is_not_believed_after_an_interrupt(dense, monkeypatch, tmp_path, backend, status):
    monkeypatch.setattr(child, "_HANDOVER_SECONDS", 30)
    ready, answer = tmp_path / "ready", pickle.dumps(BackendAnswer("infeasible"))
    pretend(
        monkeypatch,
        f"import os, sys, time\ntry:\n os.mkdir({str(ready)!r}); time.sleep(60)\nexcept KeyboardInterrupt:\n"
        f" with open(sys.argv[1] + '/answer.pickle', 'wb') as file: file.write({answer!r})",
    )
    assert child.run_job(job_for(dense((3, 2, 2)), backend), ready.exists, print) == BackendAnswer(status)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGTERM")
def test_a_schedulers_sigterm_does_not_take_the_back_end_before_it_has_answered(dense, monkeypatch):
    answer = pickle.dumps(BackendAnswer("infeasible"))
    pretend(
        monkeypatch,
        "import os, signal, sys\nos.kill(os.getpid(), signal.SIGTERM)\n"
        f"with open(sys.argv[1] + '/answer.pickle', 'wb') as file: file.write({answer!r})",
    )
    assert child.run_job(job_for(dense((3, 2, 2)), "scip"), lambda: False, print) == BackendAnswer("infeasible")
    assert signal.SIGTERM not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_keeps_the_design_and_the_bound(tmp_path):
    instance = oracle.awkward_instance(32)  # HiGHS has a design long before it has a proof
    write_instance(instance, tmp_path / "in.yaml")
    command = [sys.executable, "-m", "ringnet.cli", "solve", "in.yaml", "--solver", "flow", "-o", "out.yaml"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    heed_sigint = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
    shows_a_gap = re.compile(r"\d%\s.*\s\d\d?\.\d+%\s").search
    with subprocess.Popen(command, cwd=tmp_path, env=environment, preexec_fn=heed_sigint) as process:
        try:
            wait_until(lambda: any(shows_a_gap(log.read_text()) for log in tmp_path.glob(f"*/{LOG_FILE}")))
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    design = read_solution(tmp_path / "out.yaml")
    assert design.status == "feasible" and not validate(instance, design).violations
    assert 0 < design.lower_bound < oracle.optimum(instance)
    assert not list(tmp_path.glob("ringnet-flow-*"))


def test_without_a_time_limit_the_share_done_is_that_of_the_default_limit(dense, monkeypatch):
    pretend(monkeypatch, "import time; time.sleep(600)")
    seen = []
    solve(dense((3, 2, 2)), "flow", backend="glpk", progress=lambda now: seen.append(now) or bool(now.done))
    assert seen[-1].stage == "flow model on glpk"
    assert 0 < seen[-1].done * solvers.DEFAULT_TIME_LIMIT <= seen[-1].seconds


def test_a_back_end_that_ignores_limit_and_signal_is_killed(dense, monkeypatch, children):
    pretend(monkeypatch, "import signal, time; signal.signal(signal.SIGINT, signal.SIG_IGN); time.sleep(600)")
    monkeypatch.setattr(solvers, "DEFAULT_TIME_LIMIT", 0.3)
    result = solve(dense((3, 2, 2)), "flow", backend="cbc")
    assert result.status == "unknown" and "default time limit" in result.notes[0]
    assert children[0].returncode < 0
    assert solve(dense((3, 2, 2)), "flow", backend="glpk", time_limit=0.2).status == "unknown"
    assert children[1].returncode == -signal.SIGKILL
    with pytest.raises(SolverError, match="was not solved"):
        relaxation(dense((3, 2, 2)), time_limit=0.1)


@pytest.mark.parametrize(
    ("code", "message"),
    [("raise MemoryError('no room')", "MemoryError: no room"), ("import os; os.kill(os.getpid(), 9)", "signal 9")],
)
def test_a_crash_is_an_error_with_its_cause(dense, monkeypatch, code, message):
    pretend(monkeypatch, code)
    with pytest.raises(SolverError, match=f"highs failed: .*{message}"):
        solve(dense((3, 2, 2)), "flow")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_child_dies_with_a_script_that_has_no_main_guard(dense, tmp_path):
    (tmp_path / "instance").write_bytes(pickle.dumps(dense((3, 8, 14))))
    (tmp_path / "script.py").write_text(
        "import pickle\nfrom ringnet.solver import solve\nfrom ringnet.solver.flow import child\n"
        "start = child._start\n"
        "child._start = lambda *a: print((process := start(*a)).pid, flush=True) or process\n"
        "solve(pickle.load(open('instance', 'rb')), 'flow', backend='cbc', time_limit=120)\n"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as top:
        try:
            status = Path(f"/proc/{int(top.stdout.readline())}/status")
            wait_until(lambda: any(b"CBC" in log.read_bytes() for log in tmp_path.glob(f"*/{LOG_FILE}")))
        finally:
            top.kill()

    def is_dead():
        try:
            return "zombie" in status.read_text()
        except OSError:
            return True

    wait_until(is_dead)


@pytest.mark.parametrize(
    ("backend", "line", "bound"),
    [
        (
            "highs",
            " L       0       0         0   0.00%   41942.474612    45831.377965       8.49%   377",
            41942.474612,
        ),
        ("highs", "         0       0         0   0.00%   -inf            45831.377965       Large     0", None),
        ("glpk", "+   295: >>>>>   6.730400000e+04 >=   6.630400000e+04   1.5% (3; 0)", 66304),
        ("glpk", "+   279: mip =     not found yet >=   6.630400000e+04        (1; 0)", 66304),
        ("glpk", "+   295: mip =   6.630400000e+04 >=     tree is empty   0.0% (0; 5)", None),
        ("glpk", "* 16595: obj =   7.013349716e+04 inf =   1.560e-05 (4118) 47", None),
        ("cbc", "Continuous objective value is 39507.3 - 0.00 seconds", 39507.3),
        ("cbc", "Cbc0010I After 0 nodes, 1 on tree, 1e+50 best solution, best possible 40000 (0.5 seconds)", None),
        ("scip", " 11.6s|     1 |  18 |   0 | 3.998120e+04 |      --      |    Inf | unknown", 39981.2),
        ("scip", "p 1.6s|     1 |  18 |   0 | 3.998120e+04 | 4.998120e+04 |  25.01%|  12.50%", 39981.2),
        ("scip", "p 0.1s|     1 |  18 |   0 |      --      | 4.998120e+04 |    Inf | unknown", None),
    ],
)
def test_bounds_from_the_log_are_rounded_down(backend, line, bound):
    found = BACKENDS[backend].bound_in(line)
    assert found is None if bound is None else bound * (1 - 2e-5) < found < bound


@pytest.mark.parametrize("backend", ["highs", "glpk", "cbc"])
def test_no_native_library_is_loaded_while_a_thread_waits_for_input(dense, monkeypatch, backend):
    """On Windows, that would hang."""
    spy = """if True:
        import os, pathlib, sys, threading
        def audit(event, arguments):
            if event == "import" and arguments[1] and threading.active_count() > 1:  # only native ones have a file
                print("late import of", arguments[0], flush=True)
                os._exit(1)
        sys.addaudithook(audit)
        from ringnet.solver.flow import worker
        worker.main(pathlib.Path(sys.argv[1]))
    """
    pretend(monkeypatch, spy)
    assert solve(dense((3, 2, 2)), "flow", backend=backend).status == "optimal"


def test_half_written_output_is_not_read(dense, tmp_path):
    monitor = Monitor(job_for(dense((3, 2, 2)), "highs"), tmp_path)
    text = "Objective 5\n# Columns -3 sparse\nNoName 1 2\nNoName 0.5 900\nNoName 1 11\n"
    (tmp_path / INCUMBENTS_FILE).write_text(text[:-2])
    assert list(monitor.news()) == []
    (tmp_path / INCUMBENTS_FILE).write_text(text)
    assert [np.flatnonzero(news.x).tolist() for news in monitor.news()] == [[2, 11]]
