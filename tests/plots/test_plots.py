import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.dates import num2date
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from shapely import LineString, Point, Polygon, box

import densest
from densest.plugin import hookimpl, using
from densest_plots._picture import GREY, NEGATIVE, PALETTE
from support import command

LOLLIPOP = nx.lollipop_graph(5, 3)


def layers(figure, kind):
    return [each for each in figure.axes[0].collections if isinstance(each, kind)]


def dots(figure, colour):
    return sum(to_hex(each) == colour for layer in layers(figure, PathCollection) for each in layer.get_facecolor())


@pytest.fixture
def edge_file(tmp_path):
    nx.write_edgelist(LOLLIPOP, tmp_path / "edges.txt", data=False)
    return tmp_path / "edges.txt"


def test_the_answer_is_coloured_and_the_rest_grey():
    figure = densest.solve(LOLLIPOP).plot()
    assert (dots(figure, PALETTE[0]), dots(figure, GREY)) == (5, 3)
    assert [len(each.get_segments()) for each in layers(figure, LineCollection)] == [3, 10]


def test_a_path_colours_only_its_own_edges():
    result = densest.solve(nx.complete_graph(6), "path")
    assert len(layers(result.plot(), LineCollection)[1].get_segments()) == len(result.edges)
    assert set(map(frozenset, result.to_networkx().edges)) == set(map(frozenset, result.edges))


def test_groups_differ_in_colour_and_attribute():
    result = densest.solve(nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(4)), top=2)
    figure = result.plot()
    assert [dots(figure, colour) for colour in PALETTE[:2]] == [5, 4]
    assert [group for _, group in result.to_networkx().nodes(data="group")] == [1] * 5 + [2] * 4


def test_a_large_answer_is_cut_and_says_so():
    figure = densest.solve(nx.cycle_graph(3000)).plot()
    assert dots(figure, PALETTE[0]) == 700
    assert "700 of the 3,000" in figure.legends[0].get_title().get_text()


@pytest.mark.parametrize(
    "data",
    [
        nx.empty_graph(0),
        nx.empty_graph(1),
        nx.empty_graph(3),
        densest.Hypergraph(["abc", "bcd", "abd", "xy"]),
        densest.SetFunction("abc", lambda chosen: len(chosen) ** 2),
        densest.Disks([], [], 1),
        densest.Disks([1, 1], [2, 2], 0),
        densest.Disks([0, 90, 180], [90, 0, -90], 1.5e7, lonlat=True),
        densest.Shapes([box(0, 0, 2, 2), Point(1, 1), LineString([(0, 0), (5, 5)]), Polygon()]),
        densest.Intervals([], []),
        densest.Intervals([1], [1]),
        densest.Intervals([0, 1, 5], [np.inf, 2, 6], groups=list("aab")),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error")
def test_odd_inputs_are_drawn(data, tmp_path):
    densest.solve(data).plot(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    densest.solve(data).save(tmp_path / "a.html")
    assert "<h1>The densest group" in (tmp_path / "a.html").read_text()


def test_disks_stay_round_and_together_across_the_antimeridian():
    figure = densest.solve(densest.Disks([179.99, -179.99], [70, 70], 1000, lonlat=True)).plot()
    rings = [path.vertices for path in layers(figure, PolyCollection)[-1].get_paths()]
    assert np.ptp(rings, axis=1) == pytest.approx(np.full((2, 2), 2), rel=0.01)
    assert np.ptp(figure.axes[0].get_xlim()) < 5
    assert figure.axes[0].get_aspect() == 1


def test_shapes_stay_together_across_the_antimeridian():
    shapes = densest.Shapes([box(179.25, 59, 180, 61), box(179.5, 59, 180, 61), box(-180, 59, -179.25, 61)])
    axes = densest.solve(shapes).plot().axes[0]
    assert np.ptp(axes.get_xlim()) < 5
    assert axes.get_aspect() == pytest.approx(2, rel=0.01)


def test_interval_bars_have_their_own_ends():
    figure = densest.solve(densest.Intervals([0, 1, 2, 50], [5, 6, 7, 51])).plot()
    bars = [path.vertices[:, 0] for path in layers(figure, PolyCollection)[0].get_paths()]
    assert [(bar.min(), bar.max()) for bar in bars] == [(0, 5), (1, 6), (2, 7)]


def test_negative_edges_have_their_own_colour():
    edges = [("a", "b", 5), ("b", "c", 5), ("a", "c", -1)]
    figure = densest.solve(edges, negative="keep").plot()
    drawn = {to_hex(each.get_color()[0]): len(each.get_segments()) for each in layers(figure, LineCollection)}
    assert drawn == {PALETTE[0]: 2, NEGATIVE: 1}


def test_two_sides_make_a_block_in_the_corner(tmp_path):
    (tmp_path / "a.csv").write_text("user,item\nz,w\n" + "".join(f"{a},{b}\n" for a in "abc" for b in "xy"))
    figure = densest.solve(tmp_path / "a.csv", source="user", target="item", two_sided=True).plot()
    cells = [[to_hex(cell / 255) == PALETTE[0] for cell in row] for row in figure.axes[0].images[0].get_array()]
    assert cells == [[True, True, False]] * 3 + [[False] * 3]
    assert "has 3 " in figure.get_suptitle()


def test_intervals_name_their_line_and_span():
    intervals = densest.Intervals([0, 1000, 1001], [5, 1006, 1007], groups=["chr1", "chr7", "chr7"])
    figure = densest.solve(intervals).plot()
    assert "2 of the 3 intervals, on chr7, from 1,000 to 1,007" in figure.get_suptitle().replace("\n", " ")
    assert figure.axes[0].get_xlabel() == "position on chr7"


def test_times_are_drawn_on_their_own_clock():
    start, end = (datetime(2024, 5, 1, hour, tzinfo=timezone(timedelta(hours=9))) for hour in (10, 12))
    axes = densest.solve(densest.Intervals([start] * 2, [end] * 2)).plot().axes[0]
    assert num2date(np.mean(axes.get_xlim())).strftime("%F %H:%M") == "2024-05-01 11:00"


def test_only_a_proven_answer_is_called_the_densest():
    result = densest.solve(LOLLIPOP)
    assert result.plot().get_suptitle() == "The densest group has 5 of the 8 vertices"
    assert replace(result, status="feasible").plot().get_suptitle().startswith("The densest group found has")
    assert "of at least 6" in densest.solve(LOLLIPOP, min_size=6).plot().get_suptitle()


@pytest.mark.parametrize("kind", ["answer", "sizes"])
def test_it_draws_in_the_given_axes_and_leaves_the_others(kind, tmp_path):
    figure = Figure()
    mine, other = figure.subplots(2)
    assert densest.solve(LOLLIPOP).plot(tmp_path / "a.pdf", kind=kind, ax=mine) is figure
    assert mine.has_data()
    assert "5 of the 8" in mine.get_title()
    assert (figure.axes, other.has_data(), figure.legends, figure.get_suptitle()) == ([mine, other], False, [], "")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(densest.InputError, match="one Matplotlib Axes"):
        densest.solve(LOLLIPOP).plot(ax=figure)


def test_a_plugin_that_takes_no_axes_is_shown_in_them():
    class Plugin:
        @hookimpl
        def densest_plot(self, result, kind):
            return Figure((1, 1), facecolor="red")

    axes = Figure().add_subplot()
    with using(Plugin()):
        assert densest.solve(LOLLIPOP).plot(ax=axes) is axes.figure
    assert to_hex(axes.images[0].get_array()[0, 0]) == "#ff0000"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("problem", ["densest", "directed"])
def test_letters_that_no_font_has_give_one_warning(problem, tmp_path, caplog, monkeypatch):
    fonts = [font for font in fontManager.ttflist if font.name.startswith(("DejaVu", "Last Resort"))]
    monkeypatch.setattr(fontManager, "ttflist", fonts)
    densest.solve([("東京", "大阪"), ("大阪", "京都"), ("京都", "東京")], problem).plot(tmp_path / "a.png")
    (warning,) = caplog.messages
    assert "no installed font" in warning


@pytest.mark.filterwarnings("error")
def test_another_font_supplies_missing_letters(tmp_path, caplog):
    label = "\N{MATHEMATICAL SCRIPT CAPITAL A}"  # It is in Matplotlib's STIX, and not in its usual font.
    figure = densest.solve([(label, "b")]).plot(tmp_path / "a.pdf")
    assert label in [text.get_text() for text in figure.axes[0].texts]
    assert not caplog.messages


def test_labels_stay_text(tmp_path):
    result = densest.solve(nx.complete_graph([r"$\nonsense{$", "<b>--&", "bell\a"]))
    result.plot(tmp_path / "a.svg")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert "&lt;b&gt;--&amp;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_threads_draw_the_same_picture(tmp_path):
    paths = [tmp_path / f"{number}.png" for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(densest.solve(LOLLIPOP).plot, paths))
    assert len({path.read_bytes() for path in paths}) == 1


def test_a_failing_plugin_figure_leaves_the_old_file(tmp_path):
    class Broken(Figure):
        def savefig(self, stream, **options):
            stream.write(b"half")
            raise OSError("no space")

    class Plugin:
        @hookimpl
        def densest_plot(self, result, kind):
            return Broken()

    (tmp_path / "a.png").write_text("old")
    with using(Plugin()), pytest.raises(densest.InputError, match="no space"):
        densest.solve(LOLLIPOP).plot(tmp_path / "a.png")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_to_networkx_keeps_weights_and_serves_geometry():
    weighted = densest.solve([("a", "b", 2.5), ("b", "c", 0.1)], weight=True).to_networkx()
    assert list(weighted.edges(data="weight")) == [("a", "b", 2.5)]
    assert list(densest.solve(densest.Disks([9, 0, 1], [0, 0, 0], 1)).to_networkx().edges) == [(1, 2)]


def test_a_loaded_result_cannot_be_drawn(tmp_path):
    densest.solve(LOLLIPOP).save(tmp_path / "a.json")
    with pytest.raises(densest.InputError, match="loaded result"):
        densest.Result.load(tmp_path / "a.json").plot()


def test_the_command_draws(edge_file, tmp_path):
    assert command("solve", edge_file, "--plot", tmp_path / "a.svg", "--plot-kind", "sizes").exit_code == 0
    assert "upper bound" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--plot", "a.bmp"], ".pdf, .png or .svg"),
        (["--plot", "a.html"], "-o in the command"),
        (["--plot", "absent/a.png"], "folder that exists"),
        (["--plot", "a.png", "--plot-kind", "size"], "sizes"),
        (["--plot-kind", "sizes"], "Add --plot"),
    ],
)
def test_bad_flags_fail_before_reading(flags, complaint):
    ran = command("solve", "absent.txt", *flags)
    assert ran.exit_code == 2
    assert complaint in ran.stderr


def test_a_missing_extra_gives_the_install_command(edge_file, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    ran = command("solve", edge_file, "--plot", tmp_path / "a.png")
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert "pip install" in ran.stderr
    assert "[plot]" in ran.stderr
