"""The intersection graph of disks: its size, and its edges where they fit."""

from __future__ import annotations

from typing import cast

import numpy as np

from densest import Disks, Graph
from densest.jit import compiled
from densest.plugin import Labels, Task
from densest_geometry import _tree

_SAMPLE = 4_000
_FEW_DISKS = 400
BYTES_AN_EDGE = 40  # The edges, their copy in a Graph, and its adjacency.


def disks_of(task: Task) -> Disks:
    return cast("Disks", task.data)


def is_heavy(task: Task) -> bool:
    """Even a few thousand disks can make millions of pairs."""
    return task.data.n > _FEW_DISKS


def whole_tree(task: Task) -> _tree.Tree:
    disks = disks_of(task)
    with compiled(is_heavy(task)):
        return task.remember("disk tree", lambda: _tree.build(disks.balls, disks.lonlat))


def estimated_edges(task: Task) -> int:
    """Exact for a few thousand disks, and from evenly spread disks beyond that."""
    n = task.data.n
    places = np.linspace(0, n - 1, min(n, _SAMPLE)).round().astype(np.int64)
    with compiled(is_heavy(task)):
        return int(_tree.degrees(whole_tree(task), places).sum()) * n // max(2 * len(places), 1)


def intersection_graph(task: Task, tree: _tree.Tree, labels: Labels | None = None) -> Graph:
    """All intersecting pairs (Lemma 2.7), or TooLargeError."""
    with compiled(is_heavy(task)):
        degree = _tree.degrees(tree)
        m = int(degree.sum()) // 2
        task.reserve(BYTES_AN_EDGE * m, f"listing {m:,} intersecting pairs")
        task.progress(f"listing {m:,} intersecting pairs")
        return Graph(len(degree), *_tree.pairs(tree, degree), labels=labels)
