import numpy as np
import pytest
from scipy.spatial import KDTree, procrustes
from scipy.spatial.distance import pdist

from ringnet.report.layout import lay_out
from ringnet.report.positions import locate


def priced(instance, **changes):
    edges, costs = instance.all_edges()
    return instance.replace(edges=edges, edge_costs=costs, **changes)


def test_a_layout_recovers_the_map_from_costs(network):
    instance, _ = network()
    positions = locate(priced(instance, coords=None, metric=None))
    assert positions.estimated.all()
    assert procrustes(instance.coords, positions.plane)[2] < 0.005


def test_a_large_layout_recovers_the_map_from_few_links():
    points = np.random.default_rng(1).random((5000, 2))
    edges = KDTree(points).query_pairs(0.03, output_type="ndarray")
    layout = lay_out(5000, edges, np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T))
    assert procrustes(points, layout)[2] < 0.02


@pytest.mark.parametrize("least", [0, 1])
def test_costs_that_fit_no_map_give_way_to_the_design(least):
    edges = np.column_stack(np.triu_indices(30, 1))
    order = np.random.default_rng(2).permutation(30)
    costs = np.random.default_rng(3).uniform(least, 1, len(edges))
    layout = lay_out(30, edges, costs, np.column_stack([order, np.roll(order, 1)]))
    angles = np.arange(30) * 2 * np.pi / 30
    assert procrustes(np.column_stack([np.cos(angles), np.sin(angles)]), layout[order])[2] < 0.01


@pytest.mark.parametrize("count", [20, 600])
def test_sites_without_links_do_not_share_a_spot(count):
    assert pdist(lay_out(count, np.array([[0, 1]]), np.zeros(1))).min() > 1e-4


def test_known_sites_stay_put_and_the_others_land_near_their_true_place(network):
    instance, _ = network()
    coords = instance.coords.copy()
    coords[::2] = np.nan
    positions = locate(priced(instance, coords=coords))
    assert np.array_equal(positions.points[1::2], instance.coords[1::2])
    assert np.hypot(*(positions.points - instance.coords).T).max() < 0.05 * np.ptp(instance.coords)
    assert "25 sites" in positions.caveat


def test_geo_is_latitude_then_longitude_in_degrees_and_minutes(network):
    instance, _ = network((3, 4, 4), coords=[[-33.52, 151.12], *[[16.30, -96.45]] * 10], metric="geo")
    assert locate(instance).points[:2] == pytest.approx(np.array([[151.2, -33 - 52 / 60], [-96.75, 16.5]]))


@pytest.mark.parametrize("west", [-1, 13, 179])
def test_a_region_is_drawn_in_kilometres_even_across_the_date_line(network, west):
    instance, _ = network()
    degrees = (instance.coords / 500 + [west + 180, 60 + 180]) % 360 - 180
    instance = instance.replace(coords=degrees, metric="haversine")
    positions = locate(instance)
    edges, kilometres = instance.all_edges()
    assert positions.to_scale
    assert np.hypot(*np.subtract(*positions.plane[edges.T]).T) == pytest.approx(kilometres, rel=0.03)
