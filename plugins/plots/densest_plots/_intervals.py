"""Intervals as bars along their line: the answer close up, and under it its place in the whole."""

from __future__ import annotations

import heapq

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure

from densest import Intervals, Result
from densest.jit import Array
from densest_plots import _canvas as canvas

_MOST_BARS, _BINS = 1_500, 600
_TIMES_FROM = 10**16  # As nanoseconds, this is April 1970.


def draw(result: Result, intervals: Intervals) -> Figure:
    figure = canvas.page(result, 9, 6)
    if not intervals.n:
        return figure
    group = canvas.group_numbers(result, intervals.n)
    start, end, is_time = _ends(intervals)
    line = intervals.ranks[0] // len(np.unique(np.concatenate([intervals.start, intervals.end])))
    on_line = line == np.bincount(line[group == 0], minlength=1).argmax()
    if not on_line.any():
        on_line = line == line[0]
    focus = on_line & (group >= 0) if result.size else on_line
    low, high = start[focus].min(), end[focus].max()
    margin = 0.3 * (high - low) or 1
    seen = on_line & (end >= low - margin) & (start <= high + margin)
    layers = [canvas.sample(np.flatnonzero(seen & side), _MOST_BARS) for side in (group >= 0, group < 0)]

    close, whole = figure.subplots(2, 1, height_ratios=[4, 1])
    floor = 0
    for vertices in layers:
        few = vertices is layers[0] and len(vertices) <= canvas.MOST_LABELS
        vertices = vertices[np.argsort(start[vertices], kind="stable")]
        row = floor + (np.arange(len(vertices)) if few else _rows(start[vertices], end[vertices], margin / 60))
        floor = int(row.max(initial=floor - 1)) + 1
        across = np.column_stack([start[vertices], end[vertices], end[vertices], start[vertices]])
        bars = np.stack([across, row[:, None] + np.array([-0.33, -0.33, 0.33, 0.33])], axis=-1)
        close.add_collection(PolyCollection(list(bars), color=canvas.colours(group[vertices]), linewidths=0.4))
        if few:
            for label, x, y in zip(intervals.labels_of(vertices), start[vertices], row, strict=True):
                name = f"{canvas.short(label)} "
                close.text(x, y, name, ha="right", va="center", fontsize=7, parse_math=False, clip_on=True)
    close.set(xlim=(low - margin, high + margin), ylim=(floor, -1), yticks=[])
    canvas.tidy(close)
    close.spines["left"].set_visible(False)
    _draw_load(whole, start[on_line], end[on_line], group[on_line])
    for axes in (close, whole):
        if is_time:
            locator = AutoDateLocator()  # type: ignore[no-untyped-call]
            dates = ConciseDateFormatter(locator, show_offset=axes is close)  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_locator(locator)
            axes.xaxis.set_major_formatter(dates)
        else:
            axes.xaxis.set_major_formatter("{x:,.12g}")
            axes.locator_params(axis="x", nbins=6)

    notes = [f"Shows the line with most of the answer, of {line.max() + 1:,} lines."] if not on_line.all() else []
    if (drawn := sum(map(len, layers))) < seen.sum():
        notes.append(f"Bars are a sample of {drawn:,}.")
    canvas.legend(figure, result, "the rest" if (group < 0).any() else None, " ".join(notes))
    return figure


def _ends(intervals: Intervals) -> tuple[Array, Array, bool]:
    """The ends as finite floats, and whether they look like timestamps."""
    ends = np.array([intervals.start, intervals.end])
    if ends.dtype == np.int64 and np.median(abs(ends)) >= _TIMES_FROM:
        days = date2num(ends.astype("datetime64[ns]"))  # type: ignore[no-untyped-call]
        return days[0], days[1], True
    ends = ends.astype(np.float64)
    finite = ends[np.isfinite(ends)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 0)
    overhang = (high - low) / 10 or 1
    start, end = np.clip(ends, low - overhang, high + overhang)
    return start, end, False


def _rows(start: Array, end: Array, gap: float) -> Array:
    """Stack intervals, sorted by start, in as few rows as keep them apart."""
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    rows = []
    for first, last in zip(start.tolist(), end.tolist(), strict=True):
        while busy and busy[0][0] + gap <= first:
            heapq.heappush(free, heapq.heappop(busy)[1])
        rows.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (last, rows[-1]))
    return np.array(rows, np.int64)


def _draw_load(axes: Axes, start: Array, end: Array, group: Array) -> None:
    """The most intervals that are open at once in each stretch of the line."""
    borders = np.linspace(start.min(), max(end.max(), np.nextafter(start.min(), np.inf)), _BINS + 1)
    places = np.concatenate([start, borders[:-1]])
    load = np.searchsorted(np.sort(start), places, "right") - np.searchsorted(np.sort(end), places, "right")
    stretch = np.clip(np.searchsorted(borders, places, "right") - 1, 0, _BINS - 1)
    peak = np.zeros(_BINS)
    np.maximum.at(peak, stretch, load)
    axes.stairs(peak, borders, fill=True, color=canvas.GREY)
    chosen = np.flatnonzero(group >= 0)
    marked, first = np.unique(stretch[chosen], return_index=True)
    colour = canvas.colours(group[chosen[first]])
    axes.vlines(borders[marked], 0, peak[marked], colors=colour.tolist(), linewidth=2)
    axes.scatter(borders[marked], np.full(len(marked), 1.2 * peak.max()), 30, colour, marker="v")
    axes.set_ylim(0, 1.35 * peak.max() or 1)
    axes.set_ylabel("open at once", fontsize=8)
    canvas.tidy(axes, "The whole line")
