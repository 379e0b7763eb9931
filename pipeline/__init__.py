"""Solve, certify and report: one run here, and many in `ringnet.pipeline.batch`."""

from ringnet.pipeline.single import Outcome, run_single

__all__ = ["Outcome", "run_single"]
