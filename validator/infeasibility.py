"""Simple proofs that an instance has no feasible design, in a planner's terms."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ringnet import Instance
from ringnet.instance import Ints
from ringnet.validator.failures import weak_points
from ringnet.validator.layered import LayeredGraph, components, counted, where
from ringnet.validator.requirements import Required, contradictions

MOST_REASONS = 20
MOST_EDGES_FOR_CUTS = 100_000  # beyond this, the search for cut nodes would hold a solver up for seconds


def explain_infeasibility(instance: Instance) -> list[str]:
    """Reasons why no design exists, each a proof by itself.

    Only the simplest kinds of reason found are given, since the others tend to restate them. An empty list proves
    nothing, unless the instance is dense and has no required edges.
    """
    reasons = list(islice(_layer_sizes(instance), MOST_REASONS))
    graph = None if instance.edges is None else LayeredGraph(instance, instance.edges)
    if graph is not None:
        reasons = _with_link_reasons(reasons, graph)
    if reasons or not len(instance.required):
        return reasons
    required = Required(instance)
    reasons = list(islice(contradictions(required, graph), MOST_REASONS))
    if reasons or graph is None:
        return reasons
    left = LayeredGraph(instance, required.usable(graph.edges))
    return [f"once the required links are in place, {reason}" for reason in _with_link_reasons([], left)]


def _with_link_reasons(reasons: list[str], graph: LayeredGraph) -> list[str]:
    reasons = [*reasons, *islice(_poorly_linked_sites(graph), MOST_REASONS - len(reasons))]
    for find in (_split_ring, _stranded_groups, _overloaded_sites, _remote_sites, _bottlenecks):
        reasons = reasons or list(islice(find(graph), MOST_REASONS))
    return reasons


def _fewest_paths(sites: Ints | int, max_edges: Ints | int) -> Ints | int:
    return -(-sites // (max_edges + 1))


def _no_sum(instance: Instance, layer: int, sites: int) -> str:
    low, high = instance.bounds[layer]
    sizes = f"exactly {low + 1}" if low == high else f"{low + 1} to {high + 1}"
    return f"a path there holds {sizes} sites (min {low}, max {high} edges), and no such paths add up to {sites}"


def _layer_sizes(instance: Instance) -> Iterator[str]:
    """A ring needs three sites, and the fewest paths that can hold a layer must each get min + 1 sites."""
    sizes = np.bincount(instance.layers).tolist()
    if sizes[1] < 3:
        yield f"layer 1 has {counted(sizes[1], 'site')}, but a ring needs at least 3"
    for layer, (low, high) in instance.bounds.items():
        if _fewest_paths(sizes[layer], high) * (low + 1) > sizes[layer]:
            yield f"layer {layer} has {counted(sizes[layer], 'site')}, but {_no_sum(instance, layer, sizes[layer])}"


def _group(graph: LayeredGraph, piece: int) -> str:
    return f"the group of layer-{graph.layer[piece]} sites {graph.name(graph.members[piece])}"


def _poorly_linked_sites(graph: LayeredGraph) -> Iterator[str]:
    """A site uses two links within its layer or upwards, and at least one of them within its layer."""
    usable = graph.degree + graph.uplink_count
    for node in where((usable < 2) | (graph.degree == 0)):
        if usable[node] >= 2:
            yield f"{graph.site_name(node)} has no link within its layer, but a path needs at least 2 sites"
            continue
        others = graph.neighbours[node] + graph.hubs[node]
        found = f"only 1 usable link (to {graph.name(others)})" if others else "no usable link"
        scope = "within layer 1" if graph.layer[node] == 1 else "within its layer or to the layer above"
        yield f"{graph.site_name(node)} has {found}, but needs 2 {scope}"


def _split_ring(graph: LayeredGraph) -> Iterator[str]:
    """The ring cannot pass between pieces of layer 1."""
    pieces = sorted(where((graph.layer == 1) & (graph.piece_size > 0)), key=lambda piece: graph.piece_size[piece])
    for piece in pieces[:-1]:
        yield f"{_group(graph, piece)} has no link to the rest of layer 1, so no ring passes through all of it"


def _stranded_groups(graph: LayeredGraph) -> Iterator[str]:
    """No path leaves its piece, so a piece needs a fitting size, two ends a path, and two hubs that can be joined."""
    low, high = graph.bounds
    paths = np.asarray(_fewest_paths(graph.piece_size, high))
    ends = graph.tally(graph.piece[graph.uplink_count > 0])
    pieces, hubs = np.divmod(
        np.unique(graph.piece[graph.uplinks[:, 0]] * graph.count + graph.uplinks[:, 1]), graph.count
    )
    hub_count = graph.tally(pieces)
    pieces_above = graph.tally(np.unique(pieces * graph.count + graph.piece[hubs]) // graph.count)
    misfit = paths * (low + 1) > graph.piece_size
    for piece in where(
        (graph.layer > 1) & (graph.piece_size > 0) & (misfit | (ends < 2 * paths) | (hub_count == pieces_above))
    ):
        group, layer, size = _group(graph, piece), int(graph.layer[piece]), int(graph.piece_size[piece])
        reached = hubs[pieces == piece].tolist()
        if len(reached) < 2:
            found = f"only one hub, {graph.name(reached)}," if reached else "no hub"
            yield f"{group} reaches {found} in layer {layer - 1}, but a path needs two different hubs"
        elif misfit[piece]:
            yield f"{group} has no link to the rest of its layer; {_no_sum(graph.instance, layer, size)}"
        elif ends[piece] < 2 * paths[piece]:
            yield (
                f"{group} needs at least {counted(paths[piece], 'path')}, so {2 * paths[piece]} sites with a link to "
                f"layer {layer - 1}, but has only {ends[piece]}"
            )
        else:
            yield f"{group} reaches hubs {graph.name(reached)}, but no layer-{layer - 1} path can join two of them"


def _overloaded_sites(graph: LayeredGraph) -> Iterator[str]:
    """A site with just two usable links needs both, and no site can give three in its own layer."""
    needs_all = graph.degree + graph.uplink_count == 2
    u, v = graph.within.T
    for node in where(graph.tally(u[needs_all[v]]) + graph.tally(v[needs_all[u]]) > 2):
        needy = [other for other in graph.neighbours[node] if needs_all[other]]
        yield (
            f"sites {graph.name(needy)} have only 2 usable links each, so all need their link to "
            f"{graph.site_name(node)}, which can take only 2"
        )


def _remote_sites(graph: LayeredGraph) -> Iterator[str]:
    """Every site lies within max / 2 edges of an end of its path, and an end has an uplink."""
    seen = (graph.uplink_count > 0) | (graph.layer == 1)
    if seen.all():
        return
    distance = np.where(seen, 0, -1).tolist()
    queue = np.unique(graph.within[seen[graph.within[:, 0]] != seen[graph.within[:, 1]]])
    queue = queue[seen[queue]].tolist()
    for node in queue:
        for other in graph.neighbours[node]:
            if distance[other] < 0:
                distance[other] = distance[node] + 1
                queue.append(other)
    _, high = graph.bounds
    for node in where(2 * np.array(distance) > high):
        yield (
            f"{graph.site_name(node)} is {counted(distance[node], 'link')} from the nearest site with a link to the "
            f"layer above, so its path needs at least {2 * distance[node]} edges, but max is {high[node]}"
        )


def _bottlenecks(graph: LayeredGraph) -> Iterator[str]:
    """Without any one site, every other still reaches the ring by links within layers and upwards."""
    if len(graph.edges) > MOST_EDGES_FOR_CUTS:
        return
    layers = graph.layer[graph.edges].max(axis=1)
    for layer in range(1, graph.instance.num_layers + 1):
        # The layers above are known to hold together, so a ring through the next one up stands in for them.
        above = graph.instance.layer_nodes(layer - 1)
        edges = np.concatenate([graph.edges[layers == layer], np.column_stack([above, np.roll(above, 1)])])
        sites = graph.instance.layer_nodes(layer)
        for node in weak_points(edges).nodes:
            label = components(graph.count, edges[(edges != node).all(axis=1)])
            anchors = above if layer > 1 else sites
            cut_off = sites[(label[sites] != label[anchors[anchors != node][0]]) & (sites != node)].tolist()
            rest = "the layer above" if layer > 1 else "the rest of layer 1"
            yield (
                f"layer-{layer} sites {graph.name(cut_off)} reach {rest} only through {graph.site_name(node)}, "
                "but need two separate ways"
            )
