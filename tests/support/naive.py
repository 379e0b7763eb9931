"""The definition of a feasible design, checked the slow and obvious way. It shares no code with the validator."""

from itertools import combinations, pairwise


def broken_conditions(instance, edges):
    """The set of conditions that a list of id pairs breaks, and its cost (None if an edge does not exist)."""
    layer = dict(zip(instance.ids, instance.layers.tolist(), strict=True))
    price = edge_prices(instance)
    links = {frozenset(edge) for edge in edges}
    broken = set()
    if len(links) < len(edges) or not links <= price.keys():
        broken.add("edges")
    if any(frozenset((instance.ids[u], instance.ids[v])) not in links for u, v in instance.required):
        broken.add("required")
    cost = sum(price[link] for link in links) if links <= price.keys() else None

    def linked(node, step):
        return [other for other in layer if layer[other] == layer[node] + step and is_link(node, other)]

    def is_link(u, v):
        return u != v and frozenset((u, v)) in links

    def reach(node):
        found = [node]
        for member in found:
            found += [other for other in linked(member, 0) if other not in found]
        return frozenset(found)

    def line_from(node):
        line = [node]
        while onward := [other for other in linked(line[-1], 0) if other not in line]:
            line.append(onward[0])
        return line

    def links_among(nodes):
        return {frozenset(pair) for pair in combinations(nodes, 2) if is_link(*pair)}

    top = [node for node in layer if layer[node] == 1]
    ring = line_from(top[0])
    if len(top) < 3 or len(ring) < len(top) or links_among(top) != set(map(frozenset, pairwise(ring + ring[:1]))):
        broken.add("i")

    for group in {reach(node) for node in layer if layer[node] > 1}:
        line = max(map(line_from, group), key=len)
        unattached = len(group) == 1 and not linked(line[0], -1)
        if unattached or len(line) < len(group) or links_among(group) != set(map(frozenset, pairwise(line))):
            broken.add("ii")
            continue
        low, high = instance.bounds[layer[line[0]]]
        if not low <= len(line) - 1 <= high:
            broken.add("v")
        first, last = linked(line[0], -1), linked(line[-1], -1)
        hubs = first if len(line) == 1 else first + last
        if len(hubs) != 2 or not first or not last:
            broken.add("iii")
            continue
        if hubs[0] == hubs[1] or any(linked(inner, -1) for inner in line[1:-1]):
            broken.add("iii")
        if layer[line[0]] > 2 and hubs[1] not in reach(hubs[0]):
            broken.add("iv")
    return broken, cost


def edge_prices(instance):
    edges, costs = instance.all_edges()
    return {frozenset(instance.ids[end] for end in edge): cost for edge, cost in zip(edges, costs, strict=True)}
