from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def save(tmp_path):
    """Write text to a file of that name, and return its path."""

    def save(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def matrix_file(save):
    """Write a square array as an EXPLICIT TSPLIB file."""

    def matrix_file(matrix):
        header = f"NAME: table\nTYPE: TSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        rows = "\n".join(" ".join(map(str, row)) for row in matrix)
        return save("table.tsp", f"{header}EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n")

    return matrix_file
