"""Steps over paths: each node lies on one path, and no path may have a negative reduced cost."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ringnet.validator.proof.labels import add_nodes
from ringnet.validator.proof.prices import StepPrices
from ringnet.validator.proof.pricing import Pricing
from ringnet.validator.proof.problem import Edges, ListedPaths, Pair, ProofCase
from ringnet.validator.proof.rules import MOST_LISTED_NODES, Array, require, sequence, whole
from ringnet.validator.proof.sieve import sifted
from ringnet.validator.proof.steps import ProofStep

SET_KINDS = ("paths", "capacity", "rank1", "together", "link")  # rows that need only a path's hubs and set of nodes
MOST_WATCHED = 6  # a walk's memory has a bit for each, and must fit a signed byte


def check_path_step(step: ProofStep) -> tuple[int, ProofCase]:
    """Return the step's bound, and the case without the paths that would lift it by the slack or more."""
    ends = step.by_node("ends") if "ends" in step.entry else 0 * step.nodes
    require((ends >= 0).all(), "ends", "what a node pays for ending a path must not be negative")
    step.rule_out_overflow(max(step.problem.most.values()) + 2, ends)
    bound = step.value + sum(step.nodes.tolist()) - sum(ends.tolist())
    return bound, _price_all(step, ends) if step.case.listed is None else _price_listed(step)


def _price_all(step: ProofStep, ends: Array) -> ProofCase:
    """Reject the step if any path of a case without a list is negative. Return the case, narrowed or listed."""
    problem, case, listing = step.problem, step.case, step.entry.get("list") is True
    step.admit((*SET_KINDS, "edge", "band"))
    require(not listing or (step.slack and not step.bands), "listing", "a step that lists needs a slack and no band")
    batches: dict[Pair, list[ListedPaths]] = defaultdict(list)
    kept: list[tuple[Edges, set[Pair]]] = []
    room = MOST_LISTED_NODES
    for layer in step.layers:
        memory, watched = _hints(step, layer)
        prices = StepPrices(step, layer, memory)
        if case.edges is not None:
            edges = case.edges.where(problem.layer[case.edges.v] == layer)
        elif not len((edges := sifted(prices, layer, ends, watched)).u):
            continue
        pricing = Pricing(prices, layer, edges, ends, watched)
        for pair, paths in pricing.paths_below(0, listing=False):
            _refuse_negative(step, pair, paths.nodes)
        if listing:
            for pair, paths in pricing.paths_below(step.slack, listing=True):
                require((room := room - paths.nodes.size) >= 0, "size", "too many paths are listed")
                batches[pair].append(paths)
        elif step.slack:
            kept.append(pricing.narrowed(step.slack))
    if listing:
        listed = {pair: _joined(batches.pop(pair)) for pair in list(batches)}
        return replace(case, listed=listed, scale=step.scale)
    if step.slack:
        edges = Edges(*map(np.concatenate, zip(*(edges for edges, _ in kept), strict=True)))
        return replace(case, edges=edges, pairs=frozenset().union(*(pairs for _, pairs in kept)))
    return case


def _joined(batches: list[ListedPaths]) -> ListedPaths:
    """Return all the paths of some batches for one pair of hubs."""
    return ListedPaths(*map(np.concatenate, zip(*batches, strict=True)))


def _price_listed(step: ProofStep) -> ProofCase:
    """Reject the step if a listed path is negative. Return the case with the listed paths below any slack.

    Only the hubs and the set of nodes of a listed path are known, so no row may depend on more.
    """
    problem, case = step.problem, step.case
    assert case.listed is not None
    step.admit(SET_KINDS)
    require(step.scale == case.scale, "listed-scale", "the scale differs from that of the listed costs")
    prices = {layer: StepPrices(step, layer, [[]] * problem.count(layer)) for layer in step.layers}
    terms, kept = {layer: own.terms() for layer, own in prices.items()}, {}
    held = np.zeros(problem.size + len(step.rows), dtype=np.int64)
    for pair, paths in case.listed.items():
        layer = int(problem.layer[pair[0]]) + 1
        own, values = prices[layer], paths.cost + prices[layer].constant
        with own.under(pair):
            add_nodes(terms[layer], own.visit, own.credit, paths.nodes, held, values, problem.expired)
        problem.check_time()
        _refuse_negative(step, pair, paths.nodes[values < 0])
        if (below := values < step.slack).any():
            kept[pair] = ListedPaths(paths.nodes[below], paths.cost[below])
    return replace(case, listed=kept) if step.slack else case


def _refuse_negative(step: ProofStep, pair: Pair, paths: Array) -> None:
    """Reject the step if there is any of these negative paths, and name the first."""
    if len(paths):
        first = step.problem.first[step.problem.layer[pair[0]] + 1]
        path = step.problem.name([pair[1], *(paths[0][paths[0] >= 0] + first), pair[0]])
        require(False, "pricing", f"{path} has a negative reduced cost")


def _hints(step: ProofStep, layer: int) -> tuple[list[list[int]], Array]:
    """Read, for each node of a layer, the others that labels remember there, and the first few, which it watches.

    The second result is padded with -1. The check is sound whatever these hints say.
    """
    first, size = step.problem.first[layer], step.problem.count(layer)
    count = whole(step.entry.get("watched", 0), "watched", 0, MOST_WATCHED)
    total, offset = step.span[1] - step.span[0], first - step.span[0]
    lists = sequence(step.entry.get("memory", [[]] * total), "memory", total)[offset : offset + size]
    fits = all(type(near) is list and all(type(u) is int and 0 <= u - first < size for u in near) for near in lists)
    require(fits, "format", "a node's memory must list nodes of its layer")
    memory = [[u - first for u in dict.fromkeys(near) if u - first != v] for v, near in enumerate(lists)]
    return memory, np.array([(near + [-1] * count)[:count] for near in memory], dtype=np.int64)
