import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder with tsplib/, cvrp/ and reference/. Tests that ask for it skip where it is absent."""
    folder = Path(os.environ.get("RINGNET_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "tsplib").is_dir():
        pytest.skip(f"no benchmark data in {folder}; set RINGNET_DATA")
    return folder.resolve()
