"""The vertices that came nearest to being in a group."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.kernels import degrees


def nearest(graph: Graph, members: Array, count: int) -> list[dict[str, Any]]:
    inside, edges = graph.mask_of(members), graph.exact_edges
    crossing = degrees(edges.only(inside[graph.tails] != inside[graph.heads]))
    candidates = np.flatnonzero(~inside & np.asarray(crossing > 0))
    chosen = candidates[np.argsort(-np.asarray(crossing[candidates]), kind="stable")[:count]]
    names = graph.names_of(chosen)
    weights = zip(crossing[chosen].tolist(), degrees(edges)[chosen].tolist(), strict=True)
    return [
        {"vertex": label if type(label) in (int, str) else str(label)}
        | ({"name": names[place]} if names else {})
        | {"weight_inside": float(into * graph.unit), "weight_outside": float((total - into) * graph.unit)}
        for place, (label, (into, total)) in enumerate(zip(graph.labels_of(chosen), weights, strict=True))
    ]
