"""The cheapest design that can be put together from given paths: set partitioning, with condition (iv) as rows."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, combinations

import highspy
import numpy as np

from ringnet.solver.engine.kernels.jit import Array
from ringnet.solver.engine.model import lp
from ringnet.solver.engine.model.design import Design, Walk, holding_required
from ringnet.solver.engine.model.network import Network

MIP_COLUMNS = 300  # so many paths and two per node, those of least reduced cost, go from the LP into the MIP
MIP_NODES = 50  # nearly all that the MIP gains, it gains at the root


def best_partition(
    network: Network, walks: Sequence[Walk], known: Design | None, seconds: float, stopped: Callable[[], bool]
) -> Design | None:
    """A heuristic: it may miss the best choice, and returns None if it finds none. `known` joins the paths."""
    deadline = time.monotonic() + seconds
    kept = list(known.walks(network)) if known else []
    walks = [*kept, *holding_required(network, walks)]
    if not walks:
        return None
    costs = _costs(network.tamed, walks)
    affordable = np.flatnonzero(costs <= costs[: len(kept)].sum() if kept else costs < np.inf)
    if not len(affordable):
        return None
    walks, costs = [walks[at] for at in affordable], costs[affordable]
    costs *= 100 / (np.quantile(costs[costs > 0], 0.25, method="lower") if costs.any() else 1.0)  # dear paths aside
    model = _model(network, walks, costs)
    model.setOptionValue("presolve", "off")
    if lp.run_for(model, seconds) != lp.OPTIMAL:
        return None
    values = np.array(model.getSolution().col_value)[: len(walks)]
    if np.abs(values - values.round()).max() > 1e-6:
        reduced = np.array(model.getSolution().col_dual)[: len(walks)] - values
        room = costs[: len(kept)].sum() - model.getObjectiveValue() if kept else np.inf
        if room < 1e-6:
            return None
        reduced[: len(kept)] = -np.inf
        chosen = np.argsort(reduced, kind="stable")[
            : min(len(kept) + MIP_COLUMNS + 2 * network.size, int((reduced < room).sum()))
        ]
        walks, costs = [walks[at] for at in chosen], costs[chosen]
        values = _whole_values(_model(network, walks, costs), len(walks), len(kept), deadline, stopped)
    picked = [walks[at] for at in np.flatnonzero(values > 0.5)]
    return Design.of_walks(network.size, picked) if picked else None


def _whole_values(model: lp.Highs, count: int, known: int, deadline: float, stopped: Callable[[], bool]) -> Array:
    columns = np.arange(count, dtype=np.int32)
    model.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger))
    options: dict[str, float] = {"mip_max_nodes": MIP_NODES, "mip_pscost_minreliable": 0, "mip_allow_restart": False}
    options |= {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-4}  # a millionth of a path, however dear the whole
    for name, value in (options | {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}).items():
        model.setOptionValue(name, value)
    if known:
        model.setSolution(count, columns, (columns < known).astype(np.float64))
    lp.interrupt_when(model, stopped)
    lp.run_for(model, deadline - time.monotonic())
    found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(model.getSolution().col_value)[:count] if found else np.zeros(count)


def _costs(network: Network, walks: Sequence[Walk]) -> Array:
    tails = np.fromiter(chain.from_iterable(walk[:-1] for walk in walks), dtype=np.int64)
    heads = np.fromiter(chain.from_iterable(walk[1:] for walk in walks), dtype=np.int64)
    owner = np.repeat(np.arange(len(walks)), [len(walk) - 1 for walk in walks])
    return np.bincount(owner, network.cost(tails, heads))


def _model(network: Network, walks: Sequence[Walk], costs: Array) -> lp.Highs:
    starts, nodes = _packed([walk[1:-1] for walk in walks])
    count, rows = network.size - network.first[2], nodes - np.int32(network.first[2])
    model = lp.new_model()
    model.addRows(count, np.ones(count), np.ones(count), 0, *_packed([()] * count), np.zeros(0))
    bounds = np.zeros(len(walks)), np.ones(len(walks))
    model.addCols(len(walks), costs, *bounds, len(rows), starts, rows, np.ones(len(rows)))
    _add_links(model, network, walks)
    return model


def _packed(lists: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """Where each list starts, and all their items: a sparse matrix as HiGHS takes it."""
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)[:-1]
    return starts, np.fromiter(chain.from_iterable(lists), dtype=np.int32)


def _add_links(model: lp.Highs, network: Network, walks: Sequence[Walk]) -> None:
    """A variable per hub pair counts the chosen paths that hold both; it bounds the paths that hang on the pair."""
    users: dict[tuple[int, int], list[int]] = defaultdict(list)
    holders: dict[tuple[int, int], list[int]] = defaultdict(list)
    through: dict[int, int] = defaultdict(int)
    for at, walk in enumerate(walks):
        if walk[0] >= network.first[2]:
            users[min(walk[0], walk[-1]), max(walk[0], walk[-1])].append(at)
        if walk[1] < network.first[network.last_layer]:
            for pair in combinations(sorted(walk[1:-1]), 2):
                holders[pair].append(at)
            for node in walk[1:-1]:
                through[node] += 1
    pairs = [
        pair for pair in users if len(holders[pair]) < min(through[pair[0]], through[pair[1]]) or not holders[pair]
    ]
    rows: list[tuple[list[int], int, float]] = []  # paths, the pair's variable, and the least of their difference
    for variable, pair in enumerate(pairs, len(walks)):
        rows.append((holders[pair], variable, 0.0))
        by_node = defaultdict(list)
        for at in users[pair]:
            for node in walks[at][1:-1]:
                by_node[node].append(at)
        waiting = set(users[pair])
        for group in sorted(by_node.values(), key=len, reverse=True):
            if not waiting.isdisjoint(group):
                waiting.difference_update(group)
                rows.append((group, variable, -np.inf))
    if rows:
        model.addVars(len(pairs), np.zeros(len(pairs)), np.ones(len(pairs)))
        starts, columns = _packed([[*paths, variable] for paths, variable, _ in rows])
        lower, signs = np.array([least for _, _, least in rows]), np.where(columns < len(walks), 1.0, -1.0)
        model.addRows(len(rows), lower, np.zeros(len(rows)), len(columns), starts, columns, signs)
