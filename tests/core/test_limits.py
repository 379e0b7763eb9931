import gzip
from pathlib import Path

import pytest

from ringnet import InputError, limits, read_instance
from ringnet.files.sources.sites import read_links, read_sites


@pytest.mark.parametrize(
    ("limit", "value", "name", "message"),
    [
        ("MAX_FILE_BYTES", 100, "instance-1.yaml", "larger than the limit"),
        ("MAX_VALUES", 50, "instance-1.json", "limit of 50 values"),
        ("MAX_NODES", 6, "instance-1.json", "7 nodes are more than the limit of 6"),
        ("MAX_NODES", 6, "sites.csv", "7 nodes are more than the limit of 6"),
        ("MAX_NODES", 4, "five.tsp", "line 4: 5 nodes are more than the limit of 4"),
        ("MAX_EDGES", 8, "instance-1.yaml", "9 edges are more than the limit of 8"),
        ("MAX_EDGES", 8, "links.csv", "9 edges are more than the limit of 8"),
        ("MAX_NESTING", 2, "instance-1.yaml", "line 6: nested deeper"),
        ("MAX_NESTING", 2, "instance-1.json", "line 7: nested deeper"),
    ],
)
def test_each_limit_refuses(samples, monkeypatch, limit, value, name, message):
    sites = read_sites(samples / "sites.csv")
    readers = {"links.csv": lambda path: read_links(path, sites), "sites.csv": read_sites, "five.tsp": read_sites}
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        readers.get(name, read_instance)(samples / name)


def test_the_size_limit_counts_unpacked_bytes(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**16)
    with pytest.raises(InputError, match="larger than the limit"):
        read_instance(saved("large.yaml.gz", gzip.compress(b" " * 2**20)))


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            stated = f"{value // 2**20} MiB" if name.endswith("BYTES") else f"{value:,}"
            assert f"| {stated} | `{name}` |" in manual
