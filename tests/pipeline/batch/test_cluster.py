"""A real scheduler and workers, all on 127.0.0.1, each worker in a folder of its own."""

import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from ringnet import InputError

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("no_plot")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(lab):
    """The scheduler's process and address, and the two workers by process id."""
    file = Path("scheduler.json")
    scheduler = lab.start("distributed.cli.dask_scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", file)
    lab.wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = []
    for name in ("one", "two"):
        Path(name).mkdir()
        options = (*LOOPBACK, "--nthreads", "1", "--no-nanny")
        workers.append(lab.start("distributed.cli.dask_worker", address, *options, cwd=name).pid)
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=90)
    return scheduler, address, workers


def test_a_cluster_that_loses_a_worker_gives_the_rows_of_a_local_run(lab, cluster):
    scheduler, address, workers = cluster
    with pytest.raises(InputError, match=r'Dask worker .*unknown solver "onest"'):
        lab.run("onest", scheduler=address)

    def kill_the_worker_of_seed_1():
        try:
            lab.wait_until(lambda: any(seed == "1" for _, seed, *_ in lab.trace()))
            run, worker = next(line[2:] for line in lab.trace() if line[1] == "1")
            assert int(worker) in workers
            os.kill(int(worker), signal.SIGKILL)
            lab.wait_until_dead([run])
        finally:
            Path("hold-1").unlink()

    Path("hold-1").touch()
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill_the_worker_of_seed_1)
        remote = lab.run("honest", seeds=3, scheduler=address, output="remote", time_limit=200).rows
    killing.result()
    assert len({worker for _, seed, _, worker in lab.trace() if seed == "1"}) == 2

    local = lab.run("honest", seeds=3, time_limit=200).rows
    assert [row.status for row in local] == ["feasible"] * 3
    assert [replace(row, seconds=0) for row in remote] == [replace(row, seconds=0) for row in local]
    for seed in range(3):
        name = f"solutions/town/honest-{seed}.solution.yaml"
        assert Path("remote", name).read_bytes() == Path("out", name).read_bytes()

    # A batch that dies takes its runs on the cluster with it.
    Path("trace").unlink()
    options = ("--solver", "frozen", "--time-limit", "200", "--scheduler", address, "-o", "remote")
    batch = lab.start("ringnet.cli", "bench", "town.yaml", *options)
    lab.wait_until(lab.trace)
    batch.kill()
    lab.wait_until_dead(lab.trace()[0])

    # A scheduler that dies ends the batch with one message, and leaves no row.
    Path("trace").unlink()
    batch = lab.start("ringnet.cli", "bench", "town.yaml", *options, stderr=subprocess.PIPE, text=True)
    lab.wait_until(lab.trace)
    scheduler.kill()
    assert batch.wait() == 2
    errors = batch.stderr.read()
    assert "error: lost the Dask scheduler" in errors and "Traceback" not in errors
    assert lab.results("remote") == []
