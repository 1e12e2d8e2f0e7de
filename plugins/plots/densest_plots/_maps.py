"""Disks and shapes in true proportion: the answer close up, and beside it its place in the whole."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.path import Path

from densest import Disks, Result, Shapes
from densest.jit import Array
from densest.plugin import Input
from densest_plots import _canvas as canvas

_EARTH_KM = Disks.EARTH_RADIUS / 1000
_MOST_DOTS, _MOST_DISKS, _MOST_SHAPES = 40_000, 300, 5_000
_TURN = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_Outline = Callable[[Axes, Array, Array], None]
"""Draws some vertices, given every vertex's group."""


def draw_disks(result: Result, disks: Disks) -> Figure:
    group = canvas.group_numbers(result, disks.n)
    centres, radius, names = np.column_stack([disks.x, disks.y]), disks.radius, ("x", "y")
    if disks.lonlat:
        origin = _middle(centres[_focus(group)])
        centres, radius = _projected(_frame(centres)[2], origin), radius / 1000
        longitude, latitude = origin
        names = f"km east of longitude {longitude:.3f}", f"km north of latitude {latitude:.3f}"

    def outline(axes: Axes, vertices: Array, group: Array) -> None:
        if disks.lonlat:
            # A disk over the far pole of the projection has no closed outline; it keeps its dot.
            vertices = vertices[np.hypot(*centres[vertices].T) + radius[vertices] < 0.98 * np.pi * _EARTH_KM]
            east, north, up = _frame(np.column_stack([disks.x[vertices], disks.y[vertices]]))[:, :, None]
            angle = radius[vertices, None, None] / _EARTH_KM
            around = east * np.cos(_TURN)[:, None] + north * np.sin(_TURN)[:, None]
            rings = _projected(up * np.cos(angle) + around * np.sin(angle), origin)
        else:
            circle = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
            rings = centres[vertices, None] + radius[vertices, None, None] * circle
        count = len(vertices) + 1
        face = canvas.colours(group[vertices], min(0.15, 2 / count) if count < 100 else 0)
        edge = canvas.colours(group[vertices], float(np.clip(25 / count, 0.2, 0.9)))
        axes.add_collection(PolyCollection(list(rings), facecolors=face, edgecolors=edge, linewidths=0.6))

    reach = np.minimum(radius, np.quantile(radius[_focus(group)], 0.9)) if disks.n > _MOST_DISKS else radius
    boxes = np.hstack([centres - reach[:, None], centres + reach[:, None]])
    return _map(result, disks, boxes, outline, _MOST_DISKS, names)


def draw_shapes(result: Result, shapes: Shapes) -> Figure:
    boxes, names, scale = shapely.bounds(shapes.geometries).reshape(-1, 4), ("x", "y"), 1.0
    present = ~np.isnan(boxes[:, 0])
    known = boxes[present]
    middle = None
    if (abs(known) <= (180.001, 90.001, 180.001, 90.001)).all() and (known.round(1) != known).any():
        names = "longitude (assumed)", "latitude (assumed)"
        focus = boxes[present][_focus(canvas.group_numbers(result, shapes.n)[present])]
        longitude, latitude = _middle(np.vstack([focus[:, :2], focus[:, 2:]]))
        scale = 1 / max(float(np.cos(np.radians(latitude))), 0.1)
        if np.ptp(_turned(known[:, ::2], longitude)) < np.ptp(known[:, ::2]) - 90:  # They straddle the antimeridian.
            middle = longitude
            boxes[:, ::2] = np.sort(_turned(boxes[:, ::2], longitude), axis=1)

    def outline(axes: Axes, vertices: Array, group: Array) -> None:
        paths = [_path(shape, middle) for shape in shapes.geometries[vertices]]
        filled = shapely.area(shapes.geometries[vertices]) > 0
        face, edge = canvas.colours(group[vertices], 0.4 * filled), canvas.colours(group[vertices])
        axes.add_collection(PathCollection(paths, facecolors=face, edgecolors=edge, linewidths=0.7))

    return _map(result, shapes, boxes, outline, _MOST_SHAPES, names, scale)


def _map(
    result: Result, data: Input, boxes: Array, outline: _Outline, most: int, names: tuple[str, str], aspect: float = 1
) -> Figure:
    """`boxes` has the left, bottom, right and top of each vertex, or NaN for an empty one."""
    group, present = canvas.group_numbers(result, data.n), ~np.isnan(boxes[:, 0])
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    chosen = np.flatnonzero(present & (group >= 0))
    whole = _window(boxes[present], 0.04)
    close = _window(boxes[chosen], 0.15) if len(chosen) else whole
    title = "The answer"
    if len(chosen) > most and not result.groups:  # A few far members would shrink the rest to a blot.
        distance = np.hypot(*(centres[chosen] - np.median(centres[chosen], axis=0)).T)
        heart = _window(np.tile(centres[chosen[distance <= np.quantile(distance, 0.9)]], 2), 0.05)
        if np.ptp(close, axis=0).max() > 2 * np.ptp(heart, axis=0).max() and np.ptp(distance):
            close, title = heart, "The middle of the answer, with at least 90% of it"
    zoomed = np.ptp(close, axis=0).max() < 0.5 * np.ptp(whole, axis=0).max()
    figure = canvas.page(result, 11 if zoomed else 8, 6.5)
    panels = figure.subplots(1, 1 + int(zoomed), squeeze=False, width_ratios=[3, 2][: 1 + int(zoomed)])[0]
    note = ""
    for axes, window in zip(panels, (close, whole) if zoomed else (whole,), strict=False):
        is_main = axes is panels[0]
        seen = (boxes[:, 2:] >= window[0]).all(axis=1) & (boxes[:, :2] <= window[1]).all(axis=1)
        for layer in (np.flatnonzero(seen & (group < 0)), chosen):
            if is_main and len(layer) > most:
                note = f"Dots are centres. Outlines are a sample of {most:,} in each of grey and colour."
            if is_main or isinstance(data, Shapes):
                outline(axes, canvas.sample(layer, most), group)
            dots = canvas.sample(layer, _MOST_DOTS)
            size = float(np.clip(3_000 / (len(dots) + 1), 2, 14 if is_main else 6))
            marks = axes.scatter(*centres[dots].T, size, canvas.colours(group[dots]), lw=0, zorder=2)
            marks.set_rasterized(len(dots) > canvas.MOST_VECTORS)
        axes.set(xlim=window[:, 0], ylim=window[:, 1], aspect=aspect)
        axes.set_xlabel(names[0], fontsize=9)
        axes.set_ylabel(names[1], fontsize=9)
        canvas.tidy(axes, (title if is_main else "The whole input") if zoomed else "")
    if zoomed:
        panels[1].add_patch(Rectangle(close[0], *np.ptp(close, axis=0), fill=False, color=canvas.INK, zorder=5))
    links = list(centres[canvas.chosen_edges(result)])
    panels[0].add_collection(LineCollection(links, colors=canvas.PALETTE[0], linewidths=2))
    canvas.name_points(panels[0], data, chosen, centres[chosen])
    canvas.legend(figure, result, "the rest" if (group < 0).any() else None, note)
    return figure


def _focus(group: Array) -> Array:
    return np.asarray((group >= 0) | (group < 0).all())


def _window(boxes: Array, margin: float) -> Array:
    """The lower and upper corner of a view that holds the boxes and is not a sliver."""
    if not len(boxes):
        return np.array([[0.0, 0.0], [1.0, 1.0]])
    low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    half = np.maximum(high - low, (high - low).max() / 3 or 1) * (0.5 + margin)
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def _frame(places: Array) -> Array:
    """The unit vectors east, north and up at rows of longitude and latitude."""
    longitude, latitude = np.radians(places).T
    east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=-1)
    ring = np.cos(latitude)
    up = np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=-1)
    return np.array([east, np.cross(up, east), up])


def _middle(places: Array) -> Array:
    x, y, z = _frame(places)[2].sum(axis=0)
    return np.asarray(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def _projected(vectors: Array, origin: Array) -> Array:
    """Kilometres in the azimuthal equidistant projection, which has no seam near its origin."""
    east, north, up = (vectors @ axis for axis in _frame(origin))
    distance, bearing = _EARTH_KM * np.arctan2(np.hypot(east, north), up), np.arctan2(north, east)
    return np.stack([distance * np.cos(bearing), distance * np.sin(bearing)], axis=-1)


def _turned(longitudes: Array, middle: float) -> Array:
    return (longitudes - middle + 180) % 360 - 180 + middle


def _path(shape: shapely.Geometry, middle: float | None) -> Path:
    pieces, waiting = [], [shapely.normalize(shape)]  # Normal form winds holes the other way, which leaves them empty.
    while waiting:
        part = waiting.pop()
        if hasattr(part, "geoms"):
            waiting += part.geoms
        elif isinstance(part, shapely.Polygon):
            waiting += list(shapely.get_rings(part))
        elif len(corners := shapely.get_coordinates(part)):
            if middle is not None:
                corners[:, 0] += _turned(corners[:, 0].mean(), middle) - corners[:, 0].mean()
            pieces.append(Path(corners))
    return Path.make_compound_path(*pieces)
