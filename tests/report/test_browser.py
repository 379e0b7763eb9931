"""The HTML report in headless Chromium. Every test also fails on a script error, a dialog or a request."""

import base64
import io
import shutil

import numpy as np
import pytest
from matplotlib.image import imread

from ringnet import Solution
from ringnet.report import plot

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
ORANGE, BLUE, YELLOW, VIOLATION = (230, 159, 0), (0, 114, 178), (240, 228, 66), (224, 17, 95)
MARKUP = ["<script>", "</script><script>alert(1)</script>", "<!--", '"><img src=x onerror=alert(1)>', "$data &amp;"]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("no chromium on the PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    page, file, trouble = browser.new_page(), tmp_path / "report.html", []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text) if message.type == "error" else None)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: trouble.append(request.url) if request.url != file.as_uri() else None)

    def open_report(instance, solution):
        plot(instance, solution, file)
        page.goto(file.as_uri())
        settle(page)
        return page

    yield open_report
    page.close()
    assert trouble == []


def settle(page):
    page.wait_for_selector("#map[aria-busy=false]")


def picture(page):
    settle(page)
    encoded = page.evaluate("document.getElementById('map').toDataURL()").partition(",")[2]
    return (imread(io.BytesIO(base64.b64decode(encoded)))[..., :3] * 255).round()


def pixels(page, colour):
    """The (x, y) of each pixel of the map that has this colour."""
    return np.argwhere(np.abs(picture(page) - colour).max(axis=2) < 12)[:, ::-1]


def point_at(page, name):
    """Find a site by searching for it, and move the mouse onto its highlight."""
    page.fill("#search", name)
    x, y = pixels(page, YELLOW).mean(axis=0)
    page.fill("#search", "")
    settle(page)
    page.hover("#map", position={"x": x, "y": y})


def test_toggles_hide_and_restore_their_part(show, network):
    page = show(*network())
    whole = picture(page)
    for label, colour, other in (("Layer 2", ORANGE, BLUE), ("Layer 3", BLUE, ORANGE)):
        page.get_by_label(label).uncheck()
        assert len(pixels(page, colour)) == 0
        assert len(pixels(page, other)) > 500
        page.get_by_label(label).check()
    for label in ("Layer 1", "Uplinks", "Names"):
        page.get_by_label(label).uncheck()
        assert picture(page).sum() > whole.sum()
        page.get_by_label(label).check()
    assert np.array_equal(picture(page), whole)


def test_required_and_new_links_have_a_band_each(show, network):
    instance, solution = network()
    edges = [[instance.index[end] for end in edge] for edge in solution.edges]
    page = show(instance.replace(edges=edges, required=edges[:2], new=edges[2:4]), solution)
    for label, colour in (("Required links", (163, 169, 179)), ("New links", (174, 240, 200))):
        banded = len(pixels(page, colour))
        page.get_by_label(label).uncheck()
        assert banded > len(pixels(page, colour)) + 1000


def test_zoom_pan_and_fit(show, network):
    page = show(*network())
    whole, before = picture(page), pixels(page, ORANGE)
    page.get_by_label("Zoom out").click()
    small = pixels(page, ORANGE)
    assert np.ptp(small[:, 0]) == pytest.approx(np.ptp(before[:, 0]) / 1.5, rel=0.05)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(340, 320)
    page.mouse.up()
    assert pixels(page, ORANGE).min(axis=0) - small.min(axis=0) == pytest.approx([40, 20], abs=2)
    page.dispatch_event("#map", "wheel", {"deltaY": 200, "clientX": 300, "clientY": 300})
    assert np.ptp(pixels(page, ORANGE)[:, 0]) < 0.8 * np.ptp(small[:, 0])
    page.press("#map", "0")
    page.evaluate("document.activeElement.blur()")
    assert np.array_equal(picture(page), whole)


def test_hover_gives_a_sites_links_and_a_click_selects_its_path(show, network):
    instance, solution = network()
    path = solution.paths[-1]
    page = show(instance, solution)
    point_at(page, path.nodes[0])
    cost = instance.cost(instance.index[path.nodes[0]], instance.index[path.hubs[0]])
    details = page.inner_text("#tooltip").splitlines()
    assert details[:2] == [path.nodes[0], "Layer 3"]
    assert f"Uplink to {path.hubs[0]}: {cost:.2f}" in details
    page.mouse.down()
    page.mouse.up()
    route = page.inner_text("#paths [aria-current] .text").replace("⇢", "–").split(" – ")
    assert [path.hubs[0], *path.nodes, path.hubs[1]] in (route, route[::-1])


def test_paths_are_listed_sorted_and_highlighted(show, network):
    instance, solution = network()
    page = show(instance, solution)
    page.get_by_role("button", name="Cost").click()
    costs = [float(text.replace(",", "")) for text in page.locator("#paths td:last-child").all_inner_texts()]
    ends = np.vectorize(instance.index.get)(solution.edges)
    assert len(costs) == len(solution.paths) + 1
    assert costs == sorted(costs, reverse=True)
    assert sum(costs) == pytest.approx(instance.cost(*ends.T).sum(), abs=0.1)
    assert len(pixels(page, YELLOW)) == 0
    page.locator("#paths tbody tr").last.click()
    assert len(pixels(page, YELLOW)) > 500
    page.keyboard.press("Escape")
    assert len(pixels(page, YELLOW)) == 0


def test_violations_are_marked_and_can_be_selected(show, network, broken):
    instance, solution = network()
    page = show(instance, broken(solution))
    assert page.inner_text("#verdict") == "Infeasible design"
    circles = pixels(page, VIOLATION)
    page.locator("#violations tr", has_text="(iii)").click()
    band = pixels(page, YELLOW)
    assert np.abs(circles - band[0]).sum(axis=1).min() < 15
    page.locator("#violations tr", has_text="no node nowhere").click()
    assert np.abs(pixels(page, YELLOW) - band[0]).sum(axis=1).min() > 50
    page.keyboard.press("Escape")
    page.get_by_label("Violations").uncheck()
    assert len(pixels(page, VIOLATION)) == 0


def test_markup_in_names_appears_as_text(show, network):
    instance, solution = network(names=MARKUP, name="</title><script>alert(2)</script>")
    page = show(instance, Solution(edges=[*solution.edges.tolist(), MARKUP[1:2] * 2], instance="<b>other</b>"))
    assert page.inner_text("h1") == instance.name
    assert all(name in page.inner_text("#paths") for name in MARKUP)
    assert MARKUP[1] in page.inner_text("#violations")
    assert "<b>other</b>" in page.inner_text("#conditions")
    point_at(page, "<script>")
    assert page.inner_text("#tooltip strong") == "<script>"
    assert page.locator("script").count() == 2
    assert page.locator("img, b").count() == 0


def test_an_instance_alone_without_coordinates(show, network):
    instance, _ = network()
    edges, costs = instance.all_edges()
    page = show(instance.replace(coords=None, metric=None, edges=edges, edge_costs=costs), None)
    assert "no coordinates" in page.inner_text("#caveat")
    assert page.is_hidden("#paths")
    with_links = picture(page)
    page.get_by_label("Possible links").uncheck()
    assert picture(page).sum() > with_links.sum()


def test_ten_thousand_sites_stay_within_reach(show, network):
    instance, solution = network((20, 780, 9200))
    page = show(instance.replace(coords=1000 * instance.coords), solution)
    assert page.eval_on_selector("aside", "panel => panel.scrollWidth - panel.clientWidth") == 0
    assert page.locator("#paths tbody tr").count() == 100
    page.locator("#paths .more").click()
    assert page.locator("#paths tbody tr").count() == 200
    point_at(page, "s9999")
    assert page.inner_text("#tooltip strong") == "s9999"
    page.fill("#search", "S9999")
    assert page.locator("#paths tbody tr").count() == 1
    page.get_by_label("Zoom in").click()
    assert len(pixels(page, YELLOW)) > 50
