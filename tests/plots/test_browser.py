"""Uses pages as a reader would, from a file and with no network."""

import csv
from datetime import datetime
from itertools import combinations, product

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


def test_choose_a_group_click_a_member_and_download_the_table(browser, tmp_path):
    second = ["=1+1", "@SUM(A1)", MARKUP[1], 'say "hi", twice']
    heavy = [(*pair, 9) for pair in combinations("abcde", 2)]
    light = [(*pair, weight) for weight, pair in enumerate(combinations(second, 2), 2)]
    show(browser, densest.solve(heavy + light, weight=True, top=2), tmp_path)
    whole = width_in_view(browser)

    find(browser, "[data-group='1']").click()
    assert texts(browser, "td:nth-child(2)") == second
    assert width_in_view(browser) < whole

    find(browser, "tbody tr").click()
    assert texts(browser, "#member h3") == [second[0]]
    assert texts(browser, "#member li span") == [second[3], "4", second[2], "3", second[1], "2"]
    assert texts(browser, "main img") == []
    find(browser, "tbody tr:last-child").click()
    ring = until(browser, "document.querySelector('.scatterlayer .trace:last-child .point')")
    browser.execute_script("document.getElementById('member').hidden = true; scrollTo(0, 0)")
    tip_at(browser, ring)
    selenium.ActionChains(browser).click().perform()
    until(browser, "!document.getElementById('member').hidden")
    assert texts(browser, "#member h3") == [second[3]]

    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    find(browser, "#download").click()
    saved = tmp_path / "group-2.csv"
    waiting.WebDriverWait(browser, 60, 0.05).until(lambda _: saved.exists() and saved.stat().st_size)
    rows = list(csv.DictReader(saved.read_text("utf-8-sig").splitlines()))
    assert [row["vertex"] for row in rows] == ["'=1+1", "'@SUM(A1)", *second[2:]]
    assert [row["weight in the group"] for row in rows] == ["9", "13", "15", "17"]
    assert_quiet(browser)


def test_on_a_phone_no_name_covers_another(browser, tmp_path):
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        show(browser, densest.solve(nx.complete_graph([f"a rather long name {each}" for each in range(25)])), tmp_path)
        boxes = browser.execute_script(
            "return [...document.querySelectorAll('.textpoint text')].filter(e => e.style.visibility != 'hidden')"
            ".map(e => e.getBoundingClientRect()).map(e => [e.left, e.top + 2, e.right, e.bottom - 2])"
        )
        assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert len(boxes) > 3
    assert not any(shapely.box(*one).intersection(shapely.box(*other)).area for one, other in combinations(boxes, 2))
    assert all(left >= 0 and right <= 360 for left, _, right, _ in boxes)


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
