import os
import signal
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import pytest
from town import town

from ringnet import InputError, write_instance
from ringnet.pipeline.batch.entrants import Entrant
from ringnet.pipeline.batch.job import BatchInstance, Job, Settings

pytestmark = pytest.mark.usefixtures("no_plot")

BENCH = ("ringnet.cli", "bench", "town.yaml", "-o", "out", "--workers", "1")


def test_a_batch_killed_halfway_has_each_run_exactly_once(lab):
    Path("hold-2").touch()
    batch = lab.start(*BENCH, "--solver", "honest", "--seeds", "4")
    lab.wait_until(lambda: len(lab.trace()) == 3)
    with pytest.raises(InputError, match="another batch is running"):
        lab.run("honest", seeds=4)
    batch.kill()
    batch.wait()
    lab.wait_until_dead([lab.trace()[2][2]])
    Path("hold-2").unlink()
    Path("out/results.csv").unlink()

    assert lab.run("honest", seeds=4, workers=1).resumed == 2
    assert [seed for _, seed, *_ in lab.trace()] == ["0", "1", "2", "2", "3"]  # the first run of seed 2 never finished
    assert [(row["seed"], row["status"]) for row in lab.results()] == [(seed, "feasible") for seed in "0123"]
    assert len(list(Path("out/solutions/town").iterdir())) == 4

    finished = Path("out/results.csv").read_bytes()
    assert lab.run("honest", seeds=4, workers=2).resumed == 4
    assert Path("out/results.csv").read_bytes() == finished
    assert len(lab.trace()) == 5


def test_a_run_that_is_terminated_just_before_its_batch_is_not_stored_as_a_crash(lab):
    Path("hold-1").touch()
    batch = lab.start(*BENCH, "--solver", "honest", "--seeds", "2", start_new_session=True)
    lab.wait_until(lambda: len(lab.trace()) == 2)
    worker = lab.trace()[1][2]
    os.kill(int(worker), signal.SIGTERM)
    lab.wait_until_dead([worker])
    time.sleep(0.15)  # for the batch to notice
    os.killpg(batch.pid, signal.SIGTERM)
    assert batch.wait() == 143
    assert [(row["seed"], row["status"]) for row in lab.results()] == [("0", "feasible")]


@pytest.mark.parametrize(
    ("stop", "code"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130), (signal.SIGTERM, 143)]
)
def test_nothing_outlives_the_batch(lab, stop, code):
    batch = lab.start(
        *BENCH,
        *("--solver", "frozen"),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    lab.wait_until(lab.trace)
    assert list(Path("scratch").iterdir())
    batch.send_signal(stop)
    assert batch.wait() == code
    lab.wait_until_dead(lab.trace()[0])
    lab.wait_until(lambda: not list(Path("scratch").iterdir()))
    assert b"Traceback" not in batch.stderr.read()
    assert lab.results() == []


def test_a_changed_instance_is_run_again_and_the_others_are_not(lab):
    write_instance(town(name="other"), "other.yaml")
    before = lab.run("honest", instances=["."]).rows
    write_instance(town(name="other", coords=town().coords * 2), "other.yaml")
    after = lab.run("honest", instances=["."]).rows
    assert sorted(name for name, *_ in lab.trace()) == ["other", "other", "town"]
    assert after[0].cost == pytest.approx(2 * before[0].cost)
    assert after[1] == before[1]


def test_every_setting_but_the_check_limit_tells_runs_apart():
    job = Job(BatchInstance("town", "0" * 64, town()), Entrant("a", "a"), 0, Settings())
    settings = {"time_limit": 5, "grace": 1, "gap": 0.1, "threads": 2, "iterations": 7, "proof": True}
    assert {*settings, "check_limit"} == vars(Settings()).keys()
    others = [
        *(replace(job, settings=Settings(**{name: value})) for name, value in settings.items()),
        *(replace(job, entrant=e) for e in (Entrant("a", "b"), Entrant("a", "a", "cbc"), Entrant("a", command=("x",)))),
        replace(job, seed=1),
        replace(job, case=replace(job.case, digest="1" * 64)),
    ]
    assert len({job.key, *(other.key for other in others)}) == len(others) + 1
    assert replace(job, settings=Settings(time_limit=60, gap=0, check_limit=9)).key == job.key
