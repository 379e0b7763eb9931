"""Choose a side for each site's label, so that labels cover no site, no other label and as few links as possible."""

from collections.abc import Iterator

import numpy as np

from ringnet.metrics import Floats

_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)], dtype=float)
_ELBOW_ROOM = np.array([-3, -2, 3, 2])
_SAMPLES = 200_000  # at most this many points stand for the links


def place_labels(
    sites: Floats, radii: Floats, segments: Floats, wanted: list[tuple[int, float, float]]
) -> Iterator[tuple[int, Floats]]:
    """Yield a site and its label's centre for each `(site, width, height)` that fits. All lengths are in points."""
    taken = np.hstack([sites - radii[:, None], sites + radii[:, None]])
    ink = _along(segments)
    for site, width, height in wanted:
        half = np.array([width, height]) / 2
        clear = (radii[site] + 0.8) * np.where(_SIDES.all(axis=1, keepdims=True), 0.7, 1.0)
        centres = sites[site] + np.vstack([_SIDES * (half + clear), _SIDES * (half + clear + 2.5)])
        boxes = np.hstack([centres - half, centres + half])
        around = np.hstack([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])[None] + _ELBOW_ROOM
        obstacles = _overlaps(around, taken)[0]
        obstacles[site] = False
        blocked = _overlaps(boxes, taken[obstacles]).any(axis=1)
        blocked |= _nearer_to_another(boxes, sites[site], sites[obstacles[: len(sites)]])
        if blocked.all():
            continue
        crossed = _overlaps(boxes, ink[_overlaps(around, ink)[0]]).sum(axis=1)
        # A label nearly touching another site or label would seem to belong to it.
        crowded = _overlaps(boxes + _ELBOW_ROOM, taken[obstacles]).sum(axis=1)
        best = np.where(blocked, np.inf, crossed + 4 * crowded + 0.2 * np.arange(len(boxes))).argmin()
        taken = np.vstack([taken, boxes[best]])
        yield site, centres[best]


def _nearer_to_another(boxes: Floats, own: Floats, others: Floats) -> np.ndarray:
    points = np.vstack([own, others])
    gaps = np.linalg.norm(points - points.clip(boxes[:, None, :2], boxes[:, None, 2:]), axis=2)
    return gaps.min(axis=1) < 0.9 * gaps[:, 0]


def _overlaps(boxes: Floats, others: Floats) -> np.ndarray:
    """A matrix over two lists of (left, bottom, right, top)."""
    return np.all((boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2]), axis=2)


def _along(segments: Floats) -> Floats:
    """Small boxes at even steps along the segments."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    lengths = np.hypot(*step.T)
    counts = (lengths / max(1.5, lengths.sum() / _SAMPLES)).astype(int)
    segment = np.repeat(np.arange(len(segments)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment] + 0.5) / counts[segment]
    points = start[segment] + share[:, None] * step[segment]
    return np.hstack([points - 0.6, points + 0.6])
