"""Solve an instance with a built-in solver or a plugin. Every design passes the validator before it is returned."""

from ringnet.solver.protocol import Options, RejectedAnswer, Run, Solver, SolverError
from ringnet.solver.registry import SolverInfo, available_solvers
from ringnet.solver.result import Progress, Result
from ringnet.solver.solving import solve

__all__ = [
    "Options",
    "Progress",
    "RejectedAnswer",
    "Result",
    "Run",
    "Solver",
    "SolverError",
    "SolverInfo",
    "available_solvers",
    "solve",
]
