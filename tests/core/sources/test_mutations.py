"""A mutated source gives a result or one error that names the file. RINGNET_MUTATIONS multiplies the cases."""

import os
import random
import re

import pytest
import source_files as files

from ringnet import InputError
from ringnet.generator import generate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")

SCALE = int(os.environ.get("RINGNET_MUTATIONS", "1"))
JUNK = '|null|true|[]|{}|[[]]|""|-1|0|1e999|1e99|NaN|Infinity|1.234|"\\ud800"|Aue|id|x|€|5 km|inf|no|&#0;|<a/>|²|0.0'
TOKEN = re.compile(rb'"[^"\n]*"|[\w.]+|\[[^][]*\]|\{[^{}]*\}|<(\w+)[^<>]*>[^<>]*</\1>|.+\n')


def csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


NAMES = [site[0] for site in files.SITES]
SITE_LISTS = {
    "sites.csv": csv(files.SITE_ROWS),
    "wkt.csv": csv([["id", "WKT", "tier"], *([n, f"POINT ({x} {y})", f"Tier {at}"] for n, x, y, at in files.SITES)]),
}
LINK_LISTS = {
    "links.csv": csv(
        [["from", "to", "km", "EUR/km", "available"], *([*row, "3 €", "yes"] for row in files.LINK_ROWS[1:])]
    ),
    "bare.csv": csv(files.LINK_ROWS[1:]),
    "matrix.csv": csv([["", *NAMES], *([name, *(abs(u - v) for v in range(7))] for u, name in enumerate(NAMES))]),
}


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(content) + 1)
        if rng.random() < 0.3:
            content = content[:at] + rng.randbytes(rng.randrange(3)) + content[at + rng.choice([0, 1, 4, 1000]) :]
        elif token := TOKEN.search(content, at):
            other = TOKEN.search(content, rng.randrange(len(content))) or token
            junk = rng.choice(JUNK.split("|")).encode() if rng.random() < 0.6 else other[0]
            content = content[: token.start()] + junk + content[token.end() :]
    return content


def mutated_inside(content, rng):
    """A change to an archive's own bytes rarely gets past its checksums."""
    if not content.startswith(b"PK") or rng.random() < 0.2:
        return mutated(content, rng)
    members = files.unzipped(content)
    name = rng.choice([name for name in members if re.search("sheet|content|kml|Strings|workbook", name)])
    return files.zipped(members | {name: mutated(members[name], rng)})


def is_read(source, links=None):
    try:
        generate(source, links=links, max_edges=[2, 3])
    except InputError as error:
        assert str(error).startswith(str(source.parent)) and "\n" not in str(error)
        return False
    return True


@pytest.mark.parametrize("name", [*files.WRITERS, *SITE_LISTS, *LINK_LISTS])
def test_mutations(saved, name):
    content = (SITE_LISTS | LINK_LISTS).get(name) or files.WRITERS[name]()
    sites = [saved("clean.csv", SITE_LISTS["sites.csv"])] if name in LINK_LISTS else []
    assert is_read(*sites, saved(name, content))
    seeds = range(SCALE * (10 if name in ("net.xlsx", "net.ods") else 60))
    outcomes = [is_read(*sites, saved(name, mutated_inside(content, random.Random(seed)))) for seed in seeds]
    assert not all(outcomes)


@pytest.mark.parametrize("name", ["net.gpkg", "net.shp", "net.dbf", "net.shx", "net.prj"])
def test_mutations_of_gis_files(tmp_path, name):
    pytest.importorskip("pyogrio")
    source, part = tmp_path / ("net.gpkg" if name == "net.gpkg" else "net.shp"), tmp_path / name
    files.write_gis(source, "EPSG:25833" if name == "net.prj" else "EPSG:4326", lines=False)
    content, outcomes = part.read_bytes(), []
    for seed in range(SCALE * 5):
        part.write_bytes(mutated(content, random.Random(seed)))
        outcomes.append(is_read(source))
    assert not all(outcomes)
