"""Run solvers on sets of instances, and tabulate the verified results."""

from ringnet.pipeline.batch.rows import Row
from ringnet.pipeline.batch.running import Batch, run_batch

__all__ = ["Batch", "Row", "run_batch"]
