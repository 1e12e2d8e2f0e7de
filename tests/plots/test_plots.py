import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from shapely import LineString, Point, Polygon, box

import densest
from densest.plugin import hookimpl, using
from densest_plots._canvas import GREY, PALETTE
from support import command, exhaustive_optima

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


def test_disks_stay_round_and_together_across_the_antimeridian():
    figure = densest.solve(densest.Disks([179.99, -179.99], [70, 70], 1000, lonlat=True)).plot()
    rings = [path.vertices for path in layers(figure, PolyCollection)[1].get_paths()]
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


def test_the_envelope_bounds_every_size_and_is_met_at_its_dots():
    optima = exhaustive_optima(LOLLIPOP)
    bound, corners, _ = densest.solve(LOLLIPOP).plot(kind="sizes").axes[0].lines
    assert "upper bound" in bound.get_label()
    assert all(density >= optima[int(size)] / size - 1e-12 for size, density in bound.get_xydata())
    assert corners.get_xydata().tolist() == [[size, float(optima[size] / size)] for size in (5, 8)]


def test_known_optima_are_drawn_as_densities():
    result = densest.solve(nx.wheel_graph(8), "k-subgraph", k=4, solver="baker-slices")
    assert result.plot(kind="sizes").axes[0].lines[0].get_ydata().tolist() == [0, 0.5, 1, 1.25]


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
    assert "envelope" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--plot", "a.pdf"], ".png or .svg"),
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
