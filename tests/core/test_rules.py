"""`PathRule` against every way to divide a few sites into paths."""

import pytest

from ringnet.rules import PathRule

BOUNDS = [(low, high) for low in range(1, 6) for high in range(low, 7)]


def path_counts(sites, low, high):
    """The numbers of paths, each of `low` to `high` edges, that hold exactly so many sites."""
    counts = [{0}]
    for total in range(1, sites + 1):
        sizes = [edges + 1 for edges in range(low, high + 1) if edges < total]
        counts.append({count + 1 for size in sizes for count in counts[total - size]})
    return counts[sites]


@pytest.mark.parametrize("bounds", BOUNDS)
def test_the_answers_are_those_of_trying_every_division(bounds):
    for sites in range(1, 30):
        counts = path_counts(sites, *bounds)
        for rule in (PathRule.of(bounds), PathRule.of(bounds, layer_size=sites)):
            assert rule.can_split(sites) == bool(counts)
            assert rule.fits(sites) == (1 in counts)
            assert set(range(rule.fewest_paths(sites), rule.most_paths(sites) + 1)) == counts


@pytest.mark.parametrize("bounds", BOUNDS)
def test_room_and_shortage_lead_to_the_longest_and_the_shortest_path(bounds):
    rule = PathRule.of(bounds)
    whole = [sites for sites in range(1, 10) if 1 in path_counts(sites, *bounds)]
    for sites in range(1, 10):
        assert sites + rule.room(sites) == max(whole)
        assert sites + rule.shortage(sites) == max(sites, min(whole))


def test_huge_bounds_are_cut_down_to_the_layer():
    assert PathRule.of((1, 10**30), layer_size=7) == (2, 7)
    assert PathRule.of((10**30, 10**30), layer_size=7).most_paths(7) == 0
