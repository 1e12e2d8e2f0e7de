"""Turns each kind of result into a `Picture`."""

from __future__ import annotations

from densest import Disks, Graph, Hypergraph, Intervals, Result, SetFunction, Shapes
from densest.plugin import in_scopes
from densest_plots._picture import Picture
from densest_plots._scenes import blocks, intervals, maps, networks


def picture_of(result: Result, detail: float = 1) -> Picture | None:
    """The answer in its surroundings. A `detail` below 1 thins what is large. None for an unknown kind of input."""
    data = result.input and in_scopes(result, result.input)
    if isinstance(data, Graph) and result.sides and result.edges is None and result.size:
        return blocks.picture(result, data, detail)
    if isinstance(data, Graph | Hypergraph | SetFunction):
        return networks.picture(result, data)
    if isinstance(data, Disks | Shapes):
        return maps.picture(result, data, detail)
    if isinstance(data, Intervals):
        return intervals.picture(result, data)
    return None
