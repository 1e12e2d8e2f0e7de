"""Uses pages as a reader would, from a file and with no network."""

from datetime import datetime
from itertools import product

import networkx as nx
import pytest
import shapely

import densest

selenium = pytest.importorskip("selenium.webdriver")
waiting = pytest.importorskip("selenium.webdriver.support.wait")

MARKUP = [
    "</script><b>x</b>",
    "<img src=a.png>",
    "<!--<script>",
    "&lt;i&gt; & $x$",
    "%{x} ${y}",
    '<a href="b">c</a>',
    "東京",
]


def until(browser, script):
    return waiting.WebDriverWait(browser, 60, 0.05).until(lambda _: browser.execute_script(f"return {script}"))


def show(browser, result, folder):
    result.save(folder / "page.html")
    browser.get((folder / "page.html").as_uri())
    until(browser, "document.body.dataset.ready")


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
    )


def find(browser, selector):
    return browser.find_element("css selector", selector)


def width_in_view(browser):
    script = "const axis = document.querySelector('.chart')._fullLayout.xaxis; return axis.range.map(e => axis.r2l(e))"
    low, high = browser.execute_script(script)
    return high - low


def zoom_by_dragging(browser):
    drag = selenium.ActionChains(browser).move_to_element_with_offset(find(browser, ".nsewdrag"), -90, -70)
    drag.click_and_hold().move_by_offset(60, 50).move_by_offset(90, 70).release().perform()


def tip_at(browser, element, x=0, y=0):
    selenium.ActionChains(browser).move_to_element_with_offset(element, x, y).perform()
    return until(browser, "!document.getElementById('tip').hidden && document.getElementById('tip').textContent")


def assert_quiet(browser):
    assert browser.get_log("browser") == []
    assert (
        browser.execute_script(
            "return performance.getEntriesByType('resource').filter(e => !/^(data|blob):/.test(e.name))"
        )
        == []
    )


def test_search_zoom_and_hover_with_labels_that_look_like_markup(browser, tmp_path):
    graph = nx.complete_graph(MARKUP)
    nx.add_path(graph, [MARKUP[0], "near", "far"])
    show(browser, densest.solve(graph), tmp_path)
    assert texts(browser, "td:first-child") == MARKUP
    assert set(MARKUP) <= set(texts(browser, ".textpoint text"))
    assert texts(browser, "main img, main b, .chart text a") == []

    find(browser, "#search").send_keys("<IMG")
    assert (texts(browser, "td:first-child"), texts(browser, "#count")) == ([MARKUP[1]], ["1 of 7 rows"])
    ring = until(browser, "document.querySelector('.scatterlayer .trace:last-child .point')")
    assert tip_at(browser, ring).startswith(MARKUP[1] + "\n")

    whole = width_in_view(browser)
    zoom_by_dragging(browser)
    assert width_in_view(browser) < whole / 2
    find(browser, "[data-title='Reset axes']").click()
    assert width_in_view(browser) == pytest.approx(whole)
    assert_quiet(browser)


def test_a_block_names_the_cell_under_the_pointer(browser, tmp_path):
    show(browser, densest.solve(list(product(MARKUP[:3], MARKUP[3:6])), "directed"), tmp_path)
    assert texts(browser, ".ytick text") == MARKUP[:3]
    assert tip_at(browser, find(browser, ".nsewdrag")) == f"{MARKUP[1]} → {MARKUP[4]}"
    assert_quiet(browser)


def test_the_table_sorts_numbers_as_numbers(browser, tmp_path):
    show(browser, densest.solve(nx.complete_graph([10, -2, 9, -11])), tmp_path)
    find(browser, "th button").click()
    assert texts(browser, "td:first-child") == ["-11", "-2", "9", "10"]


DAYS = [datetime(2024, 5, day) for day in range(1, 5)]
CASES = {
    "directed": ([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")], {"problem": "directed"}, "x"),
    "signed": ([("a", "b", 5), ("b", "c", 5), ("a", "c", -1)], {"negative": "keep"}, "c"),
    "groups": (nx.barbell_graph(4, 3), {"top": 2}, "10"),
    "disks": (densest.Disks([6.1, 6.2, 2], [49.6, 49.6, 48], 9_000, lonlat=True), {}, "Luxembourg"),
    "shapes": (densest.Shapes([shapely.box(0, 0, 2, 2), shapely.LineString([(1, 1), (3, 3)])]), {}, "row 1"),
    "times": (densest.Intervals(DAYS[:2], DAYS[2:], labels=MARKUP[:2]), {}, MARKUP[0]),
}


@pytest.mark.parametrize(("data", "options", "word"), CASES.values(), ids=CASES)
def test_every_kind_of_picture_is_drawn_and_zooms(data, options, word, browser, tmp_path):
    show(browser, densest.solve(data, **options), tmp_path)
    assert word in texts(browser, ".chart text")
    whole = width_in_view(browser)
    zoom_by_dragging(browser)
    assert width_in_view(browser) < whole / 2
    assert_quiet(browser)
