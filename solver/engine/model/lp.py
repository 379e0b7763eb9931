"""HiGHS as the built-in solvers use it: silent and on one thread."""

from collections.abc import Callable
from typing import Any

import highspy

Highs = Any
OPTIMAL = highspy.HighsModelStatus.kOptimal
INFEASIBLE = highspy.HighsModelStatus.kInfeasible


def new_model(**options: bool | int | float | str) -> Highs:
    model = highspy.Highs()
    for name, value in {"output_flag": False, "parallel": "off", "threads": 1, **options}.items():
        model.setOptionValue(name, value)
    return model


def run_for(model: Highs, seconds: float) -> Any:
    """Solve, and return the status. HiGHS measures its time limit on a clock that runs on from solve to solve."""
    model.setOptionValue("time_limit", model.getRunTime() + max(seconds, 1e-3))
    if model.run() == highspy.HighsStatus.kError and model.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # HiGHS keeps a scheduler per calling thread, and refuses a thread count other than the first one used there.
        # `solve` brings fresh threads. On another, the scheduler is its owner's: use it as it is.
        model.setOptionValue("threads", 0)
        model.run()
        model.setOptionValue("threads", 1)
    return model.getModelStatus()


def interrupt_when(model: Highs, stopped: Callable[[], bool]) -> None:
    """Have a MIP solve end soon after `stopped` turns true."""

    def check(event: Any) -> None:
        if stopped():
            event.interrupt()

    model.cbMipInterrupt.subscribe(check)
