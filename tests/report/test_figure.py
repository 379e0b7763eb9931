from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ringnet import InputError, Instance, Solution
from ringnet.report import plot
from ringnet.report.figure import draw
from ringnet.report.scene import compose
from ringnet.report.style import layer_style

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def svg(tmp_path):
    def read(instance, solution, **options):
        plot(instance, solution, tmp_path / "figure.svg", **options)
        return ElementTree.parse(tmp_path / "figure.svg").getroot()

    return read


def texts(root):
    return [text.text for text in root.iter(f"{SVG}text")]


def shapes(root, group):
    found = root.find(f".//{SVG}g[@id='{group}']")
    return found.findall(f".//{SVG}use") or found.findall(f"{SVG}path")


@pytest.mark.parametrize(("kind", "start"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_design_gives_the_same_bytes_whatever_the_users_settings(network, tmp_path, kind, start):
    plot(*network(), tmp_path / f"a.{kind}", labels=False)
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        plot(*network(), tmp_path / f"b.{kind}", labels=False)
    assert (tmp_path / f"a.{kind}").read_bytes().startswith(start)
    assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()


def test_every_site_and_edge_is_drawn_and_only_uplinks_are_dashed(network, svg):
    instance, solution = network((3, 8, 8, 12, 20))
    root = svg(instance, solution)
    for layer in range(2, 6):
        paths = [path for path in solution.paths if path.layer == layer]
        sites, links, uplinks = (shapes(root, f"layer-{layer}-{part}") for part in ("sites", "links", "uplinks"))
        assert len(sites) == len(instance.layer_nodes(layer))
        assert ["dasharray" in link.get("style") for link in links] == [False] * (len(sites) - len(paths))
        assert ["dasharray" in link.get("style") for link in uplinks] == [True] * 2 * len(paths)
    assert not any("Violation" in text for text in texts(root))


def test_violations_are_circled(network, svg):
    instance, solution = network()
    root = svg(instance, Solution(edges=[*solution.edges.tolist(), solution.ring[:2]]))
    assert (len(shapes(root, "violation-sites")), len(shapes(root, "violation-links"))) == (2, 1)
    assert {"Violation (edges)", "50 sites, infeasible design: 1 violation"} <= set(texts(root))


def test_names_stay_text(network, svg):
    names = ["<script>", r"$\frac$", "a & b_c%", "bell\x07"]
    root = svg(*network((4, 4, 4), names=names, name=r"$\oops$ </svg>"))
    assert {*names[:3], "bell\ufffd", r"$\oops$ </svg>"} <= set(texts(root))
    assert root.find(f".//{SVG}script") is None


def test_letters_that_the_font_lacks_give_one_remark(network, tmp_path):
    with pytest.warns(UserWarning, match="font lacks") as caught:
        plot(*network((4, 4, 4), names=["\U00013000\U00013001"]), tmp_path / "a.png")
    assert len(caught) == 1


def test_small_designs_get_labels_that_do_not_overlap(network):
    instance, solution = network()
    figure = draw(compose(instance, solution), "", None)
    renderer = FigureCanvasAgg(figure).get_renderer()
    labels = figure.axes[0].texts
    assert {label.get_text() for label in labels} == set(instance.ids)
    boxes = [label.get_window_extent(renderer).padded(-1) for label in labels]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_large_designs_get_labels_only_on_request(network, svg):
    instance, solution = network((4, 20, 110))
    assert "s0" not in texts(svg(instance, solution))
    assert "s0" in texts(svg(instance, solution, labels=True))


def test_layers_differ_in_colour_or_shape_and_neighbours_in_both():
    styles = [layer_style(layer, 42) for layer in range(1, 43)]
    assert len({style[:2] for style in styles}) == 42
    assert all(a.colour != b.colour and a.outline != b.outline for a, b in combinations(styles[:6], 2))


AWKWARD = {
    "one spot": {"coords": np.ones((12, 2)), "metric": "haversine"},
    "one line": {"coords": np.outer(np.arange(12), [0, 1e98])},
    "three dimensions": {"coords": np.arange(36).reshape(12, 3) % 7, "metric": "euc_3d"},
    "nothing known": {"coords": None, "metric": None, "edges": np.empty((0, 2), dtype=int)},
    "one site placed": {"coords": [[1, 2]] + [[np.nan] * 2] * 11, "edges": [(0, 1), (4, 5)], "edge_costs": [0, 0]},
}


@pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("changes", AWKWARD.values(), ids=AWKWARD)
def test_awkward_instances_and_solutions_are_drawn(network, tmp_path, changes):
    instance, solution = network((4, 4, 4), **changes)
    nonsense = Solution(edges=[("s0", "s11"), ("s1", "s1"), ("x", "y"), ("s4", "s5"), ("s4", "s6"), ("s4", "s7")])
    for design in (None, solution, nonsense, Solution(edges=[])):
        for kind in ("svg", "html", "geojson"):
            plot(instance, design, tmp_path / f"a.{kind}", labels=design is solution)
            assert "town" in (tmp_path / f"a.{kind}").read_text(encoding="utf-8")


def test_a_legend_of_many_layers_is_cut_short(svg):
    layers = np.repeat(np.arange(1, 26), 3)
    bounds = dict.fromkeys(range(2, 26), (1, 2))
    coords = np.random.default_rng(0).random((75, 2))
    instance = Instance(ids=range(75), layers=layers, bounds=bounds, coords=coords, metric="euclidean")
    assert "and 7 more layers" in texts(svg(instance, None, labels=False))


def test_an_unknown_extension_is_refused(network, tmp_path):
    with pytest.raises(InputError, match=r"a\.jpg: .*\.png, \.svg, \.pdf, \.html, \.geojson"):
        plot(*network(), tmp_path / "a.jpg")
    assert not list(tmp_path.iterdir())
