"""Density against size."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from densest import InputError, Result, decompose
from densest.plugin import Input
from densest_plots import _canvas as canvas

_CURVE = canvas.PALETTE[1]


def draw(result: Result) -> Figure:
    data = result.input
    if data is None or result.measure or not data.joins_pairs:
        raise InputError("Density against size is known only for edge weight a vertex in a graph. Plot the answer.")
    figure = canvas.page(result, 8, 5)
    axes = figure.add_subplot()
    if "optimum_by_size" in result.details:
        weight = np.array(result.details["optimum_by_size"], np.float64)[1:]
        size = np.arange(1, len(weight) + 1)
        axes.plot(size, weight / size, ".-", color=_CURVE, label="the optimum for each size")
    elif data.n:
        _draw_envelope(axes, data)
    if result.density is not None:
        axes.plot(result.size, result.density, "o", color=canvas.PALETTE[0], markersize=10, label="the answer")
    if axes.get_xlim()[1] > 200:
        axes.set_xscale("log")
        axes.set_xlim(left=1)
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="vertices", ylabel="density", ylim=(0, 1.05 * axes.get_ylim()[1]))
    canvas.tidy(axes)
    if axes.lines:
        figure.legend(loc="outside lower center", frameon=False, fontsize=9)
    return figure


def _draw_envelope(axes: Axes, data: Input) -> None:
    """The first layers together are optimal for their size. Between two such sizes, no weight exceeds the chord."""
    found = decompose(data, weight=data.weighted)
    count = np.bincount(found.layers)[1:]
    corners, weight = np.cumsum(count), np.cumsum(count * np.array(found.densities, np.float64))
    size = np.union1d(corners, np.geomspace(1, data.n, 500).round())
    bound = np.interp(size, [0, *corners], [0, *weight]) / size
    axes.plot(size, bound, "--", color=_CURVE, label="upper bound: the envelope of the density decomposition")
    axes.plot(corners, weight / corners, ".", color=_CURVE, label="sizes at which a subgraph meets the bound")
