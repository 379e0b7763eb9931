"""The methods of `PathRule` for kernels, which cannot call methods: `room(rule, sites)` is `rule.room(sites)`."""

from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import kernel_inline

fits = kernel_inline(PathRule.fits)
room = kernel_inline(PathRule.room)
shortage = kernel_inline(PathRule.shortage)
fewest_paths = kernel_inline(PathRule.fewest_paths)
