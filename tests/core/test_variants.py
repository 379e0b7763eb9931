"""Every reader gives the same result for seeded mixtures of the ways in which people save and type files."""

import codecs
import csv
import gzip
import io
import random
import re

import numpy as np
import pytest

from ringnet import read_instance, read_solution
from ringnet.files.sources.sites import read_links, read_sites

pytestmark = pytest.mark.filterwarnings("ignore:.*(Windows-1252|read as a heading)")

SEEDS = range(100)
TITLES = ("Network plan", "Valley network, draft 3", "Exported by the planning office")
DESIGN = [[1, 2], [2, 3], [3, 1], [1, "Mühle"], ["Mühle", "Old Town"], ["Old Town", 2], ["Mühle", 6], [6, 7]]
DESIGN += [[7, "Old Town"]]


def stored(text, rng):
    """Blank lines, trailing blanks, any line end and any encoding."""
    lines = [line + rng.choice(["", "", " ", "\t", "\n", "\n  "]) for line in text.splitlines()]
    text = (rng.choice(["", "\n"]) + "\n".join(lines) + rng.choice(["", "\n", "\n\n"])).replace(
        "\n", rng.choice(["\n", "\r\n", "\r"])
    )
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
    content = text.encode(encoding)
    if encoding == "utf-16-be" and rng.random() < 0.5:
        content = codecs.BOM_UTF16_BE + content
    return gzip.compress(content) if rng.random() < 0.1 else content


def titled(text, rng):
    return f"{rng.choice(TITLES)}\n{text}" if rng.random() < 0.4 else text


def recased(word, rng):
    return rng.choice([str.lower, str.upper, str.title])(word)


def decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def table(text, rng, with_header=True):
    """Any separator, quoting, decimal mark and column order, with stray spaces and empty rows."""
    header, *rows = csv.reader(text.splitlines())
    separator = rng.choice(",;\t|")
    if rng.random() < 0.5:
        rows = [list(map(decimal_commas, row)) for row in rows]
    order = rng.sample(range(len(header)), len(header)) if with_header else range(len(header))
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(out, delimiter=separator, quoting=quoting, lineterminator="\n")
    padding = [""] * rng.randrange(3)
    for row in [[recased(name, rng) for name in header]] * with_header + rows:
        writer.writerow([rng.choice(["{}", " {}", "{} ", "{}\u00a0"]).format(row[at]) for at in order] + padding)
        if rng.random() < 0.2:
            writer.writerow([""] * len(header))
    return rng.choice(["", "", f"sep={separator}\n"]) + titled(out.getvalue(), rng)


def document(text, rng):
    """Keys and keywords in any letter case, and stray spaces."""
    keys = r"\b(?:format|name|metric|bounds|nodes|edges|id|layer|x|y|min|max|ring|paths|hubs|cost|status)(?=\"?:)"
    text = re.sub(f"{keys}|euclidean|optimal", lambda found: recased(found[0], rng), text)
    return titled(re.sub(r"(?<=[,:]) ", lambda _: " " * rng.randint(1, 3), text), rng)


def tsplib(text, rng):
    text = re.sub(r"[A-Z][A-Z_2]{2,}", lambda found: recased(found[0], rng), text)
    text = re.sub(": ", lambda _: rng.choice([":", " : ", ":\t"]), text)
    text = re.sub(r"(?<=\d) ", rng.choice([" ", "   ", "\t", ";"]), text)
    return titled(decimal_commas(text) if rng.random() < 0.5 else text, rng)


@pytest.fixture
def variants(samples, saved):
    def of(name, retype):
        text = (samples / name).read_text(encoding="utf-8")
        for seed in SEEDS:
            rng = random.Random(seed)
            yield saved(f"{seed}-{name.rpartition('/')[2]}", stored(retype(text, rng), rng))

    return of


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_instances(variants, valley, suffix):
    for file in variants(f"instance-1.{suffix}", document):
        assert read_instance(file) == valley, file


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_solutions(variants, suffix):
    for file in variants(f"solution-1.{suffix}", document):
        solution = read_solution(file)
        assert (solution.edges.tolist(), solution.status, solution.cost) == (DESIGN, "optimal", 1289), file


@pytest.mark.parametrize("with_header", [True, False])
def test_edge_lists(variants, with_header):
    for file in variants("edges.csv", lambda text, rng: table(text, rng, with_header)):
        assert read_solution(file).edges.tolist() == DESIGN, file


@pytest.mark.parametrize("name", ["cbc", "cplex", "glpk", "gurobi", "highs", "highs-pretty", "highs-sparse", "scip"])
def test_name_values(variants, name):
    for file in variants(f"solvers/{name}.sol", lambda text, _: text):
        assert read_solution(file).edges.tolist() == [[1, 2], [3, "Old Town"]], file


def test_sites(variants, valley):
    for file in variants("sites.csv", table):
        sites = read_sites(file)
        assert sites.ids == valley.ids, file
        assert (sites.coords.tolist(), sites.layers.tolist()) == (valley.coords.tolist(), valley.layers.tolist()), file


def test_links(variants, samples, valley):
    sites = read_sites(samples / "sites.csv")
    for file in variants("links.csv", table):
        links = read_links(file, sites)
        assert links.pairs.tolist() == valley.edges.tolist(), file
        assert np.nan_to_num(links.costs, nan=-1).tolist() == [-1, -1, 0, -1, 10.5, 1250.75, -1, 2.25, 8], file


def test_tsplib(variants):
    for file in variants("five.tsp", tsplib):
        sites = read_sites(file)
        assert (sites.name, sites.metric, sites.ids) == ("five", "euc_2d", (1, 2, 3, 4, 5)), file
        assert sites.coords.tolist() == [[0, 0], [3, 4], [6.5, 0], [-1.5, 2], [1.25, 1200.5]], file
