"""Simple proofs that no choice of layers lets the listed links carry a design, which is always biconnected."""

from collections.abc import Iterable

import networkx as nx

from ringnet.generator.catalogue import Catalogue
from ringnet.generator.layers import skips_a_layer
from ringnet.instance import Ints

_MOST_NAMED = 5


def weak_spot(catalogue: Catalogue, fixed: Ints) -> str | None:
    """The plainest reason, in a planner's terms; None proves nothing."""
    pairs = catalogue.links.pairs
    usable = ~skips_a_layer(pairs, fixed)
    aside = "" if usable.all() else " (links that skip a filled-in layer do not count)"
    graph = nx.empty_graph(catalogue.num_sites)
    graph.add_edges_from(pairs[usable].tolist())

    def named(sites: Iterable[int]) -> str:
        names = [str(catalogue.sites.ids[site]) for site in sorted(sites)]
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        return f"site{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMED])}{more}"

    if poor := [site for site, degree in graph.degree if degree < 2]:
        links = "only one link" if all(graph.degree[site] for site in poor) else "fewer than two links"
        return f"{named(poor)} {'have' if len(poor) > 1 else 'has'} {links}, but every site needs two{aside}"
    if not nx.is_connected(graph):
        return f"no link joins {named(min(nx.connected_components(graph), key=len))} to the others{aside}"
    if (cut := next(nx.articulation_points(graph), None)) is not None:
        graph.remove_node(cut)
        apart = named(min(nx.connected_components(graph), key=len))
        return f"{apart} reach the others only through {named([cut])}, but need two separate ways{aside}"
    return None
