import json
import re
import sys
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

import densest
from densest_plots._scenes import picture_of
from support import command


def page(result, folder):
    result.save(folder / "page.html")
    text = (folder / "page.html").read_text("utf-8")
    return text, json.loads(re.search('type="application/json">(.*?)</script>', text)[1])


@pytest.fixture
def edge_file(tmp_path):
    nx.write_edgelist(nx.lollipop_graph(5, 3), tmp_path / "edges.txt", data=False)
    return tmp_path / "edges.txt"


def test_the_command_writes_the_finding_the_reading_and_the_proof(edge_file, tmp_path):
    assert command("solve", edge_file, "-o", tmp_path / "a.html").exit_code == 0
    text = (tmp_path / "a.html").read_text("utf-8")
    assert "<h1>The densest group in edges.txt has 5 of the 8 vertices</h1>" in text
    assert f"<dd>{densest.solve(edge_file).reading}</dd>" in text
    assert re.search("What is proven.*?<dd>optimal, proven", text)


def test_the_table_has_groups_and_each_members_edges(tmp_path):
    graph = nx.disjoint_union(nx.diamond_graph(), nx.path_graph(2))
    table = page(densest.solve(graph, top=2), tmp_path)[1]["table"]
    assert table["columns"] == ["group", "vertex", "edges in the group", "edges outside"]
    assert ["".join(row) for row in table["rows"]] == ["1020", "1130", "1230", "1320", "2410", "2510"]


def test_rows_are_listed_by_name_and_number_with_their_columns(tmp_path):
    (tmp_path / "a.csv").write_text("start,end,name\n90,99,far\n0,5,one\n1,6,two\n")
    table = page(densest.solve(tmp_path / "a.csv"), tmp_path)[1]["table"]
    assert table["columns"] == ["name", "row", "start", "end"]
    assert table["rows"] == [["one", "1", "0", "5"], ["two", "2", "1", "6"]]


def test_a_long_table_is_cut_with_a_note(tmp_path):
    text, content = page(densest.solve(nx.cycle_graph([f"{each:<<150}" for each in range(9_000)])), tmp_path)
    assert len(text.encode()) < 10**7
    assert f"the first {len(content['table']['rows']):,} of 9,000 rows" in text
    assert "700 of the 9,000" in text


def test_intricate_shapes_are_thinned_with_a_note(tmp_path):
    x = np.arange(1_000)
    zigzags = [shapely.LineString(np.column_stack([x, 3 * line + x % 2]) + 0.125) for line in range(300)]
    text, content = page(densest.solve(densest.Shapes([*zigzags, shapely.box(0, 0, 1, 900)])), tmp_path)
    assert len(text.encode()) < 10**7
    assert "The picture is thinned" in text
    assert content["charts"]


def test_a_map_of_the_world_fits_on_a_page(tmp_path):
    disks = densest.Disks([-74, -74, -118, -118, 140], [41, 41, 34, 34, -30], 50_000, lonlat=True)
    text, content = page(densest.solve(disks, top=2), tmp_path)
    assert len(content["charts"]) == 2
    assert "thinned" not in text


def test_a_loaded_result_gets_a_page_without_a_picture(tmp_path):
    densest.solve(nx.complete_graph("abc")).save(tmp_path / "a.json")
    text, content = page(densest.Result.load(tmp_path / "a.json"), tmp_path)
    assert "lacks its input" in text
    assert content["table"]["rows"] == [["a"], ["b"], ["c"]]


def test_a_missing_extra_is_named_before_reading(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    ran = command("solve", "absent.txt", "-o", tmp_path / "a.html")
    assert ran.exit_code == 2
    assert "[html]" in ran.stderr


def sweep(edge_file, output):
    steps = [
        {"use": "read", "path": str(edge_file)},
        {"use": "solve", "problem": "k-subgraph", "sweep": {"k": [3, 4]}},
        {"use": "write", "path": "pages/k #{k}.html"},
        {"use": "plot", "path": "{k}.pdf"},
    ]
    densest.run({"version": 1, "steps": steps}, output=output)
    return (output / "index.html").read_text("utf-8")


def test_a_pipeline_gets_an_index_of_its_jobs_and_files(edge_file, tmp_path):
    index = sweep(edge_file, tmp_path / "out")
    assert {"summary.csv", "pages/k%20%233.html", "4.pdf"} <= set(re.findall('<a href="(.*?)"', index))
    assert "<td>4</td><td>1.5</td><td>1.5</td><td>optimal</td>" in index
    assert (tmp_path / "out/4.pdf").read_bytes().startswith(b"%PDF")
    assert "2 finished earlier" in sweep(edge_file, tmp_path / "out")


def test_the_index_shows_a_failure_as_text(tmp_path):
    (tmp_path / "a.txt").write_text("1 2\n")
    steps = [{"use": "read", "path": str(tmp_path / "a.txt"), "weight": "<b>"}, {"use": "solve"}]
    densest.run({"version": 1, "steps": steps}, output=tmp_path / "out")
    assert re.search('class="failed".*&lt;b&gt;', (tmp_path / "out/index.html").read_text("utf-8"))


def test_an_index_from_elsewhere_is_left_alone(edge_file, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/index.html").write_text("mine")
    assert sweep(edge_file, tmp_path / "out") == "mine"


def test_the_page_leads_with_the_datas_own_words_and_with_chance(tmp_path):
    rows = pd.DataFrame(product(["ann", "bob", "cy"], ["Up", "Heat"]), columns=["userId", "movieId"])
    text, _ = page(densest.solve(rows, shuffles=3), tmp_path)
    assert "<h1>The densest group has 3 users and 2 movies</h1>" in text
    assert "<strong>Chance can give a group this dense.</strong>" in text
    assert len(re.findall("[Dd]ensity 1.2 ", text)) == 1


def test_groups_that_share_members_each_get_a_whole_block():
    first, second = product("abcd", "WXYZ"), product("ab", "PQR")
    rows = pd.DataFrame([*first, *product("efgh", "WXYZ"), *second], columns=["user", "item"])
    result = densest.solve(rows, top=2, disjoint="edges")
    cells = picture_of(result).panels[0].layers[0]
    assert set(result.groups[0].vertices) & set(result.groups[1].vertices)
    assert np.bincount(cells.shades)[:2].tolist() == [group.density_exact * group.size for group in result.groups]


def test_a_windows_picture_has_only_its_own_edges():
    log = pd.DataFrame([("a", "b", 1), ("b", "c", 1), ("a", "c", 9)], columns=["source", "target", "time"])
    layers = picture_of(densest.solve(log, window=2)).panels[0].layers
    assert sum(len(layer.paths) for layer in layers if hasattr(layer, "paths")) == 2


def test_every_output_is_written_and_svg_keeps_its_text(edge_file, tmp_path):
    paths = [tmp_path / f"a.{kind}" for kind in ("json", "csv", "png", "svg")]
    assert command("solve", edge_file, *(word for path in paths for word in ("-o", path))).exit_code == 0
    assert densest.Result.load(paths[0]).size == len(paths[1].read_text().splitlines()) - 1 == 5
    assert paths[2].read_bytes().startswith(b"\x89PNG")
    assert ">4</text>" in paths[3].read_text()


def test_ticks_on_a_narrow_map_do_not_collide():
    x, y = np.linspace(-122.4512, -122.4508, 30), np.linspace(37.70, 37.701, 30)
    figure = densest.solve(densest.Disks([*x, x[0]], [*y, y[0]], 1, lonlat=True)).plot()
    figure.draw_without_rendering()
    for axes in figure.axes:
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))


def test_a_loaded_result_keeps_its_headline(tmp_path):
    log = pd.DataFrame({"source": ["a"], "target": ["b"], "time": [1]})
    densest.solve(log, window=5, cohesion=True).save(tmp_path / "result.json")
    densest.Result.load(tmp_path / "result.json").save(tmp_path / "page.html")
    assert "The closest-knit group within any span of 5" in (tmp_path / "page.html").read_text()
