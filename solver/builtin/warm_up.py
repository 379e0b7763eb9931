"""Compiling the kernels, or loading them from the cache, before the clock starts."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ringnet import Instance
from ringnet.solver.engine.bound.degrees import cheap_bound
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import diverse, to_columns
from ringnet.solver.engine.exact.cuts.capacity import capacity_cuts
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.cuts.subset_rows import subset_row_cuts
from ringnet.solver.engine.exact.master import Master, Snapshot
from ringnet.solver.engine.exact.point import make_point
from ringnet.solver.engine.exact.pricing.pricer import Duals, Effort, Pricer
from ringnet.solver.engine.kernels.jit import announcing_compilation, random_state
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.ring import Ring
from ringnet.solver.engine.ring.subtours import subtours
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.pool import Pool


def warm_up(announce: Callable[[str], None], exact: bool) -> None:
    """Run every kernel of the search and the ring, and if `exact` those of branch-cut-and-price, on a tiny instance."""
    with announcing_compilation(announce):
        _warm_search()
        if exact:
            _warm_exact()


def _tiny() -> Network:
    coords = np.random.default_rng(0).random((18, 2))
    layers, bounds = [1] * 3 + [2] * 6 + [3] * 9, {2: (1, 2), 3: (1, 3)}
    return Network(Instance(ids=range(18), layers=layers, bounds=bounds, coords=coords, metric="euclidean"))


@cache
def _warm_search() -> None:
    network = _tiny()
    annealer = first_design(network, Design.empty(network.size), 0, 0, lambda: False)
    annealer.cool(lambda steps: 0.9 + steps, 1.0, 1.0, False, Pool.empty())
    annealer.current()
    cheap_bound(network, 2)
    Ring(network, 0).shorten(lambda: 1.0)
    triangle = 3, np.array([0, 1, 2]), np.array([1, 2, 0]), np.ones(3)
    list(subtours(*triangle))
    combs(*triangle, random_state(0))


@cache
def _warm_exact() -> None:
    network = _tiny()
    columns = to_columns(network, [[0, 3, 4, 1], [3, 9, 10, 4]])
    diverse(columns, 1, 1)
    master = Master(network)
    master.load(Snapshot((), columns), unit=1.0)
    master.solve(np.inf)
    duals, pricer = Duals(master.arrays, master.duals, 1.0), Pricer(network, 3, np.zeros(1, dtype=np.bool_))
    pricer.price(duals, Allowed.everything(network), Effort.FEW_LABELS)
    pricer.fix(duals, Allowed.everything(network), 1.0)
    for family in (link_cuts, capacity_cuts, subset_row_cuts):
        list(family(make_point(network, columns, np.ones(2)), 0.1))
