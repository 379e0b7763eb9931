import random
from collections import Counter
from itertools import combinations, pairwise, product

import oracle
import pytest
from town import DESIGN, one_long_path, town

from ringnet import Instance
from ringnet.validator import explain_infeasibility


def among(*groups):
    return [pair for group in groups for pair in combinations(group, 2)]


def town_with(*, without, links=(), **changes):
    """The town with all its links, except that of the pairs in `without` only `links` remain."""
    gone = set(map(frozenset, without)) - set(map(frozenset, links))
    edges, _ = town().all_edges()
    return town(edges=[edge for edge in edges if frozenset(edge + 1) not in gone], **changes)


def uplinks(nodes, hubs=range(7, 12)):
    return list(product(nodes, hubs))


def keeping(instance, *walks):
    return instance.keeping([edge for walk in walks for edge in pairwise(walk)])


APART = list(product([12, 13, 14], [15, 16, 17, 18]))
CASES = {
    "layer 1 has 2 sites": town(layers=[1] * 2 + [2] * 9 + [3] * 7),
    "layer 3 has 7 sites, but a path there holds 4 to 6 sites": town(bounds={2: (1, 2), 3: (3, 5)}),
    "site 6 (layer 1) has only 1 usable link (to 2)": town_with(without=product([6], range(1, 6)), links=[(6, 2)]),
    "site 12 (layer 3) has no usable link": town_with(without=product([12], range(7, 19))),
    "site 9 (layer 2) has no link within its layer": town_with(without=product([9], range(7, 12))),
    "sites 1, 2, 3 has no link to the rest of layer 1": town_with(without=product([1, 2, 3], [4, 5, 6])),
    "sites 12, 13, 14 reaches only one hub, 8,": town_with(without=APART + uplinks([12, 13, 14], [7, 9, 10, 11])),
    "sites 12, 13, 14 reaches no hub": town_with(without=APART + uplinks([12, 13, 14])),
    "no such paths add up to 3": town_with(without=APART, bounds={2: (1, 2), 3: (3, 6)}),
    "so 4 sites with a link to layer 2, but has only 3": town_with(without=uplinks([12, 13, 14, 15])),
    "reaches hubs 7, 10, but no layer-2 path can join two of them": town_with(
        without=[*APART, *product([7, 8, 9], [10, 11]), *uplinks([12, 13, 14], [8, 9, 11])]
    ),
    "sites 2, 3, 4 have only 2 usable links each, so all need their link to site 1": town_with(
        without=among([2, 3, 4]) + list(product([2, 3, 4], [5, 6])), links=[(2, 5), (3, 5), (4, 6)]
    ),
    "site 13 (layer 3) is 2 links from the nearest site": town_with(
        without=uplinks([12, 13, 14]) + list(product([13], [15, 16, 17, 18]))
    ),
    "sites 12, 13 reach the layer above only through site 14": town_with(
        without=uplinks([12, 13]) + list(product([12, 13], [15, 16, 17, 18]))
    ),
    "sites 4, 5, 6 reach the rest of layer 1 only through site 3": town_with(without=product([1, 2], [4, 5, 6])),
    "site 1 (layer 1) has 3 required links on the ring (to 2, 3, 4)": keeping(town(), (2, 1, 3), (1, 4)),
    "site 8 (layer 2) has 3 required links within its layer or to": keeping(town(), (7, 8, 9), (8, 1)),
    "site 8 (layer 2) has 2 required uplinks (to 1, 2)": keeping(town(), (1, 8, 2)),
    "cycle 12-13-14 in layer 3, which must consist of paths": keeping(town(), (12, 13, 14, 12)),
    "the ring must pass through all 6 sites": keeping(town(), (1, 2, 3, 1)),
    "chain 7-8-9-10 of 3 edges, but max is 2": keeping(town(), (7, 8, 9, 10)),
    "an uplink at each end, but min is 2": keeping(town(bounds={2: (1, 2), 3: (2, 3)}), (7, 12, 13, 8)),
    "path 12-13, but its required uplinks go to hub 7,": keeping(town(), (7, 12, 13, 7)),
    "sites 7, 8, 9, 10 must share one, but a path there holds at most 3": keeping(town(), (7, 8, 12, 13, 9, 10)),
    "they have 3 required uplinks": keeping(town(), (1, 7, 12, 13, 8, 2), (8, 14, 15, 9, 3)),
    "form a whole required path without the others": keeping(town(), (1, 7, 8, 2), (8, 12, 13, 9)),
    "must share one, but its required uplinks go to hub 1,": keeping(town(), (1, 7, 12, 13, 8, 1)),
    "hubs 7 and 10, which no layer-2 path can join": keeping(
        town_with(without=product([7, 8, 9], [10, 11])), (7, 12, 13, 10)
    ),
    "layer 2 has 1 site beside its whole required paths": keeping(town(), (1, 7, 8, 2), (1, 9, 10, 2)),
    "5 required uplinks need 3 paths": keeping(town(), *uplinks(range(7, 12), [1])),
    "once the required links are in place, site 6 (layer 1) has only 1 usable link": keeping(
        town_with(without=product([6], [3, 4, 5])), (3, 2, 4)
    ),
}


@pytest.mark.parametrize(("words", "instance"), CASES.items(), ids=CASES)
def test_a_simple_reason_is_given(words, instance):
    (reason,) = explain_infeasibility(instance)
    assert words in reason
    assert oracle.optimum(instance) is None


def test_a_reason_is_given_only_where_the_oracle_finds_no_design():
    seen = Counter()
    for instance in map(oracle.awkward_instance, range(200)):
        seen[oracle.optimum(instance) is None, bool(explain_infeasibility(instance))] += 1
    assert seen[False, True] == 0
    assert seen[True, True] > 20 and seen[True, False] > 5 and seen[False, False] > 150


def test_required_edges_are_blamed_only_where_the_oracle_finds_no_design():
    seen = Counter()
    for instance in map(oracle.instance_with_required, range(200)):
        seen[oracle.optimum(instance) is None, "required" in "".join(explain_infeasibility(instance))] += 1
    assert seen[False, True] == 0
    assert seen[True, True] > 15 and seen[False, False] > 100


def test_no_reason_is_given_against_a_design_with_few_links_to_spare():
    """The instances are as close to infeasible as can be: a known design, bounds that just fit, and little else."""
    rng = random.Random(0)
    for instance in map(oracle.awkward_instance, range(50)):
        if design := oracle.optimal_design(instance):
            used = {tuple(sorted(instance.index[end] for end in edge)) for edge in design.edges}
            possible = sorted(tuple(sorted(edge)) for edge in instance.all_edges()[0].tolist())
            for extra in range(8):
                edges = sorted(used | set(rng.sample(possible, extra)))
                tight = instance.replace(edges=edges, edge_costs=[1] * len(edges))
                assert explain_infeasibility(tight) == []
                assert explain_infeasibility(tight.replace(required=rng.sample(sorted(used), len(used) - extra))) == []
    assert explain_infeasibility(town(edges=DESIGN.edges.astype(int) - 1)) == []


def test_a_dense_instance_is_decided_without_its_edges(monkeypatch):
    monkeypatch.delattr(Instance, "all_edges")
    for count, low, spare in product(range(1, 8), range(1, 5), range(3)):
        instance = one_long_path(count)[0].replace(bounds={2: (1, 1), 3: (low, low + spare)})
        assert bool(explain_infeasibility(instance)) == (oracle.optimum(instance) is None)


def test_the_list_of_reasons_stays_short():
    instance, _ = one_long_path(1000)
    assert len(explain_infeasibility(instance.replace(edges=[(0, 1)]))) == 20
