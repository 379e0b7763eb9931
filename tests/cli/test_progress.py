from types import SimpleNamespace

import pytest

from ringnet.cli import status_line
from ringnet.cli.solve_options import progress_line
from ringnet.solver import Progress


@pytest.mark.parametrize(
    ("fields", "start"),
    [
        ({}, "12.0 s  cost 100  "),
        ({"done": 0.0, "current": 100.00000000001}, "12.0 s  cost 100  "),
        ({"done": 0.4, "current": 104}, "12.0 s (40%, ~18 s left)  cost 100 (now 104)  "),
        ({"done": 0.04}, "12.0 s (4%, ~5 min left)  cost 100  "),
        ({"done": 0.001}, "12.0 s (0%, ~3.3 h left)  cost 100  "),
    ],
)
def test_the_line_has_the_share_the_time_left_and_a_current_cost_that_differs(fields, start):
    now = Progress(seconds=12, stage="search", cost=100, lower_bound=90, **fields)
    assert progress_line(now) == f"{start}bound 90  gap 10.00%  search"


def test_a_log_gets_a_line_every_ten_seconds_and_few_in_a_day(monkeypatch, capsys):
    clock = [0]
    monkeypatch.setattr(status_line, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    with status_line.status_line() as show:
        for clock[0] in range(86_400):
            show(f"at {clock[0]}\n")
    lines = capsys.readouterr().err.splitlines()
    assert lines[:3] == [f"progress: at {second}\\n" for second in (10, 20, 30)] and 100 < len(lines) < 200


def test_solve_writes_its_progress_to_a_log(ringnet, monkeypatch):
    monkeypatch.setattr(status_line, "LOG_PAUSE", 0)
    done = ringnet("solve town.yaml --solver patient --time-limit 0.5 -o s.yaml")
    assert done.err.startswith("progress: ") and " s left)  cost " in done.err
