import math

import numpy as np
import pytest

from ringnet.metrics import METRICS, distances, embedding, minkowski_order

QUARTER_CIRCLE_KM = math.pi / 2 * 6371.0088


@pytest.mark.parametrize(
    ("metric", "a", "b", "expected"),
    [
        ("euclidean", (0, 0), (1, 1), math.sqrt(2)),
        ("euc_2d", (0, 0), (2.5, 0), 3),  # rounding half to even would give 2
        ("euc_2d", (0, 0, 0), (1, 1, 50), 1),
        ("euc_3d", (0, 0, 0), (2, 3, 6), 7),
        ("ceil_2d", (0, 0), (1, 1), 2),
        ("ceil_2d", (0, 0), (3, 4), 5),
        ("man_2d", (0, 0), (1.3, -2.3), 4),
        ("man_3d", (0, 0, 0), (1, -2, 3), 6),
        ("max_2d", (0, 0), (1.2, -2.5), 3),
        ("max_3d", (0, 0, 0), (1, 2, -7), 7),
        ("att", (0, 0), (10, 30), 10),
        ("att", (0, 0), (10, 31), 11),
        ("geo", (0, 0), (1, 0), 112),
        ("geo", (-0.30, 0), (0.30, 0), 112),  # 30 minutes either side of the equator
        ("geo", (0, 0), (0.90, 0), 167),
        ("haversine", (10, 0), (-70, 90), QUARTER_CIRCLE_KM),
        ("haversine", (0, 0), (180, 0), 2 * QUARTER_CIRCLE_KM),
        ("haversine", (179.5, 0), (-179.5, 0), QUARTER_CIRCLE_KM / 90),
        ("haversine", (0, 60), (180, 60), QUARTER_CIRCLE_KM * 2 / 3),
    ],
)
def test_known_distances(metric, a, b, expected):
    found = distances(metric, np.array([a, b], dtype=float), np.arange(2)[:, None], np.arange(2))
    assert found == pytest.approx(np.array([[0, expected], [expected, 0]]))


@pytest.mark.parametrize("metric", METRICS)
def test_the_embedding_ranks_neighbours_as_the_metric_does(metric):
    coords = np.random.default_rng(1).uniform(-80, 80, (200, 3))
    points = embedding(metric, coords)
    order = np.argsort(np.linalg.norm(points - points[0], minkowski_order(metric), axis=1))
    assert (np.diff(distances(metric, coords, np.array(0), order)) >= 0).all()
