from pathlib import Path

import numpy as np
import pytest

from ringnet import Instance


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def valley():
    """What samples/instance-1.* say, built without a reader."""
    nan = np.nan
    return Instance(
        name="valley",
        metric="euclidean",
        provenance={"source": "sites.csv", "seed": 3},
        ids=[1, 2, 3, "Mühle", "Old Town", 6, 7],
        layers=[1, 1, 1, 2, 2, 3, 3],
        bounds={2: (1, 2), 3: (1, 3)},
        coords=[(0, 0), (3, 4), (6, 0), (-1.5, 2), (1.25, 7.5), (-4.5, 6), (-3.5, 1200.5)],
        edges=[(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 1), (3, 5), (5, 6), (6, 4)],
        edge_costs=[nan, nan, 0, nan, 10.5, 1250.75, nan, 2.25, 8],
    )


@pytest.fixture
def saved(tmp_path):
    """A function that writes text or bytes to a file and returns its path."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
