"""Compiling the kernels, or loading them from the cache, before the clock starts.

Each `_warm_` function calls some kernels on a tiny instance, with the argument types of a real one. A new kernel that
Python calls joins one of them. A new function of this kind also needs its line in `warm_up`.
"""

import math
import sys
from collections.abc import Callable
from functools import cache
from itertools import chain

import numpy as np

from ringnet import Instance
from ringnet.compiling.sharing import Part, compile_parts
from ringnet.files.formats.proofs import PROOF_FORMAT
from ringnet.solver.builtin.stages import available_cores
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
from ringnet.solver.engine.model.design import Design
from ringnet.solver.engine.model.network import Network
from ringnet.solver.engine.proof.bands import Bands
from ringnet.solver.engine.proof.units import Units
from ringnet.solver.engine.ring.rehearsal import rehearse_ring
from ringnet.solver.engine.ring.ring import Ring
from ringnet.solver.engine.ring.tour import TINY
from ringnet.solver.engine.search.beliefs.exits import exits_of
from ringnet.solver.engine.search.beliefs.work import Work
from ringnet.solver.engine.search.first import first_design
from ringnet.solver.engine.search.pool import Pool
from ringnet.solver.protocol import Options
from ringnet.validator import check_proof

PATHS = [0, 3, 4, 1], [3, 9, 10, 4], [3, 10, 11, 4], [3, 9, 11, 4]  # in the tiny network, with their hubs


def warm_up(
    instance: Instance, options: Options, announce: Callable[[str], None], exact: bool, ascent: bool = True
) -> None:
    """Get the kernels ready that this instance needs. Those of the two bounds on the paths are optional."""
    parts = [
        (len(instance.layer_nodes(1)) > TINY, Part("the ring", lambda: rehearse_ring(instance))),
        # From here on the dearest to compile come first, so that the cores finish together.
        (True, Part("the search", _warm_search)),
        (exact, Part("the pricing", _warm_pricing)),
        (ascent, Part("the bound on the paths", _warm_ascent)),
        (not instance.is_dense, Part("the first design on thin graphs", _warm_beliefs)),
        (options.proof, Part("the proof checker", _warm_checker, needed=False)),
        (exact, Part("the cuts", _warm_cuts)),
    ]
    cores = min(available_cores(), options.threads or sys.maxsize)
    compile_parts([part for wanted, part in parts if wanted], cores, announce)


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
    Ring(network, 0).shorten(lambda: 1.0)


@cache
def _warm_beliefs() -> None:
    from ringnet.solver.engine.search.beliefs.layer import LayerBeliefs  # imports SciPy, which takes a while

    dense = _tiny().instance
    network = Network(dense.replace(edges=dense.all_edges()[0]))
    beliefs = LayerBeliefs(network, 2, exits_of(network), None, 1, Work(math.inf, lambda: False))
    beliefs.list_paths()
    beliefs.pass_messages(pressing=False)
    beliefs.choose()


@cache
def _warm_ascent() -> None:
    network = _tiny()
    ascent = Ascent(network, lambda: None)
    for _ in range(CYCLE):
        ascent.advance()
    violated_links(np.array([[3, 4, 9]], dtype=np.int32), np.ones(1), network.nodes(3), 0.5)


@cache
def _warm_pricing() -> None:
    network = _tiny()
    columns = to_columns(network, PATHS)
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


@cache
def _warm_cuts() -> None:
    network = _tiny()
    columns = to_columns(network, PATHS)
    point = make_point(network, columns, np.full(len(columns), 0.5))
    list(chain(link_cuts(point, 0.1), capacity_cuts(point, 0.1), rank1_cuts(point[3], 0.1, 1, True, ())))


def _warm_checker() -> None:
    """Check a proof of the bound 0 that lists paths, and then prices the list."""
    step = {"over": "paths", "scale": 0, "nodes": [0] * 15}
    paths = [{"steps": [step | {"slack": 1, "list": True}, step]}]
    proof = {"format": PROOF_FORMAT, "nodes": list(range(18)), "rows": [], "ring": [{}], "paths": paths}
    check_proof(_tiny().instance, proof)
