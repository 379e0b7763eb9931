"""Time and memory for reading a source of many sites, alone and with twice as many links, each in a fresh process.

Targets: 100,000 sites from a workbook or GeoJSON in under 10 s and 1 GB, and time that grows linearly.
Needs openpyxl, which the extra `dev` has.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from common import RSS_BYTES, Table, peak_megabytes

SECONDS, MEGABYTES, TARGET_SITES = 10, 1000, 100_000
MOST_GROWTH = 1.5  # of the time per site, from the smallest size to the largest

Rows = list[list[Any]]


def network(count: int) -> tuple[Rows, Rows]:
    """The rows of the sites and of the links."""
    rng = np.random.RandomState(0)
    points = (rng.rand(count, 2) * (9, 7) + (6, 47)).round(6).tolist()
    sites = [[f"Site {at}", *point, 1 + (at >= 10) + (at >= count // 20)] for at, point in enumerate(points)]
    prices = iter((rng.rand(2 * count) * 5000).round(2).tolist())
    return sites, [[at, (at + step) % count, next(prices)] for at in range(count) for step in (1, 2)]


def tables(sites: Rows, links: Rows) -> Iterator[tuple[str, Rows]]:
    yield "Sites", [["name", "lon", "lat", "layer"], *sites]
    if links:
        yield "Links", [["from", "to", "cost"], *([sites[u][0], sites[v][0], cost] for u, v, cost in links)]


def write_csv(path: Path, sites: Rows, links: Rows) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(dict(tables(sites, links))["Sites"])


def write_xlsx(path: Path, sites: Rows, links: Rows) -> None:
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    for title, rows in tables(sites, links):
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def write_geojson(path: Path, sites: Rows, links: Rows) -> None:
    def feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
        return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}

    features = [feature("Point", [x, y], name=name, layer=layer) for name, x, y, layer in sites]
    features += [feature("LineString", [sites[u][1:3], sites[v][1:3]], cost=cost) for u, v, cost in links]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")


CASES = [
    ("csv", write_csv, False),
    ("xlsx", write_xlsx, False),
    ("geojson", write_geojson, False),
    ("xlsx", write_xlsx, True),
    ("geojson", write_geojson, True),
]


def read(path: Path) -> None:
    """Print the counts, the seconds with imports, and the peak memory with that of the workbook's reader added."""
    start = time.perf_counter()
    from ringnet.generator.recipe import Recipe
    from ringnet.generator.sources import load_source

    with warnings.catch_warnings(action="error", category=UserWarning):
        sites, links = load_source(Recipe(path))
    seconds = time.perf_counter() - start
    megabytes = peak_megabytes() + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * RSS_BYTES / 1e6
    print(json.dumps([len(sites.ids), len(links.pairs) if links else 0, seconds, megabytes]))


def run(*arguments: object) -> str:
    """A child inherits its parent's peak memory, so this process neither writes nor reads the files itself."""
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(sizes: list[int]) -> None:
    table = Table("Format", "Sites", "Links", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for case, (suffix, _, with_links) in enumerate(CASES):
            path, per_site = Path(folder, f"network.{suffix}"), []
            for size in sizes:
                run("--write", case, size, path)
                sites, links, seconds, megabytes = json.loads(run("--read", path))
                table.row(suffix, f"{sites:,}", f"{links:,}", f"{seconds:.1f}", f"{megabytes:.0f}")
                table.require((sites, links) == (size, 2 * size * with_links), f"{suffix}: all sites and links")
                if size <= TARGET_SITES and not with_links:
                    table.require(seconds < SECONDS and megabytes < MEGABYTES, f"{suffix}: {size:,} sites")
                per_site.append(seconds / size)
            table.require(per_site[-1] <= MOST_GROWTH * per_site[0], f"{suffix}: linear time")
    table.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[50_000, 100_000, 200_000])
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--write", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        read(options.read)
    elif options.write:
        _, write, with_links = CASES[int(options.write[0])]
        site_rows, link_rows = network(int(options.write[1]))
        write(Path(options.write[2]), site_rows, link_rows if with_links else [])
    else:
        measure(options.sizes)
