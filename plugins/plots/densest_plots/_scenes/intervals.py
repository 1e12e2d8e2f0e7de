"""Intervals as bars along their line: the answer close up, and under it its place in the whole."""

from __future__ import annotations

import heapq
from datetime import timedelta

import numpy as np

from densest import Intervals, Result
from densest.jit import Array
from densest_plots._picture import GREY, Areas, Dots, Layer, Lines, Panel, Picture, Ruler, Words
from densest_plots._scenes import members
from densest_plots._wording import short

_MOST_BARS, _BINS = 1_500, 600
_DAY = 86_400e9


def picture(result: Result, intervals: Intervals) -> Picture:
    if not intervals.n:
        return Picture([])
    group = members.group_numbers(result, intervals.n)
    start, end, is_time = _ends(intervals)
    line = intervals.ranks[0] // len(np.unique(np.concatenate([intervals.start, intervals.end])))
    on_line = line == np.bincount(line[group == 0], minlength=1).argmax()
    if not on_line.any():
        on_line = line == line[0]
    focus, notes = on_line & (group >= 0) if result.size else on_line, []
    first = focus & (group == 0)
    if result.groups and np.ptp([start[focus], end[focus]]) > 20 * np.ptp([start[first], end[first]]):
        focus = first  # Groups far apart would each shrink to a sliver.
        notes.append("The close view is of group 1.")
    low, high = start[focus].min(), end[focus].max()
    margin = 0.3 * (high - low) or 1
    seen = on_line & (end >= low - margin) & (start <= high + margin)
    shown = [members.sample(np.flatnonzero(seen & side), _MOST_BARS) for side in (group >= 0, group < 0)]

    layers: list[Layer] = []
    floor = 0
    for vertices in shown:
        few = vertices is shown[0] and len(vertices) <= members.MOST_LABELS
        vertices = vertices[np.argsort(start[vertices], kind="stable")]
        row = floor + (np.arange(len(vertices)) if few else _rows(start[vertices], end[vertices], margin / 60))
        floor = int(row.max(initial=floor - 1)) + 1
        layers += _bars(vertices, start[vertices], end[vertices], row, group[vertices])
        if few:
            layers.append(
                Words(np.column_stack([start[vertices], row]), members.captions(intervals, vertices), "before")
            )

    name = _line_name(intervals, int(on_line.argmax()))
    ruler = Ruler("time", "date") if is_time else Ruler(f"position on {name}" if name else "position")
    window = np.array([[low - margin, floor], [high + margin, -1]])
    close = Panel(layers, window, ruler, title="The answer: each bar is an interval")
    whole = _load(
        start[on_line],
        end[on_line],
        group[on_line],
        ruler._replace(name=""),
        f"All of {name}" if name else "The whole input",
    )
    if not on_line.all():
        notes.append(f"Shows {name or 'the line'}, which has most of the answer, of {len(np.unique(line)):,} lines.")
    if (drawn := sum(map(len, shown))) < seen.sum():
        notes.append(f"Bars are a sample of {drawn:,}.")
    legend = members.legend(result, members.the_rest(intervals, group))
    return Picture([close, whole], legend, notes, size=(9, 7), stacked=True)


def _line_name(intervals: Intervals, vertex: int) -> str:
    group = intervals.place_of(np.array([vertex]))["spans"][0]["group"]
    return "" if group is None else short(group)


def _bars(vertices: Array, start: Array, end: Array, row: Array, group: Array) -> list[Layer]:
    across = np.column_stack([start, end, end, start, start])
    bars = np.stack([across, row[:, None] + 0.33 * np.array([-1, -1, 1, 1, -1])], axis=-1)
    shares = (
        [0.05, 0.2, 0.35, 0.65, 0.8, 0.95, 0.5] if len(vertices) <= 300 else [0.5]
    )  # Where a bar answers the pointer.
    layers: list[Layer] = []
    for colour, among in members.by_colour(group):
        layers.append(Areas(list(bars[among, None]), colour, 1, 1))
        spots = np.vstack([np.column_stack([start + share * (end - start), row])[among] for share in shares])
        layers.append(Dots(spots, colour, 0, np.tile(vertices[among], len(shares))))
    return layers


def _ends(intervals: Intervals) -> tuple[Array, Array, bool]:
    """The ends as finite floats, and whether they are times, which come as days on the clock that the summary uses."""
    ends = np.array([intervals.start, intervals.end])
    if (clock := intervals.clock_offset) is not None:
        days = ends.astype(np.float64) / _DAY + clock / timedelta(days=1)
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


def _load(start: Array, end: Array, group: Array, ruler: Ruler, title: str) -> Panel:
    """The most intervals that are open at once in each stretch of the line."""
    borders = np.linspace(start.min(), max(end.max(), np.nextafter(start.min(), np.inf)), _BINS + 1)
    places = np.concatenate([start, borders[:-1]])
    load = np.searchsorted(np.sort(start), places, "right") - np.searchsorted(np.sort(end), places, "right")
    stretch = np.clip(np.searchsorted(borders, places, "right") - 1, 0, _BINS - 1)
    peak = np.zeros(_BINS)
    np.maximum.at(peak, stretch, load)
    stairs = np.column_stack([np.repeat(borders, 2), np.pad(np.repeat(peak, 2), 1)])
    layers: list[Layer] = [Areas([[np.vstack([stairs, stairs[:1]])]], GREY, 1)]
    top = max(peak.max(), 1)
    for colour, among in members.by_colour(group[group >= 0]):
        marked = np.unique(stretch[np.flatnonzero(group >= 0)[among]])
        layers.append(Lines([np.array([[borders[at], 0], [borders[at], peak[at]]]) for at in marked], colour, 2))
        tips = np.column_stack([borders[marked], np.full(len(marked), 1.2 * top)])
        layers.append(Dots(tips, colour, 7, marker="triangle-down"))
    margin = (borders[-1] - borders[0]) / 60 if start.min() < end.max() else 1
    window = np.array([[borders[0] - margin, 0], [borders[-1] + margin, 1.4 * top]])
    return Panel(layers, window, ruler, Ruler("open at once", "whole"), title=title)
