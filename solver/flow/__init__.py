"""The multi-commodity flow MIP of Schauer and Raidl (2016), corrected: solve it, relax it or write it to a file."""

from ringnet.solver.flow.exporting import export
from ringnet.solver.flow.solvers import FlowSolver, RelaxationSolver, relaxation

__all__ = ["FlowSolver", "RelaxationSolver", "export", "relaxation"]
