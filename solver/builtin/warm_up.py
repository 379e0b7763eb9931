"""Compiling the kernels, or loading them from the cache, before the clock starts."""

from collections.abc import Callable
from functools import cache
from itertools import chain

import numpy as np

from ringnet import Instance
from ringnet.solver.engine.bound.held_karp import HeldKarp
from ringnet.solver.engine.bound.paths.ascent import CYCLE, Ascent
from ringnet.solver.engine.bound.paths.separation import violated_links
from ringnet.solver.engine.exact.allowed import Allowed
from ringnet.solver.engine.exact.columns import diverse, to_columns
from ringnet.solver.engine.exact.cuts.capacity import capacity_cuts
from ringnet.solver.engine.exact.cuts.links import link_cuts
from ringnet.solver.engine.exact.cuts.rank1 import rank1_cuts, rank1_row
from ringnet.solver.engine.exact.master import Master, Snapshot
from ringnet.solver.engine.exact.point import make_point
from ringnet.solver.engine.exact.pricing.fixing import narrow
from ringnet.solver.engine.exact.pricing.layers import Layer
from ringnet.solver.engine.exact.pricing.listing import list_paths, reduced_costs
from ringnet.solver.engine.exact.pricing.pricer import Effort, price
from ringnet.solver.engine.kernels.jit import announcing_compilation, random_state
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.units import Units
from ringnet.solver.engine.ring.combs import combs
from ringnet.solver.engine.ring.ring import PROVABLE, Ring
from ringnet.solver.engine.ring.subtours import subtours
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.pool import Pool


def warm_up(instance: Instance, announce: Callable[[str], None], exact: bool, ascent: bool = True) -> None:
    """Run, on a tiny instance, the kernels that this one needs. Those of the two bounds on the paths are optional."""
    with announcing_compilation(announce):
        _warm_search()
        if ascent:
            _warm_ascent()
        if len(instance.layer_nodes(1)) > PROVABLE:
            _warm_held_karp()
        if exact:
            _warm_exact()


def _tiny(ring: int = 3) -> Network:
    coords = np.random.default_rng(0).random((18, 2))
    layers, bounds = [1] * ring + [2] * 6 + [3] * (12 - ring), {2: (1, 2), 3: (1, 3)}
    return Network(Instance(ids=range(18), layers=layers, bounds=bounds, coords=coords, metric="euclidean"))


@cache
def _warm_search() -> None:
    network = _tiny()
    annealer = first_design(network, Design.empty(network.size), 0, 0, lambda: False)
    annealer.cool(lambda steps: 0.9 + steps, 1.0, 1.0, False, Pool.empty())
    annealer.current()
    Ring(_tiny(ring=6), 0).shorten(lambda: 1.0)
    triangle = 3, np.array([0, 1, 2]), np.array([1, 2, 0]), np.ones(3)
    list(subtours(*triangle))
    combs(*triangle, random_state(0))


@cache
def _warm_ascent() -> None:
    network = _tiny()
    ascent = Ascent(network, lambda: None)
    for _ in range(CYCLE):
        ascent.advance()
    violated_links(np.array([[3, 4, 9]], dtype=np.int32), np.ones(1), network.nodes(3), 0.5)


@cache
def _warm_held_karp() -> None:
    HeldKarp(_tiny(ring=6), lambda: None).advance()


@cache
def _warm_exact() -> None:
    network = _tiny()
    columns = to_columns(network, [[0, 3, 4, 1], [3, 9, 10, 4], [3, 10, 11, 4], [3, 9, 11, 4]])
    diverse(columns, 1, 1)
    master, allowed = Master(network), Allowed.everything(network)
    master.load(Snapshot((rank1_row(3, (9, 10, 11), (1, 1, 1), 2, (9, 10, 11)),), columns), Units(network, 20, Bands()))
    allowed.admits(columns)
    duals = master.as_duals(np.append(np.full(master.covers, 2.0**20), -2.0))
    for layer in (Layer(network, number, np.zeros(1, dtype=np.bool_)) for number in (2, 3)):
        sets = price(layer, duals, allowed, Effort.FEW_LABELS).sets
        assert sets is not None
        narrow(layer, duals, allowed, sets, 0.0)
        listed = list_paths(layer, duals, allowed, sets, 0.0, 100_000)
        assert listed is not None
        reduced_costs(layer, listed, duals)
    point = make_point(network, columns, np.full(len(columns), 0.5))
    list(chain(link_cuts(point, 0.1), capacity_cuts(point, 0.1), rank1_cuts(point[3], 0.1, 1, True, ())))
