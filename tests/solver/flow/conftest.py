import signal

import highspy
import numpy as np
import pytest

from ringnet import Instance
from ringnet.solver.flow import solvers, worker


@pytest.fixture
def in_process(monkeypatch, tmp_path):
    """Do the child's work in this process, which saves importing CVXPY for every one of many small instances."""
    monkeypatch.setattr(solvers, "run_job", lambda job, stopped, report: worker.work(job, tmp_path))
    monkeypatch.setattr(solvers, "DEFAULT_TIME_LIMIT", 1e5)  # CBC's processor clock includes all earlier tests
    handler = signal.getsignal(signal.SIGINT)
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)
    signal.signal(signal.SIGINT, handler)  # CBC leaves its own behind


@pytest.fixture
def dense():
    def make(sizes, max_edges=(4, 6), seed=0):
        layers = np.repeat(np.arange(1, len(sizes) + 1), sizes)
        coords = np.random.default_rng(seed).uniform(0, 10_000, (len(layers), 2))
        bounds = {k: (1, high) for k, high in enumerate(max_edges, 2)}
        return Instance(ids=range(1, len(layers) + 1), layers=layers, bounds=bounds, coords=coords, metric="euclidean")

    return make
