"""The `auto` plugin."""

from ringnet import Instance
from ringnet.solver.builtin.exact import ExactSolver
from ringnet.solver.engine.exact.size import fits

MOST_NODES = 600  # below the ring; beyond that the time is better spent on searching


class AutoSolver(ExactSolver):
    """The default: search, then exact with the remaining time; on large instances, search with a Lagrangian bound."""

    patience = 60.0

    def takes_on(self, instance: Instance) -> bool:
        return fits(instance, MOST_NODES)
