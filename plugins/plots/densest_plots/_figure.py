"""Draws a picture with Matplotlib."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from densest import Result
from densest_plots import _wording
from densest_plots._fonts import cover, warn_of
from densest_plots._picture import INK, MUTED, Areas, Cells, Curve, Dots, Layer, Lines, Panel, Picture, Ruler, Words

_MOST_VECTORS = 5_000  # A layer with more dots goes into an SVG or PDF as an image.
_BEHIND_WORDS = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.6}  # A halo would turn text into paths.
_MARKERS = {"circle": "o", "square": "s", "triangle-down": "v"}
_CURVES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.8},
    "dashes": {"linestyle": "--", "linewidth": 1.2},
    "dots": {"linestyle": "", "marker": "."},
    "spot": {"linestyle": "", "marker": "o", "markersize": 10},
}
_WORDS: dict[str, dict[str, Any]] = {
    "above": {"xytext": (0, 6), "ha": "center", "fontsize": 8, "color": INK},
    "below": {"xytext": (0, -6), "ha": "center", "va": "top", "fontsize": 8, "color": INK},
    "before": {"xytext": (-3, 0), "ha": "right", "va": "center", "fontsize": 7, "color": INK},
    "town": {
        "xytext": (0, -4),
        "ha": "center",
        "va": "top",
        "fontsize": 8.5,
        "color": "#14181d",
        "fontstyle": "italic",
    },
    "region": {"xytext": (0, 0), "ha": "center", "va": "center", "fontsize": 9, "color": MUTED},
}


class _Sheet(Figure):
    draw_in: Callable[[Axes], None]
    """What `Result.plot` calls with its `ax`."""

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot is in use."""
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


class _RoomyLocator(ticker.MaxNLocator):
    """Matplotlib allows for labels of about four letters. Coordinates are longer."""

    def __call__(self) -> Any:
        axis = cast("Axis", self.axis)
        for most in range(int(np.clip(axis.get_tick_space(), 1, 9)), 0, -1):
            self.set_params(nbins=most, min_n_ticks=1)
            ticks = super().__call__()
            letters = max(len(axis.get_major_formatter()(tick)) for tick in ticks)
            share = (ticks[1] - ticks[0]) / np.ptp(axis.get_view_interval()) if len(ticks) > 1 else 1
            if axis is axis.axes.yaxis or share * axis.axes.bbox.width * 72 / axis.axes.figure.dpi > 5.2 * letters + 8:
                break
        return ticks


def figure_of(result: Result, picture: Picture) -> Figure:
    figure = _Sheet(
        figsize=picture.size, dpi=110, layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08), facecolor="white"
    )
    letters = int(11 * picture.size[0])
    finding = textwrap.fill(_wording.finding(result), int(0.85 * letters))
    figure.suptitle(finding, fontsize=13, fontweight="bold", color=INK, x=0.5, parse_math=False)
    count = len(picture.panels)
    if count:
        shape = (
            {"nrows": count, "height_ratios": [4, 1][:count]}
            if picture.stacked
            else {"ncols": count, "width_ratios": [2, 1][:count]}
        )
        for axes, panel in zip(figure.subplots(squeeze=False, **shape).flat, picture.panels, strict=True):  # type: ignore[call-overload]
            _draw_panel(axes, panel)
    lines = [*_wording.particulars(result), " ".join([*picture.notes, picture.credit]).strip()]
    caption = "\n".join(textwrap.fill(line, int(1.25 * letters)) for line in lines if line)
    marks = _marks(picture, figure.axes[:1]) or [Line2D([], [], linestyle="", label=" ")]
    columns = 2 if max(len(mark.get_label()) for mark in marks) < 0.55 * letters else 1
    legend = figure.legend(
        handles=marks, loc="outside lower center", ncols=columns, frameon=False, fontsize=9, title=caption
    )
    legend.get_title().set(fontsize=9, color=INK, multialignment="center", parse_math=False, linespacing=1.4)
    figure.draw_in = partial(_draw_in, _wording.finding(result), picture)
    warn_of(cover(figure))
    return figure


def _draw_in(finding: str, picture: Picture, axes: Axes) -> None:
    """Draw the main view, and touch nothing else in the figure."""
    if picture.panels:
        _draw_panel(axes, picture.panels[0])
    letters = max(int(11 * axes.bbox.width / axes.figure.dpi), 20)
    axes.set_title(textwrap.fill(finding, letters), fontsize=10, color=INK, parse_math=False)
    if marks := _marks(picture, [axes]):
        note = textwrap.fill(" ".join([*picture.notes, picture.credit]).strip(), letters)
        axes.legend(
            handles=marks, loc="lower right", fontsize=7, title=note, title_fontsize=6
        ).get_title().set_parse_math(False)
    cover(axes)


def _marks(picture: Picture, drawn: list[Axes]) -> list[Any]:
    curves = [line for axes in drawn for line in axes.get_legend_handles_labels()[0]]
    return [
        Line2D([], [], marker="o", linestyle="", color=colour, label=name) for name, colour in picture.legend
    ] + curves


def _draw_panel(axes: Axes, panel: Panel) -> None:
    # Matplotlib's own day 0 is a setting.
    shift = float(dates.date2num(np.datetime64(0, "s"))) if panel.x and panel.x.scale == "date" else 0  # type: ignore[no-untyped-call]
    placed = Affine2D().translate(shift, 0) + axes.transData if shift else axes.transData
    for order, layer in enumerate(panel.layers):
        _draw_layer(axes, layer, {"zorder": 1 + order / len(panel.layers), "transform": placed})
    _draw_ruler(axes, axes.xaxis, panel.x)
    _draw_ruler(axes, axes.yaxis, panel.y)
    axes.set(xlim=panel.window[:, 0] + shift, ylim=panel.window[:, 1], aspect=panel.aspect or "auto")
    axes.set_title(panel.title, fontsize=10, color=INK, parse_math=False)
    axes.tick_params(labelsize=8, colors=MUTED)
    is_map = bool(panel.aspect and panel.x)
    for side, shown in (("bottom", panel.x), ("left", panel.y), ("top", is_map), ("right", is_map)):
        axes.spines[side].set(visible=bool(shown), color=MUTED, linewidth=0.6, zorder=0.5 + 2 * is_map)


def _draw_layer(axes: Axes, layer: Layer, common: dict[str, Any]) -> None:
    match layer:
        case Dots(points, colour, size, _, marker, rimmed) if size:
            colours = [colour] * len(points) if len(points) <= _MOST_VECTORS else colour
            dots = axes.scatter(
                points[:, 0],
                points[:, 1],
                s=size**2,
                c=colours,
                marker=_MARKERS[marker],
                ec="white",
                lw=0.5 * rimmed,
                **common,
            )
            dots.set_rasterized(len(points) > _MOST_VECTORS)
        case Lines(paths, colour, width, opacity, dashed):
            style = "--" if dashed else "-"
            axes.add_collection(
                LineCollection(paths, colors=colour, linewidths=width, alpha=opacity, linestyles=style, **common)
            )
        case Areas(shapes, colour, opacity, rim_opacity):
            face, rim = to_rgba(colour, opacity), to_rgba(colour, rim_opacity)
            areas = PolyCollection([], facecolors=[face], edgecolors=[rim], linewidths=0.6, **common)
            outlines = [Path.make_compound_path(*(Path(ring, closed=True) for ring in rings)) for rings in shapes]
            areas.set_verts_and_codes([each.vertices for each in outlines], [each.codes for each in outlines])  # type: ignore[misc]
            axes.add_collection(areas)
        case Words(points, texts, kind):
            for text, point in zip(texts, points, strict=True):
                word = axes.annotate(
                    text, point, xycoords=common["transform"], textcoords="offset points", **_WORDS[kind]
                )
                word.set(parse_math=False, in_layout=False, zorder=3, bbox=_BEHIND_WORDS)
        case Cells(places, shades, palette, rows, columns, _):
            image = np.full((max(len(rows), 1), max(len(columns), 1), 4), 255, np.uint8)
            image[places[:, 0], places[:, 1]] = 255 * to_rgba_array(list(palette))[shades]
            axes.imshow(image, interpolation="nearest" if max(image.shape) < 500 else "antialiased", **common)
        case Curve(points, colour, name, look):
            axes.plot(*points.T, color=colour, label=name, **_CURVES[look], **common)


def _draw_ruler(axes: Axes, axis: Axis, ruler: Ruler | None) -> None:
    if ruler is None:
        axis.set_ticks([])
        return
    axis.set_label_text(ruler.name, fontsize=9, color=INK, parse_math=False)
    if ruler.ticks is not None:
        axis.set_ticks(range(len(ruler.ticks)), ruler.ticks, parse_math=False, rotation=90 * (axis is axes.xaxis))
    elif ruler.scale == "date":
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif ruler.scale == "log":
        axes.set_xscale("log")
        axis.set_major_formatter("{x:,.0f}")
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        axis.set_major_locator(_RoomyLocator("auto", steps=[1, 2, 5, 10], integer=ruler.scale == "whole"))
        axis.set_major_formatter(lambda value, _: _tick(float(value), ruler.scale))


def _tick(value: float, scale: str) -> str:
    if scale == "longitude":
        value = (value + 180) % 360 - 180
        return f"{abs(value):.8g}°{'' if value in (0, -180) else 'E' if value > 0 else 'W'}"
    if scale == "latitude":
        return f"{abs(value):.8g}°{'' if not value else 'N' if value > 0 else 'S'}" if abs(value) <= 90 else ""
    return f"{value + 0:,.12g}"
