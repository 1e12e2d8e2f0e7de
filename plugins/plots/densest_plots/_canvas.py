"""What every picture shares: the page, the colours, the labels and the legend."""

from __future__ import annotations

import io
from collections.abc import Hashable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from densest import Result
from densest.jit import Array
from densest.plugin import Input, counted

GREY, INK = "#b4b8bd", "#30343a"
PALETTE = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b")
MOST_LABELS = 30
MOST_VECTORS = 5_000  # A layer with more marks goes into an SVG as an image.
_LONGEST_LABEL = 22


class _Page(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot is in use."""
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def page(result: Result, width: float = 8, height: float = 6) -> Figure:
    """An empty figure whose heading says what was found."""
    figure = _Page(figsize=(width, height), dpi=110, layout="constrained", facecolor="white")
    found = "no answer"
    if result.density is not None:
        found = f"{counted(result.size, 'vertex')}, density {result.density:,.6g}"
    problem = result.problem + (", first group" if result.groups else "")
    heading = f"{problem}: {found} ({result.status})\nin a {result.input_summary}"
    figure.suptitle(heading, fontsize=12, color=INK, parse_math=False)
    return figure


def group_numbers(result: Result, n: int) -> Array:
    """Each vertex's group, from 0; -1 outside the answer."""
    group = np.full(n, -1)
    for number, indices in enumerate([each.indices for each in result.groups] or [result.indices]):
        if indices is not None:
            group[indices] = number
    return group


def chosen_edges(result: Result) -> Array:
    """The edges of a path, tree or forest as rows of two vertex numbers."""
    number = dict(zip(result.vertices, [] if result.indices is None else result.indices.tolist(), strict=True))
    return np.array([(number[u], number[v]) for u, v in result.edges or ()], np.int64).reshape(-1, 2)


def colours(group: Array, alpha: float | Array = 1.0) -> Array:
    rgba: Array = to_rgba_array([*PALETTE, GREY])[np.where(group < 0, -1, group % len(PALETTE))]
    rgba[:, 3] = alpha
    return rgba


def sample(items: Array, most: int) -> Array:
    """At most so many of the items, in their order and the same each time."""
    if len(items) <= most:
        return items
    return items[np.sort(np.random.default_rng(0).choice(len(items), most, replace=False))]


def short(label: Hashable) -> str:
    text = str(label)
    text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    return "".join(character if character.isprintable() else "?" for character in text)


def name_points(axes: Axes, data: Input, vertices: Array, points: Array) -> None:
    if len(vertices) > MOST_LABELS:
        return
    backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    for label, point in zip(data.labels_of(vertices), points, strict=True):
        text = axes.annotate(short(label), point, (0, 7), textcoords="offset points", ha="center", parse_math=False)
        text.set(fontsize=8, color=INK, bbox=backing, zorder=9, in_layout=False)


def legend(figure: Figure, result: Result, others: str | None, note: str = "") -> None:
    """Name the colours. `note` says what the picture leaves out."""
    names = [
        f"group {number}: {counted(group.size, 'vertex')}, density {group.density:,.4g}"
        for number, group in enumerate(result.groups[: len(PALETTE)], 1)
    ]
    entries = list(zip(names or ["the answer"] * bool(result.size), PALETTE, strict=False))
    entries += [(others, GREY)] if others else []
    if len(result.groups) > len(PALETTE):
        note = f"{note} Later groups repeat the colours.".strip()
    marks = [Line2D([], [], marker="o", linestyle="", color=colour, label=name) for name, colour in entries]
    if marks:
        figure.legend(
            handles=marks, loc="outside lower center", ncols=2, frameon=False, fontsize=9, title=note, title_fontsize=9
        )


def tidy(axes: Axes, title: str = "") -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8, colors=INK)
    axes.set_title(title, fontsize=10, color=INK)
