"""For each `require` of the checker, a proof that it refuses, and what that proof does once that line is taken out."""

import ast
import importlib
import pkgutil
import re
import sys
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import pytest
from enumeration import document
from oracle import exact_optimum

from ringnet import Instance
from ringnet.validator import Proved, check_proof
from ringnet.validator import proof as package
from ringnet.validator.proof import rules

pytestmark = pytest.mark.forges_proofs

ROOT = Path(__file__).parents[3]
MODULES = [importlib.import_module(f"{package.__name__}.{own.name}") for own in pkgutil.iter_modules(package.__path__)]


def network(sizes=(3, 2, 4), bounds=((1, 1), (1, 1)), cost=0, **more):
    """All edges at one cost, or with `coords` a dense instance."""
    layers = [k for k, size in enumerate(sizes, 1) for _ in range(size)]
    edges = [(u, v) for u, v in combinations(range(len(layers)), 2) if layers[v] - layers[u] <= 1]
    more = more if "coords" in more else more | {"edges": edges, "edge_costs": [cost] * len(edges)}
    return Instance(ids=range(len(layers)), layers=layers, bounds=dict(enumerate(bounds, 2)), **more)


def step(over, nodes, *rows, scale=0, **more):
    return {"over": over, "scale": scale, "nodes": nodes, "rows": list(rows), **more}


def leaf(*steps):
    return {"steps": list(steps)}


def row(kind, **arguments):
    return {"kind": kind, **arguments}


FREE = network()  # the ring 0-2, the path 3-4 and two paths in 5-8, all at no cost
PLANE = network(coords=[(0, 0), (8, 0), (0, 8), (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6)], metric="euc_2d")
FAR_NORTH = network(coords=[(8e15 + 31, 57), (8e15 + 30, 83), (8e15 + 24, 26), *[(8e15 + 31, 57)] * 6], metric="geo")
LONG = network((3, 2, 12), ((1, 1), (1, 11)))
RING, PATHS = [0] * 3, [0] * 6
ONE = [1, 0, 0, 0, 0, 0]  # a prize for node 3
EDGE, COUNT, BAND = row("edge", nodes=[0, 1]), row("paths", layer=2), row("band", costs=[0, 0])
LIST = step("paths", PATHS, slack=2**20, list=True)
BOTH_WAYS = leaf(step("edges", PATHS, [0, 2], [0, -2]))  # positive if the range of row 0 is empty
BY_GEOMETRY = {"MOST_LISTED_EDGES": 0}


class Forgery(NamedTuple):
    rule: str
    message: str
    instance: Instance
    proof: object
    limits: dict
    seconds: float = 300


def forged(rule, message, *rows, ring=({},), paths=({},), instance=FREE, limits=None, **keys):
    return Forgery(rule, message, instance, document(instance.ids, rows, ring, paths) | keys, limits or {})


def in_ring(rule, message, *rows, steps, **more):
    return forged(rule, f"ring node 0, .*{message}", *rows, ring=[leaf(*steps)], **more)


def in_paths(rule, message, *rows, steps, **more):
    return forged(rule, f"paths node 0, .*{message}", *rows, paths=[leaf(*steps)], **more)


def with_row(rule, message, own, nodes, multiplier):
    part, over = ("ring", "edges") if len(nodes) == 3 else ("paths", "paths")
    return forged(rule, f"row 0, .*{message}", own, **{part: [leaf(step(over, nodes, [0, multiplier]))]})


FALSE_WITHOUT = [
    forged("evident", "no simple reason", evident=True),
    forged("nodes", "not the instance's", COUNT, paths=[BOTH_WAYS], nodes=[0, 1, 2, 3, 4, 4, 5, 6, 7]),
    forged("nodes", "layer by layer", COUNT, paths=[BOTH_WAYS], nodes=[0, 1, 2, 3, 5, 4, 6, 7, 8]),
    with_row("set", "twice", row("capacity", nodes=[3, 3, 3]), [-1, 0, 0, 0, 0, 0], 1),
    with_row("layer", "wrong layer", row("link", node=3, pairs=[[0, 1], [0, 2], [1, 2]]), ONE, -1),
    with_row("subtour", "whole ring", row("subtour", nodes=[0, 1, 2]), [1, 1, 1], -2),
    with_row("comb-count", "odd", row("comb", handle=[0], teeth=[[0, 1, 2]]), [1, 1, 1], -2),
    with_row("comb-disjoint", "share", row("comb", handle=[0], teeth=[[0, 1]] * 3), [3, 3, -3], -2),
    with_row("comb-teeth", "in and out", row("comb", handle=[0], teeth=[[0], [1], [2]]), RING, -1),
    forged("exhaustive", "ring ends", EDGE, ring=[{"split": [0, 0]}, leaf(step("edges", [1, 1, -1]))]),
    forged(
        "split",
        "paths node 0, .*link row",
        row("link", node=5, pairs=[[3, 4]]),
        paths=[{"split": [0, 0]}, leaf(step("paths", ONE)), leaf(step("paths", [1, 0, -1, 0, 0, 0], [0, 1]))],
    ),
    in_paths("sign", "row 0", row("capacity", nodes=[3]), steps=[step("paths", ONE, [0, -1])]),
    in_ring("kind", "paths row", COUNT, steps=[step("edges", RING, [0, 1])]),
    in_ring("kind", "edge row", EDGE, steps=[step("edges", RING, [0, 1])], instance=network(required=[(0, 1)])),
    in_paths("kind", "edge row", EDGE, steps=[step("paths", PATHS, [0, 1])], instance=network(required=[(0, 1)])),
    in_paths(
        "kind",
        "edge row",
        row("edge", nodes=[3, 4]),
        steps=[LIST, step("paths", PATHS, [0, 1])],
        instance=network(required=[(3, 4)]),
    ),
    in_paths("overflow", "too large", COUNT, steps=[step("edges", PATHS, *[[0, 2**63]] * 4)]),
    in_ring("overflow", "band", BAND, steps=[step("edges", [1, 1, 1], [0, 2**63])]),
    in_ring("overflow", "too large", steps=[step("trees", [2**40] * 3, special=0)]),
    in_paths(
        "ends",
        "negative",
        COUNT,
        steps=[step("paths", [0] * 5, [0, -2], ends=[-1, -1, -1, 0, 0])],
        instance=network((3, 3, 2), ((2, 2), (1, 1))),
    ),
    in_paths("pricing", r"[0-2]-(3-4|4-3)-[0-2] has a negative", steps=[step("paths", ONE)]),
    in_paths("pricing", r"[0-2]-(3-4|4-3)-[0-2] has a negative", steps=[LIST, step("paths", ONE)]),
    in_paths("listing", "slack", steps=[step("paths", PATHS, list=True), step("paths", ONE)]),
    forged(
        "listing",
        "paths node 1, .*band",
        BAND,
        paths=[
            {"split": [0, 18]},
            leaf(LIST | {"rows": [[0, -1]]}, step("paths", ONE)),
            leaf(step("edges", [-2] * 6, [0, 2])),
        ],
    ),
    in_paths(
        "listed-scale", "differs", steps=[LIST | {"scale": 10}, step("paths", [99] * 6)], instance=network(cost=1)
    ),
    *(
        make("too-dense", message, steps=steps, instance=instance, limits=BY_GEOMETRY)
        for make, message, instance, steps in [
            (in_ring, "no slack", PLANE, [step("edges", RING, slack=999), step("edges", [99] * 3)]),
            (in_paths, "no slack", PLANE, [LIST, step("paths", [99] * 6)]),
            (in_paths, "multipliers", PLANE, [step("paths", [2**40] * 6)]),
        ]
    ),
    forged(
        "too-dense",
        "paths node 2, .*no reward",
        row("subtour", nodes=[3, 4]),
        paths=[
            {"split": [0, 0]},
            leaf(step("edges", [999, 0, 0, 0, 0, 0], [0, -999])),
            leaf(step("edges", PATHS, [0, 999])),
        ],
        instance=PLANE,
        limits=BY_GEOMETRY,
    ),
    in_ring(
        "too-dense",
        "360",
        steps=[step("trees", RING, special=0)],
        paths=[leaf(step("paths", [195, 0, 0, 0, 0, 0]))],
        instance=FAR_NORTH,
        limits=BY_GEOMETRY,
    ),
]

CRASH_WITHOUT = [
    (AttributeError, Forgery("format", "a proof must be an object", FREE, [], {})),
    (TypeError, forged("format", "rows must be a list", rows=7)),
    (KeyError, forged("format", "row 0, .*kind is one of", row("clique"))),
    (KeyError, forged("format", "row 0, .*a layer must be a whole number", row("paths", layer=True))),
    (KeyError, in_ring("format", "is over", steps=[step("paths", RING)])),
    (TypeError, in_paths("format", "memory", steps=[step("paths", PATHS, memory=[["0"]] * 6)])),
    (IndexError, forged("set", "row 0, .*empty", row("subtour", nodes=[]))),
    (
        IndexError,
        forged(
            "link", "row 0, .*above", row("link", node=5, pairs=[[7, 8]]), paths=[leaf(step("paths", PATHS, [0, -1]))]
        ),
    ),
    (IndexError, forged("exhaustive", "ring node 1, .*no split", ring=[{}, {}])),
    (
        ValueError,
        in_ring("kind", "needs a ring", steps=[step("trees", [0, 0], special=0)], instance=network((2, 2, 4))),
    ),
    (
        OverflowError,
        in_ring(
            "too-dense", "scale", steps=[step("trees", RING, scale=1100, special=0)], instance=PLANE, limits=BY_GEOMETRY
        ),
    ),
]

ENDLESS_WITHOUT = in_paths(
    "size", "labels", steps=[LIST | {"nodes": [0] * 14}], instance=LONG, limits={"MOST_LABELS": 2**12}
)

ACCEPTED_WITHOUT = [
    forged("format", "must be ringnet-proof/1", format="ringnet-proof/2"),
    forged("format", "row 0, .*needs costs", row("band", costs=[0, float("nan")])),
    in_ring("format", "whole numbers", steps=[step("edges", [0.5, 0, 0])]),
    in_ring("format", "not whole", BAND, steps=[step("edges", RING, [0, 0.5])]),
    forged("time", "row 0, .*time limit", EDGE)._replace(seconds=0),
    forged(
        "size",
        "row 0, .*more than 10 hubs",
        row("link", node=14, pairs=[[3, v] for v in range(4, 14)]),
        instance=network((3, 11, 2), ((1, 10), (1, 1))),
    ),
    forged("size", "ring node 10000, .*deeper", BAND, ring=[{"split": [0, 1]}] * 10_001 + [{}] * 10_002),
    forged(
        "size",
        r"paths node \d\d, .*wait their turn",
        row("together", nodes=[5, 6]),
        paths=[{"split": [0, 0]}] * 99 + [{}] * 100,
        limits={"MOST_WAITING_BYTES": 50_000},
    ),
    in_paths(
        "size",
        "tables",
        row("rank1", nodes=[5, 6, 7], weights=[1, 1, 1], divisor=2),
        steps=[step("paths", PATHS, *[[0, -1]] * 99)],
        limits={"MOST_TABLE_BYTES": 50_000},
    ),
    in_paths("size", "pricing layer 2", steps=[step("paths", PATHS, watched=6)], limits={"MOST_STATES": 99}),
    in_paths("size", "on one pair", steps=[LIST], limits={"pricing.MOST_LISTED_NODES": 3}),
    in_paths("size", "are listed$", steps=[LIST], limits={"MOST_LISTED_NODES": 24}),
    *(
        in_paths("size", message, steps=[own], instance=PLANE, limits=BY_GEOMETRY | limit)
        for message, own, limit in [
            ("too many edges", step("edges", [99] * 6), {"MOST_NEAR_EDGES": 3}),
            ("too many edges", step("paths", PATHS), {"MOST_NEAR_EDGES": 0}),
            (": layer 2 needs", step("paths", PATHS, watched=6), {"MOST_STATES": 99}),
        ]
    ),
]


def set_everywhere(monkeypatch, name, value):
    """In every module that has the name, or only in the one that it begins with, as in `pricing.MOST_LABELS`."""
    only, _, name = name.rpartition(".")
    holders = [module for module in MODULES if hasattr(module, name) and module.__name__.endswith(only)]
    assert holders
    for module in holders:
        monkeypatch.setattr(module, name, value)


def is_false(instance, proved):
    optimum = exact_optimum(instance)
    return proved.rejected is None and optimum is not None and (proved.infeasible or proved.bound > optimum)


def refuse_then_take_out(monkeypatch, forgery):
    """Returns the file and the line of the `require` that refuses the forgery. From then on, that one lets all pass."""
    require, taken_out = rules.require, []

    def once(holds, rule, message):
        caller = sys._getframe(1)
        if not holds and (site := (caller.f_code.co_filename, caller.f_lineno)) not in taken_out:
            taken_out.append(site)
            require(holds, rule, message)

    for name, value in {**forgery.limits, "require": once}.items():
        set_everywhere(monkeypatch, name, value)
    proved = check_proof(forgery.instance, forgery.proof, time_limit=forgery.seconds)
    assert f'rule "{forgery.rule}"' in str(proved.rejected)
    assert re.search(forgery.message, proved.rejected)
    assert proved.unchecked == (forgery.rule in ("size", "time", "too-dense"))
    return taken_out[0]


@pytest.mark.parametrize("forgery", FALSE_WITHOUT, ids=lambda forgery: forgery.rule)
def test_without_the_rule_a_false_bound_passes(forgery, monkeypatch):
    refuse_then_take_out(monkeypatch, forgery)
    assert is_false(forgery.instance, check_proof(forgery.instance, forgery.proof))


@pytest.mark.parametrize(("crash", "forgery"), CRASH_WITHOUT, ids=[forgery.rule for _, forgery in CRASH_WITHOUT])
def test_without_the_rule_there_is_a_crash(crash, forgery, monkeypatch):
    refuse_then_take_out(monkeypatch, forgery)
    with pytest.raises(crash):
        check_proof(forgery.instance, forgery.proof)


@pytest.mark.parametrize("forgery", ACCEPTED_WITHOUT, ids=lambda forgery: forgery.rule)
def test_without_the_rule_there_is_no_refusal(forgery, monkeypatch):
    refuse_then_take_out(monkeypatch, forgery)
    assert check_proof(forgery.instance, forgery.proof, time_limit=forgery.seconds) == Proved(bound=0)


def test_without_the_limit_on_labels_only_the_time_ends_the_check(monkeypatch):
    refuse_then_take_out(monkeypatch, ENDLESS_WITHOUT)
    assert 'rule "time"' in check_proof(ENDLESS_WITHOUT.instance, ENDLESS_WITHOUT.proof, time_limit=0.2).rejected


def expiring_at(monkeypatch, module, kernel):
    """Let the time run out just as a kernel starts."""
    module, flags = importlib.import_module(f"{package.__name__}.{module}"), []
    start, run = package.problem.Problem.__init__, getattr(module, kernel)
    monkeypatch.setattr(package.problem.Problem, "__init__", lambda *given: flags.append(given[-1]) or start(*given))
    monkeypatch.setattr(module, kernel, lambda *given: flags[-1].fill(True) or run(*given))


@pytest.mark.parametrize(
    ("module", "kernel", "forgery"),
    [
        ("pricing", "spread", in_paths("time", "", steps=[step("paths", ONE)])),
        ("path_steps", "add_nodes", in_paths("time", "", steps=[LIST, step("paths", ONE)])),
        ("sieve", "_below", in_paths("time", "", steps=[step("paths", [99] * 6)], instance=PLANE, limits=BY_GEOMETRY)),
    ],
)
def test_a_halted_kernel_is_not_believed(module, kernel, forgery, monkeypatch):
    expiring_at(monkeypatch, module, kernel)
    refuse_then_take_out(monkeypatch, forgery)
    assert is_false(forgery.instance, check_proof(forgery.instance, forgery.proof))


def test_halted_labels_are_not_believed(monkeypatch):
    expiring_at(monkeypatch, "pricing", "grow")
    assert 'rule "time"' in check_proof(FREE, document(FREE.ids, paths=[leaf(step("paths", ONE))])).rejected


@pytest.mark.parametrize(("kernel", "later"), [("nearest_nodes", "make_graph"), ("_extend", "_below")])
def test_the_sieve_stops_as_soon_as_the_time_is_up(kernel, later, monkeypatch):
    """Nodes in one place, or long paths, can make these parts take hours."""
    expiring_at(monkeypatch, "sieve", kernel)
    monkeypatch.setattr(package.problem, "MOST_LISTED_EDGES", 0)
    monkeypatch.setattr(package.sieve, later, lambda *_: pytest.fail("it went on"))
    assert 'rule "time"' in check_proof(PLANE, document(PLANE.ids, paths=[leaf(step("paths", PATHS))])).rejected


def test_a_proof_that_would_take_ages_is_refused():
    """It asks for a list of all the paths through 40 nodes."""
    instance = network((3, 2, 40), ((1, 1), (39, 39)))
    proof = document(instance.ids, paths=[leaf(LIST | {"nodes": [0] * 42})])
    assert 'paths node 0, rule "time"' in check_proof(instance, proof, time_limit=0.2).rejected


@pytest.mark.parametrize("limit", [0, -1, float("nan")])
def test_a_time_limit_that_is_not_positive_has_run_out(limit):
    assert 'rule "time"' in check_proof(FREE, document(FREE.ids, [EDGE]), time_limit=limit).rejected


def test_a_radius_keeps_the_last_bits_of_its_multiplier(monkeypatch):
    """Each side of the square has a reduced cost of -2 in 2^55. Were they missed, the bound would round up to 33."""
    monkeypatch.setattr(package.problem, "MOST_LISTED_EDGES", 0)
    square = network((4, 2, 2), coords=[(0, 0), (8, 0), (8, 8), (0, 8), *[(0, 0)] * 4], metric="euc_2d")
    proof = document(square.ids, ring=[leaf(step("edges", [2**54 + 1] * 4, scale=52))])
    assert check_proof(square, proof).bound == 32


def test_every_require_is_taken_out_by_some_forgery_and_its_rule_is_specified():
    sites = {
        (module.__file__, call.lineno): ast.literal_eval(call.args[1])
        for module in MODULES
        for call in ast.walk(ast.parse(Path(module.__file__).read_text()))
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "require"
    }
    tried = set()
    for forgery in [*FALSE_WITHOUT, *(forgery for _, forgery in CRASH_WITHOUT), *ACCEPTED_WITHOUT, ENDLESS_WITHOUT]:
        with pytest.MonkeyPatch.context() as monkeypatch:
            tried.add(refuse_then_take_out(monkeypatch, forgery))
    assert tried == set(sites)
    assert set(sites.values()) - {forgery.rule for forgery in FALSE_WITHOUT} == {"format", "link", "size", "time"}
    assert set(sites.values()) <= set(re.findall(r"\*\*([a-z-]+)\*\*", (ROOT / "docs" / "proofs.md").read_text()))
