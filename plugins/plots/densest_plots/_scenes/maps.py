"""Disks and shapes in true proportion: the answer close up, and beside it its place in the whole."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from densest import Disks, Result, Shapes
from densest.jit import Array
from densest.plugin import Input, transformer
from densest_plots._picture import GREY, INK, PALETTE, Areas, Dots, Layer, Lines, Panel, Picture, Ruler, Words
from densest_plots._scenes import atlas, members
from densest_plots._scenes.projections import EARTH_KM, Azimuthal, Declared, Degrees, middle, turned
from densest_plots._wording import short

_MOST_DOTS, _MOST_DISKS, _MOST_SHAPES = 40_000, 150, 5_000
_FAR_APART = 8  # times the width of the first group
_FINEST = 8_000  # An outline is simplified to one part in so many of the view.
_TURN = np.linspace(0, 2 * np.pi, 73)
_IN_DEGREES = Ruler(scale="longitude"), Ruler(scale="latitude")


class Chart(NamedTuple):
    """An input, laid flat."""

    boxes: Array
    """The left, bottom, right and top of each vertex, or NaN for an empty one."""
    rulers: tuple[Ruler, Ruler]
    projection: Degrees | None
    """None where it is not known to lie on the Earth."""
    outlines: Callable[[Array, str, float], list[Layer]] | None = None
    """Of some vertices, in a colour, to a tolerance."""
    most_outlines: float = 0
    aspect: float = 1

    @property
    def centres(self) -> Array:
        return np.asarray((self.boxes[:, :2] + self.boxes[:, 2:]) / 2)

    def window(self, among: Array, margin: float) -> Array:
        return members.window_around(self.boxes[among & ~np.isnan(self.boxes[:, 0])], margin)


def picture(result: Result, data: Disks | Shapes, detail: float) -> Picture:
    group = members.group_numbers(result, data.n)
    focus, everything = (group >= 0) | (group < 0).all(), np.ones(data.n, np.bool_)
    place = data.place_of(np.flatnonzero(focus)) if data.n else None
    is_on_earth = bool(place and place["centre_lonlat"])

    def chart_about(focus: Array) -> Chart:
        if isinstance(data, Disks):
            return _disk_chart(data, focus, is_on_earth)
        return _shape_chart(data, focus, is_on_earth, detail)

    chart = chart_about(focus)
    close, title = _close_view(chart, focus, bool(result.groups))
    if (
        len(result.groups) > 1
        and np.ptp(close, axis=0).max() > _FAR_APART * np.ptp(chart.window(group == 0, 0), axis=0).max()
    ):
        chart = chart_about(group == 0)  # One view of them all would shrink each to a blot.
        close, title = chart.window(group == 0, 0.3), "Group 1"
    whole = chart.window(everything, 0.04)
    is_zoomed = np.ptp(close, axis=0).max() < 0.5 * np.ptp(whole, axis=0).max()

    main, notes = _panel(chart, close if is_zoomed else whole, group, detail)
    main.layers.append(Lines(list(chart.centres[members.chosen_edges(result)]), PALETTE[0], 2))
    _add_names(main, chart, data, np.flatnonzero((group >= 0) & ~np.isnan(chart.boxes[:, 0])), 0 if is_zoomed else 7)
    panels = [main]
    if is_zoomed:
        main.title = title
        panels.append(_overview(chart, data, close, group, detail))
    layers = [layer for panel in panels for layer in panel.layers]
    has_coasts = any(isinstance(layer, Areas) and layer.colour == atlas.SEA for layer in layers)
    credits = [atlas.COASTS_CREDIT] if has_coasts else []
    has_towns = any(isinstance(layer, Words) and layer.style == "town" for layer in layers)
    if has_towns or (result.place or {}).get("town"):
        credits.append(atlas.TOWNS_CREDIT)
    legend = members.legend(result, members.the_rest(data, group))
    notes = ["Dots are the disks' centres.", *notes] if isinstance(data, Disks) else notes
    width, height = np.ptp(main.window, axis=0)
    size = (
        12 if is_zoomed else 10,
        float(np.clip((7.5 if is_zoomed else 9) * chart.aspect * height / width, 3.5, 6)) + 2,
    )
    return Picture(panels, legend, notes, " ".join(credits), size)


def _disk_chart(disks: Disks, focus: Array, is_on_earth: bool) -> Chart:
    places = np.column_stack([disks.x, disks.y])
    centres, radius, rulers, globe = places, disks.radius, (Ruler("x"), Ruler("y")), None
    if disks.lonlat:
        globe = Azimuthal(middle(places[focus]))
        centres, radius = globe.forward(places), radius / 1000
        rulers = (
            Ruler(f"km east of longitude {globe.origin[0]:.3f}"),
            Ruler(f"km north of latitude {globe.origin[1]:.3f}"),
        )

    def outlines(vertices: Array, colour: str, tolerance: float) -> list[Layer]:
        if globe:
            # A disk over the far pole of the projection has no closed outline; it keeps its dot.
            vertices = vertices[np.hypot(*centres[vertices].T) + radius[vertices] < 0.98 * np.pi * EARTH_KM]
            rings = globe.circles(places[vertices], radius[vertices], _TURN)
        else:
            rings = centres[vertices, None] + radius[vertices, None, None] * np.column_stack(
                [np.cos(_TURN), np.sin(_TURN)]
            )
        count = len(vertices) + 1
        fill, rim = min(0.15, 2 / count) if count < 100 else 0, float(np.clip(22 / count, 0.15, 0.9))
        return [Areas(list(rings[:, None]), colour, fill, rim)]

    reach = np.minimum(radius, np.quantile(radius[focus], 0.9)) if disks.n > 2 * _MOST_DISKS else radius
    boxes = np.hstack([centres - reach[:, None], centres + reach[:, None]])
    return Chart(boxes, rulers, (globe or _declared(disks)) if is_on_earth else None, outlines, _MOST_DISKS)


def _shape_chart(shapes: Shapes, focus: Array, is_on_earth: bool, detail: float) -> Chart:
    boxes, rulers, aspect, centre = (
        shapely.bounds(shapes.geometries).reshape(-1, 4),
        (Ruler("x"), Ruler("y")),
        1.0,
        None,
    )
    present = ~np.isnan(boxes[:, 0])
    known = boxes[present]
    is_declared = shapes.lonlat and is_on_earth
    may_be_degrees = (abs(known) <= (180.001, 90.001, 180.001, 90.001)).all() and (known.round(1) != known).any()
    if is_declared or (may_be_degrees and shapes.crs is None):
        rulers = _IN_DEGREES if shapes.lonlat else (Ruler("longitude (assumed)"), Ruler("latitude (assumed)"))
        longitude, latitude = middle(boxes[present & focus].reshape(-1, 2))
        aspect = 1 / max(float(np.cos(np.radians(latitude))), 0.1)
        if np.ptp(turned(known[:, ::2], longitude)) < np.ptp(known[:, ::2]) - 90:  # They straddle the antimeridian.
            centre = longitude
            boxes[:, ::2] = np.sort(turned(boxes[:, ::2], longitude), axis=1)

    def outlines(vertices: Array, colour: str, tolerance: float) -> list[Layer]:
        parts = [
            _rings_and_lines(shape, centre)
            for shape in shapely.simplify(shapes.geometries[vertices], tolerance, preserve_topology=False)
        ]
        areas = Areas([rings for rings, _ in parts if rings], colour, 0.3 if colour == GREY else 0.35, 1)
        return [areas, Lines([line for _, lines in parts for line in lines], colour, 1)]

    projection = Degrees() if is_declared else _declared(shapes) if is_on_earth else None
    return Chart(boxes, rulers, projection, outlines, _MOST_SHAPES * detail**0.5, aspect)


def _declared(data: Disks | Shapes) -> Declared | None:
    way = data.crs and transformer("OGC:CRS84", data.crs)
    return Declared(way) if way else None


def _rings_and_lines(shape: shapely.Geometry, centre: float | None) -> tuple[list[Array], list[Array]]:
    found: tuple[list[Array], list[Array]] = [], []
    waiting = [shapely.normalize(shape)]  # Normal form winds holes the other way, which leaves them empty.
    while waiting:
        part = waiting.pop()
        if hasattr(part, "geoms"):
            waiting += part.geoms
        elif isinstance(part, shapely.Polygon):
            waiting += list(shapely.get_rings(part))
        elif len(corners := shapely.get_coordinates(part)) > 1:
            if centre is not None:
                corners[:, 0] += turned(corners[:, 0].mean(), centre) - corners[:, 0].mean()
            found[not isinstance(part, shapely.LinearRing)].append(corners)
    return found


def _close_view(chart: Chart, focus: Array, has_groups: bool) -> tuple[Array, str]:
    close, centres = chart.window(focus, 0.15), chart.centres[focus & ~np.isnan(chart.boxes[:, 0])]
    if len(centres) > 2 * _MOST_DISKS and not has_groups:  # A few far members would shrink the rest to a blot.
        distance = np.hypot(*(centres - np.median(centres, axis=0)).T)
        heart = members.window_around(centres[distance <= np.quantile(distance, 0.9)], 0.1)
        if np.ptp(close, axis=0).max() > 2 * np.ptp(heart, axis=0).max() and np.ptp(distance):
            return heart, "The middle of the answer, with at least 90% of it"
    return close, "The answer"


def _panel(
    chart: Chart, window: Array, group: Array, detail: float, largest_dot: float = 3.8
) -> tuple[Panel, list[str]]:
    ground = atlas.ground(chart.projection, window, detail) if chart.projection else []
    layers, notes = [layer for layer in ground if isinstance(layer, Areas)], set()
    panel = Panel(list(layers), window, *chart.rulers, chart.aspect)
    low, high = window.mean(axis=0) + 1.6 * (window - window.mean(axis=0))  # A page shows more than the window.
    seen = (chart.boxes[:, 2:] >= low).all(axis=1) & (chart.boxes[:, :2] <= high).all(axis=1)
    for vertices in np.flatnonzero(seen & (group < 0)), np.flatnonzero((group >= 0) & ~np.isnan(chart.boxes[:, 0])):
        if chart.outlines:
            outlined = members.sample(vertices, chart.most_outlines)
            notes |= {"Only a sample is outlined."} if len(outlined) < len(vertices) else set()
            for colour, among in members.by_colour(group[outlined]):
                panel.layers += chart.outlines(
                    outlined[among], colour, np.ptp(window, axis=0).max() / _FINEST / detail**0.7
                )
        dots = members.sample(vertices, _MOST_DOTS * detail)
        notes |= {"The dots are a sample."} if len(dots) < len(vertices) else set()
        size = float(np.clip(110 / np.sqrt(len(dots) + 1), 0.55 * largest_dot, largest_dot))
        for colour, among in members.by_colour(group[dots]):
            panel.layers.append(Dots(chart.centres[dots[among]], colour, size, dots[among]))
    panel.layers += [layer for layer in ground if isinstance(layer, Lines)]
    return panel, sorted(notes)


def _add_names(panel: Panel, chart: Chart, data: Input, chosen: Array, most_countries: int) -> None:
    """A small answer's own names come before towns. Row numbers, and a large answer's names, get the room left."""
    room, is_small = members.Room(panel.window, chart.aspect), len(chosen) <= members.MOST_LABELS
    if not is_small:
        chosen = members.sample(chosen, 500)
        chosen = chosen[[place for place, name in enumerate(data.names_of(chosen) or ()) if short(name) == name]]
    points, names = chart.centres[chosen], members.captions(data, chosen)
    above, are_first = (
        points + room.line / 2,
        is_small and bool(data.names_of(chosen) or not data.labels_are_rows or not chart.projection),
    )
    named = room.claim(above, names, len(names), force=True) if are_first else []
    places = atlas.place_names(chart.projection, panel, room, 10, most_countries) if chart.projection else []
    named = named or room.claim(above, names, 2 * members.MOST_LABELS)
    panel.layers += [Words(points[named], [names[each] for each in named]), *places]


def _overview(chart: Chart, data: Disks | Shapes, close: Array, group: Array, detail: float) -> Panel:
    """The whole input, with a frame around the close view."""
    frame = np.column_stack([close[[0, 1, 1, 0, 0], 0], close[[0, 0, 1, 1, 0], 1]])
    if isinstance(data, Disks):
        chart = chart._replace(outlines=None)
        if isinstance(globe := chart.projection, Azimuthal):  # It would stretch a wide input out of recognition.
            ways = [turned(data.x, centre) for centre in (0, globe.origin[0])]
            places = np.column_stack([ways[int(np.ptp(ways[1]) < np.ptp(ways[0]) - 90)], data.y])
            aspect = 1 / max(float(np.cos(np.radians(data.y.min() + data.y.max()) / 2)), 0.2)
            chart = Chart(np.tile(places, 2), _IN_DEGREES, Degrees(), aspect=aspect)
            frame = globe.back(frame)
            frame[:, 0] = turned(frame[:, 0], turned(globe.origin[0], float(places[group >= 0, 0].mean())))
    window = chart.window(np.ones(data.n, np.bool_), 0.08)
    panel, _ = _panel(chart, window, group, detail**1.3 / 2, largest_dot=2.6)
    if (least := np.ptp(window, axis=0).max() / 25) > np.ptp(frame, axis=0).max():
        frame = frame[:4].mean(axis=0) + least / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) / (
            1,
            chart.aspect,
        )
    panel.title = "The whole input"
    panel.layers.append(Lines([frame], INK, 1.3))
    if chart.projection:
        panel.layers += atlas.place_names(chart.projection, panel, members.Room(window, chart.aspect, 0.45), 5, 7)
    return panel
