"""The edges within each group, which the page shows for the member that is clicked."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import Result
from densest.plugin import ties_of

_MOST_TIES = 60_000
_MOST_MEMBERS = 350  # Disks and intervals may all meet each other.


def ties_on_page(result: Result) -> list[dict[str, Any]] | None:
    """For each group: the ends of its edges, and their weights if they have any. None if there are too many."""
    data = result.input
    if data is None or not data.joins_pairs or result.edges is not None or not result.size:
        return None
    if (graph := data.own_graph()) is None:
        return _overlaps(result)
    parts = ties_of(result, graph)
    if sum(part.m for part in parts) > _MOST_TIES:
        return None
    return [
        {
            "ends": [part.tails.tolist(), part.heads.tolist()],
            "weights": None
            if part.weights is None
            else [float(f"{float(each * part.unit):.6g}") for each in part.weights.tolist()],
        }
        for part in parts
    ]


def _overlaps(result: Result) -> list[dict[str, Any]] | None:
    groups = [np.asarray(group.indices) for group in result.groups] or [np.asarray(result.indices)]
    everyone = np.unique(np.concatenate(groups))
    if len(everyone) > _MOST_MEMBERS:
        return None
    pairs = everyone[np.array(result.to_graph().edges, np.int64).reshape(-1, 2)]
    return [{"ends": pairs[np.isin(pairs, group).all(axis=1)].T.tolist(), "weights": None} for group in groups]
