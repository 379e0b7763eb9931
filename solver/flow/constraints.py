"""The constraints of Schauer and Raidl (2016), one function per family, under the paper's equation numbers.

The corrections are marked here and explained in docs/flow.md. In the formulas α is a commodity and h a hub.
"""

from collections.abc import Iterator

import numpy as np

from ringnet.instance import Ints
from ringnet.solver.flow.columns import Columns, FlowLayer
from ringnet.solver.flow.rows import Rows, Term, rows


def all_families(columns: Columns) -> Iterator[Rows]:
    yield ring_degree(columns)
    for layer in columns.layers:
        yield flow_start(layer)
        yield flow_along_path(layer)
        yield flow_between_hubs(layer)
        yield from one_commodity_per_arc(layer)
        yield path_direction(layer)
        yield shortest_path_allowed(layer)
        yield longest_path_allowed(layer)
        yield flow_in_layer_above(layer)
        yield dual_homing(layer)
        if layer.number == 2:
            yield flow_on_ring(layer)
        yield path_degree(layer)
        yield path_edge_link(layer)
        yield uplink_link(layer)
        yield hub_edge_link(layer)
    yield connectivity(columns)
    yield connectivity_link(columns)
    yield required_edges(columns)


def ring_degree(columns: Columns) -> Rows:
    """(11) for layer 1, which the paper leaves to a TSP solver: every ring node has two ring edges."""
    ring = columns.ring
    return rows("c11_degree", (columns.instance.layer_nodes(1),), [(ring.tail, ring.x, 1)], "=", 2)


def flow_start(layer: FlowLayer) -> Rows:
    """(2): commodity α leaves node α along a path edge exactly if an opening uplink ends at α."""
    leaving = layer.f_own[layer.own.tail, _each(layer.own.x)]
    return rows("c2_start", (layer.nodes,), [(layer.up.tail, layer.a, 1), (layer.own.tail, leaving, -1)], "=", 0)


def flow_along_path(layer: FlowLayer) -> Rows:
    """(3): what enters another node of the layer leaves it, along the path or by an uplink."""
    first = layer.commodities * len(layer.nodes)
    terms: list[Term] = [
        (first + layer.own.head, layer.f_own, 1),
        (first + layer.own.tail, layer.f_own, -1),
        (first + layer.up.tail, layer.f_up, -1),
    ]
    family = rows("c3_path", (layer.nodes[:, None], layer.nodes), terms, "=", 0)
    return family.select(family.subscripts[:, 0] != family.subscripts[:, 1])


def flow_between_hubs(layer: FlowLayer) -> Rows:
    """(4): in the layer above, commodity α is conserved until it ends at the hub of its opening uplink."""
    first = layer.commodities * len(layer.hubs)
    terms: list[Term] = [
        *_uplinks_by_commodity_and_hub(layer, opening=-1),
        (first + layer.above.head, layer.f_above, 1),
        (first + layer.above.tail, layer.f_above, -1),
    ]
    return rows("c4_hubs", (layer.nodes[:, None], layer.hubs), terms, "=", 0)


def one_commodity_per_arc(layer: FlowLayer) -> Iterator[Rows]:
    """(5): a path arc or an uplink carries at most one unit in all."""
    path_arcs = layer.nodes[layer.own.tail], layer.nodes[layer.own.head]
    for ends, f in ((path_arcs, layer.f_own), (layer.uplinks, layer.f_up)):
        yield rows("c5_disjoint", ends, [(_each(ends[0]), f, 1)], "<=", 1)


def path_direction(layer: FlowLayer) -> Rows:
    """(6): to break symmetry, commodity α does not go up from a node that is listed before α."""
    commodity, arc = np.nonzero(layer.up.tail < layer.commodities)
    node, hub = layer.uplinks
    for_all = layer.nodes[commodity], node[arc], hub[arc]
    return rows("c6_direction", for_all, [(_each(arc), layer.f_up[commodity, arc], 1)], "=", 0)


def shortest_path_allowed(layer: FlowLayer) -> Rows:
    """(7): a commodity that flows covers at least `min` path edges."""
    return _length_if_opened("c7_min", layer, layer.f_own, layer.min_edges)


def longest_path_allowed(layer: FlowLayer) -> Rows:
    """(8): a commodity covers at most `max` path edges."""
    return rows("c8_max", (layer.nodes,), [(layer.commodities, layer.f_own, 1)], "<=", layer.max_edges)


def flow_in_layer_above(layer: FlowLayer) -> Rows:
    """(9) as printed: a commodity that flows covers at least one arc of the layer above."""
    return _length_if_opened("c9_above", layer, layer.f_above, 1)


def dual_homing(layer: FlowLayer) -> Rows:
    """(9), corrected: a_hα + Σ_i f_ih^α <= 1, so that no hub both opens and closes a path."""
    terms = _uplinks_by_commodity_and_hub(layer, opening=1)
    return rows("c9_dual_homing", (layer.nodes[:, None], layer.hubs), terms, "<=", 1)


def flow_on_ring(layer: FlowLayer) -> Rows:
    """(10): a commodity of layer 2 does not go all the way round the ring."""
    return rows("c10_ring", (layer.nodes,), [(layer.commodities, layer.f_above, 1)], "<=", len(layer.hubs) - 1)


def path_degree(layer: FlowLayer) -> Rows:
    """(11): a node has two edges among its path edges and uplinks."""
    terms: list[Term] = [(layer.own.tail, layer.own.x, 1), (layer.up.tail, layer.up.x, 1)]
    return rows("c11_degree", (layer.nodes,), terms, "=", 2)


def path_edge_link(layer: FlowLayer) -> Rows:
    """(12), corrected: Σ_α (f_ij^α + f_ji^α) = x_ij, once per edge and not once per arc."""
    tail, head, x = (part[: len(part) // 2] for part in layer.own)
    terms: list[Term] = [(np.tile(_each(x), 2), layer.f_own, 1), (_each(x), x, -1)]
    return rows("c12_edge", (layer.nodes[tail], layer.nodes[head]), terms, "=", 0)


def uplink_link(layer: FlowLayer) -> Rows:
    """(13) and (15), corrected: a_hi + Σ_α f_ih^α = x_ih, as an uplink either opens a path or closes one."""
    row = _each(layer.a)
    return rows("c13_uplink", layer.uplinks, [(row, layer.a, 1), (row, layer.f_up, 1), (row, layer.up.x, -1)], "=", 0)


def hub_edge_link(layer: FlowLayer) -> Rows:
    """(14): in the layer above, a commodity flows on chosen edges only."""
    row = np.arange(layer.f_above.size).reshape(layer.f_above.shape)
    for_all = layer.nodes[:, None], layer.hubs[layer.above.tail], layer.hubs[layer.above.head]
    return rows("c14_hub_edge", for_all, [(row, layer.f_above, 1), (row, layer.above.x, -1)], "<=", 0)


def connectivity(columns: Columns) -> Rows:
    """(19)-(21), corrected: the first ring node sends a unit of g to each other node; arcs downwards are outflow."""
    instance, tree = columns.instance, columns.tree
    source = instance.layer_nodes(1)[0]
    demand = np.ones(instance.num_nodes)
    demand[source] = 1 - instance.num_nodes
    inward = tree.head != source  # (19) has no inflow term
    terms: list[Term] = [(tree.head[inward], columns.g[inward], 1), (tree.tail, columns.g, -1)]
    return rows("c19_21_connect", (_each(instance.layers),), terms, "=", demand)


def connectivity_link(columns: Columns) -> Rows:
    """(22): g flows on chosen edges only."""
    tree, row = columns.tree, _each(columns.g)
    terms: list[Term] = [(row, columns.g, 1), (row, tree.x, 1 - columns.instance.num_nodes)]
    return rows("c22_connect_edge", (tree.tail, tree.head), terms, "<=", 0)


def required_edges(columns: Columns) -> Rows:
    """Not in the paper: x_ij = 1 for each required edge."""
    x = np.flatnonzero(columns.instance.is_required(*columns.edges.T))
    return rows("required", tuple(columns.edges[x].T), [(_each(x), x, 1)], "=", 1)


def _each(items: Ints) -> Ints:
    return np.arange(len(items))


def _uplinks_by_commodity_and_hub(layer: FlowLayer, opening: int) -> list[Term]:
    """The terms `opening * a_hα + Σ_i f_ih^α` of the rows for all α and h."""
    size, up = len(layer.hubs), layer.up
    return [(up.tail * size + up.head, layer.a, opening), (layer.commodities * size + up.head, layer.f_up, 1)]


def _length_if_opened(name: str, layer: FlowLayer, f: Ints, length: int) -> Rows:
    """For each uplink from hub h to node α: the flow f of commodity α sums to at least `length * a_hα`."""
    row = _each(layer.a)
    return rows(name, layer.uplinks, [(row[:, None], f[layer.up.tail], 1), (row, layer.a, -length)], ">=", 0)
