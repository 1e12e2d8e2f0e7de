"""Chooses the picture for a result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from densest import Disks, Graph, Hypergraph, Intervals, Result, SetFunction, Shapes
from densest.plugin import hookimpl

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@hookimpl(trylast=True)
def densest_plot(result: Result, kind: str) -> Figure | None:
    from densest_plots import _blocks, _intervals, _maps, _networks, _sizes

    data = result.input
    if kind == "sizes":
        return _sizes.draw(result)
    if isinstance(data, Graph) and result.sides and result.edges is None and result.size:
        return _blocks.draw(result, data)
    if isinstance(data, Graph | Hypergraph | SetFunction):
        return _networks.draw(result, data)
    if isinstance(data, Disks):
        return _maps.draw_disks(result, data)
    if isinstance(data, Shapes):
        return _maps.draw_shapes(result, data)
    if isinstance(data, Intervals):
        return _intervals.draw(result, data)
    return None
