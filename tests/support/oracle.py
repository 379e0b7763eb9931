"""The optimum of a small instance by exhaustion, and seeded instances that are hard on solvers.

Nothing here comes from a solver, the generator or the validator. Layers of up to 8 nodes take well under a second.
"""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import numpy as np

from ringnet import Instance, Solution

NOTHING = (math.inf, ())


def optimum(instance):
    """The least cost of a feasible design, or None if there is none."""
    design = optimal_design(instance)
    return None if design is None else design.cost


def exact_optimum(instance):
    """The least cost as a Fraction, with nothing rounded on the way, or None."""
    design = optimal_design(instance)
    return None if design is None else exact_cost(instance, design)


def exact_cost(instance, design):
    """The sum of a design's floating-point costs, as a Fraction."""
    return sum(Fraction(float(instance.cost(instance.index[u], instance.index[v]))) for u, v in design.edges)


def optimal_design(instance):
    """A design that is cheapest in exact arithmetic, as edges with their cost rounded once, or None."""
    edges = _cheapest(instance, _whole_prices(instance))
    if edges is None or not set(map(frozenset, instance.required.tolist())) <= set(map(frozenset, edges)):
        return None
    design = Solution(edges=[(instance.ids[u], instance.ids[v]) for u, v in edges])
    return design.replace(cost=float(exact_cost(instance, design)))


def _whole_prices(instance):
    """The costs as integers in a common unit. A required edge earns a reward that outweighs all costs together."""
    edges = np.array(list(combinations(range(instance.num_nodes), 2)))
    edges = edges[np.isfinite(instance.cost(*edges.T))]
    exact = [Fraction(cost) for cost in instance.cost(*edges.T).tolist()]
    unit = max((cost.denominator for cost in exact), default=1)
    reward = int(sum(exact) * unit) + 1
    required = set(map(frozenset, instance.required.tolist()))
    price = {}
    for (u, v), cost in zip(edges.tolist(), exact, strict=True):
        price[u, v] = price[v, u] = int(cost * unit) - reward * ({u, v} in required)
    return price


def _cheapest(instance, price):
    """The edges of a cheapest design at these prices, or None. It tries every split of every layer into paths."""
    layers = {k: tuple(instance.layer_nodes(k).tolist()) for k in range(1, instance.num_layers + 1)}

    def priced(edge):
        return (price[edge], (edge,)) if edge in price else NOTHING

    @cache
    def between(first, inner, last):
        """The cheapest way from `first` through all of `inner` to `last`."""
        if not inner:
            return priced((first, last))
        return min(joined(between(first, without(inner, {v}), v), priced((v, last))) for v in inner)

    @cache
    def homed(first, last, hub_group):
        return min(joined(priced((g, first)), priced((last, h))) for g, h in permutations(hub_group, 2))

    @cache
    def path(nodes, hub_group):
        """The cheapest path through `nodes` with both hubs in `hub_group`."""
        ends = combinations(nodes, 2)
        return min(joined(between(a, without(nodes, {a, b}), b), homed(a, b, hub_group)) for a, b in ends)

    @cache
    def from_layer(k, groups_above):
        if k not in layers:
            return 0, ()
        best = NOTHING
        for groups in splits(layers[k], *instance.bounds[k]):
            here = joined(*(min(path(nodes, above) for above in groups_above) for nodes in groups))
            if here is not NOTHING:
                best = min(best, joined(here, from_layer(k + 1, groups)))
        return best

    if len(layers[1]) < 3:
        return None
    start, *others = layers[1]
    cost, edges = joined(between(start, tuple(others), start), from_layer(2, (layers[1],)))
    return None if cost == math.inf else edges


def joined(*parts):
    if NOTHING in parts:
        return NOTHING
    return sum(cost for cost, _ in parts), sum((edges for _, edges in parts), ())


def without(nodes, unwanted):
    return tuple(node for node in nodes if node not in unwanted)


@cache
def splits(nodes, min_edges, max_edges):
    """Every partition of `nodes` into groups of min_edges + 1 to max_edges + 1."""
    if not nodes:
        return [()]
    return [
        ((nodes[0], *mates), *rest)
        for count in range(min_edges, min(max_edges, len(nodes) - 1) + 1)
        for mates in combinations(nodes[1:], count)
        for rest in splits(without(nodes[1:], mates), min_edges, max_edges)
    ]


def awkward_instance(seed):
    """An instance of 8 to 16 nodes in 3 to 5 layers, in shuffled order. About one in six is infeasible.

    Seeds mix dense and sparse graphs; metric, zero, tied and non-metric costs; min above 1; and text ids.
    """
    rng = random.Random(seed)
    sizes = rng.choice(LAYER_SIZES)
    layers = [k for k, size in enumerate(sizes, 1) for _ in range(size)]
    rng.shuffle(layers)
    count = len(layers)
    ids = rng.choice([range(1, count + 1), range(count), rng.sample(range(100), count), rng.sample(NAMES, count)])
    bounds = {k: _bounds(rng, size, is_last=k == len(sizes)) for k, size in enumerate(sizes[1:], 2)}
    common = {"name": f"awkward-{seed}", "ids": ids, "layers": layers, "bounds": bounds}
    if rng.random() < 0.25:
        side, metric = rng.choice([(1000, "euclidean"), (1000, "euclidean"), (3, "euclidean"), (6, "euc_2d")])
        coords = [(rng.randint(0, side), rng.randint(0, side)) for _ in layers]
        return Instance(**common, coords=coords, metric=metric)
    edges = [(u, v) for u, v in combinations(range(count), 2) if abs(layers[u] - layers[v]) <= 1]
    if rng.random() < 0.7:
        edges = _thinned(rng, edges, layers)
    edges = [edge[:: rng.choice([1, -1])] for edge in rng.sample(edges, len(edges))]
    draw = rng.choice(COSTS)
    return Instance(**common, edges=edges, edge_costs=[draw(rng) for _ in edges])


def dear_instance(seed):
    """An awkward instance with costs from 1e-9 to 1e20, whole or not.

    The dear edges are a few, most, all at some nodes, all that one layer hangs on, or the whole ring; or every edge
    has a magnitude of its own.
    """
    rng = random.Random(f"dear {seed}")
    instance = instance_with_required(seed) if rng.random() < 0.1 else awkward_instance(seed)
    edges, whole = instance.all_edges()[0], rng.random() < 0.5
    unit = 1 if whole else rng.choice([1e-9, 1e-3, 1, 1])
    prices = rng.sample([1e6, 1e9, 1e9, 1e12, 1e12, 1e15, 1e20], rng.choice([1, 1, 2]))
    nodes, layer = set(rng.sample(range(instance.num_nodes), rng.randint(1, 2))), rng.randint(2, instance.num_layers)
    kind, on_top = rng.choice(["few", "most", "nodes", "uplinks", "ring", "spread"]), rng.random() < 0.5

    def cost(u, v):
        if kind == "spread":
            return float(round(10 ** rng.uniform(0, 20))) if whole else 10 ** rng.uniform(-9, 20)
        ordinary, layers = unit * (rng.randint(1, 100) if whole else rng.uniform(0, 100)), instance.layers[[u, v]]
        dear = {
            "few": rng.random() < 0.15,
            "most": rng.random() < 0.7,
            "nodes": u in nodes or v in nodes,
            "uplinks": sorted(layers) == [layer - 1, layer],
            "ring": layers.max() == 1,
        }
        return rng.choice(prices) + on_top * ordinary if dear[kind] else ordinary

    return instance.replace(edges=edges, edge_costs=[cost(u, v) for u, v in edges.tolist()])


def instance_with_required(seed):
    """An awkward instance with required edges. About two in five are infeasible."""
    return with_required(awkward_instance(seed), seed)


def with_required(instance, seed):
    """The instance with some ring edges, path edges and uplinks required.

    They are part or all of a random design, which is feasible and seldom cheapest; or that and an edge or two more;
    or any edges at all, anywhere or close together.
    """
    rng = random.Random(f"required {seed}")
    edges = list(map(tuple, instance.all_edges()[0].tolist()))
    price = {}
    for u, v in edges:
        price[u, v] = price[v, u] = rng.randint(0, 1000)
    design = _cheapest(instance, price) or edges

    def some(pool, most):
        return rng.sample(pool, rng.randint(min(1, len(pool)), min(most, len(pool))))

    def step(edge):
        return abs(instance.layers[edge[0]] - instance.layers[edge[1]])

    layer = rng.randint(1, instance.num_layers)
    match rng.choice(["few", "few", "many", "uplinks", "within", "spoilt", "spoilt", "any", "one layer"]):
        case "few":
            required = some(design, 3)
        case "many":
            required = some(design, len(design))
        case "uplinks":
            required = some([edge for edge in design if step(edge)], 6)
        case "within":
            required = some([edge for edge in design if not step(edge)], 8)
        case "spoilt":
            required = some(design, len(design) // 2) + some(edges, 2)
        case "any":
            required = some(edges, 5)
        case "one layer":
            required = some([edge for edge in edges if instance.layers[list(edge)].max() == layer], 5)
    return instance.replace(required=required)


LAYER_SIZES = [
    *[(3, 2, 3), (3, 3, 4), (3, 4, 4), (3, 4, 5), (3, 4, 6), (3, 5, 5), (3, 5, 7), (3, 6, 6), (3, 6, 7)],
    *[(4, 4, 5), (4, 5, 6), (4, 6, 4), (5, 4, 4), (5, 5, 6), (6, 4, 4)],
    *[(3, 2, 4, 4), (3, 4, 4, 4), (3, 4, 4, 5), (3, 4, 5, 4), (3, 5, 4, 3), (4, 4, 4, 4), (5, 4, 4, 2)],
    *[(3, 2, 2, 2, 2), (3, 2, 4, 4, 3), (3, 4, 4, 2, 3), (3, 4, 2, 4, 2), (4, 2, 4, 4, 2)],
]
NAMES = [
    "007",
    "010",
    "1e3",
    "NO",
    "on",
    "1:30",
    "a b",
    "x-y",
    "x_y",
    "Zürich",
    "<b>",
    "[red]",
    "=1+1",
    "null",
    7,
    10,
    -3,
]
COSTS = [
    lambda rng: rng.uniform(0, 100),
    lambda rng: rng.randint(1, 100),
    lambda rng: rng.randint(1, 3),
    lambda rng: rng.choice([0, 0, 1, 10]),
    lambda rng: rng.choice([0, rng.uniform(0, 50)]),
    lambda rng: 10 ** rng.uniform(-1, 3),
]


def _bounds(rng, size, is_last):
    """Mostly bounds that fit the layer. Short paths in a middle layer make condition (iv) bind."""
    while True:
        low = rng.choice([1, 1, 1, 2, 2, 3])
        high = low + rng.choice([0, 1, 2, 4] if is_last else [0, 0, 0, 1, 1, 3])
        if splits(tuple(range(size)), low, high) or rng.random() < 0.015:
            return low, high


def _thinned(rng, edges, layers):
    """Drop edges at random. Mostly a node keeps an uplink and two links in its layer, so no count shows a fault."""
    careless = rng.random() < 0.12
    kept = set(edges)
    for u, v in rng.sample(edges, int(len(edges) * rng.uniform(0.25, 0.65 if careless else 1))):
        if layers[u] == layers[v]:
            degrees = [sum(end in edge and layers[edge[0]] == layers[edge[1]] for edge in kept) for end in (u, v)]
            spare = min(degrees) > 2
        else:
            lower = max(u, v, key=layers.__getitem__)
            spare = sum(lower in edge and min(layers[end] for end in edge) < layers[lower] for edge in kept) > 1
        if spare or careless:
            kept.remove((u, v))
    return sorted(kept)
