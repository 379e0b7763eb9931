"""`--assign fit`, against brute force over all layerings."""

import random
import re
import subprocess
import sys
from itertools import combinations, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from oracle import optimum

from ringnet import InputError, Instance, Solution
from ringnet.generator import generate, watch
from ringnet.generator.build import build
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.fitting import prices
from ringnet.generator.fitting.contradictions import contradiction
from ringnet.generator.fitting.covering import cover
from ringnet.generator.fitting.enumeration import all_chains
from ringnet.generator.fitting.search import LayerSearch
from ringnet.generator.fitting.sizes import possible_sizes
from ringnet.generator.fitting.task import FitTask
from ringnet.generator.recipe import Recipe
from ringnet.generator.shape import obstacle, path_bounds
from ringnet.generator.sources import Links, Sites, load_source
from ringnet.validator import validate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def tiny_task(seed):
    """8 sites in 3 layers or 9 in 4, with free and dear links, and at times filled-in layers and required links."""
    rng = random.Random(seed)
    count, limits = (9, [3, 2, 3, 9]) if seed % 6 == 5 else (8, [rng.randint(3, 4), rng.randint(2, 4), 8])
    pairs = np.array(rng.sample(list(combinations(range(count), 2)), rng.randint(2 * count - 2, 2 * count + 3)))
    costs = np.array([rng.choice([0, 1000, *range(1, 20)]) for _ in pairs], dtype=float)
    fixed = np.zeros(count, dtype=np.int64)
    filled = 3 if count == 9 else seed % 3
    fixed[:filled] = rng.sample(range(1, len(limits) + 1), filled)
    links = Links("links", pairs, costs, np.arange(len(pairs)) < rng.choice([0, 0, 1, 3]))
    lows = [1] * (len(limits) - 2) + [rng.choice([1, 1, 2]) if count == 8 else 1]
    bounds = path_bounds(len(limits), lows, [low + rng.randint(count == 8, 2) for low in lows])
    sizes = possible_sizes(count, np.bincount(fixed, minlength=len(limits) + 1)[1:], limits, bounds, limits)
    return FitTask(Catalogue(Sites("tiny", tuple(range(count))), links, None), fixed, limits, bounds, sizes)


def instance_on(task, layers):
    """None if a required link skips a layer."""
    links = task.catalogue.links
    usable = np.ptp(layers[links.pairs], axis=1) <= 1
    if not usable[links.required].all():
        return None
    edges = {"edges": links.pairs[usable], "edge_costs": links.costs[usable], "required": task.catalogue.required}
    return Instance(ids=range(len(layers)), layers=layers, bounds=task.bounds, **edges)


def brute_force(task):
    every_layer, costs = range(1, len(task.limits) + 1), []
    pairs = task.catalogue.links.pairs
    for choice in product(*([layer] if layer else every_layer for layer in task.fixed)):
        sizes = [choice.count(layer) for layer in every_layer]
        if all(map(int.__le__, sizes, task.limits)) and sizes[0] >= 3 and min(sizes) >= 2:
            layers = np.array(choice)
            usable = np.isin(layers[pairs] - layers[pairs[:, ::-1]], (0, 1))  # within the layer or upwards
            if np.bincount(pairs[usable], minlength=len(layers)).min() >= 2 and (found := instance_on(task, layers)):
                costs.append(optimum(found))
    return min((cost for cost in costs if cost is not None), default=None)


def checked_cost(instance, design):
    verdict = validate(instance, Solution(edges=[(instance.ids[u], instance.ids[v]) for u, v in design]))
    assert verdict.feasible, verdict.violations
    return verdict.cost


def cost_of(task, fitted):
    assert (np.bincount(fitted.layers)[1:] <= task.limits).all()
    assert ((task.fixed == 0) | (task.fixed == fitted.layers)).all()
    return checked_cost(instance_on(task, fitted.layers), fitted.design)


def test_backtracking_and_annealing_equal_brute_force():
    truths = []
    for seed in range(18):
        task = tiny_task(seed)
        truths.append(truth := brute_force(task))
        best, complete = cover(task, all_chains(task, 10**6), 10**12)
        assert complete and (best and cost_of(task, best)) == truth, seed
        if len(np.unique(task.catalogue.links.pairs)) == len(task.fixed):
            search = LayerSearch(task, np.random.RandomState(seed))
            for _ in range(search.runs if truth is not None else 1):
                search.start_afresh()
            assert (cost_of(task, search.result()) if search.found else None) == truth, seed
    assert 3 <= truths.count(None) <= 12


def test_sizes_are_found_whenever_there_are_any():
    rng = random.Random(0)
    for _ in range(200):
        count, least = rng.randint(5, 22), [rng.randint(0, 4) for _ in range(3)]
        limits, lows = [rng.randint(3, 6), rng.randint(1, 9), count], [rng.randint(1, 4), rng.randint(1, 4)]
        bounds = path_bounds(3, lows, [low + rng.randint(0, 1) for low in lows])
        every = product(*(range(max(1, low), high + 1) for low, high in zip(least, limits, strict=True)))
        good = [list(sizes) for sizes in every if sum(sizes) == count and not obstacle(sizes, bounds)]
        assert possible_sizes(count, least, limits, bounds, limits) == max(good, default=None)


@pytest.fixture
def brief(monkeypatch):
    monkeypatch.setattr("ringnet.generator.fitting.search._MOST_WORK", 4_000_000)


@pytest.mark.usefixtures("brief")
class TestWithoutLinks:
    @pytest.mark.parametrize(
        "shape",
        [
            {"layers": (4, 8), "max_edges": (3, 4)},
            {"layers": (30, 30), "max_edges": (3, 4)},
            {"layers": (4, 7, 9), "min_edges": (2, 3, 1), "max_edges": (2, 3, 2)},
            {"max_edges": (2, 2, 2)},
        ],
    )
    def test_the_limits_hold_and_the_design_is_feasible(self, shape):
        instance, design = build(Recipe(random=24, assign="fit", **shape))
        assert instance.is_dense and instance.num_layers == len(shape["max_edges"]) + 1
        assert (np.bincount(instance.layers)[1:-1] <= shape.get("layers", 24)).all()
        checked_cost(instance, design)

    def test_it_is_cheaper_than_the_optimum_on_spread_layers(self):
        shape = {"random": 14, "layers": (4, 4), "max_edges": (3, 3)}
        assert checked_cost(*build(Recipe(assign="fit", **shape))) < optimum(generate(**shape))

    def test_a_seed_fixes_the_layers_and_sparse_shares_them(self):
        shape = {"random": 40, "layers": [4, 10], "assign": "fit", "seed": 3}
        dense, sparse = generate(**shape), generate(**shape, sparse=True)
        assert dense == generate(**shape)
        assert not sparse.is_dense and (sparse.layers == dense.layers).all()

    def test_a_matrix_and_coincident_sites(self, matrix_file, save):
        table = np.random.RandomState(0).randint(0, 50, (12, 12))
        same = save("same.csv", "name,x,y\n" + "".join(f"s{at},5,5\n" for at in range(12)))
        for source in (matrix_file(table + table.T), same):
            checked_cost(*build(Recipe(source=source, layers=(4, 4), assign="fit")))


@pytest.mark.parametrize("metric", ["euclidean", "man_2d", "max_2d", "haversine"])
def test_prices_without_a_table_are_those_with_one(metric, monkeypatch):
    coords = np.random.RandomState(0).uniform(0, 5 if metric == "haversine" else 10_000, (30, 2))
    pairs, barred = np.array([[0, 9], [9, 4], [2, 9]]), np.array([[9, 3]])
    links = Links("links", pairs, np.array([70.0, np.nan, 0]), np.array([False, True, False]), barred)
    catalogue = Catalogue(Sites("sites", tuple(range(30)), coords, metric), links, 3.0)
    table = prices.tabulate(catalogue)[0].table
    monkeypatch.setattr(prices, "_MOST_TABULATED", 0)
    lean = prices.tabulate(catalogue)[0]
    for u, v in product(range(30), repeat=2):
        assert abs(prices._untabulated.py_func(lean, u, v) - table[u, v]) <= 0.002 * (table[u, v] % prices.FAULT) + 20


@pytest.fixture
def network(save):
    """Fit one-letter sites to links such as "ab bc"; a link in capitals is required."""

    def network(links, filled=None, **options):
        names = sorted(set(links.lower()) - {" "})
        rows = "".join(f"{name},{(filled or {}).get(name, '')}\n" for name in names)
        lines = "".join(f"{u.lower()},{v.lower()},1,{'yes' if u.isupper() else 'no'}\n" for u, v in links.split())
        sites = save("sites.csv", f"name,layer\n{rows}")
        return generate(sites, links=save("links.csv", f"from,to,cost,required\n{lines}"), assign="fit", **options)

    return network


LADDER = "ab bc ca ad de eb df fg ge"  # a ring of three, and two paths below each other


def test_the_only_layers_are_found(network):
    assert network(LADDER, layers=[3, 2]).layers.tolist() == [1, 1, 1, 2, 2, 3, 3]


def test_filled_in_layers_are_kept(network):
    complete = " ".join(map("".join, combinations("abcdefgh", 2)))
    with pytest.warns(UserWarning, match="no --layers given"):
        instance = network(complete, {"a": 3, "h": 1, "c": 2})
    assert instance.layers[[0, 7, 2]].tolist() == [3, 1, 2]


@pytest.mark.parametrize(
    ("links", "filled", "layers", "message"),
    [
        (LADDER + " gh", {}, [4, 4], "site h has only one link.*--new-links"),
        (LADDER + " hi ij jh", {}, [4, 4], "no link joins sites h, i, j to the others.*--new-links"),
        (LADDER + " gh hi ig", {}, [4, 4], "sites h, i reach the others only through site g.*--new-links"),
        ("ab bc cd de ef fg ga", {}, [4, 4], "no ring of at most 4 sites.*--new-links"),
        ("ab bc cd de ef fg ga", {}, [7, 4], "no ring and paths within the limits.*--new-links"),
        (LADDER, {"c": 2}, [3, 2], "no ring of at most 3 sites that may be in layer 1"),
        (LADDER, {"c": 3, "a": 1}, [3, 2], "site c has only one link.*skip a filled-in layer"),
        (LADDER.replace("eb", "EB") + " CF", {}, [3, 2], "given the required links"),
        (LADDER + " CF", {"c": 1, "f": 3}, [3, 2], "required link c - f joins layers 1 and 3"),
        (LADDER, dict.fromkeys("abcd", 1), [3, 2], "4 sites in layer 1.*allows 3"),
        (LADDER, {"a": 4}, [3, 2], "a site in layer 4"),
        (LADDER, {}, [2, 2], "a ring needs at least 3"),
        (LADDER, {}, [3, 1], "no layers of at most 3,1 sites"),
        (LADDER, {}, [3, 2, 2], "take 9 sites, and there are 7"),
    ],
)
def test_a_refusal_names_its_cause(network, links, filled, layers, message):
    with pytest.raises(InputError, match=message):
        network(links, filled, layers=layers)


def requiring(task, links):
    """The task with every pair on offer, and these links required."""
    pairs = list(combinations(range(len(task.fixed)), 2))
    required = np.array([pair in links for pair in pairs])
    offered = Links("links", np.array(pairs), np.ones(len(pairs)), required)
    return task._replace(catalogue=Catalogue(task.catalogue.sites, offered, None))


def test_no_design_holds_the_links_that_are_said_to_contradict_each_other():
    named = 0
    for seed in range(0, 40, 2):
        task = tiny_task(seed)
        links = list(map(tuple, task.catalogue.links.pairs[: 4 + seed % 5].tolist()))
        if core := contradiction(task, links):
            named += 1
            assert set(core) <= set(links)
            assert not any(contradiction(task, [other for other in core if other != link]) for link in core)
            task = requiring(task, core)
            assert cover(task, all_chains(task, 10**6), 10**12) == (None, True), seed
    assert 5 <= named < 20


@pytest.mark.parametrize("seed", range(30))
def test_the_links_of_a_design_never_contradict_each_other(seed):
    rng = random.Random(seed)
    sizes = (rng.randint(3, 5), *sorted(rng.sample(range(6, 14), rng.randint(1, 2))))
    lows = tuple(rng.randint(1, 2) for _ in sizes)
    shape = {"layers": sizes, "min_edges": lows, "max_edges": tuple(2 * low + rng.randint(0, 1) for low in lows)}
    instance, design = build(Recipe(random=sum(sizes) + 12, sparse=True, seed=seed, **shape))
    fixed = np.array([layer * (rng.random() < seed % 3 / 2) for layer in instance.layers])
    task = FitTask(None, fixed, np.bincount(instance.layers)[1:].tolist(), instance.bounds, None)
    links = list(map(tuple, design.tolist()))
    assert contradiction(task, rng.sample(links, len(links) - seed % 4)) is None


@pytest.mark.parametrize(
    ("required", "filled", "layers", "message"),
    [
        ("AB BC CA CD DE EC", {}, [9, 9], "3 layers holds all of a - b, .*; require fewer of them$"),
        ("AB BC CA", {"d": 1}, [9, 9], "with the filled-in layers holds all of a - b, .*leave more layers blank"),
        ("AB BC CD DE EF FG GH HI IA", {}, [3, 2], "within the limits holds .*loosen --layers"),
    ],
)
def test_required_links_that_contradict_each_other_are_named(network, required, filled, layers, message):
    optional = [u + v for u, v in combinations("abcdefghijkl", 2) if not {u + v, v + u} & set(required.lower().split())]
    with pytest.raises(InputError, match=f"required links contradict each other.*{message}"):
        network(" ".join([required, *optional]), filled, layers=layers, max_edges=[2, 2])


def test_all_links_of_surfnet_are_refused_by_naming_a_few(tmp_path):
    source = Path(pytest.importorskip("topohub").__path__[0], "data/topozoo/Surfnet.json")
    sites, links = load_source(Recipe(source=source))
    rows = [f"{sites.ids[u]},{sites.ids[v]},yes\n" for u, v in links.pairs]
    (tmp_path / "links.csv").write_text("".join(["from,to,required\n", *rows]), encoding="utf-8")
    with pytest.raises(InputError, match="required links contradict each other") as refusal:
        generate(source, links=tmp_path / "links.csv", assign="fit", layers=[4, 25], max_edges=[9, 9], new_links=3)
    assert 3 <= str(refusal.value).count(" - ") <= 6


@pytest.fixture
def slow_machine(monkeypatch):
    """Each look at the fit's clock takes a second."""
    seconds = iter(range(10**9))
    monkeypatch.setattr(watch, "time", SimpleNamespace(monotonic=lambda: next(seconds)))


@pytest.mark.usefixtures("brief", "slow_machine")
def test_a_fit_shows_its_progress_and_is_not_changed_by_that():
    shape, shown = {"random": 16, "layers": [4, 6], "assign": "fit"}, []
    with watch.watching(watch.FitProgress(shown.append)):
        watched = generate(**shape)
    assert watched == generate(**shape) and len(shown) > 100
    assert "run 1 of " in shown[0] and re.search(r"run (\d+) of \1, has a design$", shown[-1])


def test_germany50_gets_a_cheap_design_on_its_own_links():
    source = f"{pytest.importorskip('topohub').__path__[0]}/data/sndlib/germany50.json"
    instance, design = build(Recipe(source=Path(source), layers=(4, 25), max_edges=(9, 9), assign="fit"))
    assert checked_cost(instance, design) <= 5540


def test_other_rules_do_not_load_numba():
    script = (
        "import sys, ringnet.generator as g; g.generate(random=20, layers=[3, 5]); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
