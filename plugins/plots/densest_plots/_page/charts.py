"""Puts a picture's panels in the form that Plotly draws."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from densest.jit import Array
from densest.plugin import Input
from densest_plots._picture import INK, MUTED, Areas, Cells, Dots, Layer, Lines, Panel, Ruler, Words
from densest_plots._wording import labels_in, short

Json = dict[str, Any]
_PIXELS = 1.5  # in a point
_DAY_MS = 86_400_000
_WORDS: dict[str, Json] = {
    "above": {"textposition": "top center", "textfont": {"size": 12, "color": INK}},
    "below": {"textposition": "bottom center", "textfont": {"size": 12, "color": INK}},
    "before": {"textposition": "middle left", "textfont": {"size": 11, "color": INK}},
    "town": {"textposition": "bottom center", "textfont": {"size": 13, "color": "#14181d", "style": "italic"}},
    "region": {"textposition": "middle center", "textfont": {"size": 13, "color": MUTED}},
}


def chart_of(panel: Panel, data: Input, is_main: bool) -> Json:
    """Plotly's `data` and `layout`. What a trace has in `meta` is plain text, for the page's own script."""
    pen = _Pen(panel, data)
    x, y = _axis(panel.x, panel.window[:, 0] * pen.scale[0]), _axis(panel.y, panel.window[:, 1])
    if panel.aspect:
        fit = {"constrain": "range" if is_main else "domain"}  # The main view fills its room by showing more.
        x, y = x | fit, y | fit | {"scaleanchor": "x", "scaleratio": panel.aspect}
    layout = {
        "xaxis": x,
        "yaxis": y,
        "plot_bgcolor": "#ffffff",
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": MUTED},
        "showlegend": False,
        "hovermode": "closest",
    }
    traces = [trace for layer in panel.layers for trace in pen.traces(layer)]
    return {"data": traces, "layout": layout, "views": [view.T.tolist() for view in panel.views]}


def _literal(text: str) -> str:
    """Plotly reads tags and entities in every text."""
    return html.escape(text, quote=False)


def _axis(ruler: Ruler | None, limits: Array) -> Json:
    axis: Json = {"range": limits.tolist(), "type": "linear", "visible": ruler is not None}
    if ruler is None:
        return axis
    axis |= {"showgrid": False, "zeroline": False, "showline": True, "linecolor": MUTED, "ticks": "outside"}
    axis |= {"title": {"text": _literal(ruler.name), "standoff": 8}, "automargin": True}
    if ruler.ticks is not None:
        return axis | {"tickvals": list(range(len(ruler.ticks))), "ticktext": list(map(_literal, ruler.ticks))}
    if ruler.scale == "date":
        return axis | {"type": "date"}
    if ruler.scale == "longitude" and abs(limits).max() > 180:
        beyond = [*range(-360, -180), *range(181, 361)]
        axis["labelalias"] = {_degrees(each): _degrees((each + 180) % 360 - 180) for each in beyond}
    return axis | {"tickformat": ",.12~r", "ticksuffix": "°" if ruler.scale in ("longitude", "latitude") else ""}


def _degrees(whole: int) -> str:
    return f"{whole}°".replace("-", "\N{MINUS SIGN}")


class _Pen:
    def __init__(self, panel: Panel, data: Input) -> None:
        self._data = data
        self.scale = np.array([_DAY_MS if panel.x and panel.x.scale == "date" else 1, 1])
        # Digits past a hundred-thousandth of the view would only make the page longer.
        spans = np.ptp(panel.window, axis=0) * self.scale
        self._digits = [5 - int(np.floor(np.log10(span or 1))) for span in spans.tolist()]

    def traces(self, layer: Layer) -> Iterator[Json]:
        match layer:
            case Dots(points, colour, size, vertices, marker, rimmed):
                look = {"color": colour, "size": _PIXELS * size or 10, "symbol": marker, "opacity": int(size > 0)}
                trace = self._trace(
                    [points], "markers", marker=look | {"line": {"color": "white", "width": 0.7 * rimmed}}
                )
                yield trace if vertices is None else trace | {"hoverinfo": "none", "meta": self._about(vertices)}
            case Lines(paths, colour, width, opacity, dashed):
                pixels = np.broadcast_to(np.maximum(np.round(2 * _PIXELS * np.asarray(width)) / 2, 0.4), len(paths))
                for each in np.unique(pixels).tolist():  # A trace has one width.
                    line = {"color": _rgba(colour, opacity), "width": each, "dash": "4px,3px" if dashed else "solid"}
                    same = [paths[path] for path in np.flatnonzero(pixels == each).tolist()]
                    # One trace does not darken where its own lines cross.
                    yield from (self._trace(same[part::8], "lines", line=line) for part in range(min(8, len(same))))
            case Areas(shapes, colour, opacity, rim_opacity) if len(shapes):
                line = {"color": _rgba(colour, rim_opacity), "width": 0.9, "simplify": False}
                fill = {"fill": "toself", "fillcolor": _rgba(colour, opacity)} if opacity else {}
                if (
                    opacity
                ):  # Plotly fills each piece of a trace apart, so a shape's rings are joined to keep its holes.
                    joined = (np.vstack([part for ring in rings for part in (ring, rings[0][:1])]) for rings in shapes)
                    yield self._trace(joined, "none", **fill)
                yield self._trace((ring for rings in shapes for ring in rings), "lines", line=line)
            case Words(points, texts, style):
                marker_room = {"size": 8, "opacity": 0}
                trace = self._trace([points], "markers+text", text=list(map(_literal, texts)), marker=marker_room)
                yield trace | _WORDS[style]
            case Cells(places, shades, colours, rows, columns, vertices):
                scale = [
                    [(shade + end) / len(colours), colour] for shade, colour in enumerate(colours) for end in (0, 1)
                ]
                cells = {"row": places[:, 0].tolist(), "column": places[:, 1].tolist(), "shade": shades.tolist()}
                trace = {"type": "heatmap", "colorscale": scale, "zmin": -0.5, "zmax": len(colours) - 0.5}
                yield trace | {
                    "showscale": False,
                    "hoverinfo": "none",
                    "meta": {"cells": cells, "rows": rows, "columns": columns, "rowVertices": vertices.tolist()},
                }

    def _trace(self, paths: Iterable[Array], mode: str, **look: Any) -> Json:
        gap = np.full((1, 2), np.nan)
        points = np.vstack([gap, *(part for path in paths for part in (path, gap))])[1:-1] * self.scale
        x, y = (
            [None if value != value else value for value in values.round(digits).tolist()]
            for values, digits in zip(points.T, self._digits, strict=True)
        )
        return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip", **look}

    def _about(self, vertices: Array) -> Json:
        labels = labels_in(self._data, vertices)
        if names := self._data.names_of(vertices):
            labels = [
                name if name == label else f"{short(name, 60)} ({label})"
                for name, label in zip(names, labels, strict=True)
            ]
        return {"vertices": vertices.tolist(), "tips": [short(label, 90) for label in labels]}


def _rgba(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:.3g})"
