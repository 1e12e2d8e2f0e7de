"""A picture as plain geometry. The scenes build one; a figure and a page each draw it with their own library."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from densest.jit import Array

GREY, MUTED, INK, NEGATIVE = "#b4b8bd", "#5f6670", "#30343a", "#3b2f8f"
PALETTE = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b")

Marker = Literal["circle", "square", "triangle-down"]


class Dots(NamedTuple):
    points: Array
    colour: str
    size: float
    """The diameter in points. A dot of size 0 only answers the pointer."""
    vertices: Array | None = None
    marker: Marker = "circle"
    rimmed: bool = False


class Lines(NamedTuple):
    paths: Sequence[Array]
    colour: str
    width: float | Array
    opacity: float = 1
    dashed: bool = False


class Areas(NamedTuple):
    shapes: Sequence[Sequence[Array]]
    """The closed rings of each shape. Holes wind the other way."""
    colour: str
    opacity: float
    rim_opacity: float = 0


class Words(NamedTuple):
    points: Array
    texts: Sequence[str]
    style: Literal["above", "below", "before", "town", "region"] = "above"


class Cells(NamedTuple):
    """The filled cells of a matrix, with a name for each row and column."""

    places: Array
    shades: Array
    """Each cell's place in `colours`."""
    colours: Sequence[str]
    rows: Sequence[str]
    columns: Sequence[str]
    row_vertices: Array


class Curve(NamedTuple):
    points: Array
    colour: str
    name: str
    style: Literal["line", "dashes", "dots", "spot"] = "line"


Layer = Dots | Lines | Areas | Words | Cells | Curve


class Ruler(NamedTuple):
    """An axis. Dates are days since 1970."""

    name: str = ""
    scale: Literal["plain", "whole", "log", "date", "longitude", "latitude"] = "plain"
    ticks: Sequence[str] | None = None
    """Texts for 0, 1, 2 and so on, in place of numbers."""


@dataclass
class Panel:
    layers: list[Layer]
    """From the bottom up."""
    window: Array
    """The corners in view: left and bottom, then right and top."""
    x: Ruler | None = None
    y: Ruler | None = None
    aspect: float | None = None
    """How many times longer a unit is drawn up than across. None fills the room."""
    title: str = ""
    views: list[Array] = field(default_factory=list)
    """A window for each group, where the places of its members do not give one."""


@dataclass
class Picture:
    panels: list[Panel]
    """The main view, and perhaps a smaller one of the whole input."""
    legend: list[tuple[str, str]] = field(default_factory=list)
    """Names and their colours."""
    notes: list[str] = field(default_factory=list)
    """How to read it, and what it leaves out."""
    credit: str = ""
    size: tuple[float, float] = (8, 6.5)
    """In inches."""
    stacked: bool = False
    """Whether the second panel goes below the first, not beside it."""
