"""HiGHS stays on the thread that calls it, whatever else the program does with HiGHS."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np

from ringnet.solver.engine.model import lp


def solved(model):
    first, second = (model.addVariable(0, 1, cost) for cost in (-1.0, -2.0))
    model.addConstr(first + second <= 1.5)
    return lp.run_for(model, 60) == lp.OPTIMAL and model.getObjectiveValue() == -2.5


def accepts(threads):
    """Whether the calling thread's scheduler has this many threads, or is new."""
    model = lp.new_model(threads=threads)
    model.addVars(1, np.zeros(1), np.ones(1))
    return model.run() == highspy.HighsStatus.kOk


def in_new_thread(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def test_a_model_starts_a_scheduler_of_one_thread():
    assert lp.new_model().getOptions().threads == 1
    assert in_new_thread(lambda: (solved(lp.new_model()), accepts(1), accepts(3))) == (True, True, False)


def test_a_program_that_uses_highs_with_more_threads_neither_disturbs_nor_is_disturbed():
    def program():
        return [
            accepts(3),
            in_new_thread(lambda: solved(lp.new_model()) and accepts(1)),
            solved(lp.new_model()),
            accepts(3),
        ]

    assert in_new_thread(program) == [True] * 4
